import type { Model } from '../../src/analysis/model.js';
import { dotted } from '../../src/jar/names.js';
import { DOUBT } from '../../src/reach/doubt.js';
import { withModelOf } from '../corpus/lot/seed-model.js';
import type { Seed } from '../corpus/lot/seeds.js';
import { loadedByJob } from './class-log.js';

/** The job jar's classes, by what the walk and the JVM made of them. */
export interface Comparison {
  sealed: boolean;
  loaded: number;
  /** Those that loaded and were not reached, in load order. */
  lacking: string[];
  /** By doubt: how many were reached, and how many of those loaded. */
  reached: number[];
  reachedAndLoaded: number[];
}

function compare({ deployment, walks }: Model, log: string[], sealed: boolean): Comparison {
  const { user } = deployment.loaders;
  const isOfJob = (name: string): boolean => user.find(name)?.loader === user;
  const loaded = new Set(log.filter(isOfJob));
  const doubts = new Map<string, number>();
  for (const [{ name }, doubt] of walks.flatMap((walk) => [...walk.loaded]))
    if (isOfJob(name)) doubts.set(name, Math.min(doubt, doubts.get(name) ?? doubt));
  const count = (names: string[]): number[] =>
    Array.from({ length: DOUBT.max + 1 }, (_, doubt) => names.filter((name) => doubts.get(name) === doubt).length);
  return {
    sealed,
    loaded: loaded.size,
    lacking: [...loaded].filter((name) => !doubts.has(name)).map(dotted),
    reached: count([...doubts.keys()]),
    reachedAndLoaded: count([...loaded]),
  };
}

export function compareWithLog(seed: Seed): Promise<Comparison> {
  return withModelOf(seed, (model) => compare(model, loadedByJob(seed), seed.sealed));
}

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

function share(part: number, whole: number): string {
  return whole === 0 ? '-' : `${part}/${whole} (${((100 * part) / whole).toFixed(1)}%)`;
}

export function lackingShare(all: Comparison[]): string {
  return share(sum(all.map(({ lacking }) => lacking.length)), sum(all.map(({ loaded }) => loaded)));
}

/** Of the classes reached at a doubt from `least` to `most`, those that really loaded. */
export function loadedShare(all: Comparison[], least: number, most: number): string {
  const within = (counts: number[]): number => sum(counts.slice(least, most + 1));
  return share(sum(all.map((each) => within(each.reachedAndLoaded))), sum(all.map((each) => within(each.reached))));
}
