import { closeSync, openSync, readFileSync, writevSync } from 'node:fs';
import { crc32, deflateRawSync, inflateRawSync } from 'node:zlib';
import { CorpusError } from '../shell.js';

// The zip libraries compress whatever they write. Copying entries as they are makes a fat jar in a moment.

/** A file of a zip archive, still compressed. */
export interface Entry {
  name: string;
  method: number;
  crc: number;
  size: number;
  data: Buffer;
}

const STORED = 0;
const DEFLATED = 8;
const LOCAL_HEADER = 0x04034b50;
const CENTRAL_HEADER = 0x02014b50;
const END = 0x06054b50;
const END_64 = 0x06064b50;
const END_64_LOCATOR = 0x07064b50;
const MOST_ENTRIES = 0xffff;
const UTF8_NAMES = 0x800;
const FIRST_OF_JANUARY_2024 = (44 << 9) | (1 << 5) | 1;

export function readZip(file: string): Entry[] {
  const bytes = readFileSync(file);
  const end = bytes.lastIndexOf(fields([4, END]));
  if (end < 0) throw new CorpusError(`${file} is not a zip archive`);
  const entries: Entry[] = [];
  for (let at = bytes.readUInt32LE(end + 16); bytes.readUInt32LE(at) === CENTRAL_HEADER; ) {
    const nameEnd = at + 46 + bytes.readUInt16LE(at + 28);
    const local = bytes.readUInt32LE(at + 42);
    const start = local + 30 + bytes.readUInt16LE(local + 26) + bytes.readUInt16LE(local + 28);
    entries.push({
      name: bytes.toString('utf8', at + 46, nameEnd),
      method: bytes.readUInt16LE(at + 10),
      crc: bytes.readUInt32LE(at + 16),
      size: bytes.readUInt32LE(at + 24),
      data: bytes.subarray(start, start + bytes.readUInt32LE(at + 20)),
    });
    at = nameEnd + bytes.readUInt16LE(at + 30) + bytes.readUInt16LE(at + 32);
  }
  return entries;
}

export function contentOf({ method, data }: Entry): Buffer {
  return method === STORED ? data : inflateRawSync(data);
}

export function entryOf(name: string, text: string): Entry {
  const content = Buffer.from(text);
  const [method, data] = content.length > 0 ? [DEFLATED, deflateRawSync(content)] : [STORED, content];
  return { name, method, crc: crc32(content), size: content.length, data };
}

export function writeZip(file: string, entries: Entry[]): void {
  const body: Buffer[] = [];
  const central: Buffer[] = [];
  let offset = 0;
  for (const { name, method, crc, size, data } of entries) {
    const title = Buffer.from(name);
    const common = Buffer.concat([
      fields([2, 20], [2, UTF8_NAMES], [2, method], [2, 0], [2, FIRST_OF_JANUARY_2024]),
      fields([4, crc], [4, data.length], [4, size], [2, title.length], [2, 0]),
    ]);
    body.push(Buffer.concat([fields([4, LOCAL_HEADER]), common, title]), data);
    central.push(fields([4, CENTRAL_HEADER], [2, 20]), common, Buffer.alloc(10), fields([4, offset]), title);
    offset += 30 + title.length + data.length;
  }
  const directory = Buffer.concat(central);
  const output = openSync(file, 'w');
  writevSync(output, [...body, directory, ...ending(entries.length, directory.length, offset)]);
  closeSync(output);
}

function ending(count: number, size: number, offset: number): Buffer[] {
  const shortCount = Math.min(count, MOST_ENTRIES);
  const end = fields([4, END], [4, 0], [2, shortCount], [2, shortCount], [4, size], [4, offset], [2, 0]);
  if (count < MOST_ENTRIES) return [end];
  return [
    fields([4, END_64], [8, 44], [2, 45], [2, 45], [8, 0], [8, count], [8, count], [8, size], [8, offset]),
    fields([4, END_64_LOCATOR], [4, 0], [8, offset + size], [4, 1]),
    end,
  ];
}

function fields(...values: [width: number, value: number][]): Buffer {
  const bytes = Buffer.allocUnsafe(values.reduce((sum, [width]) => sum + width, 0)).fill(0);
  let at = 0;
  for (const [width, value] of values) {
    bytes.writeUIntLE(value, at, Math.min(width, 6));
    at += width;
  }
  return bytes;
}
