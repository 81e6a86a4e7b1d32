import type { Deployment } from '../deployment/deployment.js';
import { PLANNER_ENTRY } from '../deployment/loaders.js';
import { present, uniqueBy } from '../files/collections.js';
import type { NotChecked } from '../files/not-checked.js';
import { buildJarGraph, loadersHolding } from '../graph/jar-graph.js';
import { type Model, plainLoaders } from '../graph/model.js';
import { compositionOf } from '../jar/libraries.js';
import type { Loader } from '../jvm/loader.js';
import type {
  DeploymentSummary,
  Finding,
  JarEdge,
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
  shelf,
  mode,
  entry,
  paths,
}: Deployment): DeploymentSummary {
  const { cluster, inputs } = workspace;
  const scalaJar = loaders.system.find('scala/Predef')?.jar;
  const assumedJava = `Java ${shelf.java} is assumed${release ? `, as in the official image of Flink ${release.minor}` : ''}; state the cluster's with --java.`;
  return {
    flink: release?.version ?? null,
    scala: scalaJar?.property('library.properties', 'version.number') ?? null,
    java: shelf.java,
    mode,
    cluster: cluster.label,
    home: release && cluster.folders.home,
    configFile: installation.configFile?.path,
    configKeys: installation.configFile?.settings.map(({ key }) => key),
    job:
      paths.jobJar?.path ??
      inputs.sql?.file ??
      inputs.python?.script ??
      inputs.python?.module ??
      (entry?.kind === 'class' ? entry.jar?.path : undefined),
    entryClass: entry?.kind === 'class' ? entry.name : undefined,
    assumptions: [...cluster.assumptions, installation.javaAssumed && assumedJava].filter(present),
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

export function summariseGraph(model: Model): JarGraph {
  const { deployment } = model;
  const { plannerHolder, planner } = deployment.loaders;
  // The planner's jar is described without being opened, unless the check has opened it anyway.
  const nested = deployment.shelf.slots.find(({ details }) => details.container && details.container === plannerHolder);
  const loaders = [...plainLoaders(deployment), nested && planner()].filter(present);
  const graph = buildJarGraph(model, loaders);
  const jars = graph.mapNodes((_, node): JarSummary[] => {
    if (node.kind !== 'jar') return [];
    const { path, place, stock, size, details } = node.slot;
    const holders = loadersHolding(graph, node.slot);
    const jar = holders.length > 0 ? node.slot.jar : undefined;
    return [
      {
        path,
        place,
        loaders: holders,
        stock,
        bytes: size,
        classes: jar?.classCount,
        libraries: jar ? compositionOf(jar) : [],
        origin: details.origin,
      },
    ];
  });
  const edges = graph.mapEdges((_, { kind, loader, classes }, _source, _target, from, to): JarEdge[] =>
    kind !== 'defines' && from.kind === 'jar' && to.kind === 'jar'
      ? [{ kind, loader, from: from.slot.path, to: to.slot.path, classes }]
      : [],
  );
  const unopened = plannerHolder && !nested ? unopenedPlanner(deployment, plannerHolder.path) : undefined;
  return {
    loaders: [...loaders.map(summariseLoader), ...(unopened ? [unopened.loader] : [])],
    jars: [...jars.flat(), ...(unopened ? [unopened.jar] : [])],
    edges: edges.flat(),
  };
}

function unopenedPlanner(
  { release, loaders: { plannerHolder } }: Deployment,
  holderPath: string,
): { loader: LoaderSummary; jar: JarSummary } {
  const path = `${holderPath}!/${PLANNER_ENTRY}`;
  const bytes = plannerHolder?.jar?.archive.entry(PLANNER_ENTRY)?.size ?? 0;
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
      place: plannerHolder?.place ?? 'lib',
      loaders: ['planner'],
      stock: plannerHolder?.stock ?? false,
      bytes,
      libraries: [],
    },
  };
}

export function blindSpots(model: Model): NotChecked[] {
  const { deployment, analysis } = model;
  const damaged = [...analysis.linker.space.damaged].map(([what, why]) => ({ what, why }));
  const all = [...deployment.notChecked, ...analysis.script.notChecked, ...analysis.notChecked, ...damaged];
  return uniqueBy(all, ({ what, why }) => `${what}\n${why}`);
}
