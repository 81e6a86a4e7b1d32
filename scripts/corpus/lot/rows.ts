import { describeChange } from './changes.js';
import { checkArguments, deployed } from './layout.js';
import { loadedLog } from './local-flink.js';
import { loadSeeds, type Mutant, type Seed } from './seeds.js';

/** A healthy seed, laid out for the inspector. */
export interface BuiltSeed {
  name: string;
  /** Of a sealed seed, print nothing but totals. */
  sealed: boolean;
  /** The folder to start the inspector in. */
  root: string;
  /** The words after `flink-inspect check`. */
  args: string[];
  /** What the JVM wrote with `-Xlog:class+load`. */
  log: string;
}

/** The seeds that fit the patterns (names, `open` or `sealed`), all by default. Builds and runs those not in the cache. */
export function builtSeeds(patterns: string[] = [], home?: string): BuiltSeed[] {
  return loadSeeds(patterns, home).map((seed) => ({
    name: seed.name,
    sealed: seed.sealed,
    root: deployed(seed),
    args: checkArguments(seed),
    log: loadedLog(seed),
  }));
}

export function titleOf(seed: Seed, mutant?: Mutant): string {
  return mutant ? `${seed.name}/${mutant.id} (${describeChange(mutant.change)})` : seed.name;
}
