import type { Workspace } from '../cluster/workspace.js';
import { buildDeployment, type Deployment, isStock } from '../deployment/deployment.js';
import { enablesPreview, openedPackages } from '../deployment/jvm-options.js';
import { lazy, uniqueBy } from '../files/collections.js';
import type { NotChecked } from '../files/not-checked.js';
import { SERVICE } from '../flink/services.js';
import { readClassLogs } from '../job/class-log.js';
import { type JobString, readJobCode, readJobTables, settingsInCode } from '../job/job-strings.js';
import { SqlReader } from '../job/sql/reader.js';
import type { Script } from '../job/sql/script.js';
import { isPlaceholder } from '../job/sql/script.js';
import { ClassSpace } from '../jvm/class-space.js';
import { Linker } from '../jvm/linker.js';
import type { Loader } from '../jvm/loader.js';
import { DOUBT } from '../reach/doubt.js';
import { type BrokenUse, moreDoubtful, rootSite, type Site } from '../reach/site.js';
import { Walk } from '../reach/walk.js';
import type { Observer } from '../reach/walker.js';
import { analysisBlindSpots } from './blind-spots.js';
import { discover, type Provider } from './discovery.js';
import { type FactoryNeed, FactoryRegistry } from './factories.js';
import { fileSystemProviders, type UriUse, uriUses } from './file-systems.js';
import { FlinkFramework, replacedStockClasses } from './framework.js';
import { hadoopFileSystems } from './hadoop-file-systems.js';
import { followLog } from './logged-classes.js';
import { isAboutOtherScala } from './missing-code.js';
import { type NamedClass, namedClasses } from './named-classes.js';
import type { PythonSide } from './python-side.js';
import { readPythonSide } from './python-side.js';
import { relocatedInResources } from './relocated-names.js';
import {
  addEntryRoot,
  addEveryClass,
  addFactoryRoots,
  addLoggingRoot,
  addNamedRoots,
  addPythonRoots,
  addStartupRoots,
  brokenInOwnCode,
  loadRoot,
  ownCodeTest,
  useFactory,
} from './roots.js';
import { brokenInSqlClient } from './sql-client.js';

/** A deployment, and what running it would come to: all that the rules judge. */
export interface Model {
  deployment: Deployment;
  linker: Linker;
  framework: FlinkFramework;
  /** The job's walk first; then, where they are needed, those of the tasks and of Flink's own processes. */
  walks: [Walk, ...Walk[]];
  /** Least doubtful first. */
  brokenUses: BrokenUse[];
  /** The classes that `--loaded` shows to have loaded in a real run. */
  loadedElsewhere: ReadonlySet<string> | undefined;
  /** Where the job creates a table environment, if it does. */
  tableApi: Site | undefined;
  /** The job's SQL and descriptors, from wherever they came, and the settings that it makes. */
  script: Script;
  strings: JobString[];
  factories: FactoryRegistry;
  needs: FactoryNeed[];
  namedClasses: NamedClass[];
  uris: UriUse[];
  python: PythonSide | undefined;
  fileSystems(): ReturnType<typeof fileSystemProviders>;
  reporters(): Provider[];
  notChecked: NotChecked[];
}

/** The walk that came to a site. */
export function walkOf({ walks }: Pick<Model, 'walks'>, { method }: Site): Walk {
  return walks.find(({ methods }) => method && methods.has(method)) ?? walks[0];
}

/** Beyond this doubt a table environment is only something that a library could create. */
const TABLE_API_DOUBT = 12;

function tableApiSite({ workspace, python }: Deployment, walk: Walk): Site | undefined {
  if (workspace.inputs.sql || python?.usesTableApi)
    return rootSite({ label: 'the table environment', stage: 'submission' });
  for (const [{ owner, name }, site] of walk.methods) {
    const creates = name === 'create' && /^org\/apache\/flink\/table\/api\/.*TableEnvironment\$?$/.test(owner.name);
    if (creates && site.doubt <= TABLE_API_DOUBT) return site;
  }
  return undefined;
}

