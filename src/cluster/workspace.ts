import { type FileTree, joinPath } from '../files/file-tree.js';
import type { NotChecked } from '../files/not-checked.js';
import type { Inputs } from '../flink/inputs.js';
import type { ArchiveStore } from '../jar/archive-store.js';
import type { Build } from '../libraries/build.js';
import type { LibrarySource } from '../libraries/library-source.js';
import type { Cluster } from './cluster.js';
import type { HidingMount } from './kubernetes/pod-cluster.js';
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
  kubernetes?: { workload: Workload; hidingMounts: HidingMount[] };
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

export type Located = (FileRef & { exists: boolean }) | NotChecked;

/**
 * Finds the file behind a path or URL. `side` says whose file system Flink would read it from; the other is tried
 * too, because a check is often run on a machine that stands in for both.
 */
export function locate({ inputs, cluster, local }: Workspace, reference: string, side: 'client' | 'cluster'): Located {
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
  const unknown = cluster.unknownFolders.find(
    (folder) => path === folder.path || path.startsWith(joinPath(folder.path, '')),
  );
  const isPartial = cluster.source === 'stock' || cluster.source === 'snapshot';
  if (!unknown && isPartial && scheme && !path.startsWith(joinPath(cluster.folders.home, '')))
    return {
      what: reference,
      why: `it is not on this machine, and ${cluster.label} holds only Flink's folders; give a local copy with --mount`,
    };
  return unknown ? { what: reference, why: unknown.why } : { tree: trees[0] as FileTree, path, exists: false };
}
