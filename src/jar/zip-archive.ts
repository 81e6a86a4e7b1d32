import { constants, inflateRawSync } from 'node:zlib';
import { type ByteSource, bufferSource, sliceSource } from '../files/byte-source.js';
import { remember } from '../files/collections.js';
import type { Archive, ArchiveEntry } from '../files/file-tree.js';
import { InputError, reasonOf } from '../files/input-error.js';
import { LIMITS, overLimit } from '../files/limits.js';
import type { NameTable } from '../files/name-table.js';
import { dataOffset, FIELD, FIELDS, readZipDirectory, STORED, secondsOf, type ZipDirectory } from './zip-directory.js';

/** Enough for the local header of nearly every entry, so that header and data take one read. */
const USUAL_HEADER_BYTES = 320;

/** A zip whose directory is in memory and whose entries are read by offset. */
export class ZipArchive implements Archive {
  readonly size: number;
  readonly table: NameTable;
  readonly legacyName: string | undefined;
  private readonly directory: ZipDirectory;
  private allNames: string[] | undefined = undefined;
  private readonly inner = new Map<string, Archive>();

  constructor(
    private readonly source: ByteSource,
    private readonly path: string,
    readonly family: object | undefined = undefined,
    private readonly depth = 0,
  ) {
    this.size = source.size;
    this.directory = readZipDirectory(source, path);
    this.legacyName = this.directory.legacyName;
    this.table = this.directory.table;
  }

  get names(): readonly string[] {
    this.allNames ??= Array.from({ length: this.table.size }, (_, place) => this.table.nameAt(place));
    return this.allNames;
  }

  has(name: string): boolean {
    return this.table.placeOf(name) !== -1;
  }

  entry(name: string): ArchiveEntry | undefined {
    const place = this.table.placeOf(name);
    return place < 0 ? undefined : this.entryAt(place);
  }

  entryAt(place: number): ArchiveEntry {
    const row = FIELDS * place;
    // This runs for every class of every jar, so it does not go through `field`.
    const { numbers } = this.directory;
    return {
      size: numbers[row + FIELD.size] as number,
      compressedSize: numbers[row + FIELD.compressedSize] as number,
      crc: numbers[row + FIELD.crc] as number,
      time: secondsOf(numbers[row + FIELD.dosTime] as number),
    };
  }

  read(name: string): Buffer {
    return this.contents(name, LIMITS.entryBytes);
  }

  nested(name: string): Archive {
    return remember(this.inner, name, () => {
      const path = this.pathOf(name);
      if (this.depth >= LIMITS.archiveNesting) throw overLimit(path, 'its nesting', LIMITS.archiveNesting, 'archives');
      const row = this.rowOf(name);
      // Deflated data cannot be entered in the middle, so only a stored archive is read in place.
      const source =
        this.field(row, 'method') === STORED
          ? sliceSource(this.source, this.readHeader(name, row, 0).start, this.field(row, 'compressedSize'))
          : bufferSource(this.contents(name, LIMITS.nestedArchiveBytes));
      return new ZipArchive(source, path, this.family, this.depth + 1);
    });
  }

  private field(row: number, field: keyof typeof FIELD): number {
    return this.directory.numbers[row + FIELD[field]] as number;
  }

  private pathOf(name: string): string {
    return `${this.path}!/${name}`;
  }

  private rowOf(name: string): number {
    const row = FIELDS * this.table.placeOf(name);
    if (row < 0) throw new InputError(this.pathOf(name), 'no such entry');
    return row;
  }

  /** Where the data starts in the source, and as much of it as came with the header. */
  private readHeader(name: string, row: number, dataBytes: number): { start: number; data: Buffer } {
    const offset = this.field(row, 'offset');
    const bytes = this.source.read(offset, USUAL_HEADER_BYTES + dataBytes);
    const headerBytes = dataOffset(bytes);
    if (headerBytes === undefined) throw new InputError(this.pathOf(name), 'its zip header is damaged');
    return { start: offset + headerBytes, data: bytes.subarray(headerBytes, headerBytes + dataBytes) };
  }

  private contents(name: string, limit: number): Buffer {
    const row = this.rowOf(name);
    const method = this.field(row, 'method');
    const size = this.field(row, 'size');
    const compressedSize = this.field(row, 'compressedSize');
    if (Math.max(size, compressedSize) > limit) throw overLimit(this.pathOf(name), 'its size', limit, 'bytes');
    if (size > LIMITS.inflationFloorBytes && size > compressedSize * LIMITS.inflationRatio) {
      throw overLimit(this.pathOf(name), 'its inflation', LIMITS.inflationRatio, 'times the compressed size');
    }
    const header = this.readHeader(name, row, compressedSize);
    const data = header.data.length === compressedSize ? header.data : this.source.read(header.start, compressedSize);
    if (method === STORED) return data;
    try {
      // One byte more than the known size lets zlib finish in a single chunk.
      return inflateRawSync(data, { chunkSize: Math.max(size + 1, constants.Z_MIN_CHUNK), maxOutputLength: size + 1 });
    } catch (error) {
      throw new InputError(this.pathOf(name), `its compressed data is damaged (${reasonOf(error)})`);
    }
  }
}