function readScript({ sql, python }: Deployment, code: ReturnType<typeof readJobCode>, usesTables: boolean): Script {
  const reader = new SqlReader();
  for (const text of sql) reader.read(text);
  for (const declaration of python?.declarations ?? []) reader.declare({ ...declaration });
  for (const { name, how } of python?.tableUses ?? []) reader.use(name, how);
  if (usesTables) readJobTables(code, reader);
  reader.script.settings.push(...settingsInCode(code), ...(python?.settings ?? []));
  return reader.finish();
}

/** A connector hands the options under `properties.` to its client, without that prefix. */
function giveOptions(walk: Walk, { options }: FlinkFramework, { declarations, settings, notChecked }: Script): void {
  const all = [...declarations.flatMap((declaration) => declaration.options), ...settings];
  for (const { key, value } of all) {
    for (const each of new Set([key, key.replace(/^properties\./, '')]))
      options.give(walk, each, isPlaceholder(value) ? undefined : value);
  }
  options.isComplete = declarations.length > 0 && notChecked.length === 0 && !all.some(({ key }) => isPlaceholder(key));
}

/** The planner is followed only when it is not the release's own, or when a class that it can see was replaced. */
function addPlannerRoots(
  walk: Walk,
  deployment: Deployment,
  model: Pick<Model, 'factories' | 'framework'>,
  replaced: string[],
  site: Site,
): void {
  const { plannerJar, planner } = deployment.loaders;
  const visible = /^org\/(codehaus\/(janino|commons)|apache\/(commons\/(lang3|math3)|flink\/table))\//;
  const loader =
    plannerJar && (!plannerJar.stock || replaced.some((name) => visible.test(name))) ? planner() : undefined;
  const behindLoader = loader
    ? discover(walk.linker, model.framework, loader, SERVICE.factory, 'factoryIdentifier')
    : [];
  for (const { type, identifier, failure } of [...model.factories.providers(), ...behindLoader]) {
    if (identifier !== 'default' || (type && isStock(deployment, type.jar) && replaced.length === 0)) continue;
    if (type) useFactory(walk, type, site);
    else if (failure?.brokenUse.reference.holder.loader === loader && failure)
      walk.report(failure.brokenUse.reference, site);
  }
}

/** Where `main` has other loaders than the tasks, the functions that it made are followed again under those. */
function taskWalk(main: Walk, user: Loader): Walk {
  const walk = new Walk(main.linker, {
    framework: main.framework,
    contextLoader: user,
    afterShipping: true,
    isOwnCode: main.isOwnCode,
  });
  for (const { type, site } of main.shipped.objects) {
    const twin = loadRoot(walk, user, type.name, site);
    if (twin) walk.instantiate(twin, site);
  }
  for (const { method, site } of main.shipped.methods) {
    const twin = loadRoot(walk, user, method.owner.name, site);
    const body = twin?.member(method.info);
    if (twin) walk.initialize(twin, moreDoubtful(site, 1, true));
    if (body) walk.enter(body, moreDoubtful(site, 1, true));
  }
  return walk.run();
}

function clusterWalk(
  deployment: Deployment,
  model: Pick<Model, 'linker' | 'framework' | 'uris' | 'fileSystems' | 'reporters'>,
): Walk {
  const { linker, framework, uris } = model;
  const walk = new Walk(linker, { framework, contextLoader: deployment.loaders.system });
  if (framework.hasReplacedClasses) addStartupRoots(walk, deployment);
  addLoggingRoot(walk, deployment);
  for (const reference of framework.hasReplacedClasses ? brokenInSqlClient(deployment, linker) : [])
    walk.report(reference, rootSite({ label: "the SQL client's start", stage: 'cluster-start' }));
  for (const { scheme, via, when } of uris) {
    const type = model
      .fileSystems()
      .findLast(({ identifier, failure, dropped }) => identifier === scheme && !failure && !dropped)?.type;
    const root = { label: `the file system for '${scheme}' (${via})`, stage: 'running' } as const;
    if (type && !framework.owns(type))
      useFactory(walk, type, rootSite(root, when === 'on-request' ? TABLE_API_DOUBT : 0));
  }
  return walk.run();
}

