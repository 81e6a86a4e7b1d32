import { replacedStockClasses } from '../analysis/framework.js';
import { type JarFile, jarsOf } from '../cluster/jar-files.js';
import type { ArchivePacker } from '../cluster/stored/archive-packer.js';
import type { StoredCluster, StoredFile } from '../cluster/stored/pack-format.js';
import { publicConfigFile, publicEnvironment, publicSettings } from '../cluster/stored/public-config.js';
import type { Workspace } from '../cluster/workspace.js';
import { buildDeployment, type Deployment } from '../deployment/deployment.js';
import { present, uniqueBy } from '../files/collections.js';
import { type FileTree, joinPath, readBytes } from '../files/file-tree.js';
import { InputError, reasonOf } from '../files/input-error.js';
import { LIMITS } from '../files/limits.js';
import { maskDeep } from '../files/secrets.js';
import { isJarName } from '../flink/jar-names.js';
import { Jar } from '../jar/jar.js';
import { NEWEST_JAVA } from '../jvm/jdk.js';

/** How much of the code of Flink's own jars is stored. That of any other jar always is. */
type KeptCode = 'none' | 'what is read';

/** Most of a distribution, by size: libraries inside its jars that call nothing which another jar could replace. */
const SELF_CONTAINED = /\/shaded\/|^(scala|io\/fabric8|org\/(rocksdb|forstdb))\/|^flink-rpc-akka\.jar$/;

/** A file or folder and, to a depth, all that it holds. */
function filesAt(tree: FileTree, path: string, depth: number, isLink = false): StoredFile[] {
  const stat = tree.stat(path);
  if (!stat) return isLink ? [{ path, kind: 'dangling', isLink }] : [];
  const common = { path, isLink: isLink || undefined };
  if (stat.kind === 'file') return [{ ...common, kind: 'file', size: stat.size, origin: stat.origin }];
  // Two links deep is enough for every walk of Flink's, and ends a loop.
  const left = isLink ? Math.min(depth, 3) - 1 : depth - 1;
  const inside = depth > 0 ? tree.list(path) : [];
  return [
    { ...common, kind: 'directory' },
    ...inside.flatMap((entry) => filesAt(tree, joinPath(path, entry.name), left, entry.isLink)),
  ];
}

function filesOf({ workspace: { cluster }, jarFiles }: Deployment): StoredFile[] {
  const { tree, folders, hadoopClasspath } = cluster;
  const { home: _home, ...inside } = folders;
  const files = [
    ...Object.values(inside).flatMap((folder) => filesAt(tree, folder, LIMITS.folderDepth)),
    ...hadoopClasspath.flatMap((entry) =>
      entry.endsWith('*') ? filesAt(tree, entry.slice(0, -1) || '.', 1) : filesAt(tree, entry, LIMITS.folderDepth),
    ),
    // Manifests and settings name jars outside those folders.
    ...jarFiles.all.flatMap(({ path, details }) =>
      details.tree === tree ? filesAt(tree, path, LIMITS.folderDepth) : [],
    ),
  ];
  return uniqueBy(files, ({ path }) => path);
}

/** The stock jars whose code a check reads only for its notes: those outside lib/, and a planner of which no class is replaced. */
function outlinedFiles(deployment: Deployment, code: KeptCode): JarFile[] {
  const { jarFiles, installation, loaders } = deployment;
  const hasReplacedClasses = replacedStockClasses(deployment).length > 0;
  // Up to 1.18 the SQL client comes after HADOOP_CLASSPATH, whose jars can then break it.
  const isRead = (jarFile: JarFile): boolean =>
    jarFile === loaders.plannerJar
      ? hasReplacedClasses
      : installation.lib.includes(jarFile) || jarFile.fileName.startsWith('flink-sql-client');
  return jarFiles.all.filter((jarFile) => jarFile.stock && (code === 'none' || !isRead(jarFile)));
}

/** Adds a cluster's jars to a pack, and describes the rest of it. Nothing of a job is kept, and no secret. */
export function captureCluster(workspace: Workspace, packer: ArchivePacker, code: KeptCode): StoredCluster {
  const { cluster, store, inputs } = workspace;
  const { tree } = cluster;
  const deployment = buildDeployment({ ...workspace, inputs: { mounts: inputs.mounts, mode: 'application' } });
  const outlined = new Set(outlinedFiles(deployment, code).map(({ path }) => path));
  const distribution = jarsOf(deployment.installation.lib.filter(({ stock }) => stock));
  const contentOf = ({ path, kind }: StoredFile): Partial<StoredFile> => {
    if (kind !== 'file') return {};
    try {
      if (path === deployment.installation.configFile?.path)
        return { content: publicConfigFile(path, readBytes(tree, path)).toString('base64') };
      if (path.endsWith('.class')) return { content: readBytes(tree, path).toString('base64') };
      const isJar = isJarName(path.toLowerCase()) || deployment.jarFiles.all.some((jarFile) => jarFile.path === path);
      if (!isJar) return {};
      const jar = new Jar(path, store.open(tree, path), NEWEST_JAVA);
      if (outlined.has(path)) return { archive: packer.add(jar, distribution) };
      const isStock = deployment.jarFiles.all.some((jarFile) => jarFile.path === path && jarFile.stock);
      return {
        archive: isStock
          ? packer.add(jar, distribution, (entry) => !SELF_CONTAINED.test(entry))
          : packer.add(jar, undefined),
      };
    } catch (error) {
      if (error instanceof InputError) return { failure: reasonOf(error) };
      throw error;
    }
  };
  const files = filesOf(deployment);
  // A jar that lies in two places is stored once, so its place with code goes first.
  const contents = new Map(
    files
      .toSorted((a, b) => Number(outlined.has(a.path)) - Number(outlined.has(b.path)))
      .map((file) => [file, contentOf(file)]),
  );
  const { folders, hadoopClasspath, runtime, unknownFolders, assumptions, notChecked } = cluster;
  return {
    flink: deployment.release?.version,
    folders,
    hadoopClasspath,
    env: publicEnvironment(cluster.env),
    configOverrides: publicSettings(cluster.configOverrides),
    runtime,
    ...maskDeep({ unknownFolders, assumptions: assumptions.filter(present), notChecked }),
    files: files.map((file) => ({ ...maskDeep(file), path: file.path, ...contents.get(file) })),
  };
}
