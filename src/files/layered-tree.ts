import { posix } from 'node:path';
import { type ByteSource, bufferSource } from './byte-source.js';
import type { DirectoryEntry, FileStat, FileTree } from './file-tree.js';
import { InputError } from './input-error.js';
import { LIMITS, overLimit } from './limits.js';
import type { TarEntry } from './tar.js';
import { insideRoot } from './tar.js';
import { compareText } from './text.js';

/** One tar of a stack, with a sentence on where it came from. */
export interface Layer {
  entries: readonly TarEntry[];
  origin?: string;
  /** Equal for two layers only when their bytes are. */
  id?: string;
}

type Folder = Map<string, Node>;
type Node = { folder: Folder } | { link: string } | { content: ByteSource; origin?: string; contentId?: string };

const WHITEOUT = '.wh.';
const OPAQUE = '.wh..wh..opq';
/** Linux gives up after so many. */
const MOST_LINKS = 40;

/** The file system that a container would see. Links are resolved inside it, and `/` is its root. */
export class LayeredTree implements FileTree {
  private readonly root: Folder = new Map();

  constructor(layers: readonly Layer[]) {
    for (const layer of layers) this.apply(layer);
  }

  /** Whiteouts hide only what lower layers hold, wherever they stand in the tar (OCI image-spec, layer.md). */
  private apply({ entries, origin, id }: Layer): void {
    const isWhiteout = ({ path }: TarEntry): boolean => posix.basename(path).startsWith(WHITEOUT);
    for (const { path } of entries.filter(isWhiteout)) {
      const [parent, name] = [this.find(posix.dirname(path)), posix.basename(path)];
      if (!parent || !('folder' in parent)) continue;
      if (name === OPAQUE) parent.folder.clear();
      else parent.folder.delete(name.slice(WHITEOUT.length));
    }
    for (const [index, entry] of entries.entries()) {
      if (isWhiteout(entry)) continue;
      const { path, kind, target, content } = entry;
      const [folder, name] = [this.makeFolder(posix.dirname(path)), posix.basename(path)];
      const linked = kind === 'hardlink' ? this.find(insideRoot(target)) : undefined;
      if (kind === 'file') folder.set(name, { content, origin, contentId: id && `${id}:${index}` });
      else if (kind === 'symlink') folder.set(name, { link: target });
      else if (linked && 'content' in linked) folder.set(name, { ...linked, origin });
      else if (kind === 'directory' && !('folder' in (folder.get(name) ?? {}))) folder.set(name, { folder: new Map() });
    }
  }

  private makeFolder(path: string): Folder {
    const found = this.find(path);
    if (found && 'folder' in found) return found.folder;
    if (path.split('/').length > 4 * LIMITS.folderDepth)
      throw overLimit(path.slice(0, 80), 'its depth', 4 * LIMITS.folderDepth, 'folders');
    const folder: Folder = new Map();
    this.makeFolder(posix.dirname(path)).set(posix.basename(path), { folder });
    return folder;
  }

  private find(path: string): Node | undefined {
    const pending = path.split('/').reverse();
    let trail: Node[] = [{ folder: this.root }];
    for (let links = 0, name = pending.pop(); name !== undefined; name = pending.pop()) {
      const current = trail.at(-1) as Node;
      if (name === '' || name === '.') continue;
      if (!('folder' in current)) return undefined;
      if (name === '..') {
        if (trail.length > 1) trail.pop();
        continue;
      }
      const node = current.folder.get(name);
      if (!node) return undefined;
      if (!('link' in node)) trail.push(node);
      else if (++links > MOST_LINKS) throw new InputError(path, 'its symbolic links form a loop');
      else {
        if (node.link.startsWith('/')) trail = trail.slice(0, 1);
        pending.push(...node.link.split('/', 4 * LIMITS.folderDepth).reverse());
      }
    }
    return trail.at(-1);
  }

  stat(path: string): FileStat | undefined {
    const node = this.find(path);
    if (!node || !('content' in node)) return node && { kind: 'directory', size: 0 };
    return { kind: 'file', size: node.content.size, origin: node.origin, contentId: node.contentId };
  }

  list(path: string): DirectoryEntry[] {
    const node = this.find(path);
    const entries = node && 'folder' in node ? [...node.folder] : [];
    return entries
      .map(([name, each]) => ({ name, isLink: 'link' in each }))
      .sort((a, b) => compareText(a.name, b.name));
  }

  open(path: string): ByteSource {
    const node = this.find(path);
    if (!node || !('content' in node)) throw new InputError(path, node ? 'is a folder, not a file' : 'no such file');
    return node.content;
  }
}

/** Some files, by their paths below `/`. */
export function memoryTree(files: Record<string, string | Buffer>): FileTree {
  const entries = Object.entries(files).map(
    ([path, content]): TarEntry => ({
      path: insideRoot(path),
      kind: 'file',
      target: '',
      content: bufferSource(Buffer.from(content)),
    }),
  );
  return new LayeredTree([{ entries }]);
}
