import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import type { ByteSource } from '../files/byte-source.js';
import { InputError } from '../files/input-error.js';
import { LIMITS, overLimit } from '../files/limits.js';
import { NameTable } from '../files/name-table.js';

/** A zip's files. `numbers` holds FIELDS values for each, so that 100,000s of entries cost few objects. */
export interface ZipDirectory {
  table: NameTable;
  numbers: Uint32Array | Float64Array;
  /** The first name that is not UTF-8. */
  legacyName: string | undefined;
}

export const FIELD = { offset: 0, method: 1, compressedSize: 2, size: 3, crc: 4, dosTime: 5 } as const;
export const STORED = 0;
const DEFLATED = 8;
/** The JDK checks the length since its updates of July 2023. */
const ZIP64_FIELD = { id: 1, lengths: [0, 8, 16, 24, 28] };

const SIGNATURE = { local: 0x04034b50, central: 0x02014b50, end: 0x06054b50, end64: 0x06064b50, locator: 0x07064b50 };
const BYTES = { central: 46, end: 22, end64: 56, locator: 20, longestComment: 0xffff };

interface Extent {
  start: number;
  length: number;
  /** What precedes the zip proper, such as a launch script. Entry offsets do not count it. */
  prefix: number;
}

function signatureAt(source: ByteSource, offset: number): number | undefined {
  const bytes = offset >= 0 ? source.read(offset, 4) : undefined;
  return bytes?.length === 4 ? bytes.readUInt32LE(0) : undefined;
}

function extentBefore(source: ByteSource, endOffset: number, end: Buffer): Extent {
  const end64Offset = endOffset - BYTES.locator - BYTES.end64;
  const zip64 =
    signatureAt(source, endOffset - BYTES.locator) === SIGNATURE.locator &&
    signatureAt(source, end64Offset) === SIGNATURE.end64;
  const end64 = zip64 ? source.read(end64Offset, BYTES.end64) : undefined;
  const length = end64 ? Number(end64.readBigUInt64LE(40)) : end.readUInt32LE(12);
  const statedStart = end64 ? Number(end64.readBigUInt64LE(48)) : end.readUInt32LE(16);
  const start = (end64 ? end64Offset : endOffset) - length;
  return { start, length, prefix: start - statedStart };
}

/** Finds the central directory as java.util.zip.ZipFile does, which allows bytes before and after the zip. */
function locateDirectory(source: ByteSource, path: string): Extent {
  const tailStart = Math.max(0, source.size - BYTES.end - BYTES.longestComment);
  const tail = source.read(tailStart, source.size - tailStart);
  for (let at = tail.length - BYTES.end; at >= 0; at--) {
    if (tail[at] !== 0x50 || tail.readUInt32LE(at) !== SIGNATURE.end) continue;
    const extent = extentBefore(source, tailStart + at, tail.subarray(at));
    const endsTheFile = at + BYTES.end + tail.readUInt16LE(at + 20) === tail.length;
    const plausible =
      signatureAt(source, extent.start) === SIGNATURE.central && signatureAt(source, extent.prefix) === SIGNATURE.local;
    if (extent.start >= 0 && extent.prefix >= 0 && (endsTheFile || plausible)) return extent;
  }
  if (source.size === 0) throw new InputError(path, 'is empty');
  const cutOff = signatureAt(source, 0) === SIGNATURE.local;
  throw new InputError(
    path,
    cutOff ? 'is cut off: the zip directory at its end is missing' : 'is not a zip or jar file',
  );
}

function boundedDirectory(source: ByteSource, path: string): Extent {
  const extent = locateDirectory(source, path);
  if (extent.length > LIMITS.directoryBytes) throw overLimit(path, 'its zip directory', LIMITS.directoryBytes, 'bytes');
  return extent;
}

export function directoryDigest(source: ByteSource, path: string): string {
  const { start, length } = boundedDirectory(source, path);
  return `${source.size} ${createHash('sha256').update(source.read(start, length)).digest('hex')}`;
}

const ENCRYPTED = 0x1;
const IN_ZIP64_FIELD = 0xffffffff;
export const FIELDS = Object.keys(FIELD).length;
/** The order in which a zip64 field holds those that do not fit their own places. */
const ZIP64_ORDER = [FIELD.size, FIELD.compressedSize, FIELD.offset];

/** Takes the sizes and the offset from a zip64 field among the extra fields. Gives what is wrong with them. */
function readExtraFields(extra: Buffer, start: number, length: number, row: Float64Array): string | undefined {
  for (let at = start; at + 4 <= start + length; ) {
    const end = at + 4 + extra.readUInt16LE(at + 2);
    if (end > start + length) return 'has an extra field that is cut off';
    if (extra.readUInt16LE(at) === ZIP64_FIELD.id) {
      const wide = ZIP64_ORDER.filter((field) => row[field] === IN_ZIP64_FIELD);
      const size = end - at - 4;
      if (!ZIP64_FIELD.lengths.includes(size) || size < 8 * wide.length) return 'has a zip64 field of a wrong length';
      for (const [i, field] of wide.entries()) row[field] = Number(extra.readBigUInt64LE(at + 4 + 8 * i));
    }
    at = end;
  }
  return undefined;
}

