import { remember } from '../files/collections.js';
import { type Archive, type FileTree, joinPath, listingOf, readBytes, walk } from '../files/file-tree.js';
import { reading } from '../files/input-error.js';
import type { TarEntry } from '../files/tar.js';
import { ZipArchive } from './zip-archive.js';
import { directoryDigest } from './zip-directory.js';

/** Opens archives, each content once. What is learnt about an archive is cached on it, so share a store widely. */
export class ArchiveStore {
  private readonly byContent = new Map<string, Archive>();

  /** The entries of image layers, by digest. */
  readonly layers = new Map<string, TarEntry[]>();

  /** `findsCopies`: two jars or two classes with the same checksums count as one. It pays in a fleet. */
  constructor(private readonly findsCopies = false) {}

  /** Throws an InputError when the file is absent or is no zip. */
  open(tree: FileTree, path: string): Archive {
    const stat = tree.stat(path);
    if (stat?.archive) return stat.archive();
    const read = (): Archive =>
      reading(path, () => {
        const source = tree.open(path);
        const open = (): Archive => new ZipArchive(source, path, this.findsCopies ? this : undefined);
        return this.findsCopies ? remember(this.byContent, directoryDigest(source, path), open) : open();
      });
    return stat?.contentId ? remember(this.byContent, stat.contentId, read) : read();
  }
}

/** A class path entry that is a folder: it supplies loose classes and resources, and never the jars in it. */
export function folderArchive(tree: FileTree, folder: string): Archive {
  const prefix = joinPath(folder, '');
  const sizes = new Map(
    walk(tree, folder, false).map((path) => [path.slice(prefix.length), tree.stat(path)?.size ?? 0]),
  );
  return {
    size: 0,
    ...listingOf([...sizes.keys()], (name) => {
      const size = sizes.get(name);
      // A loose file has no recorded checksum, and NaN equals no other.
      return size === undefined ? undefined : { size, compressedSize: size, crc: Number.NaN };
    }),
    read: (name) => readBytes(tree, prefix + name),
    nested: (name) => new ZipArchive(tree.open(prefix + name), prefix + name),
  };
}
