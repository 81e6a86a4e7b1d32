import type { Case } from './cases.js';
import { errorsOf, type Inspection, type ReportedFinding } from './inspector.js';

/** More errors than this bury the cause. */
export const MOST_ERRORS = 5;

export interface Mark {
  healthy: boolean;
  right: boolean;
  causeFirst: boolean;
  warnings: number;
  seconds: number;
  /** What went wrong, if the mark is not right. */
  remark: string;
}

/** One spelling for slashes and dots, and one for all kinds of quotes. */
function plain(text: string): string {
  return text.replaceAll('/', '.').replace(/\\?["`]/g, "'");
}

/** JSON puts quotes around each subject, so a quoted blame matches a whole subject too. */
export function namesCause({ message, subjects, jars }: ReportedFinding, blames: string[]): boolean {
  const text = plain(JSON.stringify([message, subjects, jars]));
  return blames.some((blame) => text.includes(plain(blame)));
}

/** Judges a report against what real Flink did. */
export function mark(one: Case, inspection: Inspection): Mark {
  const { status, findings, stderr, seconds } = inspection;
  const warnings = (findings ?? []).filter(({ severity }) => severity === 'warning').length;
  const base = { healthy: one.healthy, causeFirst: false, warnings, seconds };
  if (!findings) return { ...base, right: false, remark: `no report (exit ${status}): ${stderr.trim().slice(0, 200)}` };

  const errors = errorsOf(findings);
  const [first] = errors;
  const top = first ? `[${first.rule}] ${first.message.slice(0, 200)}` : `no error (exit ${status})`;
  if (one.healthy) return { ...base, right: !first && status === 0, remark: `false alarm: ${top}` };

  const blames = one.recipe.blames ?? [];
  const wanted = blames.join(' | ');
  const causeFirst = first !== undefined && namesCause(first, blames);
  const wrong = (remark: string): Mark => ({ ...base, causeFirst, right: false, remark });
  if (!errors.some((error) => namesCause(error, blames))) return wrong(`missed ${wanted}, got ${top}`);
  if (errors.length > MOST_ERRORS) return wrong(`${errors.length} errors bury the cause`);
  if (status !== 1) return wrong(`named the cause, but the exit code was ${status}`);
  return { ...base, causeFirst, right: true, remark: '' };
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? 0) + (sorted[Math.ceil(middle)] ?? 0)) / 2;
}

export function tally(marks: Mark[]): string {
  const failing = marks.filter(({ healthy }) => !healthy);
  const running = marks.filter(({ healthy }) => healthy);
  const caught = failing.filter(({ right }) => right).length;
  const first = failing.filter(({ causeFirst }) => causeFirst).length;
  const alarms = running.filter(({ right }) => !right).length;
  return [
    `caught ${caught}/${failing.length} (cause first in ${first})`,
    `false alarms ${alarms}/${running.length} (median ${median(running.map(({ warnings }) => warnings))} warnings)`,
    `median ${median(marks.map(({ seconds }) => seconds)).toFixed(1)} s`,
  ].join(', ');
}
