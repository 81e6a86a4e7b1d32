import { baseName, isDirectory, isFile, joinPath, walk } from '../files/file-tree.js';
import { InputError } from '../files/input-error.js';
import { type ConfigFile, Configuration, readConfigFile } from '../flink/configuration.js';
import { flinkVersionOf, isDistName, isJarName, stemOf } from '../flink/jar-names.js';
import { Release } from '../flink/releases.js';
import { Jar } from '../jar/jar.js';
import { coordinateOfFileName } from '../libraries/coordinates.js';
import type { Cluster } from './cluster.js';
import { type JarFile, JarFiles } from './jar-files.js';
import { sortedLikeLib } from './lib-order.js';
import type { FileRef, Workspace } from './workspace.js';

export interface Plugin {
  name: string;
  folder: string;
  jars: JarFile[];
}

/** The files of a cluster, sorted into the roles that Flink's scripts give them. */
export interface Installation {
  jarFiles: JarFiles;
  /** Undefined for a plain folder of jars. */
  release: Release | undefined;
  javaAssumed: boolean;
  /** In class path order, flink-dist last. */
  lib: JarFile[];
  dist: JarFile[];
  opt: JarFile[];
  plugins: Plugin[];
  /** Jars under plugins/ that are not directly inside a plugin's folder. */
  strayPluginJars: JarFile[];
  hadoop: JarFile[];
  /** Entries of HADOOP_CLASSPATH that name nothing. */
  absentHadoop: string[];
  configFile: ConfigFile | undefined;
}

const JAVA_WITHOUT_FLINK = 17;

function readRelease({ cluster, store }: Workspace, distPaths: string[]): Release | undefined {
  const [path] = distPaths;
  if (path === undefined) {
    if (cluster.source === 'plain' || cluster.source === 'none') return undefined;
    const lacks = isDirectory(cluster.tree, cluster.folders.lib)
      ? `${cluster.folders.lib} holds no flink-dist jar`
      : 'it has no lib folder';
    throw new InputError(cluster.label, `is not a Flink installation: ${lacks}`);
  }
  const version = flinkVersionOf(new Jar(path, store.open(cluster.tree, path), 8));
  if (version === undefined) throw new InputError(path, 'does not say which Flink version it is');
  return new Release(version);
}

function markStock(
  release: Release,
  { lib, dist, opt, plugins }: Pick<Installation, 'lib' | 'dist' | 'opt' | 'plugins'>,
): void {
  const ofRelease = (jarFile: JarFile): boolean =>
    jarFile.fileName.startsWith('flink-') && jarFile.fileName.endsWith(`-${release.version}.jar`);
  const shipped = [...release.libJars, ...(release.atLeast('1.15') ? ['flink-table-planner'] : [])];
  const stems = lib.map((jarFile) => stemOf(jarFile.fileName));
  const log4jVersions = new Set(
    lib
      .filter((_, i) => stems[i]?.startsWith('log4j-') && shipped.includes(stems[i]))
      .map((jarFile) => coordinateOfFileName(jarFile.fileName).version),
  );
  lib.forEach((jarFile, i) => {
    const stem = stems[i] as string;
    if (!shipped.includes(stem)) return;
    // Log4j is often upgraded as a whole, which leaves it consistent with itself. All of its parts need the API.
    if (stem.startsWith('log4j-')) jarFile.stock = log4jVersions.size === 1 && stems.includes('log4j-api');
    else jarFile.stock = jarFile === dist[0] || stem === 'flink-shaded-zookeeper' || ofRelease(jarFile);
  });
  for (const jarFile of opt) jarFile.stock = ofRelease(jarFile);
  for (const { jars } of plugins)
    for (const jarFile of jars) jarFile.stock = ofRelease(jarFile) && isUndisturbed(jarFile, jars);
}

/** A plugin works as it was published, with all that it lacks, unless a jar beside it can replace one of its classes. */
function isUndisturbed(plugin: JarFile, folder: readonly JarFile[]): boolean {
  const sharesPackage = ({ jar }: JarFile): boolean =>
    jar === undefined || [...jar.packages()].some((name) => plugin.jar?.hasPackage(name));
  return !folder.some((other) => other !== plugin && sharesPackage(other));
}

