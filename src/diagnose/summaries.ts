import type { Model } from '../analysis/model.js';
import { cdcClientOf } from '../deployment/cdc-client.js';
import type { Deployment } from '../deployment/deployment.js';
import { plainLoaders } from '../deployment/deployment.js';
import { PLANNER_ENTRY } from '../deployment/loaders.js';
import { present, uniqueBy } from '../files/collections.js';
import type { NotChecked } from '../files/not-checked.js';
import { buildJarGraph, loadersHolding } from '../graph/jar-graph.js';
import { slashed } from '../jar/names.js';
import type { Loader } from '../jvm/loader.js';
import { isBundled, withModules } from '../libraries/build.js';
import { libraryName } from '../libraries/coordinates.js';
import type {
  DependencySummary,
  DeploymentSummary,
  Finding,
  JarGraph,
  JarSummary,
  LoaderKind,
  LoaderSummary,
  Summary,
} from './result.js';

/** The parts of a report beside its findings. */

export function countFindings(findings: readonly Finding[]): Summary {
  const counted = (severity: Finding['severity']): number =>
    findings.filter((finding) => finding.severity === severity && !finding.suppressed).length;
  return { errors: counted('error'), warnings: counted('warning'), notes: counted('note') };
}

export function summariseDeployment({
  workspace,
  installation,
  release,
  loaders,
  jarFiles,
  mode,
  entry,
  paths,
  libraries,
}: Deployment): DeploymentSummary {
  const { cluster, inputs } = workspace;
  const repositories = workspace.libraries.repositoriesUsed;
  const scalaJar = loaders.system.find('scala/Predef')?.jar;
  const assumedJava = `Java ${jarFiles.java} is assumed${release ? `, as in the official image of Flink ${release.minor}` : ''}; state the cluster's with --java.`;
  return {
    flink: release?.version ?? null,
    scala: scalaJar?.property('library.properties', 'version.number') ?? null,
    java: jarFiles.java,
    mode,
    cluster: cluster.label,
    home: release && cluster.folders.home,
    configFile: installation.configFile?.path,
    configKeys: installation.configFile?.settings.map(({ key }) => key),
    job:
      paths.jobJar?.path ??
      inputs.sql?.file ??
      inputs.pipeline?.file ??
      inputs.python?.script ??
      inputs.python?.module ??
      (entry?.kind === 'class' ? (entry.jar ?? loaders.main.find(slashed(entry.name))?.jar)?.path : undefined) ??
      inputs.job,
    entryClass: entry?.kind === 'class' ? entry.name : inputs.entryClass,
    buildTool: (libraries.job?.build ?? libraries.source.build())?.tool,
    repositories: repositories.length > 0 ? repositories : undefined,
    assumptions: [...cluster.assumptions, ...(paths.assumptions ?? []), installation.javaAssumed && assumedJava].filter(
      present,
    ),
  };
}

function summariseLoader({ id, parent, order, parentFirst, jars }: Loader): LoaderSummary {
  const kind = id === 'client' ? 'user' : (id.split(':')[0] as LoaderKind);
  return {
    id,
    kind,
    parent: parent?.parent && parent.id,
    order,
    parentFirst: [...parentFirst],
    jars: jars.map(({ path }) => path),
  };
}

function summariseDependencies({ libraries }: Deployment): DependencySummary[] | undefined {
  const { build, tree } = libraries.job ?? libraries.namedTrees()[0] ?? {};
  return (
    build &&
    tree?.nodes.map((node) => ({
      name: libraryName(node),
      version: node.version,
      classifier: node.classifier,
      scope: node.scope,
      through: node.parent && libraryName(node.parent),
      bundled: isBundled(build, node),
    }))
  );
}

export function summariseGraph(model: Model): JarGraph {
  const { deployment } = model;
  const { plannerJar, planner } = deployment.loaders;
  // The planner's jar is described without being opened, unless the check has opened it anyway.
  const nested = deployment.jarFiles.all.find(({ details }) => details.container && details.container === plannerJar);
  const loaders = [...plainLoaders(deployment), nested && planner()].filter(present);
  const graph = buildJarGraph(model, loaders);
  const jars = graph.jars.map((jarFile): JarSummary => {
    const { path, place, stock, size, details } = jarFile;
    const holders = loadersHolding(graph, jarFile);
    const jar = holders.length > 0 ? jarFile.jar : undefined;
    return {
      path,
      place,
      loaders: holders,
      stock,
      bytes: size,
      classes: jar?.classCount,
      libraries: jar ? deployment.libraries.compositionOf(jar) : [],
      origin: details.origin,
    };
  });
  const unopened = plannerJar && !nested ? unopenedPlanner(deployment, plannerJar.path) : undefined;
  return {
    loaders: [...loaders.map(summariseLoader), ...(unopened ? [unopened.loader] : [])],
    jars: [...jars, ...(unopened ? [unopened.jar] : [])],
    edges: graph.edges,
    dependencies: summariseDependencies(deployment),
  };
}

function unopenedPlanner(
  { release, loaders: { plannerJar } }: Deployment,
  holderPath: string,
): { loader: LoaderSummary; jar: JarSummary } {
  const path = `${holderPath}!/${PLANNER_ENTRY}`;
  const bytes = plannerJar?.jar?.archive.entry(PLANNER_ENTRY)?.size ?? 0;
  return {
    loader: {
      id: 'planner',
      kind: 'planner',
      parent: 'system',
      order: 'isolated',
      parentFirst: release?.plannerOwnerFirst ?? [],
      jars: [path],
    },
    jar: {
      path,
      place: plannerJar?.place ?? 'lib',
      loaders: ['planner'],
      stock: plannerJar?.stock ?? false,
      bytes,
      libraries: [],
    },
  };
}

export function blindSpots(model: Model): NotChecked[] {
  const { deployment, linker, script, notChecked } = model;
  const { entry } = deployment;
  const isEntry = (path: string): boolean => entry?.kind === 'class' && path.endsWith(`/${slashed(entry.name)}.class`);
  const damaged = [...linker.space.damaged].map(
    ([what, why]): NotChecked => ({ what, why, ...(isEntry(what) && { incomplete: true }) }),
  );
  // With no jar, what could not be read of the build is a part of all that there was to check.
  const build = deployment.hasJob ? undefined : deployment.libraries.source.build();
  const ofLoneBuild = new Set(build && withModules(build).flatMap((each) => each.notChecked));
  const all = [
    ...deployment.notChecked,
    ...deployment.libraries.notChecked.map((each) =>
      ofLoneBuild.has(each) ? { ...each, incomplete: true as const } : each,
    ),
    ...(cdcClientOf(deployment)?.notChecked ?? []),
    ...script.notChecked,
    ...notChecked,
    ...damaged,
  ];
  return uniqueBy(all, ({ what, why }) => `${what}\n${why}`);
}
