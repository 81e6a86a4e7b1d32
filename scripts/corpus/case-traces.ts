import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type Case, parseFamily } from './cases.js';
import { caseFolder, inspectorArguments } from './deployment.js';
import { FLINK_CHANGE, type Traced } from './explaining.js';
import { errorsOf, inspect, inspectIn } from './inspector.js';
import { namesCause } from './score.js';

/** A failing case as `explain` is scored on it. */
export function tracedCase(one: Case): Traced {
  const recipes = readFileSync(join(one.family, 'cases.toml'), 'utf8');
  const blames = one.recipe.blames ?? [];
  const deployed = (which: Case): ReturnType<Traced['jars']> => {
    const root = caseFolder(which);
    return { root, args: inspectorArguments(which, root) };
  };
  return {
    title: one.name,
    sealed: false,
    trace: one.trace,
    jars: () => deployed(one),
    twin() {
      const twin = parseFamily(one.family, recipes).find(({ healthy }) => healthy);
      return twin && deployed(twin);
    },
    namesCause: (finding) => namesCause(finding, blames),
    // A case has no label for its library, so the answer must name a blame, or an artifact of the family's recipes.
    judgeClaim(claim, finding) {
      const isInRecipes = claim !== FLINK_CHANGE && recipes.includes(`${claim.replace(/.*:/, ':')}:`);
      return namesCause(finding, blames) || isInRecipes ? 'right' : 'wrong';
    },
  };
}

/** The file that holds the JobManager's or TaskManager's log of a failing case. */
export function logFile({ trace }: Case): string {
  return join(dirname(trace), '../logs', basename(trace));
}

/** Whether `explain` with nothing but the cluster's log puts the same cause first as with the jars. */
export function scoreLogs(cases: Case[]): boolean {
  const logged = cases.filter((one) => existsSync(logFile(one)));
  const same = logged.filter((one) => {
    const [ofLog] = errorsOf(inspectIn(dirname(logFile(one)), ['explain', logFile(one)], []).findings ?? []);
    const [ofJars] = errorsOf(inspect(one, ['explain', one.trace]).findings ?? []);
    const agrees =
      ofLog?.subjects?.some((subject) => ofJars?.subjects?.includes(subject)) &&
      namesCause(ofLog, one.recipe.blames ?? []);
    if (!agrees) console.log(`WRONG ${one.name}:\n  log:  ${ofLog?.message}\n  jars: ${ofJars?.message}`);
    return agrees;
  });
  console.log(`the log alone gives the same cause as the jars in ${same.length}/${logged.length}`);
  return logged.length > 0 && same.length === logged.length;
}