export function readPlugins(
  { tree, path: folder }: FileRef,
  jarFiles: JarFiles,
): Pick<Installation, 'plugins' | 'strayPluginJars'> {
  const plugins: Plugin[] = [];
  const strayPluginJars: JarFile[] = [];
  for (const { name } of tree.list(folder)) {
    const path = joinPath(folder, name);
    if (!isDirectory(tree, path)) {
      if (isJarName(name)) strayPluginJars.push(jarFiles.add(tree, path, 'unused'));
      continue;
    }
    const jars = walk(tree, path, false).filter(isJarName);
    const isDirect = (jar: string): boolean => jar === joinPath(path, baseName(jar)) && isFile(tree, jar);
    plugins.push({ name, folder: path, jars: jars.filter(isDirect).map((jar) => jarFiles.add(tree, jar, 'plugin')) });
    strayPluginJars.push(...jars.filter((jar) => !isDirect(jar)).map((jar) => jarFiles.add(tree, jar, 'unused')));
  }
  return { plugins, strayPluginJars };
}

export function readHadoop(
  { tree, hadoopClasspath }: Pick<Cluster, 'tree' | 'hadoopClasspath'>,
  jarFiles: JarFiles,
): Pick<Installation, 'hadoop' | 'absentHadoop'> {
  const hadoop = new Set<JarFile>();
  const absentHadoop: string[] = [];
  for (const entry of hadoopClasspath) {
    const folder = /^(.*[/\\])?\*$/.exec(entry);
    const path = folder ? (folder[1] ?? '.') : entry;
    if (!tree.stat(path)) absentHadoop.push(entry);
    else if (!folder) hadoop.add(jarFiles.add(tree, path, 'hadoop'));
    else
      for (const { name } of tree.list(path))
        if (/\.(jar|JAR)$/.test(name)) hadoop.add(jarFiles.add(tree, joinPath(path, name), 'hadoop'));
  }
  return { hadoop: [...hadoop], absentHadoop };
}

/** Follows constructFlinkClassPath in bin/config.sh, and DirectoryBasedPluginFinder. A deployment's processes share `known`. */
export function readInstallation(workspace: Workspace, known?: JarFiles): Installation {
  const { cluster, store } = workspace;
  const { tree, folders } = cluster;
  const paths = sortedLikeLib(walk(tree, folders.lib, false).filter(isJarName), cluster.env);
  const distPaths = paths.filter(isDistName);
  // Of a jar and its backup, the one with the release's own name says most.
  const release = readRelease(
    workspace,
    distPaths.toSorted((a, b) => a.length - b.length),
  );
  const jarFiles = known ?? new JarFiles(store, cluster.runtime.java ?? release?.defaultJava ?? JAVA_WITHOUT_FLINK);
  const lib = [...paths.filter((path) => !isDistName(path)), ...distPaths].map((path) =>
    jarFiles.add(tree, path, 'lib'),
  );
  const installation: Installation = {
    jarFiles,
    release,
    javaAssumed: cluster.runtime.java === undefined,
    lib,
    dist: lib.filter((jarFile) => isDistName(jarFile.path)).sort((a, b) => a.path.length - b.path.length),
    ...readPlugins({ tree, path: folders.plugins }, jarFiles),
    ...readHadoop(cluster, jarFiles),
    opt: tree
      .list(folders.opt)
      .filter(({ name }) => isJarName(name))
      .map(({ name }) => jarFiles.add(tree, joinPath(folders.opt, name), 'opt')),
    configFile: release && !cluster.ignoresConfigFile ? readConfigFile(tree, folders.conf, release) : undefined,
  };
  if (release) markStock(release, installation);
  return installation;
}

/** The settings that a process of the cluster starts with. */
export function configurationOf({ configFile, release }: Installation, { configOverrides }: Cluster): Configuration {
  const standardYaml = configFile ? configFile.format === 'yaml' : (release?.atLeast('1.19') ?? true);
  return new Configuration(configFile?.settings ?? [], standardYaml).with(configOverrides);
}
