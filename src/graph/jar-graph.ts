import type { Model } from '../analysis/model.js';
import type { JarFile } from '../cluster/jar-files.js';
import { plainLoaders } from '../deployment/deployment.js';
import { groupBy, uniqueBy } from '../files/collections.js';
import type { Jar } from '../jar/jar.js';
import type { Loader } from '../jvm/loader.js';
import { shadowingsOf } from './duplicates.js';

/** From jar to jar, as one loader sees them. */
export interface GraphEdge {
  kind: 'shadows' | 'uses';
  loader: string;
  from: string;
  to: string;
  classes: number;
}

export interface JarGraphModel {
  /** Those that a loader holds come first, in its order. */
  jars: JarFile[];
  /** By a jar's path. */
  holders: Map<string, { loader: string }[]>;
  edges: GraphEdge[];
}

/** Which jar is held by which loader, and shadows and uses what. Classes stay in the jars' own tables: there are 100,000s. */
export function buildJarGraph(model: Model, loaders: Loader[] = plainLoaders(model.deployment)): JarGraphModel {
  const { jarFiles } = model.deployment;
  const held = loaders.flatMap(({ id, jars }) => jars.map((jar) => ({ loader: id, jarFile: jarFiles.fileOf(jar) })));
  const edges: GraphEdge[] = [];
  const connect = (kind: GraphEdge['kind'], loader: string, from: Jar, to: Jar, classes: number): void => {
    edges.push({ kind, loader, from: jarFiles.fileOf(from).path, to: jarFiles.fileOf(to).path, classes });
  };
  for (const { loader, winner, loser, classes } of shadowingsOf(model.deployment))
    connect('shadows', loader.id, winner, loser, classes.length);
  const uses = model.walks.flatMap((walk) => [...walk.uses]);
  for (const [user, entries] of groupBy(uses, ([jar]) => jar)) {
    const loader = loaders.findLast((each) => each.jars.includes(user) && each.id !== 'client')?.id ?? 'planner';
    const types = entries.flatMap(([, used]) => [...used]);
    for (const [used, own] of groupBy(types, ({ jar }) => jar as Jar))
      connect('uses', loader, user, used, new Set(own.map(({ name }) => name)).size);
  }
  return {
    jars: uniqueBy([...held.map(({ jarFile }) => jarFile), ...jarFiles.all], ({ path }) => path),
    holders: groupBy(held, ({ jarFile }) => jarFile.path),
    edges,
  };
}

/** The ids of the loaders that hold a jar. */
export function loadersHolding({ holders }: JarGraphModel, { path }: { path: string }): string[] {
  return (holders.get(path) ?? []).map(({ loader }) => loader);
}
