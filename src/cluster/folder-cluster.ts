import { type FileTree, isDirectory, isFile, joinPath, parentOf } from '../files/file-tree.js';
import { InputError } from '../files/input-error.js';
import { type Cluster, clusterOf, installedAt, NO_FOLDER } from './cluster.js';

export function requireFolder(tree: FileTree, path: string): void {
  if (!isDirectory(tree, path)) throw new InputError(path, tree.stat(path) ? 'is not a folder' : 'no such folder');
}

/** pip installs Flink as `site-packages/pyflink`, which may be named by that folder or by its virtual environment. */
function pipInstallationIn(tree: FileTree, folder: string): string | undefined {
  const lib = joinPath(folder, 'lib');
  const sitePackages = [
    folder,
    joinPath(folder, 'Lib', 'site-packages'),
    ...tree.list(lib).flatMap(({ name }) => (name.startsWith('python') ? joinPath(lib, name, 'site-packages') : [])),
  ];
  return sitePackages.map((each) => joinPath(each, 'pyflink')).find((each) => isPyflink(tree, each));
}

function isPyflink(tree: FileTree, folder: string): boolean {
  return isFile(tree, joinPath(folder, 'find_flink_home.py'));
}

export function folderCluster(tree: FileTree, folder: string): Cluster {
  requireFolder(tree, folder);
  const hasDist = tree.list(joinPath(folder, 'lib')).some(({ name }) => name.startsWith('flink-dist'));
  const home = hasDist ? folder : (pipInstallationIn(tree, folder) ?? folder);
  if (isPyflink(tree, home) && !isDirectory(tree, joinPath(home, 'lib')))
    throw new InputError(home, 'has no jars; install apache-flink-libraries, in the version of apache-flink');
  return clusterOf(folder, 'folder', tree, home);
}

/** A folder of jars that stands alone: what lies beside it does not count. */
export function plainCluster(tree: FileTree, lib: string): Cluster {
  const folders = { ...installedAt(NO_FOLDER), home: parentOf(lib), lib };
  return { ...clusterOf(lib, 'plain', tree, NO_FOLDER), folders };
}
