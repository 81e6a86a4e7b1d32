import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { selectCases } from '../corpus/cases.js';
import { corpusJobs } from './corpus-jobs.js';
import { CONDITIONS, type Tally, tallyProvenance } from './provenance.js';
import { compareRandomPoms } from './random-poms.js';
import { type Comparison, compareTrees, mavenTree } from './trees.js';

const MOST_MISTAKES_SHOWN = 15;

function report(
  { compared, artifacts, differences }: Comparison,
  count: number,
  nameOf: (index: number) => string,
): void {
  for (const { index, maven, ours } of differences)
    console.log(`DIFFERS ${nameOf(index)}: Maven has ${maven}, and we have ${ours}`);
  console.log(
    `${compared - differences.length} of ${compared} trees equal Maven's (${artifacts} artifacts); Maven refused ${count - compared} more`,
  );
  process.exitCode = compared > 0 && differences.length === 0 ? 0 : 1;
}

function provenance(patterns: string[]): void {
  const { jobs, folder } = corpusJobs();
  const mistakes = CONDITIONS.map(() => new Map<string, number>());
  const note = (condition: number, truth: string, given: string | undefined, hasPom: boolean): void => {
    const key = `${truth} taken for ${given ?? 'nothing'}`;
    if (given || hasPom || condition === 0) mistakes[condition]?.set(key, (mistakes[condition].get(key) ?? 0) + 1);
  };
  const tallies = jobs.flatMap((job, index) =>
    selectCases([job.one], { patterns }).length > 0 ? [tallyProvenance(job, mavenTree(folder, index) ?? [], note)] : [],
  );
  CONDITIONS.forEach((title, condition) => {
    const sum = (field: keyof Tally): number =>
      tallies.reduce((total, each) => total + (each[condition]?.[field] ?? 0), 0);
    const share = (part: keyof Tally, whole: keyof Tally): string => `${((100 * sum(part)) / sum(whole)).toFixed(2)}%`;
    console.log(
      `${title}: of ${sum('classes')} classes in ${tallies.length} jars, ${share('right', 'classes')} right and ${share('wrong', 'classes')} wrong;`,
    );
    console.log(`  of ${sum('withPom')} whose artifact embeds a pom, ${share('rightWithPom', 'withPom')} right`);
    const commonest = [...(mistakes[condition] ?? [])].sort(([, a], [, b]) => b - a).slice(0, MOST_MISTAKES_SHOWN);
    for (const [mistake, count] of commonest) console.log(`    ${count} of ${mistake}`);
  });
}

const program = new Command('npm run libraries --').description(
  'Measures what the inspector knows of libraries (docs/libraries.md).',
);
program
  .command('trees')
  .description("compare the tree of each of the corpus's poms with `mvn dependency:tree`")
  .action(() => {
    const { jobs, folder } = corpusJobs();
    report(compareTrees(folder, jobs.length), jobs.length, (index) => jobs[index]?.one.name ?? '');
  });
program
  .command('random')
  .description('the same for random poms in a repository of random poms')
  .option('--seed <number>', 'fixes the poms', Number, 1)
  .option('--count <number>', 'how many projects', Number, 300)
  .action(({ seed, count }: { seed: number; count: number }) => {
    const folder = mkdtempSync(join(tmpdir(), 'random-poms-'));
    report(compareRandomPoms(folder, seed, count), count, (index) => join(folder, `m${index}`));
    if (process.exitCode === 0) rmSync(folder, { recursive: true });
  });
program
  .command('provenance')
  .description("count the classes of the corpus's job jars that get their true artifact")
  .argument('[cases...]', 'FAMILY or FAMILY/CASE; all by default')
  .action(provenance);
program.parse();
