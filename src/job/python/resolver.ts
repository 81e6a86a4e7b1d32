import { groupBy, type NonEmpty } from '../../files/collections.js';
import { markerHolds, type PipTarget } from './markers.js';
import type { Requirement } from './requirements.js';
import { type CachedFile, requiredBy, serves } from './wheel-cache.js';

export interface Demand {
  requirement: Requirement;
  /** Absent for a line of the requirements file. */
  by?: CachedFile;
}

/** With neither, the search took too many steps to tell. */
export interface Resolution {
  chosen?: CachedFile[];
  /** Demands on one distribution that no file meets together. */
  conflict?: NonEmpty<Demand>;
}

const MOST_STEPS = 20_000;
const MOST_DISTRIBUTIONS = 1000;

/** Looks for one file of each distribution that meets every demand, going back on a choice as pip's resolver does. */
export function resolve(
  requirements: readonly Requirement[],
  cache: readonly CachedFile[],
  target: PipTarget,
): Resolution {
  // A wheel is preferred to a source archive.
  const byName = groupBy(
    cache.toSorted((a, b) => Number(!a.tags) - Number(!b.tags)),
    ({ name }) => name,
  );
  let steps = 0;
  let conflict: Resolution['conflict'];

  const search = (
    given: readonly Demand[],
    start: number,
    chosen: ReadonlyMap<string, CachedFile>,
  ): CachedFile[] | undefined => {
    const demands = [...given];
    for (let at = start; at < demands.length; at++) {
      if (chosen.size > MOST_DISTRIBUTIONS) steps = MOST_STEPS;
      if (++steps > MOST_STEPS) return undefined;
      const { requirement } = demands[at] as Demand;
      const { name, extras } = requirement;
      const ofName = demands.filter((each) => each.requirement.name === name) as NonEmpty<Demand>;
      const file = chosen.get(name);
      const fitting = (file ? [file] : (byName.get(name) ?? [])).filter((each) =>
        ofName.every((demand) => serves(each, demand.requirement, target)),
      );
      if (fitting.length === 0 && (!conflict || ofName.length > conflict.length)) conflict = ofName;
      if (fitting.length === 0) return undefined;
      if (!file)
        return fitting.reduce<CachedFile[] | undefined>(
          (found, each) => found ?? search(demands, at, new Map(chosen).set(name, each)),
          undefined,
        );
      const isFollowed = demands
        .slice(0, at)
        .some(({ requirement: other }) => other.name === name && String(other.extras) === String(extras));
      if (!isFollowed)
        demands.push(...requiredBy(file, requirement, target).map((each) => ({ requirement: each, by: file })));
    }
    return [...chosen.values()];
  };

  const wanted = requirements.filter(({ marker }) => !marker || markerHolds(marker, target));
  const chosen = search(
    wanted.map((requirement) => ({ requirement })),
    0,
    new Map(),
  );
  return chosen ? { chosen } : steps > MOST_STEPS ? {} : { conflict };
}
