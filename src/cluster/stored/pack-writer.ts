import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { brotliCompress, constants, gzipSync } from 'node:zlib';
import { groupBy, remember } from '../../files/collections.js';
import type { ArchiveEntry } from '../../files/file-tree.js';
import { compareText } from '../../files/text.js';
import {
  encodeVarints,
  FORMAT_VERSION,
  MAGIC,
  type PackHeader,
  type StoredArchive,
  type StoredCluster,
  toSteps,
} from './pack-format.js';

export interface Blob {
  /** Blobs are stored in the order of their keys, so that similar ones share a block. */
  key: string;
  /** One character a byte, which makes equal contents one key of a Map. */
  bytes: string;
  number: number;
}

export interface PackedEntry extends ArchiveEntry {
  name: string;
  blob: Blob | undefined;
}

export interface ArchiveDraft {
  /** Archives of one family, such as the releases of a jar, have their directories in one block. */
  family: string;
  size: number;
  outlined: boolean;
  entries: PackedEntry[];
}

export interface Compression {
  /** Larger blocks compress better, and cost more to read one class from. */
  blockBytes: number;
  /** Brotli's, from 0 to 11. */
  quality: number;
}

const MOST_SHARED_CHARACTERS = 126;

function encodeNames(entries: readonly PackedEntry[]): Buffer {
  let previous = '';
  const rows = entries.map(({ name }) => {
    let shared = 0;
    const most = Math.min(name.length, MOST_SHARED_CHARACTERS);
    // A cut inside a character of two code units would not survive UTF-8.
    while (shared < most && name[shared] === previous[shared] && name.charCodeAt(shared) < 0xd800) shared++;
    previous = name;
    return `${String.fromCharCode(shared + 1)}${name.slice(shared)}\0`;
  });
  return Buffer.from(rows.join(''));
}

function encodeNumbers(entries: readonly PackedEntry[]): Buffer {
  const checksums = Buffer.alloc(4 * entries.length);
  for (const [i, { crc }] of entries.entries()) checksums.writeUInt32BE(crc >>> 0, 4 * i);
  return Buffer.concat([
    checksums,
    encodeVarints(entries.map(({ size }) => size)),
    encodeVarints(entries.map(({ compressedSize }) => compressedSize)),
    encodeVarints(toSteps(entries.map(({ blob }) => (blob ? blob.number + 1 : 0)))),
  ]);
}

/** Collects archives, each content once, and lays them out as a pack. */
export class PackWriter {
  private readonly blobs = new Map<string, Blob>();
  private readonly archives: ArchiveDraft[] = [];

  blob(key: string, kind: number, content: Buffer): Blob {
    const bytes = Buffer.concat([Buffer.of(kind), content]).toString('latin1');
    return remember(this.blobs, bytes, () => ({ key, bytes, number: 0 }));
  }

  /** Gives the archive's index. */
  add(archive: ArchiveDraft): number {
    return this.archives.push(archive) - 1;
  }

  async finish(clusters: StoredCluster[], { blockBytes, quality }: Compression): Promise<Buffer> {
    const blocks = this.contentBlocks(blockBytes);
    const archives = this.addDirectories(blocks);
    const compressed = await Promise.all(
      blocks.map((blobs) => {
        const lengths = encodeVarints(blobs.map(({ length }) => length));
        const bytes = Buffer.concat([lengths, Buffer.from(blobs.join(''), 'latin1')]);
        const params = { [constants.BROTLI_PARAM_QUALITY]: quality, [constants.BROTLI_PARAM_LGWIN]: 24 };
        return promisify(brotliCompress)(bytes, { params });
      }),
    );
    const header: PackHeader = {
      sha256: compressed.reduce((hash, block) => hash.update(block), createHash('sha256')).digest('hex'),
      blocks: compressed.map(({ length }, i) => ({ bytes: length, blobs: blocks[i]?.length ?? 0 })),
      archives,
      clusters,
    };
    const headerBytes = gzipSync(JSON.stringify(header));
    const length = Buffer.alloc(4);
    length.writeUInt32BE(headerBytes.length);
    return Buffer.concat([Buffer.from(`${MAGIC}${FORMAT_VERSION}\n`), length, headerBytes, ...compressed]);
  }

  /** Numbers the blobs. */
  private contentBlocks(blockBytes: number): string[][] {
    const blocks: string[][] = [];
    let filled = blockBytes;
    let lastKey: string | undefined;
    for (const [number, blob] of [...this.blobs.values()].sort((a, b) => compareText(a.key, b.key)).entries()) {
      if (filled >= blockBytes && blob.key !== lastKey) {
        blocks.push([]);
        filled = 0;
      }
      blocks.at(-1)?.push(blob.bytes);
      blob.number = number;
      filled += blob.bytes.length;
      lastKey = blob.key;
    }
    return blocks;
  }

  private addDirectories(blocks: string[][]): StoredArchive[] {
    const stored = new Map<ArchiveDraft, StoredArchive>();
    let next = this.blobs.size;
    for (const family of groupBy(this.archives, ({ family }) => family).values()) {
      const tables = [encodeNames, encodeNumbers].flatMap((encode) => family.map(({ entries }) => encode(entries)));
      blocks.push(tables.map((table) => table.toString('latin1')));
      for (const [i, draft] of family.entries()) {
        const outlined = draft.outlined || undefined;
        stored.set(draft, { size: draft.size, names: next + i, numbers: next + family.length + i, outlined });
      }
      next += tables.length;
    }
    return this.archives.map((draft) => stored.get(draft) as StoredArchive);
  }
}