/** Like the JVM, we go by the directory's length, and not by the number of entries that it states. */
function countRecords(view: DataView, path: string): number {
  let count = 0;
  for (let at = 0; at < view.byteLength; count++) {
    const isRecord = at + BYTES.central <= view.byteLength && view.getUint32(at, true) === SIGNATURE.central;
    if (isRecord) at = recordEnd(view, at);
    if (!isRecord || at > view.byteLength)
      throw new InputError(path, `its zip directory is damaged (at entry number ${count + 1})`);
  }
  if (count > LIMITS.archiveEntries) throw overLimit(path, 'its directory', LIMITS.archiveEntries, 'entries');
  return count;
}

function recordEnd(view: DataView, at: number): number {
  const lengths = view.getUint16(at + 28, true) + view.getUint16(at + 30, true) + view.getUint16(at + 32, true);
  return at + BYTES.central + lengths;
}

function isAscii(bytes: Buffer, start: number, end: number): boolean {
  let bits = 0;
  for (let at = start; at < end; at++) bits |= bytes[at] as number;
  return bits < 0x80;
}

class DirectoryReader implements ZipDirectory {
  readonly table: NameTable;
  numbers: Uint32Array | Float64Array;
  legacyName: string | undefined = undefined;
  private readonly row = new Float64Array(FIELDS);

  constructor(
    private readonly path: string,
    private readonly prefix: number,
    count: number,
  ) {
    this.table = new NameTable(count);
    this.numbers = new Uint32Array(count * FIELDS);
  }

  read(bytes: Buffer, view: DataView, at: number): void {
    const { row } = this;
    const nameStart = at + BYTES.central;
    const nameEnd = nameStart + view.getUint16(at + 28, true);
    const name = isAscii(bytes, nameStart, nameEnd) ? undefined : bytes.toString('utf8', nameStart, nameEnd);
    const method = view.getUint16(at + 10, true);
    row[FIELD.method] = method;
    row[FIELD.dosTime] = view.getUint32(at + 12, true);
    row[FIELD.crc] = view.getUint32(at + 16, true);
    row[FIELD.compressedSize] = view.getUint32(at + 20, true);
    row[FIELD.size] = view.getUint32(at + 24, true);
    row[FIELD.offset] = view.getUint32(at + 42, true);
    const fault =
      view.getUint16(at + 8, true) & ENCRYPTED
        ? 'is encrypted'
        : method !== STORED && method !== DEFLATED
          ? `uses compression method ${method}`
          : readExtraFields(bytes, nameEnd, view.getUint16(at + 30, true), row);
    // For one such entry, whichever it is, the JVM refuses the whole zip.
    if (fault) throw this.refusal(bytes.toString('utf8', nameStart, nameEnd), fault);
    row[FIELD.offset] = (row[FIELD.offset] as number) + this.prefix;
    if (name !== undefined && !isUtf8(bytes.subarray(nameStart, nameEnd))) this.legacyName ??= name;
    if (bytes[nameEnd - 1] === 0x2f) return;
    // Of repeated names the JVM finds the last.
    this.keepRow(name === undefined ? this.table.add(bytes, nameStart, nameEnd) : this.table.addText(name));
  }

  private refusal(name: string, fault: string): InputError {
    return new InputError(this.path, `its entry ${name} ${fault}, so Java cannot open it`);
  }

  private keepRow(place: number): void {
    for (let field = 0; field < FIELDS; field++) {
      const number = this.row[field] as number;
      if (number > IN_ZIP64_FIELD && this.numbers instanceof Uint32Array)
        this.numbers = Float64Array.from(this.numbers);
      this.numbers[FIELDS * place + field] = number;
    }
  }
}

/** Zip libraries make an object and two dates for each entry, which took a tenth of a large check. */
export function readZipDirectory(source: ByteSource, path: string): ZipDirectory {
  const extent = boundedDirectory(source, path);
  const bytes = source.read(extent.start, extent.length);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const reader = new DirectoryReader(path, extent.prefix, countRecords(view, path));
  for (let at = 0; at < bytes.length; at = recordEnd(view, at)) reader.read(bytes, view, at);
  return reader;
}

/** Where an entry's data starts: after its local header, whose lengths may differ from the directory's. */
export function dataOffset(header: Buffer): number | undefined {
  if (header.length < 30 || header.readUInt32LE(0) !== SIGNATURE.local) return undefined;
  return 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
}

/** A zip's date and time as seconds. Months count as 31 days, which is near enough to tell builds apart. */
export function secondsOf(dosTime: number): number {
  const date = dosTime >>> 16;
  const time = dosTime & 0xffff;
  const days = ((date >> 9) * 12 + ((date >> 5) & 15)) * 31 + (date & 31);
  return ((days * 24 + (time >> 11)) * 60 + ((time >> 5) & 63)) * 60 + (time & 31) * 2;
}
