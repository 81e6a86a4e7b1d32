import { posix } from 'node:path';
import { bufferSource } from '../../files/byte-source.js';
import { remember } from '../../files/collections.js';
import type { Archive, DirectoryEntry, FileTree } from '../../files/file-tree.js';
import { InputError, reading } from '../../files/input-error.js';
import { compareText } from '../../files/text.js';
import type { Cluster } from '../cluster.js';
import type { StoredCluster, StoredFile } from './pack-format.js';
import { Pack } from './pack-reader.js';

function keyOf(path: string): string {
  return posix.normalize(path.replaceAll('\\', '/')).replace(/(.)\/$/, '$1');
}

function packedTree(pack: Pack, stored: readonly StoredFile[]): FileTree {
  const files = new Map(stored.map((file) => [keyOf(file.path), file]));
  const listings = new Map<string, DirectoryEntry[]>();
  // The iteration takes in the folders that it adds, and so climbs to the root.
  for (const [key, file] of files) {
    const parent = posix.dirname(key);
    if (parent === key) continue;
    if (!files.has(parent)) files.set(parent, { path: parent, kind: 'directory' });
    remember(listings, parent, () => []).push({ name: posix.basename(key), isLink: file.isLink ?? false });
  }
  return {
    stat(path) {
      const file = files.get(keyOf(path));
      if (!file || file.kind === 'dangling') return undefined;
      const archive = (): Archive => {
        if (file.archive === undefined) throw new InputError(path, file.failure ?? 'is not a zip or jar file');
        return pack.archive(file.archive);
      };
      return { kind: file.kind, size: file.size ?? 0, origin: file.origin, archive };
    },
    list: (path) => listings.get(keyOf(path))?.toSorted((a, b) => compareText(a.name, b.name)) ?? [],
    open(path) {
      const file = files.get(keyOf(path));
      if (file?.kind !== 'file' || file.failure) throw new InputError(path, file?.failure ?? 'no such file');
      return bufferSource(Buffer.from(file.content ?? '', 'base64'));
    },
  };
}

export function packedCluster(pack: Pack, stored: StoredCluster, label: string, source: 'snapshot' | 'stock'): Cluster {
  const { files, flink, ...facts } = stored;
  return { ...facts, label, source: flink === undefined ? 'plain' : source, tree: packedTree(pack, files) };
}

export function snapshotCluster(local: FileTree, path: string): Cluster {
  const pack = new Pack(local.open(path), path).verify();
  return reading(path, () => {
    const [stored, ...others] = pack.clusters;
    if (!stored || others.length > 0) throw new InputError(path, 'does not hold exactly one cluster');
    return packedCluster(pack, stored, path, 'snapshot');
  });
}
