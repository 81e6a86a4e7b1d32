import { ACC } from '../bytecode/class-shape.js';
import { type Deployment, isStock } from '../deployment/deployment.js';
import { describeLocation } from '../files/not-checked.js';
import { dotted, packageOf, slashed } from '../jar/names.js';
import { BrokenReference, type Holder, THROWS } from '../jvm/broken-reference.js';
import type { LoadedClass } from '../jvm/loaded-class.js';
import type { Loader } from '../jvm/loader.js';
import { findMethod } from '../jvm/resolution.js';
import { cellOf } from '../reach/cells.js';
import { DOUBT } from '../reach/doubt.js';
import { brokenIn } from '../reach/link-only.js';
import type { BrokenUse } from '../reach/site.js';
import { type Root, rootSite, type Site } from '../reach/site.js';
import { SOME } from '../reach/values.js';
import type { Walk } from '../reach/walk.js';
import { chosenFactories, type FactoryNeed } from './factories.js';
import type { FlinkFramework } from './framework.js';
import type { NamedClass } from './named-classes.js';

export const MAIN = { name: 'main', descriptor: '([Ljava/lang/String;)V' };

const PROCESSES = {
  client: 'org/apache/flink/client/cli/CliFrontend',
  sqlClient: 'org/apache/flink/table/client/SqlClient',
  sessionManager: 'org/apache/flink/runtime/entrypoint/StandaloneSessionClusterEntrypoint',
  applicationManager: 'org/apache/flink/container/entrypoint/StandaloneApplicationClusterEntryPoint',
  taskManager: 'org/apache/flink/runtime/taskexecutor/TaskManagerRunner',
};
/** SLF4J calls it under handlers that throw again. */
export const LOGGER_BINDING = 'org/slf4j/impl/StaticLoggerBinder';
const START_UP: Root = { label: "Flink's start-up", stage: 'cluster-start' };

/** Loads a class as a root does. A class that is simply absent is left to the rule that knows who asked for it. */
export function loadRoot(walk: Walk, loader: Loader, name: string, site: Site): LoadedClass | undefined {
  const type = walk.linker.space.load({ name, loader, jar: undefined }, name);
  if (!(type instanceof BrokenReference)) return type;
  if (type.holder.jar) walk.report(type, site);
  return undefined;
}

function startMain(
  walk: Walk,
  loader: Loader,
  name: string,
  root: Root,
  words: string[] = [],
): LoadedClass | undefined {
  const site = rootSite(root);
  const type = loadRoot(walk, loader, name, site);
  const main = type && findMethod(type, MAIN);
  if (type) walk.initialize(type, site);
  // A check is often run without the job's words, so none says nothing.
  if (main && words.length === 0) walk.enter(main, site);
  else if (main)
    walk.invoke(main, site, { args: [cellOf(walk.values.create({ kind: 'words', words }))], result: undefined });
  return type;
}

export function addEntryRoot(walk: Walk, { entry, loaders, workspace }: Deployment): void {
  if (entry?.kind !== 'class') return;
  const root: Root = { label: 'the entry class', stage: 'submission' };
  const type = startMain(walk, loaders.main, slashed(entry.name), root, workspace.inputs.jobArguments);
  // Class.getMethod("main") loads the types of all public methods.
  if (type)
    walk.reflectOn(
      type,
      type.shape.methods.filter(({ access }) => access & ACC.public),
      rootSite(root),
    );
}

/** Flink's own processes, which matter only when something foreign replaces a class of theirs. */
export function addStartupRoots(walk: Walk, { mode, workspace, loaders }: Deployment): void {
  const isApplication = mode === 'application';
  const client = workspace.inputs.sql ? PROCESSES.sqlClient : PROCESSES.client;
  const names = [
    ...(isApplication ? [PROCESSES.applicationManager] : [client, PROCESSES.sessionManager]),
    PROCESSES.taskManager,
    LOGGER_BINDING,
  ];
  for (const name of names) startMain(walk, loaders.system, name, START_UP);
}

