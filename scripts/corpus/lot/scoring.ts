import { existsSync } from 'node:fs';
import { findingsOf } from '../../../src/diagnose/findings.js';
import { ArchiveStore } from '../../../src/jar/archive-store.js';
import { FLINK_CHANGE, type Traced } from '../explaining.js';
import type { ReportedFinding } from '../inspector.js';
import { namesChange } from './blame.js';
import { changedJob, libraryOf } from './changes.js';
import { libraryIn } from './draw.js';
import { checkArguments, deployed } from './layout.js';
import { loadedLog } from './local-flink.js';
import { inWords, labelByRun, resolveMutants, traceFile } from './making.js';
import { checkTotals, type Mark, markCheck, textOf } from './marks.js';
import { bundled } from './resolve.js';
import { titleOf } from './rows.js';
import { withModelOf } from './seed-model.js';
import { type Mutant, mutantsOf, runs, type Seed } from './seeds.js';

/**
 * Scores `check` on the seeds and their labelled mutants. Says whether every one was right. It works in this process
 * and tries no fixes, which changes no finding and takes a fraction of the time.
 */
export async function scoreCheck(seeds: Seed[], withLog: boolean): Promise<boolean> {
  const marks: Mark[] = [];
  for (const seed of seeds) {
    const shared = { store: new ArchiveStore(true), loaded: withLog ? [loadedLog(seed)] : [] };
    const check = (mutant?: Mutant): Promise<ReportedFinding[] | undefined> =>
      withModelOf(seed, findingsOf, { ...shared, change: mutant?.change }).catch(() => undefined);
    const unchanged = await check();
    resolveMutants(seed);
    for (const mutant of [undefined, ...mutantsOf(seed).filter((each) => runs(each) !== undefined)]) {
      const mark = markCheck(seed.sealed, mutant, mutant ? await check(mutant) : unchanged, unchanged ?? []);
      marks.push(mark);
      if (mark.right || seed.sealed) continue;
      console.log(`WRONG ${titleOf(seed, mutant)}: ${mark.remark}`);
      if (mark.kind === 'fails') console.log(`      Flink: ${inWords(mutant?.label)}`);
    }
  }
  console.log(checkTotals(marks));
  return marks.every(({ right }) => right);
}

/** The failing mutants as `explain` is scored on them. A sealed one runs again if the cache lacks its trace. */
export function* tracedMutants(seeds: Seed[]): Iterable<Traced> {
  for (const seed of seeds) {
    resolveMutants(seed);
    for (const mutant of mutantsOf(seed).filter((each) => runs(each) === false)) {
      const trace = traceFile(seed, mutant);
      if (!existsSync(trace)) labelByRun(seed, mutant);
      yield {
        title: titleOf(seed, mutant),
        sealed: seed.sealed,
        trace,
        jars: () => ({ root: deployed(seed, mutant.change), args: checkArguments(seed) }),
        twin: () => ({ root: deployed(seed), args: checkArguments(seed) }),
        namesCause: (finding) => namesChange(textOf(finding), mutant),
        judgeClaim: (claim, finding) => judgeClaim(seed, mutant, claim, finding),
      };
    }
  }
}

function judgeClaim(
  seed: Seed,
  { change }: Mutant,
  claim: string,
  finding: ReportedFinding,
): ReturnType<Traced['judgeClaim']> {
  if (claim === FLINK_CHANGE)
    return change.kind === 'flink' || change.artifact.startsWith('org.apache.flink:') ? 'right' : 'wrong';
  // Kotlin's libraries publish their JVM classes under the same name with `-jvm`.
  const isClaimed = (coordinate: string): boolean => [claim, `${claim}-jvm`].includes(libraryOf(coordinate));
  if (change.kind !== 'flink' && isClaimed(change.artifact)) return 'right';
  const { job, flink } = seed.recipe;
  const claimed = [job, changedJob(job, change)]
    .flatMap((each) => bundled(each, flink))
    .filter(({ coordinate }) => isClaimed(coordinate));
  const packages = claimed.flatMap((dependency) => libraryIn(dependency).packages);
  return packages.some((name) => textOf(finding).includes(`${name}.`)) ? 'true, but' : 'wrong';
}
