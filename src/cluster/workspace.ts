import { baseName, type FileTree, joinPath } from '../files/file-tree.js';
import type { NotChecked } from '../files/not-checked.js';
import { isInOptOf } from '../flink/distribution.js';
import type { Inputs } from '../flink/inputs.js';
import type { ArchiveStore } from '../jar/archive-store.js';
import type { Build } from '../libraries/build.js';
import type { LibrarySource } from '../libraries/library-source.js';
import { type Cluster, isWithin } from './cluster.js';
import type { Workload } from './kubernetes/workload.js';

/** Everything that a check starts from. Fixes are tried on a changed copy of it. */
export interface Workspace {
  inputs: Inputs;
  cluster: Cluster;
  /** The files of the machine that submits the job. */
  local: FileTree;
  store: ArchiveStore;
  libraries: LibrarySource;
  /** Stands in for the job's build, when a change to it is tried. */
  changedBuild?: Build;
  /** From `--k8s`, or from the settings of a native target. */
  kubernetes?: Workload;
}

export interface FileRef {
  tree: FileTree;
  path: string;
}

/** The scheme of a URI; undefined for a plain path, one with a Windows drive letter included. */
export function schemeOf(reference: string): string | undefined {
  return /^([a-z][a-z0-9+.-]+):/i.exec(reference)?.[1]?.toLowerCase();
}

/** The path in a `file:` or `local:` URL. */
export function pathOfUrl(url: string): string {
  const path = url.replace(/^[a-z]+:(\/\/(localhost)?(?=\/))?/i, '').replace(/^\/(?=[A-Za-z]:[/\\])/, '');
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** Whether the real cluster may have a file that the stored data, which stands in for it, does not hold. */
function isBeyondStoredData({ source, folders, standsFor }: Cluster, path: string): boolean {
  if (source !== 'stock' && source !== 'snapshot') return false;
  const { home, lib, opt, plugins, usrlib, conf } = folders;
  const isUnder = (...names: string[]): boolean => names.some((folder) => isWithin(path, folder));
  if (standsFor && isUnder(opt))
    return isInOptOf(standsFor.version, baseName(path)) || isUnder(joinPath(opt, 'python'));
  if (standsFor?.isOfficialImage) return !isUnder(home) || isUnder(joinPath(home, 'examples'), joinPath(home, 'bin'));
  return !isUnder(lib, opt, plugins, conf) && (source === 'stock' || !isUnder(usrlib));
}

export type Located = (FileRef & { exists: boolean }) | NotChecked;

/**
 * Finds the file behind a path or URL. `side` says whose file system Flink would read it from; the other is tried
 * too, because a check is often run on a machine that stands in for both.
 */
export function locate(workspace: Workspace, reference: string, side: 'client' | 'cluster'): Located {
  const { inputs, cluster, local, kubernetes } = workspace;
  const scheme = schemeOf(reference);
  if (scheme !== undefined && scheme !== 'file' && scheme !== 'local') {
    const mounts = Object.entries(inputs.mounts ?? {}).sort(([a], [b]) => b.length - a.length);
    const [remote, folder] =
      mounts.find(([prefix]) => reference === prefix || reference.startsWith(joinPath(prefix, ''))) ?? [];
    if (remote === undefined || folder === undefined)
      return { what: reference, why: 'remote path; give a local copy with --mount' };
    const rest = reference.slice(remote.length).replace(/^\//, '');
    const path = rest ? joinPath(folder, rest) : folder;
    return { tree: local, path, exists: local.stat(path) !== undefined };
  }
  const path = scheme ? pathOfUrl(reference) : reference;
  const trees =
    scheme === 'local' ? [cluster.tree] : side === 'cluster' ? [cluster.tree, local] : [local, cluster.tree];
  const tree = trees.find((candidate) => candidate.stat(path) !== undefined);
  if (tree) return { tree, path, exists: true };
  const unknown = cluster.unknownFolders.find((folder) => isWithin(path, folder.path));
  if (unknown) return { what: reference, why: unknown.why };
  // A plain path on the command line is a file of this machine, so its absence is a slip.
  const isOnCluster =
    scheme !== undefined || (path.startsWith('/') && (side === 'cluster' || (kubernetes && reference !== inputs.job)));
  if (isOnCluster && isBeyondStoredData(cluster, path))
    return {
      what: reference,
      why: `it is not on this machine, and ${cluster.label} holds only some of Flink's folders; give a local copy with --mount`,
    };
  const image = kubernetes?.jobManager.image?.text;
  if (scheme === 'local' && image && inputs.k8s === undefined && cluster.source === 'folder')
    return { what: reference, why: `it is in the image ${image}; give that with --image` };
  return { tree: trees[0] as FileTree, path, exists: false };
}
