import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'smol-toml';
import { checked, type JobRecipe, type Recipe } from '../cases.js';
import { fits, glob } from '../glob.js';
import { CorpusError } from '../shell.js';
import type { Change } from './changes.js';

export const SEEDS = fileURLToPath(new URL('../../../fixtures/seeds', import.meta.url));

/** A seed waits in `new/` until the lot sends it to `open/` or `sealed/`. Those in `plain/` have no library. */
export type Shelf = 'open' | 'sealed' | 'new' | 'plain';

/** A healthy job. */
export interface Seed {
  name: string;
  folder: string;
  sealed: boolean;
  recipe: Recipe & { job: JobRecipe };
}

/** What real Flink did; or why the run says nothing about the class path. */
export type Label = { runs: true } | { runs: false; thrown: string; thrownClass?: string } | { dropped: string };

/** A line of a seed's `mutants.jsonl`. */
export interface Mutant {
  id: string;
  change: Change;
  label?: Label;
  /** Those of the changed artifact. */
  packages: string[];
}

export function loadSeeds(patterns: string[] = [], home = SEEDS, shelves: Shelf[] = ['open', 'sealed']): Seed[] {
  const isNamed = (folder: string, shelf: Shelf): boolean =>
    patterns.length === 0 || patterns.some((pattern) => pattern === shelf || fits(basename(folder), pattern));
  return shelves.flatMap((shelf) =>
    glob(home, `${shelf}/*/seed.toml`)
      .map(dirname)
      .filter((folder) => isNamed(folder, shelf))
      .map((folder) => readSeed(folder, shelf === 'sealed')),
  );
}

function readSeed(folder: string, sealed: boolean): Seed {
  const name = basename(folder);
  const recipe = checked(name, parse(readFileSync(join(folder, 'seed.toml'), 'utf8')));
  if (!recipe.job) throw new CorpusError(`${name}: a seed needs a job`);
  if (recipe.job.append) throw new CorpusError(`${name}: a seed's jar is made by copying, which cannot do job.append`);
  return { name, folder, sealed, recipe: { ...recipe, job: recipe.job } };
}

export function mutantsOf({ folder }: Seed): Mutant[] {
  const file = join(folder, 'mutants.jsonl');
  const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\n').filter(Boolean) : [];
  return lines.map((line) => JSON.parse(line));
}

export function saveMutants({ folder }: Seed, mutants: Mutant[]): void {
  const file = join(folder, 'mutants.jsonl');
  const lines = mutants.map(
    ({ id, change, label, packages }) => `${JSON.stringify({ id, change, label, packages })}\n`,
  );
  writeFileSync(`${file}.part`, lines.join(''));
  renameSync(`${file}.part`, file);
}

/** Undefined until real Flink has said. */
export function runs({ label }: Mutant): boolean | undefined {
  return label && 'runs' in label ? label.runs : undefined;
}
