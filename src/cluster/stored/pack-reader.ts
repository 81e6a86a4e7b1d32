import { createHash } from 'node:crypto';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { classFromOutline } from '../../bytecode/class-outline.js';
import type { ByteSource } from '../../files/byte-source.js';
import { lazy, remember } from '../../files/collections.js';
import type { Archive, ArchiveEntry } from '../../files/file-tree.js';
import { InputError, reading } from '../../files/input-error.js';
import { LIMITS } from '../../files/limits.js';
import { NameTable } from '../../files/name-table.js';
import {
  BLOB,
  decodeVarints,
  FORMAT_VERSION,
  fromSteps,
  MAGIC,
  type PackHeader,
  type StoredArchive,
  type StoredCluster,
} from './pack-format.js';

const FIRST_LINE = new RegExp(`^${MAGIC}(\\d{1,9})\\n`);
const CHUNK_BYTES = 1 << 20;

export function isSnapshot(source: ByteSource): boolean {
  return source.read(0, MAGIC.length).toString('latin1') === MAGIC;
}

/** A jar of a pack: the real names, sizes and checksums, and of the contents what was kept. */
class PackedArchive implements Archive {
  readonly size: number;
  readonly names: string[] = [];
  readonly outlined: boolean;
  readonly table: NameTable;
  private readonly columns: () => { checksums: Buffer; sizes: Float64Array; blobs: Float64Array };

  constructor(
    private readonly pack: Pack,
    stored: StoredArchive,
  ) {
    this.size = stored.size;
    this.outlined = stored.outlined ?? false;
    let name = '';
    for (const row of pack.blob(stored.names).toString().split('\0').slice(0, -1)) {
      name = name.slice(0, row.charCodeAt(0) - 1) + row.slice(1);
      this.names.push(name);
    }
    this.table = NameTable.of(this.names);
    this.columns = lazy(() => {
      const { length } = this.names;
      const checksums = pack.blob(stored.numbers);
      const { values } = decodeVarints(checksums, 4 * length, 3 * length);
      return { checksums, sizes: values, blobs: fromSteps(values.subarray(2 * length)) };
    });
  }

  has(name: string): boolean {
    return this.table.placeOf(name) !== -1;
  }

  entry(name: string): ArchiveEntry | undefined {
    const row = this.table.placeOf(name);
    return row < 0 ? undefined : this.entryAt(row);
  }

  entryAt(row: number): ArchiveEntry {
    const { checksums, sizes } = this.columns();
    return {
      size: sizes[row] as number,
      compressedSize: sizes[this.names.length + row] as number,
      crc: checksums.readUInt32BE(4 * row),
    };
  }

  read(name: string): Buffer {
    const blob = this.blobOf(name);
    if (blob[0] === BLOB.outline) return classFromOutline(blob.toString('utf8', 1), name.slice(0, -'.class'.length));
    if (blob[0] !== BLOB.verbatim) throw new InputError(name, `its bytes are not kept in ${this.pack.label}`);
    return blob.subarray(1);
  }

  nested(name: string): Archive {
    const blob = this.blobOf(name);
    if (blob[0] !== BLOB.archive) throw new InputError(name, 'is not a zip or jar file');
    return this.pack.archive(Number(blob.toString('latin1', 1)));
  }

  private blobOf(name: string): Buffer {
    const row = this.table.placeOf(name);
    if (row < 0) throw new InputError(name, 'no such entry');
    const number = this.columns().blobs[row];
    if (!number) throw new InputError(name, `only its name is kept in ${this.pack.label}`);
    const blob = this.pack.blob(number - 1);
    if (blob[0] === BLOB.failure) throw new InputError(name, blob.toString('utf8', 1));
    return blob;
  }
}

/** Whether a jar's classes come without their code. */
export function isOutlined(archive: Archive): boolean {
  return archive instanceof PackedArchive && archive.outlined;
}

/** Reads a pack's header at once, and each block when one of its blobs is first needed. */
export class Pack {
  private readonly header: PackHeader;
  private readonly blocks: { firstBlob: number; start: number; bytes: number; blobs: number }[] = [];
  private readonly inflated = new Map<number, { bytes: Buffer; starts: number[] }>();
  private readonly archives = new Map<number, PackedArchive>();
  private readonly bodyStart: number;

  constructor(
    private readonly source: ByteSource,
    readonly label: string,
  ) {
    const [line, version] = FIRST_LINE.exec(source.read(0, MAGIC.length + 10).toString('latin1')) ?? [];
    if (!line) throw new InputError(label, 'is not a snapshot; make one with `flink-inspect snapshot -o FILE`');
    if (Number(version) > FORMAT_VERSION) {
      const why = `is a snapshot of format ${version}, and this flink-inspect reads up to format ${FORMAT_VERSION}`;
      throw new InputError(label, `${why}; upgrade flink-inspect`);
    }
    const headerStart = line.length + 4;
    const headerBytes = source.size < headerStart ? 0 : source.read(line.length, 4).readUInt32BE();
    this.bodyStart = headerStart + headerBytes;
    if (source.size < this.bodyStart) throw new InputError(label, 'is cut off');
    let [firstBlob, start] = [0, this.bodyStart];
    try {
      const json = gunzipSync(source.read(headerStart, headerBytes), { maxOutputLength: LIMITS.directoryBytes });
      this.header = JSON.parse(json.toString()) as PackHeader;
      for (const { bytes, blobs } of this.header.blocks) {
        this.blocks.push({ firstBlob, start, bytes, blobs });
        firstBlob += blobs;
        start += bytes;
      }
    } catch {
      throw new InputError(label, 'is damaged: its header cannot be read');
    }
    if (source.size < start) throw new InputError(label, 'is cut off');
  }

  get clusters(): StoredCluster[] {
    return this.header.clusters;
  }

  /** Equal for packs whose jars are. */
  get digest(): string {
    return this.header.sha256;
  }

  /** Brotli has no checksum, so damage would otherwise pass for a jar's own. */
  verify(): this {
    const hash = createHash('sha256');
    for (let at = this.bodyStart; at < this.source.size; at += CHUNK_BYTES)
      hash.update(this.source.read(at, CHUNK_BYTES));
    if (hash.digest('hex') !== this.digest) throw new InputError(this.label, 'is damaged: its checksum does not match');
    return this;
  }

  archive(index: number): Archive {
    return remember(this.archives, index, () =>
      reading(this.label, () => new PackedArchive(this, this.header.archives[index] as StoredArchive)),
    );
  }

  blob(number: number): Buffer {
    const block = this.blocks.findLast(({ firstBlob }) => firstBlob <= number);
    if (!block) throw new InputError(this.label, 'is damaged: it refers to data that it lacks');
    const { bytes, starts } = remember(this.inflated, block.start, () =>
      reading(this.label, () => {
        const options = { chunkSize: CHUNK_BYTES / 4, maxOutputLength: LIMITS.nestedArchiveBytes };
        const bytes = brotliDecompressSync(this.source.read(block.start, block.bytes), options);
        const { values, end } = decodeVarints(bytes, 0, block.blobs);
        const starts = [end];
        for (const length of values) starts.push((starts.at(-1) as number) + length);
        return { bytes, starts };
      }),
    );
    return bytes.subarray(starts[number - block.firstBlob], starts[number - block.firstBlob + 1]);
  }
}
