import { isUtf8 } from 'node:buffer';

export type Encoding = 'utf-8' | 'utf-8 with a byte-order mark' | 'utf-16le' | 'utf-16be' | 'legacy';

/** Tells the encoding from a byte-order mark, or from the zero bytes that UTF-16 gives ASCII text. */
export function detectEncoding(bytes: Uint8Array): Encoding {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf-8 with a byte-order mark';
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes[0] && bytes[1] === 0 && bytes[2] && bytes[3] === 0) return 'utf-16le';
  if (bytes[0] === 0 && bytes[1] && bytes[2] === 0 && bytes[3]) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'legacy';
}

/**
 * Text as people save it, with `\n` line ends and no byte-order mark.
 *
 * Everything that bears on a class path is ASCII, so bytes of an unmarked code page (GBK comments, mostly) become
 * U+FFFD, as they do when Flink reads the file as UTF-8. No ASCII byte is swallowed.
 */
export function decodeText(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  const label = encoding === 'utf-16le' || encoding === 'utf-16be' ? encoding : 'utf-8';
  return new TextDecoder(label).decode(bytes).replace(/\r\n?/g, '\n');
}

/** The line, counted from 1, of an offset into text. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/** Orders by UTF-16 code unit, so that output does not depend on the locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** `12,345`. The first use of `toLocaleString` loads locale data, which takes as long as reading a small job. */
export function withCommas(amount: number): string {
  return String(amount).replace(/\B(?=(\d{3})+$)/g, ',');
}
