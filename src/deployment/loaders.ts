import type { Installation } from '../cluster/installation.js';
import { type JarFile, jarsOf } from '../cluster/jar-files.js';
import { lazy } from '../files/collections.js';
import type { Configuration } from '../flink/configuration.js';
import type { Release } from '../flink/releases.js';
import { jdkOf } from '../jvm/jdk.js';
import { Loader } from '../jvm/loader.js';
import type { ClassPaths } from './class-path-types.js';

export const RESOLVE_ORDER = 'classloader.resolve-order';
export const DEFAULT_PATTERNS = 'classloader.parent-first-patterns.default';
export const ADDITIONAL_PATTERNS = 'classloader.parent-first-patterns.additional';
export const PLANNER_ENTRY = 'flink-table-planner.jar';
export const PLANNER_MODULE = 'org/apache/flink/table/planner/loader/PlannerModule';

export interface Loaders {
  /** The JobManager's; for a SQL script, the client's. */
  system: Loader;
  /** The TaskManagers': the same object, unless their class path differs. */
  taskSystem: Loader;
  /** That of the process which runs `main`: the same object, unless a client submits to YARN. */
  mainSystem: Loader;
  /** The user loader of the tasks. */
  user: Loader;
  /** The user loader under which `main` runs: the same object, unless the client's differs. */
  main: Loader;
  plugins: Loader[];
  /** The jar that holds the planner behind the planner loader. */
  plannerJar: JarFile | undefined;
  /** The planner's own loader. Opening it inflates a large nested jar, so ask only when it matters. */
  planner(): Loader | undefined;
}

/** The two settings that shape a user loader. */
function userLoaderSettings(
  config: Configuration,
  release: Release | undefined,
): { order: 'parent-first' | 'child-first'; parentFirst: string[] } {
  // Without Flink, the job's jars simply come first on one class path.
  if (!release) return { order: 'child-first', parentFirst: [] };
  const defaults = config.list(DEFAULT_PATTERNS, 'classloader.parent-first-patterns') ?? release.parentFirstPatterns;
  const patterns = [...defaults, ...(config.list(ADDITIONAL_PATTERNS) ?? [])];
  return {
    order: config.get(RESOLVE_ORDER)?.toLowerCase() === 'parent-first' ? 'parent-first' : 'child-first',
    parentFirst: release.atLeast('1.15') ? patterns : patterns.filter((pattern) => pattern !== ''),
  };
}

function sameJars(a: JarFile[], b: JarFile[]): boolean {
  return a.length === b.length && a.every((jarFile, i) => jarFile === b[i]);
}

export function pluginLoaders({ plugins, release }: Installation, config: Configuration, parent: Loader): Loader[] {
  const parentFirst = [
    ...(config.list('plugin.classloader.parent-first-patterns.default') ?? release?.pluginParentFirstPatterns ?? []),
    ...(config.list('plugin.classloader.parent-first-patterns.additional') ?? []),
  ];
  return plugins.map(({ name, jars }) =>
    Loader.create({ id: `plugin:${name}`, jars: jarsOf(jars), parent, order: 'isolated', parentFirst }),
  );
}

export function buildLoaders(
  installation: Installation,
  paths: ClassPaths,
  configs: { cluster: Configuration; client: Configuration; tasks: Configuration },
): Loaders {
  const { release, jarFiles } = installation;
  const parent = Loader.ofJdk(jdkOf(jarFiles.java));
  if (!release) {
    const flat = Loader.create({
      id: 'system',
      jars: jarsOf([...paths.main, ...paths.system]),
      parent,
      order: 'parent-first',
    });
    return {
      system: flat,
      taskSystem: flat,
      mainSystem: flat,
      user: flat,
      main: flat,
      plugins: [],
      plannerJar: undefined,
      planner: () => undefined,
    };
  }
  const system = Loader.create({ id: 'system', jars: jarsOf(paths.system), parent, order: 'parent-first' });
  const systemOf = (id: string, files: JarFile[]): Loader =>
    sameJars(files, paths.system) ? system : Loader.create({ id, jars: jarsOf(files), parent, order: 'parent-first' });
  const taskSystem = systemOf('system:taskmanager', paths.taskSystem);
  const mainSystem = systemOf('system:client', paths.mainSystem);
  const [onCluster, onClient] = [
    userLoaderSettings(configs.tasks, release),
    userLoaderSettings(configs.client, release),
  ];
  const user = Loader.create({ id: 'user', jars: jarsOf(paths.tasks), parent: taskSystem, ...onCluster });
  const sameLoader =
    mainSystem === taskSystem &&
    sameJars(paths.main, paths.tasks) &&
    JSON.stringify(onCluster) === JSON.stringify(onClient);
  const main = sameLoader
    ? user
    : Loader.create({ id: 'client', jars: jarsOf(paths.main), parent: mainSystem, ...onClient });
  const plugins = pluginLoaders(installation, configs.cluster, system);

  // PlannerModule reads the nested jar through its own loader, which is the user loader only when lib/ lacks it.
  const owner = main.find(PLANNER_MODULE)?.loader ?? mainSystem;
  const holder = owner.resourceJars(PLANNER_ENTRY)[0]?.jar;
  const plannerJar = holder && jarFiles.fileOf(holder);
  const planner = lazy(() => {
    const jars = plannerJar ? jarsOf([jarFiles.addNested(plannerJar, PLANNER_ENTRY)]) : [];
    const prefixes = { parentFirst: release.plannerOwnerFirst, childFirst: ['org.apache.flink'] };
    return jars.length === 0
      ? undefined
      : Loader.create({ id: 'planner', jars, parent: owner, order: 'isolated', ...prefixes });
  });
  return { system, taskSystem, mainSystem, user, main, plugins, plannerJar, planner };
}
