import { MultiDirectedGraph } from 'graphology';
import type { Model } from '../analysis/model.js';
import type { JarFile } from '../cluster/jar-files.js';
import { plainLoaders } from '../deployment/deployment.js';
import { groupBy } from '../files/collections.js';
import type { Jar } from '../jar/jar.js';
import type { Loader } from '../jvm/loader.js';
import { shadowingsOf } from './duplicates.js';

export type GraphNode = { kind: 'loader'; loader: Loader } | { kind: 'jar'; jarFile: JarFile };

/** `defines` goes from a loader to its jar; `shadows` and `uses` go from jar to jar, as one loader sees them. */
export interface GraphEdge {
  kind: 'defines' | 'shadows' | 'uses';
  loader: string;
  classes: number;
}

export type JarGraphModel = MultiDirectedGraph<GraphNode, GraphEdge>;

const jarNode = ({ path }: { path: string }): string => `jar:${path}`;
const loaderNode = ({ id }: { id: string }): string => `loader:${id}`;

/** Which jar defines, shadows and uses what. Classes stay in the jars' own tables: there are 100,000s of them. */
export function buildJarGraph(model: Model, loaders: Loader[] = plainLoaders(model.deployment)): JarGraphModel {
  const graph: JarGraphModel = new MultiDirectedGraph();
  const { jarFiles } = model.deployment;
  const node = (jarFile: JarFile): string => {
    if (!graph.hasNode(jarNode(jarFile))) graph.addNode(jarNode(jarFile), { kind: 'jar', jarFile });
    return jarNode(jarFile);
  };
  const connect = (from: Jar, to: Jar, edge: GraphEdge): void => {
    graph.addEdge(node(jarFiles.fileOf(from)), node(jarFiles.fileOf(to)), edge);
  };
  for (const loader of loaders) {
    graph.addNode(loaderNode(loader), { kind: 'loader', loader });
    for (const jar of loader.jars) {
      graph.addEdge(loaderNode(loader), node(jarFiles.fileOf(jar)), {
        kind: 'defines',
        loader: loader.id,
        classes: jar.classCount,
      });
    }
  }
  for (const jarFile of jarFiles.all) node(jarFile);
  for (const { loader, winner, loser, classes } of shadowingsOf(model.deployment)) {
    connect(winner, loser, { kind: 'shadows', loader: loader.id, classes: classes.length });
  }
  const uses = model.walks.flatMap((walk) => [...walk.uses]);
  for (const [user, entries] of groupBy(uses, ([jar]) => jar)) {
    const loader = loaders.findLast((each) => each.jars.includes(user) && each.id !== 'client')?.id ?? 'planner';
    for (const [used, types] of groupBy(
      entries.flatMap(([, used]) => [...used]),
      ({ jar }) => jar as Jar,
    )) {
      connect(user, used, { kind: 'uses', loader, classes: new Set(types.map(({ name }) => name)).size });
    }
  }
  return graph;
}

/** The ids of the loaders that hold a jar. */
export function loadersHolding(graph: JarGraphModel, jar: { path: string }): string[] {
  return graph
    .mapInEdges(jarNode(jar), (_, edge) => edge)
    .flatMap(({ kind, loader }) => (kind === 'defines' ? loader : []));
}
