import { posix } from 'node:path';
import type { ByteSource } from './byte-source.js';
import type { FileStat, FileTree } from './file-tree.js';
import { InputError } from './input-error.js';
import { compareText } from './text.js';

/** `hides`: nothing of the base tree shows below it. */
type Change = { stat?: FileStat; open?: () => ByteSource; hides?: boolean };

const FOLDER: FileStat = { kind: 'directory', size: 0 };

function treeOf(base: FileTree, changes: ReadonlyMap<string, Change>): FileTree {
  const showsBase = (path: string): boolean =>
    !changes.get(path)?.hides && (path === '/' || showsBase(posix.dirname(path)));
  const stat = (written: string): FileStat | undefined => {
    const path = posix.resolve('/', written);
    return changes.has(path) ? changes.get(path)?.stat : showsBase(path) ? base.stat(path) : undefined;
  };
  return {
    stat,
    list(written) {
      const path = posix.resolve('/', written);
      const own = [...changes].filter(([each, change]) => change.stat && each !== '/' && posix.dirname(each) === path);
      const inherited = (showsBase(path) ? base.list(path) : []).filter(
        ({ name }) => !changes.has(posix.join(path, name)),
      );
      const entries = [...inherited, ...own.map(([each]) => ({ name: posix.basename(each), isLink: false }))];
      return entries.sort((a, b) => compareText(a.name, b.name));
    },
    open(written) {
      const path = posix.resolve('/', written);
      if (stat(path)?.kind !== 'file') throw new InputError(written, 'no such file');
      return changes.get(path)?.open?.() ?? base.open(path);
    },
  };
}

/** A tree with absolute paths that takes thousands of changes, where an overlay would add a layer for each. */
export class EditableTree implements FileTree {
  private readonly changes = new Map<string, Change>();
  private readonly view: FileTree;

  constructor(private readonly base: FileTree) {
    this.view = treeOf(base, this.changes);
  }

  stat = (path: string): FileStat | undefined => this.view.stat(path);
  list: FileTree['list'] = (path) => this.view.list(path);
  open = (path: string): ByteSource => this.view.open(path);

  /** Opens a file as it is now, whatever happens to it later. */
  opener(path: string): () => ByteSource {
    const absolute = posix.resolve('/', path);
    return this.changes.get(absolute)?.open ?? (() => this.base.open(absolute));
  }

  makeFolder(path: string): void {
    if (path === '/' || this.stat(path)?.kind === 'directory') return;
    this.makeFolder(posix.dirname(path));
    this.changes.set(path, { stat: FOLDER, hides: true });
  }

  setFile(path: string, stat: FileStat, open: () => ByteSource): void {
    this.makeFolder(posix.dirname(path));
    this.changes.set(path, { stat, open, hides: true });
  }

  remove(path: string): void {
    for (const each of this.changes.keys()) if (each.startsWith(`${path}/`)) this.changes.delete(each);
    this.changes.set(path, { hides: true });
  }
}
