import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { EXPLAIN_MODES, type ExplainMode, scoreExplain } from '../explaining.js';
import { CorpusError, shellLine, shellWord } from '../shell.js';
import { checkArguments, deployed } from './layout.js';
import { loadedLog } from './local-flink.js';
import { differencesFromShade, inWords, label, printTotals, resolveMutants, seal } from './making.js';
import { titleOf } from './rows.js';
import { scoreCheck, tracedMutants } from './scoring.js';
import { loadSeeds, mutantsOf, SEEDS, type Seed } from './seeds.js';

interface Options {
  seeds?: string;
  count?: string;
  loaded?: boolean;
  explain?: ExplainMode;
}

const MUTANTS_PER_SEED = 13;

/** Adds the verbs under `lot`. */
export function addLot(program: Command): void {
  const lot = program.command('lot').description('seed jobs, and their mutants drawn by lot');
  const addVerb = (name: string, description: string, verb: (seeds: Seed[], options: Options) => unknown): Command =>
    lot
      .command(name, { isDefault: name === 'score' })
      .description(description)
      .argument('[seeds...]', 'names with * and ?, or `open` or `sealed`; all by default')
      .option('--seeds <folder>', 'another folder than fixtures/seeds')
      .action(async (patterns: string[], options: Options) => {
        const seeds = loadSeeds(patterns, resolve(options.seeds ?? SEEDS));
        if (seeds.length === 0) throw new CorpusError('no seed matches');
        process.exitCode = (await verb(seeds, options)) === false ? 1 : 0;
      });

  addVerb(
    'score',
    "judge the inspector's findings against the labels (the default)",
    (seeds, { loaded = false, explain }) =>
      explain ? scoreExplain(tracedMutants(seeds), explain) : scoreCheck(seeds, loaded),
  )
    .option('--loaded', "give `check` the unchanged seed's class loading log")
    .addOption(
      new Option('--explain [given]', 'judge `explain` on the traces instead of `check`')
        .choices(EXPLAIN_MODES)
        .preset('jars'),
    );
  addVerb('list', 'show the open mutants and their labels, and count the sealed ones', list);
  addVerb('build', 'lay seeds and mutants out, and print the command that inspects each open one', build);
  addVerb('label', 'draw mutants, and let real Flink label those that have no label', (seeds, { count }) =>
    label(seeds, wholeNumber(count)),
  ).option('--count <number>', 'mutants for each seed', String(MUTANTS_PER_SEED));
  addVerb('log', 'run each unchanged seed with -Xlog:class+load, unless its log is in the cache', log);
  addVerb('shade', "compare each seed's jar with the one that the shade plugin makes", compareWithShade);
  lot
    .command('seal')
    .description('check that the seeds in new/ run, and seal a third of them by lot')
    .option('--seeds <folder>', 'another folder than fixtures/seeds')
    .action((options: Options) => seal(resolve(options.seeds ?? SEEDS)));
}

function wholeNumber(text = ''): number {
  if (!/^\d+$/.test(text)) throw new CorpusError(`--count must be a whole number, not ${text}`);
  return Number(text);
}

function list(seeds: Seed[]): void {
  for (const seed of seeds.filter(({ sealed }) => !sealed)) {
    console.log(`${seed.name}: ${seed.recipe.about ?? ''}`);
    for (const mutant of mutantsOf(seed)) console.log(`  ${titleOf(seed, mutant)}: ${inWords(mutant.label)}`);
  }
  printTotals(seeds);
}

function build(seeds: Seed[]): void {
  for (const seed of seeds) {
    resolveMutants(seed);
    for (const mutant of [undefined, ...mutantsOf(seed).filter(({ label }) => !(label && 'dropped' in label))]) {
      const command = `cd ${shellWord(deployed(seed, mutant?.change))} && flink-inspect check`;
      if (!seed.sealed) console.log(`${titleOf(seed, mutant)}: ${command} ${shellLine(checkArguments(seed))}`);
    }
  }
  printTotals(seeds);
}

function log(seeds: Seed[]): void {
  for (const seed of seeds) {
    const file = loadedLog(seed);
    if (!seed.sealed) console.log(`${seed.name}: ${file}`);
  }
  console.log(`${seeds.length} logs`);
}

function compareWithShade(seeds: Seed[]): boolean {
  const same = seeds.filter((seed) => {
    const differences = differencesFromShade(seed);
    if (differences.length > 0 && !seed.sealed)
      console.log(`DIFFERS ${seed.name}: ${differences.slice(0, 10).join(', ')}`);
    return differences.length === 0;
  });
  console.log(`${same.length} of ${seeds.length} jars have the same files as the shade plugin's`);
  return same.length === seeds.length;
}
