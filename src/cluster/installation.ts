import { lazy } from '../files/collections.js';
import { baseName, isDirectory, isFile, joinPath, walk } from '../files/file-tree.js';
import { InputError } from '../files/input-error.js';
import { compareText } from '../files/text.js';
import { type ConfigFile, readConfigFile } from '../flink/configuration.js';
import { Release } from '../flink/releases.js';
import { Jar } from '../jar/jar.js';
import { coordinateOfFileName } from '../jar/libraries.js';
import type { Cluster } from './cluster.js';
import { Shelf, type Slot } from './jar-files.js';
import type { Workspace } from './workspace.js';

export interface Plugin {
  name: string;
  folder: string;
  jars: Slot[];
}

/** The files of a cluster, sorted into the roles that Flink's scripts give them. */
export interface Installation {
  shelf: Shelf;
  /** Undefined for a plain folder of jars. */
  release: Release | undefined;
  javaAssumed: boolean;
  /** In class path order, flink-dist last. */
  lib: Slot[];
  dist: Slot[];
  opt: Slot[];
  plugins: Plugin[];
  /** Jars under plugins/ that are not directly inside a plugin's folder. */
  strayPluginJars: Slot[];
  hadoop: Slot[];
  /** Entries of HADOOP_CLASSPATH that name nothing. */
  absentHadoop: string[];
  configFile: ConfigFile | undefined;
}

const VERSION_ENTRY = '.flink-runtime.version.properties';
const JAVA_WITHOUT_FLINK = 17;

export const isJarName = (path: string): boolean => path.endsWith('.jar');
export const isDistName = (path: string): boolean => /^flink-dist.*\.jar$/.test(baseName(path));

const englishOrder = lazy(() => new Intl.Collator('en-US'));

/** How `sort` orders paths under en_US.UTF-8, the locale of the official images. */
export function compareInEnglish(a: string, b: string): number {
  return englishOrder().compare(a, b) || compareText(a, b);
}

/** Whether the locale that sorts lib/ is known, and is not C. Unknown counts as C. */
function sortsByLanguage({ env }: Cluster): boolean {
  return /^[a-z]{2}_/.test(env.LC_ALL || env.LC_COLLATE || env.LANG || '');
}

/** A jar's artifact name without version and Scala suffix: `flink-table` for `flink-table_2.12-1.14.6.jar`. */
export function stemOf(fileName: string): string {
  return coordinateOfFileName(fileName).artifact.replace(/_2\.\d+$/, '');
}

/** The Flink version that one of Flink's own jars was built as. */
export function flinkVersionOf(jar: Jar): string | undefined {
  const stated = [
    jar.property(VERSION_ENTRY, 'project.version'),
    jar.attribute('Implementation-Version'),
    coordinateOfFileName(jar.fileName).version,
  ];
  return stated.find((version) => /^\d+\.\d+/.test(version ?? ''));
}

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
  const ofRelease = (slot: Slot): boolean =>
    slot.fileName.startsWith('flink-') && slot.fileName.endsWith(`-${release.version}.jar`);
  const shipped = [...release.libJars, ...(release.atLeast('1.15') ? ['flink-table-planner'] : [])];
  const stems = lib.map((slot) => stemOf(slot.fileName));
  const log4jVersions = new Set(
    lib
      .filter((_, i) => stems[i]?.startsWith('log4j-') && shipped.includes(stems[i]))
      .map((slot) => coordinateOfFileName(slot.fileName).version),
  );
  lib.forEach((slot, i) => {
    const stem = stems[i] as string;
    if (!shipped.includes(stem)) return;
    // Log4j is often upgraded as a whole, which leaves it consistent with itself.
    if (stem.startsWith('log4j-')) slot.stock = log4jVersions.size === 1;
    else slot.stock = slot === dist[0] || stem === 'flink-shaded-zookeeper' || ofRelease(slot);
  });
  for (const slot of opt) slot.stock = ofRelease(slot);
  for (const { jars } of plugins) for (const slot of jars) slot.stock = jars.length === 1 && ofRelease(slot);
}

function readPlugins({ tree, folders }: Cluster, shelf: Shelf): Pick<Installation, 'plugins' | 'strayPluginJars'> {
  const plugins: Plugin[] = [];
  const strayPluginJars: Slot[] = [];
  for (const { name } of tree.list(folders.plugins)) {
    const path = joinPath(folders.plugins, name);
    if (!isDirectory(tree, path)) {
      if (isJarName(name)) strayPluginJars.push(shelf.add(tree, path, 'unused'));
      continue;
    }
    const jars = walk(tree, path, false).filter(isJarName);
    const isDirect = (jar: string): boolean => jar === joinPath(path, baseName(jar)) && isFile(tree, jar);
    plugins.push({ name, folder: path, jars: jars.filter(isDirect).map((jar) => shelf.add(tree, jar, 'plugin')) });
    strayPluginJars.push(...jars.filter((jar) => !isDirect(jar)).map((jar) => shelf.add(tree, jar, 'unused')));
  }
  return { plugins, strayPluginJars };
}

function readHadoop({ tree, hadoopClasspath }: Cluster, shelf: Shelf): Pick<Installation, 'hadoop' | 'absentHadoop'> {
  const hadoop = new Set<Slot>();
  const absentHadoop: string[] = [];
  for (const entry of hadoopClasspath) {
    const folder = /^(.*[/\\])?\*$/.exec(entry);
    const path = folder ? (folder[1] ?? '.') : entry;
    if (!tree.stat(path)) absentHadoop.push(entry);
    else if (!folder) hadoop.add(shelf.add(tree, path, 'hadoop'));
    else
      for (const { name } of tree.list(path))
        if (/\.(jar|JAR)$/.test(name)) hadoop.add(shelf.add(tree, joinPath(path, name), 'hadoop'));
  }
  return { hadoop: [...hadoop], absentHadoop };
}

/** Follows constructFlinkClassPath in bin/config.sh, and DirectoryBasedPluginFinder. */
export function readInstallation(workspace: Workspace): Installation {
  const { cluster, store } = workspace;
  const { tree, folders } = cluster;
  const paths = walk(tree, folders.lib, false)
    .filter(isJarName)
    .sort(sortsByLanguage(cluster) ? compareInEnglish : compareText);
  const distPaths = paths.filter(isDistName);
  // Of a jar and its backup, the one with the release's own name says most.
  const release = readRelease(
    workspace,
    distPaths.toSorted((a, b) => a.length - b.length),
  );
  const shelf = new Shelf(store, cluster.runtime.java ?? release?.defaultJava ?? JAVA_WITHOUT_FLINK);
  const lib = [...paths.filter((path) => !isDistName(path)), ...distPaths].map((path) => shelf.add(tree, path, 'lib'));
  const installation: Installation = {
    shelf,
    release,
    javaAssumed: cluster.runtime.java === undefined,
    lib,
    dist: lib.filter((slot) => isDistName(slot.path)).sort((a, b) => a.path.length - b.path.length),
    ...readPlugins(cluster, shelf),
    ...readHadoop(cluster, shelf),
    opt: tree
      .list(folders.opt)
      .filter(({ name }) => isJarName(name))
      .map(({ name }) => shelf.add(tree, joinPath(folders.opt, name), 'opt')),
    configFile: release && readConfigFile(tree, folders.conf, release),
  };
  if (release) markStock(release, installation);
  return installation;
}
