import type { ByteSource } from './byte-source.js';
import { InputError } from './input-error.js';
import { LIMITS, overLimit } from './limits.js';
import { NameTable } from './name-table.js';
import { decodeText } from './text.js';

export interface ArchiveEntry {
  size: number;
  compressedSize: number;
  crc: number;
  /** When it was last changed, in seconds of an unknown time zone. Only a real zip tells. */
  time?: number;
}

/** The files of a zip, or of something that stands in for one. Folders are left out. */
export interface Archive {
  /** Bytes on disk. */
  readonly size: number;
  readonly table: NameTable;
  /** Those of the table, as strings. A large archive makes them only when they are asked for. */
  readonly names: readonly string[];
  /** A name that is not UTF-8, if there is one. */
  readonly legacyName?: string;
  /** Among the archives of one family, entries of the same name, size and checksum count as one. */
  readonly family?: object;
  has(name: string): boolean;
  entry(name: string): ArchiveEntry | undefined;
  /** By its place in the table. */
  entryAt(place: number): ArchiveEntry;
  /** Throws an InputError for an entry that is absent, damaged or over a limit. */
  read(name: string): Buffer;
  /** An archive inside this one; the same object on every call. */
  nested(name: string): Archive;
}

/** What an archive tells of its files, for one that has their names at hand. */
export function listingOf(
  names: readonly string[],
  entry: Archive['entry'],
): Pick<Archive, 'table' | 'names' | 'has' | 'entry' | 'entryAt'> {
  const table = NameTable.of(names);
  const entryAt = (place: number): ArchiveEntry => entry(names[place] as string) as ArchiveEntry;
  return { table, names, has: (name) => table.placeOf(name) !== -1, entry, entryAt };
}

export interface FileStat {
  kind: 'file' | 'directory';
  size: number;
  /** Where the file came from, when the tree knows: an image's layer and the step that made it. */
  origin?: string;
  /** Set by a tree whose contents are not on a disk, and that has read the archive already. */
  archive?: () => Archive;
  /** Equal for two files only when their bytes are: such files are indexed once. */
  contentId?: string;
}

export interface DirectoryEntry {
  name: string;
  isLink: boolean;
}

/** A read-only file system with `/` between names: the disk, an image, a snapshot, or one of those with changes. */
export interface FileTree {
  /** Follows links. Undefined for an absent file and for a dangling link. */
  stat(path: string): FileStat | undefined;
  /** Sorted by name. Empty for anything but a folder. */
  list(path: string): DirectoryEntry[];
  /** Throws an InputError for anything but a readable file. */
  open(path: string): ByteSource;
}

export function isFile(tree: FileTree, path: string): boolean {
  return tree.stat(path)?.kind === 'file';
}

export function isDirectory(tree: FileTree, path: string): boolean {
  return tree.stat(path)?.kind === 'directory';
}

export function readBytes(tree: FileTree, path: string): Buffer {
  const source = tree.open(path);
  if (source.size > LIMITS.textFileBytes) throw overLimit(path, 'its size', LIMITS.textFileBytes, 'bytes');
  return source.read(0, source.size);
}

export function readText(tree: FileTree, path: string): string {
  return decodeText(readBytes(tree, path));
}

/** Appends names to a path and keeps the path as the user wrote it. */
export function joinPath(folder: string, ...names: string[]): string {
  return names.reduce((path, name) => (path === '' || /[/\\]$/.test(path) ? path + name : `${path}/${name}`), folder);
}

function withoutTrailingSeparators(path: string): string {
  let end = path.length;
  while (path[end - 1] === '/' || path[end - 1] === '\\') end--;
  return path.slice(0, end);
}

export function baseName(path: string): string {
  const bare = withoutTrailingSeparators(path);
  return bare.slice(Math.max(bare.lastIndexOf('/'), bare.lastIndexOf('\\')) + 1);
}

export function parentOf(path: string): string {
  const name = baseName(path);
  if (name === '.' || name === '..') return joinPath(path, '..');
  const bare = withoutTrailingSeparators(path);
  const parent = bare.slice(0, bare.length - name.length);
  return withoutTrailingSeparators(parent) || parent[0] || '.';
}

/** Everything under a folder that is not a folder itself, dangling links too. */
export function walk(tree: FileTree, folder: string, followLinks: boolean, depth = 0): string[] {
  if (depth > LIMITS.folderDepth) {
    throw new InputError(folder, `folders nest deeper than the limit of ${LIMITS.folderDepth}; do links form a loop?`);
  }
  return tree.list(folder).flatMap(({ name, isLink }) => {
    const path = joinPath(folder, name);
    if (!isDirectory(tree, path)) return [path];
    return isLink && !followLinks ? [] : walk(tree, path, followLinks, depth + 1);
  });
}
