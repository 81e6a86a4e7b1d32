const SMALL_INTEGER = 0x3fffffff;

/** For tables of names. It fits V8's small integers. */
export function hashOf(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = ((hash << 5) - hash + text.charCodeAt(at)) | 0;
  return hash & SMALL_INTEGER;
}

/** The same of some bytes; undefined unless they are ASCII. */
export function hashAt(bytes: Buffer, start: number, end: number): number | undefined {
  let hash = 0;
  let bits = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at] as number;
    hash = ((hash << 5) - hash + byte) | 0;
    bits |= byte;
  }
  return bits > 0x7f ? undefined : hash & SMALL_INTEGER;
}