/** Each process first asks SLF4J for a logger. Only a binding that is not the distribution's own needs following. */
export function addLoggingRoot(walk: Walk, deployment: Deployment): void {
  const { system } = deployment.loaders;
  const site = rootSite(START_UP);
  const binding = isStock(deployment, system.find(LOGGER_BINDING)?.jar)
    ? undefined
    : loadRoot(walk, system, LOGGER_BINDING, site);
  const factories = walk.linker.space.tryLoad(system, 'org/slf4j/ILoggerFactory');
  const getFactory = binding?.declared('getLoggerFactory()Lorg/slf4j/ILoggerFactory;');
  const getLogger = factories?.declared('getLogger(Ljava/lang/String;)Lorg/slf4j/Logger;');
  if (!binding || !factories || !getFactory || !getLogger) return;
  const factory = walk.flow.cell();
  walk.initialize(binding, site);
  walk.invoke(getFactory, site, { args: [cellOf(walk.values.object(binding))], result: factory });
  walk.invokeVirtual(factories, getLogger, site, { args: [factory, cellOf(SOME)], result: undefined });
}

/** Creates a factory and calls its `create...` methods, which for one of Flink's own no callback would reach. */
export function useFactory(walk: Walk, type: LoadedClass, site: Site): void {
  walk.construct(type, site);
  for (const supertype of type.supertypes) {
    for (const method of supertype.isInterface && supertype.name.startsWith('org/apache/flink/')
      ? supertype.virtualMethods()
      : []) {
      const target =
        method.info.name.startsWith('create') &&
        walk.framework.callDoubt(method, type) !== undefined &&
        findMethod(type, method.info);
      if (target) walk.enter(target, site);
    }
  }
}

export function addFactoryRoots(walk: Walk, framework: FlinkFramework, needs: FactoryNeed[]): void {
  const chosen = needs.flatMap((need) => chosenFactories(need).map((type) => ({ need, type })));
  for (const { need, type } of chosen) {
    if (need.directions.length > 0)
      framework.directions.set(type, new Set([...(framework.directions.get(type) ?? []), ...need.directions]));
  }
  for (const { need, type } of chosen) {
    const root: Root = {
      label: `the ${need.kind} '${need.identifier}' at ${describeLocation(need.option.location)}`,
      stage: 'planning',
    };
    useFactory(walk, type, rootSite(root, need.certain || need.directions.length > 0 ? 0 : DOUBT.uncertainRoot));
  }
}

export function addNamedRoots(walk: Walk, named: NamedClass[]): void {
  for (const { name, via, loader, required } of named) {
    const site = rootSite({ label: via, stage: 'running' }, required ? 0 : DOUBT.uncertainRoot);
    const type = loadRoot(walk, loader, name, site);
    if (type) walk.construct(type, site);
    if (type) checkUser(walk, type, loader, site);
  }
}

/** The library that loads a named class casts it to its own interface, which must be the one that the class has. */
function checkUser(walk: Walk, type: LoadedClass, loader: Loader, site: Site): void {
  for (const supertype of type.supertypes) {
    const twin = supertype.isInterface ? walk.linker.space.tryLoad(loader, supertype.name) : undefined;
    const use = twin && twin !== supertype ? walk.loadedAt.get(twin) : undefined;
    if (!twin || !use?.method) continue;
    const sides = { holder: use.method.owner, found: twin, other: supertype, partner: type, askedOf: loader };
    const reference = new BrokenReference({
      kind: 'class-cast',
      throws: THROWS.classCast,
      target: twin.name,
      ...sides,
    });
    walk.report(reference, { ...use, doubt: Math.max(use.doubt, site.doubt) });
  }
}

function brokenUnder(loader: Loader, { linker, isOwnCode }: Walk, { entry }: Deployment): BrokenUse[] {
  const jar = entry?.kind === 'class' ? loader.find(slashed(entry.name))?.jar : undefined;
  const site = rootSite({ label: 'a class of the job that is not seen to run', stage: 'running' }, DOUBT.onlyLinked);
  // Whose code a class is goes by its package.
  const packages = [...(jar?.packages() ?? [])].filter((name) => isOwnCode({ name: name && `${name}/`, loader, jar }));
  return packages
    .flatMap((each) => jar?.classesIn(each) ?? [])
    .flatMap((name) => {
      const holder = { name, loader, jar };
      if (loader.find(name)?.jar !== jar) return [];
      const type = linker.space.load(holder, name);
      return type instanceof BrokenReference ? { reference: type, site } : brokenIn(linker, type, site);
    });
}

