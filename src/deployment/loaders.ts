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
  system: Loader;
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

export function buildLoaders(
  installation: Installation,
  paths: ClassPaths,
  configs: { cluster: Configuration; client: Configuration },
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
    return { system: flat, user: flat, main: flat, plugins: [], plannerJar: undefined, planner: () => undefined };
  }
  const system = Loader.create({ id: 'system', jars: jarsOf(paths.system), parent, order: 'parent-first' });
  const [onCluster, onClient] = [
    userLoaderSettings(configs.cluster, release),
    userLoaderSettings(configs.client, release),
  ];
  const user = Loader.create({ id: 'user', jars: jarsOf(paths.tasks), parent: system, ...onCluster });
  const sameJars =
    paths.main.length === paths.tasks.length && paths.main.every((jarFile, i) => jarFile === paths.tasks[i]);
  const sameLoader = sameJars && JSON.stringify(onCluster) === JSON.stringify(onClient);
  const main = sameLoader
    ? user
    : Loader.create({ id: 'client', jars: jarsOf(paths.main), parent: system, ...onClient });

  const pluginPatterns = [
    ...(configs.cluster.list('plugin.classloader.parent-first-patterns.default') ?? release.pluginParentFirstPatterns),
    ...(configs.cluster.list('plugin.classloader.parent-first-patterns.additional') ?? []),
  ];
  const plugins = installation.plugins.map(({ name, jars }) =>
    Loader.create({
      id: `plugin:${name}`,
      jars: jarsOf(jars),
      parent: system,
      order: 'isolated',
      parentFirst: pluginPatterns,
    }),
  );

  // PlannerModule reads the nested jar through its own loader, which is the user loader only when lib/ lacks it.
  const owner = main.find(PLANNER_MODULE)?.loader ?? system;
  const holder = owner.resourceJars(PLANNER_ENTRY)[0]?.jar;
  const plannerJar = holder && jarFiles.fileOf(holder);
  const planner = lazy(() => {
    const jars = plannerJar ? jarsOf([jarFiles.addNested(plannerJar, PLANNER_ENTRY)]) : [];
    const prefixes = { parentFirst: release.plannerOwnerFirst, childFirst: ['org.apache.flink'] };
    return jars.length === 0
      ? undefined
      : Loader.create({ id: 'planner', jars, parent: owner, order: 'isolated', ...prefixes });
  });
  return { system, user, main, plugins, plannerJar, planner };
}
