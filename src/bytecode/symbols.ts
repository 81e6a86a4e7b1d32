import { hashAt } from '../files/hash.js';

/**
 * One string for each text in any class file. Most names and descriptors stand in many classes, and a string that is
 * shared is stored once, hashed once, and compared by its address.
 */

const FIRST_SIZE = 1 << 14;
/** The table starts anew at this size, so that a process which makes many checks does not grow for ever. */
const LARGEST_SIZE = 1 << 22;

let hashes = new Int32Array(FIRST_SIZE);
let texts = new Array<string | undefined>(FIRST_SIZE).fill(undefined);
let count = 0;

function grow(): void {
  const [oldHashes, oldTexts] = [hashes, texts];
  const isFull = oldTexts.length >= LARGEST_SIZE;
  const size = isFull ? FIRST_SIZE : oldTexts.length * 4;
  hashes = new Int32Array(size);
  texts = new Array<string | undefined>(size).fill(undefined);
  if (isFull) count = 0;
  for (let i = 0; i < oldTexts.length && !isFull; i++) {
    if (oldTexts[i] === undefined) continue;
    let slot = (oldHashes[i] as number) & (size - 1);
    while (texts[slot] !== undefined) slot = (slot + 1) & (size - 1);
    hashes[slot] = oldHashes[i] as number;
    texts[slot] = oldTexts[i];
  }
}

export function spells(text: string, bytes: Buffer, start: number, end: number): boolean {
  if (text.length !== end - start) return false;
  for (let at = start; at < end; at++) if (text.charCodeAt(at - start) !== bytes[at]) return false;
  return true;
}

/** Modified UTF-8 differs from UTF-8 only in NUL and in characters beyond the BMP, which no name we use has. */
export function symbolAt(bytes: Buffer, start: number, end: number): string {
  const plain = hashAt(bytes, start, end);
  if (plain === undefined) return bytes.toString('utf8', start, end);
  let hash = Math.imul(plain, 0x9e3779b1);
  hash ^= hash >>> 15;
  const mask = texts.length - 1;
  let slot = hash & mask;
  for (let text = texts[slot]; text !== undefined; text = texts[slot]) {
    if (hashes[slot] === hash && spells(text, bytes, start, end)) return text;
    slot = (slot + 1) & mask;
  }
  const text = bytes.toString('latin1', start, end);
  hashes[slot] = hash;
  texts[slot] = text;
  if (++count * 2 > mask) grow();
  return text;
}
