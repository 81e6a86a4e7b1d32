import { writeFileSync } from 'node:fs';
import { Command } from 'commander';
import { DOUBT } from '../../src/reach/doubt.js';
import { WAY_WEIGHTS } from '../../src/reach/fitted-weights.js';
import { sideBySide } from '../corpus/lot/marks.js';
import { loadSeeds, SEEDS } from '../corpus/lot/seeds.js';
import { fitDoubts, fittedSource, type Tally, tallySteps } from './fit.js';
import { type Comparison, compareWithLog, lackingShare, loadedShare } from './judge.js';
import { doubtOfUse, fitWeights, type LibraryUse, libraryUses, weightsSource } from './libraries.js';

const SURE = 8;
const BANDS = [
  [0, 4],
  [5, 8],
  [9, 14],
  [15, DOUBT.max],
] as const;

const program = new Command('npm run reach --').description(
  'Judges the walk by what real runs of the seeds load, and fits its doubts to them (docs/corpus.md).',
);

program
  .command('judge', { isDefault: true })
  .description("compare the walk with the JVM's log of loaded classes; sealed seeds show only in the totals")
  .argument('[seeds...]', 'names with * and ?, `open` or `sealed`; all by default')
  .option('--first <count>', 'how many of the classes that the walk lacks to list', '5')
  .action(async (patterns: string[], { first }: { first: string }) => {
    const all: Comparison[] = [];
    for (const seed of loadSeeds(patterns)) {
      const one = await compareWithLog(seed);
      all.push(one);
      if (seed.sealed) continue;
      console.log(
        `${seed.name}: lacks ${lackingShare([one])}; of the surely reached, ${loadedShare([one], 0, SURE)} load`,
      );
      for (const name of one.lacking.slice(0, Number(first))) console.log(`  ${name}`);
    }
    const bands = BANDS.map(([least, most]) => [
      `loaded, of doubt ${least} to ${most}`,
      (own: Comparison[]) => loadedShare(own, least, most),
    ]);
    console.log(
      sideBySide(all, {
        'loaded, and never reached': lackingShare,
        'loaded, of the surely reached': (own) => loadedShare(own, 0, SURE),
        ...Object.fromEntries(bands),
      }),
    );
  });

program
  .command('fit')
  .description('count which steps the open seeds really take, and write src/reach/fitted-doubts.ts')
  .argument('[seeds...]', 'names with * and ?; all open ones by default')
  .action(async (patterns: string[]) => {
    const tallies: Map<string, Tally>[] = [];
    for (const seed of loadSeeds(patterns, SEEDS, ['open'])) tallies.push(await tallySteps(seed));
    const fitted = fitDoubts(tallies);
    writeFileSync(new URL('../../src/reach/fitted-doubts.ts', import.meta.url), fittedSource(fitted));
    console.log(`${fitted.length} doubts, from ${tallies.length} seeds`);
  });

program
  .command('libraries')
  .description('count the bundled libraries that the walk reaches within each doubt, and how many of them never load')
  .argument('[seeds...]', 'names with * and ?; all open ones by default')
  .option('--fit', 'first fit the weights of a way into a library, and write src/reach/fitted-weights.ts')
  .action(async (patterns: string[], { fit }: { fit?: boolean }) => {
    const uses: LibraryUse[] = [];
    for (const seed of loadSeeds(patterns, SEEDS, ['open'])) uses.push(...(await libraryUses(seed)));
    const weights = fit ? fitWeights(uses) : WAY_WEIGHTS;
    if (fit) writeFileSync(new URL('../../src/reach/fitted-weights.ts', import.meta.url), weightsSource(weights));
    for (let most = 0; most <= 14; most += 2) {
      const within = uses.filter((use) => Math.round(doubtOfUse(use, weights)) <= most);
      console.log(`up to ${most}: ${within.length} reached, ${within.filter(({ loads }) => !loads).length} never load`);
    }
  });

await program.parseAsync();