/**
 * A container may run any class of the job, so each is linked, whether or not the walk came to it. Nothing says in
 * which process it would run, so a reference counts only when it is broken both for `main` and for the tasks.
 */
export function brokenInOwnCode(walk: Walk, deployment: Deployment): BrokenUse[] {
  const { main, user } = deployment.loaders;
  const inMain = brokenUnder(main, walk, deployment);
  if (main === user || inMain.length === 0) return inMain;
  const keyOf = ({ reference: { kind, holder, target } }: BrokenUse): string => `${kind} ${holder.name} ${target}`;
  const inTasks = new Set(brokenUnder(user, walk, deployment).map(keyOf));
  return inMain.filter((use) => inTasks.has(keyOf(use)));
}

/** Py4J reads all public methods of a class to choose one, and then calls those that the wrapper names. */
export function addPythonRoots(walk: Walk, { python, loaders }: Deployment): void {
  const wrapped = (python?.javaClasses ?? []).flatMap((use) => {
    const builder = `${use.name}Builder`;
    const builds = use.methods.includes('builder') && loaders.main.find(slashed(builder));
    return builds ? [use, { ...use, name: builder, methods: ['<init>', ...use.methods] }] : use;
  });
  for (const { name, methods, location, certain } of wrapped) {
    const site = rootSite(
      { label: `the Python script at ${describeLocation(location)}`, stage: 'submission' },
      certain ? 0 : DOUBT.scriptCondition,
    );
    const internal = slashed(name);
    if (!loaders.main.find(internal)) {
      const holder = { name: internal, loader: loaders.main, jar: undefined };
      walk.report(
        new BrokenReference({
          kind: 'missing-class',
          throws: THROWS.classNotFound,
          holder,
          target: internal,
          askedOf: loaders.main,
        }),
        site,
      );
    }
    const type = loadRoot(walk, loaders.main, internal, site);
    if (!type || walk.framework.owns(type)) continue;
    walk.initialize(type, site);
    walk.reflectOn(
      type,
      type.shape.methods.filter(({ access }) => access & ACC.public),
      site,
    );
    if (methods.includes('<init>')) walk.instantiate(type, site);
    for (const method of type.declaredMethods())
      if (method.info.access & ACC.public && methods.includes(method.info.name)) walk.enter(method, site);
  }
}

/** A plain folder with no job has no roots of its own, so every class of it is linked, and nothing is sure. */
export function addEveryClass(walk: Walk, loader: Loader): void {
  const site = rootSite({ label: 'any use of the class', stage: 'running' }, DOUBT.uncertainRoot);
  for (const jar of loader.jars) {
    for (const name of jar.classNames()) {
      const type = loader.find(name)?.jar === jar ? loadRoot(walk, loader, name, site) : undefined;
      for (const method of type?.declaredMethods() ?? []) walk.enter(method, site);
    }
  }
}

/** Tells the job's own classes from the libraries beside them: the same jar, and the same start of the package. */
export function ownCodeTest(deployment: Deployment): (type: Holder) => boolean {
  const { entry, loaders } = deployment;
  const name = entry?.kind === 'class' ? slashed(entry.name) : undefined;
  const jar = name === undefined ? undefined : loaders.main.find(name)?.jar;
  if (name === undefined || isStock(deployment, jar)) return () => false;
  const parts = dotted(packageOf(name)).split('.');
  const shared = /^(org\.apache|com\.(github|google)|io\.github)$/.test(parts.slice(0, 2).join('.'));
  // Under a package that many share, as in Flink's own examples, only the entry class's parent package is the job's.
  const prefix = parts.slice(0, shared ? Math.max(3, parts.length - 1) : 2).join('/');
  return (type) =>
    type.jar === jar &&
    (prefix === '' ? !type.name.includes('/') : type.name.startsWith(`${prefix}/`)) &&
    !/\/shaded?\//.test(type.name);
}
