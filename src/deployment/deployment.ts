import type { Cluster } from '../cluster/cluster.js';
import { isWithin } from '../cluster/cluster.js';
import { configurationOf, type Installation, readInstallation } from '../cluster/installation.js';
import { type JarFile, type JarFiles, jarsOf } from '../cluster/jar-files.js';
import type { Workspace } from '../cluster/workspace.js';
import { unique } from '../files/collections.js';
import { readText } from '../files/file-tree.js';
import { InputError } from '../files/input-error.js';
import type { NotChecked } from '../files/not-checked.js';
import type { Configuration } from '../flink/configuration.js';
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
import { buildLoaders, type Loaders, pluginLoaders } from './loaders.js';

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
  /** The same as the TaskManagers see it, where they have files and settings of their own. Their loaders are shared. */
  onTaskManagers?: Deployment;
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

function sqlFiles({ inputs: { sql }, local }: Workspace): SqlText[] {
  const scripts = sql ? [sql.file, ...(sql.moreFiles ?? [])] : [];
  return scripts.flatMap((script) =>
    [...(sql?.init ?? []), script].map((file, i) => ({
      text: readText(local, file),
      location: { file, line: 1 },
      verbatim: true,
      inOrder: true,
      startsSession: i === 0,
    })),
  );
}

function overlaps(path: string, folders: string[]): boolean {
  return folders.some((folder) => isWithin(folder, path) || isWithin(path, folder));
}

function suppliesClasses({ folders: { lib, usrlib }, hadoopClasspath }: Cluster, path: string): boolean {
  return overlaps(path, [lib, usrlib, ...hadoopClasspath.map((entry) => entry.replace(/\*$/, ''))]);
}

export function suppliesJars(cluster: Cluster, path: string): boolean {
  return suppliesClasses(cluster, path) || overlaps(path, [cluster.folders.plugins]);
}

/** Some plugin could not be seen, so an absent file system or reporter is unknown and not missing. */
export function hasUnseenPlugins({ workspace: { cluster } }: Deployment): boolean {
  return cluster.unknownFolders.some(({ path }) => overlaps(path, [cluster.folders.plugins]));
}

/** `jarsAddedByJob`: what the job's own SQL adds, which is known only once its code has been read. */
export function buildDeployment(workspace: Workspace, jarsAddedByJob: ClassPathRequest['addedJars'] = []): Deployment {
  const { inputs, cluster } = workspace;
  const installation = readInstallation(workspace);
  const { release, jarFiles } = installation;
  const onDisk = configurationOf(installation, cluster);
  const taskWorkspace = cluster.taskManagers && { ...workspace, cluster: cluster.taskManagers };
  const taskInstallation = taskWorkspace && readInstallation(taskWorkspace, jarFiles);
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
    taskInstallation,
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
  const inContainers = { ...installation, plugins: paths.plugins ?? installation.plugins };
  const ofTasks = taskWorkspace && taskInstallation && configurationOf(taskInstallation, taskWorkspace.cluster);
  // Flink's own pod builder hands the JobManager's settings on.
  const tasks = (workspace.kubernetes?.builder === 'manifest' && ofTasks) || config.cluster;
  const loaders = buildLoaders(inContainers, paths, { ...config, tasks });
  const clusters = [cluster, cluster.taskManagers ?? cluster];
  const deployment: Deployment = {
    libraries,
    workspace,
    installation: inContainers,
    release,
    jarFiles,
    mode,
    config,
    paths,
    loaders,
    entry,
    sql,
    python,
    hasJob: entry !== undefined || python !== undefined || inputs.sql !== undefined,
    hasUnseenJars:
      clusters.some((each) => each.unknownFolders.some(({ path }) => suppliesClasses(each, path))) ||
      paths.notChecked.length > 0 ||
      sqlScript.hasUnknownJars ||
      (python?.hasUnknownJars ?? false),
    notChecked: [
      ...clusters.flatMap(({ notChecked }) => notChecked),
      ...(inputs.savepoint ? [{ what: inputs.savepoint, why: 'the classes that a savepoint names are not read' }] : []),
      ...paths.notChecked,
      ...(python?.notChecked ?? []),
    ],
  };
  if (!taskWorkspace || !taskInstallation) return deployment;
  const plugins = pluginLoaders(taskInstallation, tasks, loaders.taskSystem);
  const onTaskManagers: Deployment = {
    ...deployment,
    workspace: taskWorkspace,
    installation: taskInstallation,
    config: { cluster: tasks, client: tasks },
    loaders: { ...loaders, system: loaders.taskSystem, plugins },
  };
  return { ...deployment, onTaskManagers };
}

/** YARN's containers get Hadoop's jars, and with them many common libraries, whether or not they were given here. */
export function hasUnseenHadoop({ mode, installation, paths }: Deployment): boolean {
  return mode.startsWith('yarn') && (paths.hasUnseenHadoop ?? installation.hadoop.length === 0);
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
  return unique([
    loaders.system,
    loaders.taskSystem,
    loaders.mainSystem,
    loaders.user,
    loaders.main,
    ...loaders.plugins,
  ]);
}
