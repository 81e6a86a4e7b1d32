import type { Model } from '../../src/analysis/model.js';
import { ACC } from '../../src/bytecode/class-shape.js';
import { groupBy, remember, unique } from '../../src/files/collections.js';
import { codeBehind, type Way, type Weights, wayTo, weighWay } from '../../src/reach/path-doubt.js';
import type { Site } from '../../src/reach/site.js';
import { withModelOf } from '../corpus/lot/seed-model.js';
import type { Seed } from '../corpus/lot/seeds.js';
import { loadedByJob } from './class-log.js';

/** A bundled library of which no class loads could be removed, so an error for its absence would be false. */
export interface LibraryUse {
  /** The surest ways into it. */
  ways: Way[];
  loads: boolean;
}

const MOST_WAYS = 12;
/** The seeds run all of their own code, as few real jobs do, so its weight is not left to the fit. */
const OWN_CODE = 0.5;
const TRIED = {
  free: [0, 0.4, 0.8, 1],
  lessPerDoubling: [0, 0.025, 0.05, 0.075],
  object: [0, 0.25, 0.5, 1],
  unlikely: [0, 0.5, 1],
};

function usesIn({ deployment: { libraries, loaders }, walks: [walk] }: Model, log: string[]): LibraryUse[] {
  const { jobJar } = libraries;
  const artifacts = new Map<string, string | undefined>();
  const artifactOf = (name: string): string | undefined =>
    remember(artifacts, name, () =>
      jobJar && loaders.user.find(name)?.jar === jobJar
        ? libraries.originOf(jobJar, name)?.artifact?.artifact
        : undefined,
    );
  const loaded = new Set(log.map(artifactOf));
  // The JVM passes over an annotation whose class is absent.
  const needed = [...walk.loadedAt].filter(([{ shape }]) => !(shape.access & ACC.annotation));
  return [...groupBy(needed, ([{ name }]) => artifactOf(name))].flatMap(([artifact, entries]) => {
    // With the library removed, none of its own code would be reached.
    const known = new Map<Site, boolean>();
    const isWithout = (site: Site | undefined): boolean =>
      !site?.method ||
      remember(known, site, () => artifactOf(site.method?.owner.name ?? '') !== artifact && isWithout(site.caller));
    const sites = artifact
      ? unique(entries.map(([, site]) => site)).filter((site) => site.method && site.guard <= 1 && isWithout(site))
      : [];
    if (sites.length === 0) return [];
    const behind = codeBehind([...walk.methods.values()].filter(isWithout));
    const surest = sites.sort((a, b) => a.doubt - b.doubt).slice(0, MOST_WAYS);
    return { ways: surest.map((site) => wayTo(walk, site, behind)), loads: loaded.has(artifact) };
  });
}

export function libraryUses(seed: Seed): Promise<LibraryUse[]> {
  return withModelOf(seed, (model) => usesIn(model, loadedByJob(seed)));
}

export function doubtOfUse({ ways }: LibraryUse, weights: Weights): number {
  return Math.min(...ways.map((way) => weighWay(way, weights)));
}

/** Of the pairs of a library that loads and one that does not: how many the weights put in the right order. */
function rightPairs(uses: LibraryUse[], weights: Weights): number {
  const doubts = (loads: boolean): number[] =>
    uses.filter((use) => use.loads === loads).map((use) => doubtOfUse(use, weights));
  const idle = doubts(false);
  return doubts(true).reduce((sum, doubt) => idle.reduce((more, other) => more + Math.sign(other - doubt), sum), 0);
}

export function fitWeights(uses: LibraryUse[]): Weights {
  const all = TRIED.free.flatMap((free) =>
    TRIED.lessPerDoubling.flatMap((lessPerDoubling) =>
      TRIED.object.flatMap((object) =>
        TRIED.unlikely.map((unlikely) => ({ free, lessPerDoubling, ownCode: OWN_CODE, object, unlikely })),
      ),
    ),
  );
  const scores = all.map((weights) => rightPairs(uses, weights));
  return all[scores.indexOf(Math.max(...scores))] as Weights;
}

export function weightsSource(weights: Weights): string {
  const fields = Object.entries(weights).map(([name, weight]) => `${name}: ${weight}`);
  return `/** Written by \`npm run reach -- libraries --fit\`, from which libraries load in real runs of the open seeds. */
export const WAY_WEIGHTS = { ${fields.join(', ')} };\n`;
}
