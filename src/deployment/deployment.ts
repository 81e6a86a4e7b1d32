import type { Cluster } from '../cluster/cluster.js';
import { isWithin } from '../cluster/cluster.js';
import { type Installation, readInstallation } from '../cluster/installation.js';
import { type JarFile, type JarFiles, jarsOf } from '../cluster/jar-files.js';
import type { Workspace } from '../cluster/workspace.js';
import { unique } from '../files/collections.js';
import { readText } from '../files/file-tree.js';
import { InputError } from '../files/input-error.js';
import type { NotChecked } from '../files/not-checked.js';
import { Configuration } from '../flink/configuration.js';
import type { Inputs, Mode } from '../flink/inputs.js';
import type { Release } from '../flink/releases.js';
import type { Jar } from '../jar/jar.js';
import { slashed } from '../jar/names.js';
import { type Entry, entryOf } from '../job/entry.js';
import { type PythonFrontEnd, readPythonFrontEnd } from '../job/python/front-end.js';
import { SqlReader } from '../job/sql/reader.js';
import type { SqlText } from '../job/sql/script.js';
import type { Loader } from '../jvm/loader.js';
import { Libraries } from '../libraries/libraries.js';
import type { ClassPathRequest, ClassPaths } from './class-path-types.js';
import { classPathsOf } from './class-paths.js';
import { buildLoaders, type Loaders } from './loaders.js';

/** A cluster and a job, as class loaders. No class file has been read yet. */
export interface Deployment {
  workspace: Workspace;
  installation: Installation;
  /** Undefined for a plain folder of jars. */
  release: Release | undefined;
  jarFiles: JarFiles;
  mode: Mode;
  /** On a session cluster, `-D` reaches the client only. */
  config: { cluster: Configuration; client: Configuration };
  paths: ClassPaths;
  loaders: Loaders;
  entry: Entry | undefined;
  /** The SQL of the script files, or of the Python script. */
  sql: SqlText[];
  python: PythonFrontEnd | undefined;
  libraries: Libraries;
  hasJob: boolean;
  /** Some class path entry could not be seen, so an absent class or factory is unknown and not missing. */
  hasUnseenJars: boolean;
  notChecked: NotChecked[];
}

const JOB_PLACES: JarFile['place'][] = ['job', 'usrlib', 'classpath'];

const TARGET_MODES: Record<string, Mode> = {
  remote: 'session',
  local: 'session',
  'kubernetes-session': 'session',
  'kubernetes-application': 'application',
  embedded: 'application',
  'yarn-session': 'yarn-session',
  'yarn-application': 'yarn-application',
  'yarn-per-job': 'yarn-per-job',
};

function modeOf(inputs: Inputs, config: Configuration): Mode {
  if (inputs.mode) return inputs.mode;
  const target = inputs.target ?? config.get('execution.target');
  if (target === undefined) return inputs.artifacts?.length ? 'application' : 'session';
  const mode = Object.hasOwn(TARGET_MODES, target.toLowerCase()) ? TARGET_MODES[target.toLowerCase()] : undefined;
  if (!mode)
    throw new InputError(target, `is not an execution target; Flink has ${Object.keys(TARGET_MODES).join(', ')}`);
  return mode;
}

function sqlFiles({ inputs, local }: Workspace): SqlText[] {
  const files = inputs.sql ? [...(inputs.sql.init ?? []), inputs.sql.file] : [];
  return files.map((file) => ({ text: readText(local, file), location: { file, line: 1 }, verbatim: true }));
}

export function suppliesJars({ folders: { lib, plugins, usrlib }, hadoopClasspath }: Cluster, path: string): boolean {
  const read = [lib, plugins, usrlib, ...hadoopClasspath.map((entry) => entry.replace(/\*$/, ''))];
  return read.some((folder) => isWithin(folder, path) || isWithin(path, folder));
}

