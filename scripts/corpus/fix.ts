import { digest } from './cache.js';
import type { Case } from './cases.js';
import { withBuildEdit } from './fix-build.js';
import { type Edit, errorsOf, type LaunchEdit, type ReportedFinding, type ReportedFix } from './inspector.js';
import { artifacts } from './maven.js';
import { CorpusError, shellLine, shellWord } from './shell.js';

export const FIX_KINDS = ['edits', 'build', 'launch'] as const;

/** The first fix of the first error, if a script can apply it. */
export function firstFix(findings: ReportedFinding[]): ReportedFix | undefined {
  const fix = errorsOf(findings)[0]?.fixes?.[0];
  return FIX_KINDS.some((kind) => fix?.[kind]?.length) ? fix : undefined;
}

/** The cases in an order that only the seed decides, so that the first few are a fair sample. */
export function byLot(cases: readonly Case[], seed: number): Case[] {
  const lot = ({ name }: Case): string => digest(String(seed), name);
  return cases.toSorted((a, b) => (lot(a) < lot(b) ? -1 : 1));
}

function withLaunchEdit(one: Case, edit: LaunchEdit): Case {
  if (edit.op === 'java') return { ...one, java: edit.release };
  const args = one.recipe.args ?? [];
  const isIt = (index: number): boolean =>
    args[index] === edit.flag &&
    (edit.op === 'flag' || edit.value.endsWith(args[index + 1]?.replace('$DIR', '') ?? '\0'));
  const others = args.filter((_, index) => !isIt(index) && !isIt(index - 1));
  return { ...one, recipe: { ...one.recipe, args: edit.op === 'flag' ? [edit.flag, edit.value, ...others] : others } };
}

/** The case after a fix, labelled healthy. An edit of the build makes a new recipe, whose job is built anew. */
export function withFix(one: Case, { edits = [], build = [], launch = [] }: ReportedFix): Case {
  const config = { ...one.recipe.config };
  const commands = [one.recipe.prepare ?? '', 'cd "$DIR"'];
  for (const edit of edits) {
    if (edit.op === 'set') config[edit.key] = edit.value;
    else commands.push(commandFor(edit));
  }
  if (build.length > 0 && !one.recipe.job) throw new CorpusError('the fix changes a build, and the case has none');
  const job = one.recipe.job && build.reduce(withBuildEdit, one.recipe.job);
  const recipe = { ...one.recipe, job, config, prepare: commands.join('\n'), fails: undefined, blames: undefined };
  return launch.reduce(withLaunchEdit, { ...one, recipe, healthy: true });
}

function commandFor(edit: Exclude<Edit, { op: 'set' }>): string {
  switch (edit.op) {
    case 'remove':
      return `rm -r ${shellWord(edit.path)}`;
    case 'move':
    case 'copy': {
      const transfer = shellLine([edit.op === 'move' ? 'mv' : 'ln', edit.from, edit.to]);
      return `mkdir -p "$(dirname ${shellWord(edit.to)})" && ${transfer}`;
    }
    case 'add':
      return `mkdir -p ${shellWord(edit.to)} && ${shellLine(['ln', '-f', ...artifacts(edit.artifact), `${edit.to}/`])}`;
    default:
      throw new CorpusError(`unknown edit ${JSON.stringify(edit)}`);
  }
}
