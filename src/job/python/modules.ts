import type { FileRef } from '../../cluster/workspace.js';
import type { FileTree } from '../../files/file-tree.js';
import { baseName, isFile, joinPath, parentOf, readText } from '../../files/file-tree.js';
import { LIMITS } from '../../files/limits.js';
import type { NotChecked } from '../../files/not-checked.js';
import { HOLE } from '../../reach/constants.js';
import { parsePython } from './syntax.js';
import type { PyModule } from './values.js';
import { isStandardModule } from './versions.js';

/** A place on Python's path. A single shipped file is one too, which holds only that module. */
export interface PathEntry extends FileRef {
  only?: string;
  /** Stands before the paths inside an archive, in reports. */
  archive?: string;
}

/** The file or folder that gives a module under one entry of the path. */
export function findModule({ tree, path, only }: PathEntry, dottedName: string): string | undefined {
  if (only !== undefined && dottedName !== only) return undefined;
  const base = joinPath(path, ...dottedName.split('.'));
  const source = [joinPath(base, '__init__.py'), `${base}.py`].find((file) => isFile(tree, file));
  const isCompiled = (name: string): boolean => name.startsWith(`${baseName(base)}.`) && /\.(so|pyd|pyc)$/.test(name);
  // A folder with no __init__.py is a package too, but one with no Python in it is just data.
  const holdsPython = (folder: string, depth: number): boolean =>
    tree
      .list(folder)
      .some(({ name }) => /\.(py|so)$/.test(name) || (depth > 0 && holdsPython(joinPath(folder, name), depth - 1)));
  return (
    source ??
    (holdsPython(base, 2) || tree.list(parentOf(base)).some(({ name }) => isCompiled(name)) ? base : undefined)
  );
}

/** The absolute name of a module that `from` imports, perhaps with leading dots. */
function absoluteModule(name: string, from: PyModule | undefined): string {
  const dots = /^\.*/.exec(name)?.[0].length ?? 0;
  if (dots === 0 || !from) return name;
  const parts = (from.package === undefined ? from.name : `${from.package}.main`).split('.');
  const base = parts.slice(0, parts.length - dots + (from.file.endsWith('__init__.py') ? 1 : 0));
  return [...base, name.slice(dots)].filter(Boolean).join('.');
}

/** The job's own modules, as the client finds them. Each is read and followed once. */
export class ClientModules {
  readonly notChecked: NotChecked[] = [];
  /** Follows a module's statements. */
  onLoad: (module: PyModule) => void = () => undefined;
  private readonly loaded = new Map<string, PyModule | undefined>();

  constructor(
    private readonly local: FileTree,
    readonly path: PathEntry[],
  ) {}

  addRoot(folder: string): void {
    if (!folder.includes(HOLE)) this.path.push({ tree: this.local, path: folder });
  }

  read(name: string, root: PathEntry, path: string): PyModule {
    const file = root.archive ? `${root.archive}!${path}` : path;
    const isSource = path.endsWith('.py') || name === '__main__';
    const { root: node, errorLine } = isSource ? parsePython(readText(root.tree, path), file) : {};
    if (isSource && !node)
      this.notChecked.push({ what: file, why: `it nests deeper than the limit of ${LIMITS.pythonDepth}` });
    if (errorLine)
      this.notChecked.push({
        what: `${file}:${errorLine}`,
        why: 'this is not valid Python, so what stands near it was not read',
      });
    return { kind: 'module', name, root, file, node, names: new Map() };
  }

  /** Undefined for a module that is not the job's own. */
  import(written: string, from?: PyModule): PyModule | undefined {
    const name = absoluteModule(written, from);
    if (this.loaded.has(name)) return this.loaded.get(name);
    const [top = '', ...rest] = name.split('.');
    if (top === 'pyflink' || isStandardModule(top) || !/^[\p{L}\p{N}_.]{1,300}$/u.test(name)) return undefined;
    if (rest.length > 0) this.import(name.slice(0, name.lastIndexOf('.')), from);
    const root = this.path.find((entry) => findModule(entry, name));
    if (!root) return undefined;
    const module = this.read(name, root, findModule(root, name) as string);
    this.loaded.set(name, module);
    this.onLoad(module);
    return module;
  }

  submodule(parent: PyModule, name: string): PyModule | undefined {
    return this.import(`${parent.name}.${name}`, parent);
  }
}