/** `jarsAddedByJob`: what the job's own SQL adds, which is known only once its code has been read. */
export function buildDeployment(workspace: Workspace, jarsAddedByJob: ClassPathRequest['addedJars'] = []): Deployment {
  const { inputs, cluster } = workspace;
  const installation = readInstallation(workspace);
  const { release, jarFiles, configFile } = installation;
  const standardYaml = configFile ? configFile.format === 'yaml' : (release?.atLeast('1.19') ?? true);
  const onDisk = new Configuration(configFile?.settings ?? [], standardYaml).with(cluster.configOverrides);
  const withFlags = onDisk.with(inputs.properties);
  const mode = modeOf(inputs, withFlags);
  // A target makes Flink choose its generic command line, which knows no -yD.
  const client =
    inputs.target === undefined && !withFlags.get('execution.target')
      ? withFlags.with(inputs.yarn?.properties)
      : withFlags;
  const config = { client, cluster: mode === 'session' || mode === 'yarn-session' ? onDisk : client };

  const python = readPythonFrontEnd(workspace, installation, client);
  const sql = [...sqlFiles(workspace), ...(python?.sql ?? [])];
  const sqlScript = sql.reduce((reader, text) => reader.read(text), new SqlReader()).script;
  const addedJars = [...sqlScript.jars, ...jarsAddedByJob];
  const paths = classPathsOf({
    workspace,
    installation,
    mode,
    config: client,
    clusterConfig: config.cluster,
    addedJars,
    scriptJars: python?.jars ?? [],
  });
  const entry =
    python || inputs.sql ? undefined : entryOf(paths, inputs.entryClass, client.get('$internal.application.main'));
  const placeOf = (jar: Jar): JarFile['place'] => jarFiles.fileOf(jar).place;
  const entryClass = entry?.kind === 'class' ? slashed(entry.name) : undefined;
  const withEntry = entryClass
    ? jarsOf(paths.entryCandidates ?? []).find((jar) => jar.hasClass(entryClass))
    : undefined;
  const libraries = new Libraries(workspace.libraries, {
    job: entry && (paths.jobJar?.jar ?? withEntry),
    entryClass,
    build: workspace.changedBuild,
    comesWithJob: (jar) => JOB_PLACES.includes(placeOf(jar)),
    isGiven: (jar) => jarFiles.fileOf(jar).stock || placeOf(jar) === 'hadoop',
  });
  return {
    libraries,
    workspace,
    installation,
    release,
    jarFiles,
    mode,
    config,
    paths,
    loaders: buildLoaders(installation, paths, config),
    entry,
    sql,
    python,
    hasJob: entry !== undefined || python !== undefined || inputs.sql !== undefined,
    hasUnseenJars:
      cluster.unknownFolders.some(({ path }) => suppliesJars(cluster, path)) ||
      paths.notChecked.length > 0 ||
      sqlScript.hasUnknownJars ||
      (python?.hasUnknownJars ?? false),
    notChecked: [...cluster.notChecked, ...paths.notChecked, ...(python?.notChecked ?? [])],
  };
}

/** YARN's containers get Hadoop's jars, and with them many common libraries, whether or not they were given here. */
export function hasUnseenHadoop({ mode, installation }: Deployment): boolean {
  return mode.startsWith('yarn') && installation.hadoop.length === 0;
}

/** Whether a jar is part of the release's own distribution. The JDK counts as such. */
export function isStock({ jarFiles }: Deployment, jar: Jar | undefined): boolean {
  return jar === undefined || jarFiles.fileOf(jar).stock;
}

/** Whether a jar comes with the job, and so is changed by rebuilding or resubmitting it. */
export function comesWithJob({ jarFiles }: Deployment, jar: Jar | undefined): boolean {
  return jar !== undefined && JOB_PLACES.includes(jarFiles.fileOf(jar).place);
}

/** The loaders that hold jars of their own, but for the planner's, which is costly to open. */
export function plainLoaders({ loaders }: Deployment): Loader[] {
  return unique([loaders.system, loaders.user, loaders.main, ...loaders.plugins]);
}
