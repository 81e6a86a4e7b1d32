import { posix } from 'node:path';
import { bufferSource } from '../../files/byte-source.js';
import { EditableTree } from '../../files/editable-tree.js';
import { baseName, type FileTree, isDirectory, isFile, joinPath, readText, walk } from '../../files/file-tree.js';
import { expandPattern } from '../../files/glob.js';
import { describeLocation, type NotChecked, type SourceLocation } from '../../files/not-checked.js';
import { type Cluster, isWithin } from '../cluster.js';
import { type Field, UNKNOWN } from './words.js';

const UNSEEN = 'unseen';

/** Whether a file is there, and its bytes are not known. */
export function isUnseen(tree: FileTree, path: string): boolean {
  return tree.stat(path)?.contentId === UNSEEN;
}

/** One stage of a build, as its steps change it. Nothing is written, and nothing is run. */
export class Stage {
  readonly tree: EditableTree;
  readonly env: Map<string, string>;
  readonly unknownFolders: Cluster['unknownFolders'];
  readonly notChecked: NotChecked[];
  readonly pipInstalled: string[];
  workdir: string;
  /** The step that is being followed. */
  location: SourceLocation = { file: '' };

  /** `base` is the image at the root of the stage's line; undefined for one that is not at hand. */
  constructor(
    readonly base: Cluster | undefined,
    readonly reference: string,
    parent: Pick<Stage, 'env' | 'unknownFolders' | 'notChecked' | 'pipInstalled' | 'workdir'> & { tree: FileTree },
  ) {
    this.tree = new EditableTree(parent.tree);
    this.env = new Map(parent.env);
    this.unknownFolders = [...parent.unknownFolders];
    this.notChecked = [...parent.notChecked];
    this.pipInstalled = [...parent.pipInstalled];
    this.workdir = parent.workdir;
  }

  get home(): string {
    return this.base?.folders.home ?? '/';
  }

  /** Where the stock data stands in for another patch, a jar of that patch is the stock data's own. */
  resolve(path: string, cwd: string): string {
    const absolute = posix.resolve(cwd, path);
    const { standsFor, label = '', folders } = this.base ?? {};
    const [, start, version = ''] = /^(.*\/flink-[^/]*-)(\d+\.\d+\.\d+)(?=\*?\.jar$|\*$)/.exec(absolute) ?? [];
    if (!start || !standsFor || !folders || ![folders.lib, folders.opt].includes(posix.dirname(absolute)))
      return absolute;
    const own = start + label.replace(/^Flink /, '') + absolute.slice(start.length + version.length);
    const isMeant = version === standsFor.version || version.startsWith(`${standsFor.version}.`);
    return isMeant && !this.tree.stat(absolute) && expandPattern(this.tree, own).length > 0 ? own : absolute;
  }

  /** The paths that a word of a command names. */
  paths({ text, isPattern }: Field, cwd: string): string[] {
    const path = this.resolve(text, cwd);
    const matches = isPattern ? expandPattern(this.tree, path) : [];
    return matches.length > 0 ? matches : [path];
  }

  /** Where a file lands when the target may be a folder. */
  inside(target: string, source: string): string {
    return isDirectory(this.tree, target) ? joinPath(target, baseName(source)) : target;
  }

  /** A folder's files are merged into what is there. `keeps` is asked of each of them. */
  copy({ tree, path }: { tree: FileTree; path: string }, to: string, keeps = (_path: string): boolean => true): void {
    const isFolder = isDirectory(tree, path);
    const files = isFolder ? walk(tree, path, false).filter(keeps) : [path];
    if (isFolder) this.tree.makeFolder(to);
    for (const file of files) {
      const stat = tree.stat(file);
      const open = tree instanceof EditableTree ? tree.opener(file) : () => tree.open(file);
      const target = isFolder ? posix.join(to, posix.relative(path, file)) : to;
      if (stat?.kind === 'file') this.tree.setFile(target, { ...stat, origin: describeLocation(this.location) }, open);
    }
  }

  /** Without a text, the file is there and unseen. */
  write(path: string, text?: string, appends = false): void {
    if (appends && isUnseen(this.tree, path)) return;
    const old = appends && isFile(this.tree, path) ? readText(this.tree, path) : '';
    const bytes = Buffer.from(old + (text ?? ''));
    const contentId = text === undefined ? UNSEEN : undefined;
    const stat = { kind: 'file', size: bytes.length, origin: describeLocation(this.location), contentId } as const;
    this.tree.setFile(path, stat, () => bufferSource(bytes));
  }

  /** The current step may have put anything at or below these paths. It is listed if Flink reads them. */
  giveUp(why: string, paths: string[]): void {
    const known = paths.map((path) =>
      path.includes(UNKNOWN) ? posix.dirname(path.slice(0, path.indexOf(UNKNOWN) + 1)) : path,
    );
    const what = describeLocation(this.location);
    for (const path of known) this.unknownFolders.push({ path, why: `${what} may change it: ${why}` });
    if (known.some((path) => isWithin(path, this.home) || isWithin(this.home, path)))
      this.notChecked.push({ what, why });
  }

  /** Whether a path that is not there may be there in the real build. */
  mayHave(path: string): boolean {
    const isBeyondStock =
      this.base?.source === 'stock' &&
      !['lib', 'opt', 'plugins'].some((name) => isWithin(path, `${this.home}/${name}`));
    return (
      !this.base ||
      isBeyondStock ||
      path.includes(UNKNOWN) ||
      this.unknownFolders.some((each) => isWithin(path, each.path))
    );
  }
}
