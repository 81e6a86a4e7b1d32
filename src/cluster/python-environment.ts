import { unlessDamaged } from '../bytecode/class-files.js';
import { present, unique } from '../files/collections.js';
import { type FileTree, isDirectory, isFile, joinPath, parentOf, readText } from '../files/file-tree.js';
import type { Cluster } from './cluster.js';

/** A Python installation that can be looked into: one in a shipped archive, or the image's own. */
export interface PythonEnvironment {
  /** Such as "py_env.zip" or "the image". */
  label: string;
  version: string | undefined;
  sitePackages: { tree: FileTree; path: string }[];
  /** It sees no packages but its own. */
  isClosed: boolean;
  /** The version of apache-flink in it. */
  pyflink: string | undefined;
  /** Such as `linux/arm64`, where its interpreter or a library is a binary. */
  platform: string | undefined;
}

const ELF_MACHINES = new Map([
  [0x3e, 'linux/amd64'],
  [0xb7, 'linux/arm64'],
]);

function platformOfBinary(tree: FileTree, path: string): string | undefined {
  const start = isFile(tree, path) ? tree.open(path).read(0, 20) : Buffer.alloc(0);
  const magic = start.toString('hex', 0, 4);
  if (magic === '7f454c46' && start.length === 20) return ELF_MACHINES.get(start.readUInt16LE(18));
  return /^(c[ef]faedfe|cafebabe)/.test(magic) ? 'macOS' : magic.startsWith('4d5a') ? 'Windows' : undefined;
}

/** `prefixes` are folders that hold `bin/` and `lib/`. */
export function readEnvironment(
  label: string,
  tree: FileTree,
  prefixes: string[],
  interpreter: string,
): PythonEnvironment {
  const libraries = prefixes.flatMap((prefix) =>
    tree
      .list(joinPath(prefix, 'lib'))
      .flatMap(({ name }) => (/^python3/.test(name) ? joinPath(prefix, 'lib', name) : [])),
  );
  const folders = libraries
    .flatMap((folder) => ['site-packages', 'dist-packages'].map((name) => joinPath(folder, name)))
    .filter((path) => isDirectory(tree, path));
  const installed = folders.flatMap((path) => tree.list(path).map(({ name }) => name));
  const venv = joinPath(prefixes[0] ?? '/', 'pyvenv.cfg');
  const seesSystem = isFile(tree, venv) && /include-system-site-packages\s*=\s*true/i.test(readText(tree, venv));
  return {
    label,
    version: libraries.map((folder) => /python(3\.\d+)$/.exec(folder)?.[1]).find(present),
    sitePackages: folders.map((path) => ({ tree, path })),
    // A .pth or .egg-link file may add any other folder.
    isClosed:
      folders.length > 0 &&
      !seesSystem &&
      !installed.some((name) => /^(__editable__|easy-install\.pth)|\.egg(-link)?$/.test(name)),
    pyflink: installed.map((name) => /^apache[-_]flink-(\d+\.\d+(?:\.\d+)?)/.exec(name)?.[1]).find(present),
    platform: unlessDamaged(() => platformOfBinary(tree, interpreter)),
  };
}

/** Where a command is found in an image. */
export function findCommand({ tree, env }: Pick<Cluster, 'tree' | 'env'>, command: string): string | undefined {
  const folders = (env.PATH ?? '/usr/local/bin:/usr/bin:/bin').split(':');
  const candidates = command.includes('/') ? [command] : folders.map((folder) => joinPath(folder, command));
  return candidates.find((path) => isFile(tree, path));
}

export function imageEnvironment(
  cluster: Pick<Cluster, 'tree' | 'env'>,
  command: string,
): PythonEnvironment | undefined {
  const interpreter = findCommand(cluster, command);
  if (interpreter === undefined) return undefined;
  const prefix = parentOf(parentOf(interpreter));
  const prefixes = /^\/(usr(\/local)?)?$/.test(prefix) ? unique([prefix, '/usr/local', '/usr']) : [prefix];
  // A user's own site-packages, or PYTHONPATH, may hold more.
  return { ...readEnvironment('the image', cluster.tree, prefixes, interpreter), isClosed: false };
}
