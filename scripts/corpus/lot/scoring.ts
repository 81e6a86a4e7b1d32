import { inspectIn, type ReportedFinding } from '../inspector.js';
import { checkArguments, deployed } from './layout.js';
import { loadedLog } from './local-flink.js';
import { inWords, resolveMutants } from './making.js';
import { checkTotals, type Mark, markCheck } from './marks.js';
import { titleOf } from './rows.js';
import { type Mutant, mutantsOf, runs, type Seed } from './seeds.js';

/** Scores `check` on the seeds and their labelled mutants. Says whether every one was right. */
export function scoreCheck(seeds: Seed[], withLog: boolean): boolean {
  const marks = seeds.flatMap((seed) => {
    const command = ['check', ...(withLog ? ['--loaded', loadedLog(seed)] : [])];
    const check = (mutant?: Mutant): ReportedFinding[] | undefined =>
      inspectIn(deployed(seed, mutant?.change), command, checkArguments(seed)).findings;
    const unchanged = check();
    resolveMutants(seed);
    return [undefined, ...mutantsOf(seed).filter((mutant) => runs(mutant) !== undefined)].map((mutant): Mark => {
      const mark = markCheck(seed.sealed, mutant, mutant ? check(mutant) : unchanged, unchanged ?? []);
      if (!mark.right && !seed.sealed) {
        console.log(`WRONG ${titleOf(seed, mutant)}: ${mark.remark}`);
        if (mark.kind === 'fails') console.log(`      Flink: ${inWords(mutant?.label)}`);
      }
      return mark;
    });
  });
  console.log(checkTotals(marks));
  return marks.every(({ right }) => right);
}
