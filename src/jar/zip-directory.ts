import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import yauzl from 'yauzl';
import type { ByteSource } from '../files/byte-source.js';
import { InputError } from '../files/input-error.js';
import { LIMITS, overLimit } from '../files/limits.js';

/** A zip's files. `numbers` holds FIELDS values for each, so that 100,000s of entries cost few objects. */
export interface ZipDirectory {
  rows: Map<string, number>;
  numbers: number[];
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

/**
 * Shows yauzl the directory followed by a clean end record, and answers at once, so that listing is synchronous.
 * The record overstates the number of entries: like the JVM, we go by the directory's length.
 */
class DirectoryReader extends yauzl.RandomAccessReader {
  readonly bytes: Buffer;

  constructor(directory: Buffer) {
    super();
    const trailer = Buffer.alloc(BYTES.end64 + BYTES.locator + BYTES.end);
    trailer.writeUInt32LE(SIGNATURE.end64, 0);
    trailer.writeUInt32LE(0xffffffff, 32);
    trailer.writeUInt32LE(SIGNATURE.locator, BYTES.end64);
    trailer.writeUInt32LE(directory.length, BYTES.end64 + 8);
    trailer.writeUInt32LE(SIGNATURE.end, BYTES.end64 + BYTES.locator);
    this.bytes = Buffer.concat([directory, trailer]);
  }

  override read(target: Buffer, offset: number, length: number, position: number, done: ReadCallback): void {
    const { bytes } = this;
    const count = Math.max(0, Math.min(length, bytes.length - position));
    // Records are a few dozen bytes, for which a loop beats the call into Buffer.copy.
    for (let i = 0; i < count; i++) target[offset + i] = bytes[position + i] as number;
    done(null, count);
  }
}

type ReadCallback = (error: Error | null, bytesRead?: number) => void;

function boundedDirectory(source: ByteSource, path: string): Extent {
  const extent = locateDirectory(source, path);
  if (extent.length > LIMITS.directoryBytes) throw overLimit(path, 'its zip directory', LIMITS.directoryBytes, 'bytes');
  return extent;
}

export function directoryDigest(source: ByteSource, path: string): string {
  const { start, length } = boundedDirectory(source, path);
  return `${source.size} ${createHash('sha256').update(source.read(start, length)).digest('hex')}`;
}

export function readZipDirectory(source: ByteSource, path: string): ZipDirectory {
  const extent = boundedDirectory(source, path);
  const reader = new DirectoryReader(source.read(extent.start, extent.length));
  const rows = new Map<string, number>();
  const numbers: number[] = [];
  let cursor = 0;
  let count = 0;
  let legacyName: string | undefined;

  const add = (entry: yauzl.Entry): void => {
    if (++count > LIMITS.archiveEntries) throw overLimit(path, 'its directory', LIMITS.archiveEntries, 'entries');
    const nameEnd = cursor + BYTES.central + entry.fileNameLength;
    const name = reader.bytes.toString('utf8', cursor + BYTES.central, nameEnd);
    const method = entry.compressionMethod;
    // For one such entry, whichever it is, the JVM refuses the whole zip.
    if (entry.isEncrypted()) throw new InputError(path, `its entry ${name} is encrypted, so Java cannot open it`);
    if (method !== STORED && method !== DEFLATED)
      throw new InputError(path, `its entry ${name} uses compression method ${method}, so Java cannot open it`);
    if (entry.extraFields.some(({ id, data }) => id === ZIP64_FIELD.id && !ZIP64_FIELD.lengths.includes(data.length)))
      throw new InputError(path, `its entry ${name} has a zip64 field of a wrong length, so Java cannot open it`);
    if (name.includes('\uFFFD') && !isUtf8(reader.bytes.subarray(cursor + BYTES.central, nameEnd))) legacyName ??= name;
    if (reader.bytes[nameEnd - 1] !== 0x2f) {
      // Of repeated names the JVM finds the last.
      rows.set(name, numbers.length);
      const offset = extent.prefix + entry.relativeOffsetOfLocalHeader;
      const dosTime = entry.lastModFileDate * 0x10000 + entry.lastModFileTime;
      numbers.push(offset, method, entry.compressedSize, entry.uncompressedSize, entry.crc32, dosTime);
    }
    cursor = nameEnd + entry.extraFieldLength + entry.fileCommentLength;
  };
  const fail = (error: Error): never => {
    throw new InputError(path, `its zip directory is damaged (${error.message})`);
  };

  const options = { lazyEntries: true, decodeStrings: false, validateEntrySizes: false, autoClose: false };
  yauzl.fromRandomAccessReader(reader, reader.bytes.length, options, (error, zip) => {
    if (error) fail(error);
    zip.on('entry', add).on('error', fail);
    while (cursor < extent.length) zip.readEntry();
  });
  return { rows, numbers, legacyName };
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
