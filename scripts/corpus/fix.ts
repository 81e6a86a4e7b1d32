import type { Case } from './cases.js';
import { type Edit, errorsOf, type ReportedFinding } from './inspector.js';
import { artifacts } from './maven.js';
import { CorpusError, shellLine, shellWord } from './shell.js';

/** The case after the first fix with edits of its first error, labelled healthy; none if there is no such fix. */
export function withFirstFix(one: Case, findings: ReportedFinding[]): Case | undefined {
  const edits = errorsOf(findings)[0]?.fixes?.find((fix) => fix.edits?.length)?.edits;
  if (!edits) return undefined;
  const config = { ...one.recipe.config };
  const commands = [one.recipe.prepare ?? '', 'cd "$DIR"'];
  for (const edit of edits) {
    if (edit.op === 'set') config[edit.key] = edit.value;
    else commands.push(commandFor(edit));
  }
  const recipe = { ...one.recipe, config, prepare: commands.join('\n'), fails: undefined, blames: undefined };
  return { ...one, recipe, healthy: true };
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
      return `mkdir -p ${shellWord(edit.to)} && ${shellLine(['ln', ...artifacts(edit.artifact), `${edit.to}/`])}`;
    default:
      throw new CorpusError(`unknown edit ${JSON.stringify(edit)}`);
  }
}