/** Follows the job, and whatever Flink finds by name for it. */
function analyse(deployment: Deployment, observe?: Observer): Model {
  const { loaders, release, workspace } = deployment;
  const linker = new Linker(
    new ClassSpace(openedPackages(deployment), enablesPreview(deployment), deployment.installation.javaAssumed),
  );
  const replaced = replacedStockClasses(deployment);
  const foreignPlanner = loaders.plannerJar?.stock === false;
  const framework = new FlinkFramework(deployment, replaced.length > 0 || foreignPlanner);
  // The SQL client of 1.16 and earlier leaves the thread's context loader at the system loader.
  const contextLoader = workspace.inputs.sql && release?.minor === '1.16' ? loaders.system : loaders.main;
  const shipsFunctions = loaders.main !== loaders.user;
  const linksEverything = !release && !deployment.hasJob;
  const maxDoubt = linksEverything ? DOUBT.uncertainRoot + DOUBT.failurePath : DOUBT.max;
  const walk = new Walk(linker, {
    framework,
    contextLoader,
    isOwnCode: ownCodeTest(deployment),
    shipsFunctions,
    observe,
    maxDoubt,
  });
  for (const { key, value } of deployment.config.client.all()) framework.options.give(walk, key, String(value));
  addEntryRoot(walk, deployment);
  addPythonRoots(walk, deployment);
  if (linksEverything) addEveryClass(walk, loaders.system);

  walk.run();

  const tableApi = release && tableApiSite(deployment, walk);
  const code = readJobCode(walk);
  const script = readScript(deployment, code, tableApi !== undefined);
  const factories = new FactoryRegistry(deployment, linker, framework);
  const needs = release ? factories.needsOf(script) : [];
  const named = namedClasses(deployment, script, needs, code.strings, walk);
  framework.usesLookupJoin = script.hasLookupJoin;
  giveOptions(walk, framework, script);
  if (tableApi) addPlannerRoots(walk, deployment, { factories, framework }, replaced, tableApi);
  addFactoryRoots(walk, framework, needs);
  named.push(...hadoopFileSystems(walk.run(), code.strings), ...relocatedInResources(deployment, walk));
  addNamedRoots(walk, named);
  walk.run();
  const log = readClassLogs(workspace);
  if (log) followLog(walk, deployment, log);

  const ofCluster = {
    linker,
    framework,
    uris: release ? uriUses(deployment, script.settings, needs, code.strings) : [],
    fileSystems: lazy(() => fileSystemProviders(deployment, linker, framework)),
    reporters: lazy(() =>
      [...loaders.plugins, loaders.system].flatMap((loader) =>
        discover(linker, framework, loader, SERVICE.reporter, ''),
      ),
    ),
  };
  const walks: Model['walks'] = [
    walk,
    ...(shipsFunctions ? [taskWalk(walk, loaders.user)] : []),
    clusterWalk(deployment, ofCluster),
  ];
  const reached = walks.flatMap((each) => each.brokenUses());
  const brokenUses = uniqueBy(
    [...reached, ...brokenInOwnCode(walk, deployment)]
      .filter(({ reference }) => !isAboutOtherScala(deployment, reference.target))
      .sort((a, b) => a.site.doubt - b.site.doubt),
    ({ reference }) => reference,
  );
  const python = readPythonSide(deployment, script);
  const notChecked = [...analysisBlindSpots(deployment, walks, script, factories), ...(python?.notChecked ?? [])];
  return {
    deployment,
    python,
    ...ofCluster,
    notChecked,
    walks,
    brokenUses,
    loadedElsewhere: log,
    tableApi,
    script,
    strings: code.strings,
    factories,
    needs,
    namedClasses: named,
  };
}

export function buildModel(workspace: Workspace, observe?: Observer): Model {
  const first = analyse(buildDeployment(workspace), observe);
  // Jars that the job's own SQL adds change its loader, and only its code tells of them.
  const addedByJob = first.deployment.entry ? first.script.jars : [];
  return addedByJob.length > 0 ? analyse(buildDeployment(workspace, addedByJob)) : first;
}
