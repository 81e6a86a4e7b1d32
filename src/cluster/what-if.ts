import { baseName, type FileTree, isDirectory, isFile, joinPath, walk } from '../files/file-tree.js';
import { InputError } from '../files/input-error.js';
import { overlayTree, type TreeChange } from '../files/overlay-tree.js';
import { nearNames } from '../files/suggest.js';
import type { ClusterInputs } from '../flink/inputs.js';
import { parseCoordinate } from '../libraries/coordinates.js';
import type { Repositories } from '../libraries/repositories.js';
import { type Cluster, FOLDERS, isWithin, splitClassPath, withChanges } from './cluster.js';
import { requireFolder } from './folder-cluster.js';
import { pathOfUrl, schemeOf } from './workspace.js';

/** The flags that change a cluster, whatever it was read from. */

/** A file of this machine keeps the path that the user gave it, also beside those of an image. */
function inPlace(local: FileTree, path: string): TreeChange {
  return { path, from: { tree: local, path } };
}

function withReplacedFolders(cluster: Cluster, inputs: ClusterInputs, local: FileTree): Cluster {
  const given = FOLDERS.flatMap((name) => (inputs[name] === undefined ? [] : [[name, inputs[name]] as const]));
  for (const [, path] of given) requireFolder(local, path);
  const changes = cluster.tree === local ? [] : given.map(([, path]) => inPlace(local, path));
  return { ...withChanges(cluster, changes), folders: { ...cluster.folders, ...Object.fromEntries(given) } };
}

function withMounts(cluster: Cluster, { mounts = {} }: ClusterInputs, local: FileTree): Cluster {
  for (const path of Object.values(mounts)) if (!local.stat(path)) throw new InputError(path, 'no such file or folder');
  // Remote paths are no part of the cluster's tree: `locate` maps them.
  const changes = Object.entries(mounts)
    .filter(([target]) => /^(file|local)$/.test(schemeOf(target) ?? 'file'))
    .map(([target, path]) => ({ path: schemeOf(target) ? pathOfUrl(target) : target, from: { tree: local, path } }))
    .sort((a, b) => a.path.length - b.path.length);
  const unknownFolders = cluster.unknownFolders.filter(
    ({ path }) => !changes.some((each) => isWithin(path, each.path)),
  );
  return { ...withChanges(cluster, changes), unknownFolders };
}

/** An image and a snapshot bring their own HADOOP_CLASSPATH, which this machine's must not replace. */
function withHadoop(cluster: Cluster, inputs: ClusterInputs, local: FileTree): Cluster {
  const ofMachine = cluster.source === 'folder' || cluster.source === 'stock';
  const given = inputs.hadoopClasspath ?? (ofMachine ? (inputs.env ?? process.env).HADOOP_CLASSPATH : undefined);
  if (given === undefined) return cluster;
  const hadoopClasspath = splitClassPath(given);
  const onlyHere = hadoopClasspath
    .map((entry) => entry.replace(/\*$/, '') || '.')
    .filter((path) => !cluster.tree.stat(path) && local.stat(path));
  const tree = overlayTree(
    cluster.tree,
    onlyHere.map((path) => inPlace(local, path)),
  );
  return { ...cluster, tree, hadoopClasspath };
}

/** The jars of this machine that a word of `--with` names, if it names a folder or an artifact. */
function jarsNamed(word: string, local: FileTree, repositories: Repositories): string[] | undefined {
  if (isDirectory(local, word)) {
    const jars = walk(local, word, false).filter((path) => path.endsWith('.jar'));
    if (jars.length === 0) throw new InputError(word, 'holds no jar');
    return jars;
  }
  if (local.stat(word) || !/^[\w.-]{2,}:[^/\\]*$/.test(word)) return undefined;
  const coordinate = parseCoordinate(word);
  if (!coordinate) throw new InputError(word, 'expected a file, a folder or group:artifact:version');
  const path = repositories.locate(coordinate, 'jar');
  if (path === undefined) throw new InputError(word, repositories.advice(coordinate));
  return [path];
}

function withJars(cluster: Cluster, inputs: ClusterInputs, local: FileTree, repositories: Repositories): Cluster {
  const { tree, folders } = cluster;
  const inLib = inputs.without?.length ? walk(tree, folders.lib, false) : [];
  const removed = (inputs.without ?? []).flatMap((name) => {
    const paths = inLib.filter((path) => path === name || baseName(path) === baseName(name));
    if (paths.length > 0) return paths.map((path) => ({ path }));
    const [near] = nearNames(baseName(name), inLib.map(baseName));
    throw new InputError(name, `no such jar in ${folders.lib}${near ? `; did you mean ${near}?` : ''}`);
  });
  const paths = (inputs.with ?? []).flatMap((word) => jarsNamed(word, local, repositories) ?? word);
  const added = paths.map((path) => {
    // A jar of the cluster's own opt/ may be named as it is there.
    const inOpt = [path, joinPath(folders.home, path), joinPath(folders.opt, path)].find((each) => isFile(tree, each));
    const from = isFile(local, path) ? { tree: local, path } : inOpt && { tree, path: inOpt };
    if (!from) throw new InputError(path, 'no such file');
    return { path: joinPath(folders.lib, baseName(path)), from };
  });
  return withChanges(cluster, [...removed, ...added]);
}

export function withFlags(
  opened: Cluster,
  inputs: ClusterInputs,
  local: FileTree,
  repositories: Repositories,
): Cluster {
  const steps = [withReplacedFolders, withMounts, withHadoop, withJars];
  const cluster = steps.reduce((changed, step) => step(changed, inputs, local, repositories), opened);
  const { java, python, platform } = cluster.runtime;
  return {
    ...cluster,
    runtime: {
      java: inputs.java ?? java,
      python: inputs.workerPython ?? python,
      platform: inputs.platform ?? platform,
    },
  };
}
