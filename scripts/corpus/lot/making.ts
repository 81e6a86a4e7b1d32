import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CACHE, digest } from '../cache.js';
import { glob } from '../glob.js';
import { CorpusError } from '../shell.js';
import { changedJob, describeChange } from './changes.js';
import { drawMutants } from './draw.js';
import { isCertain, labelOf, traceOf } from './label.js';
import { deployed, shadeWithMaven } from './layout.js';
import { loadedLog, runLocally, sharedClasses } from './local-flink.js';
import { resolveAll } from './resolve.js';
import { type Label, loadSeeds, type Mutant, mutantsOf, runs, type Seed, saveMutants } from './seeds.js';
import { readZip } from './zip.js';

/** A sealed mutant's trace stays in the cache. */
export function traceFile(seed: Seed, { id }: Mutant): string {
  return join(seed.sealed ? join(CACHE, 'lot/sealed', seed.name) : seed.folder, 'traces', `${id}.txt`);
}

/** The third of the names that the lot seals. */
export function sealedByLot(names: string[]): string[] {
  const order = (a: string, b: string): number => digest('seal', a).localeCompare(digest('seal', b));
  return names.toSorted(order).slice(0, Math.round(names.length / 3));
}

/** Sorts the new seeds into open and sealed ones. A sealed seed gets a number in place of its name. */
export function seal(home: string): void {
  const seeds = loadSeeds([], home, ['new']);
  for (const seed of seeds) loadedLog(seed);
  const sealed = sealedByLot(seeds.map(({ name }) => name));
  const earlier = glob(home, 'sealed/*').length;
  for (const { name, folder } of seeds) {
    const number = String(earlier + sealed.indexOf(name) + 1).padStart(2, '0');
    const target = join(home, sealed.includes(name) ? `sealed/s${number}` : `open/${name}`);
    mkdirSync(dirname(target), { recursive: true });
    renameSync(folder, target);
  }
  console.log(`${seeds.length - sealed.length} open, ${sealed.length} sealed`);
}

/** Draws up to `count` mutants for each seed, and labels them in rounds, so that a part of the work is a fair sample. */
export function label(seeds: Seed[], count: number): void {
  for (let round = 0, more = true; more; round++) {
    more = false;
    for (const seed of seeds) {
      if (round === 0) prepare(seed, count);
      const mutants = mutantsOf(seed);
      const next = mutants.find((mutant) => !mutant.label);
      if (!next) continue;
      more = true;
      next.label = labelByRun(seed, next);
      saveMutants(seed, mutants);
      if (!seed.sealed) console.log(`${seed.name}/${next.id}: ${describeChange(next.change)}: ${inWords(next.label)}`);
    }
  }
  printTotals(seeds);
}

function prepare(seed: Seed, count: number): void {
  loadedLog(seed);
  saveMutants(seed, drawMutants(seed, mutantsOf(seed), count));
  resolveMutants(seed);
}

/** One start of Maven for all of a seed's mutants. */
export function resolveMutants(seed: Seed): void {
  const { job, flink } = seed.recipe;
  resolveAll(
    mutantsOf(seed).map(({ change }) => changedJob(job, change)),
    flink,
  );
}

/** Runs a mutant, once more if the harness may have been at fault, and saves the trace of a failure. */
export function labelByRun(seed: Seed, mutant: Mutant): Label {
  const attempt = (root: string): Label => {
    const run = runLocally(seed, root, sharedClasses(seed));
    const label = labelOf(run, seed.recipe.prints);
    if ('thrown' in label) {
      mkdirSync(dirname(traceFile(seed, mutant)), { recursive: true });
      writeFileSync(traceFile(seed, mutant), traceOf(run.output));
    }
    return label;
  };
  const root = unlessUnbuilt(() => deployed(seed, mutant.change));
  if (!root) return { dropped: 'Maven cannot build it' };
  const first = attempt(root);
  return isCertain(first) ? first : attempt(root);
}

function unlessUnbuilt(build: () => string): string | undefined {
  try {
    return build();
  } catch (error) {
    if (error instanceof CorpusError) return undefined;
    throw error;
  }
}

export function inWords(label?: Label): string {
  if (!label) return 'not labelled';
  if ('dropped' in label) return `dropped: ${label.dropped}`;
  return label.runs ? 'runs' : label.thrown;
}

export function printTotals(seeds: Seed[]): void {
  for (const sealed of [false, true]) {
    const own = seeds.filter((seed) => seed.sealed === sealed);
    const mutants = own.flatMap(mutantsOf);
    const count = (wanted: boolean): number => mutants.filter((mutant) => runs(mutant) === wanted).length;
    const waiting = mutants.filter(({ label }) => !label).length;
    const dropped = mutants.length - count(true) - count(false) - waiting;
    const labels = `${count(false)} mutants fail, ${count(true)} run, ${dropped} dropped, ${waiting} not labelled`;
    console.log(`${sealed ? 'sealed' : 'open'}: ${own.length} seeds; ${labels}`);
  }
}

/** The files in which a jar that was made by copying differs from the shade plugin's own. */
export function differencesFromShade(seed: Seed, mutant?: Mutant): string[] {
  const root = deployed(seed, mutant?.change);
  const real = join(root, 'shaded.jar');
  shadeWithMaven(seed, changedJob(seed.recipe.job, mutant?.change), real);
  // pom.properties holds the time of the build.
  const listing = (jar: string): Set<string> =>
    new Set(readZip(jar).map(({ name, crc }) => (name.endsWith('job/pom.properties') ? name : `${name} ${crc}`)));
  const [ours, theirs] = [listing(join(root, 'job.jar')), listing(real)];
  rmSync(real);
  return [...ours, ...theirs].filter((line) => ours.has(line) !== theirs.has(line));
}
