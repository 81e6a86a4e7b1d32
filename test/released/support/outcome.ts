import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCommand } from './command.js';
import { fieldsOf } from './shapes.js';

const FORMATS: [string, RegExp][] = [
  ['nothing', /^$/],
  ['sarif', /^\{\s*"\$schema"/],
  ['json', /^\{/],
  ['html', /^<!doctype html/i],
  ['junit', /^<\?xml/],
  ['markdown', /^#/],
  ['dot', /^digraph/],
  ['text', /^/],
];

const formatOf = (text: string): string => FORMATS.find(([, start]) => start.test(text))[0];

/** The findings of a report of `check`, `explain`, `audit` or `diff`. */
export function findingsIn(report) {
  return report.clusters?.flatMap(({ findings }) => findings) ?? report.findings?.introduced ?? report.findings ?? [];
}

function factsOf(report): string[] {
  const { flink, java, mode, job, entryClass } = report.deployment ?? {};
  const values = Object.entries({ flink, java, mode, job, entryClass, verdict: report.explanation?.verdict });
  const loaders = report.graph?.loaders ?? [];
  const ownJars = (report.graph?.jars ?? []).filter(({ stock }) => !stock);
  return [
    ...values.filter(([, value]) => value !== undefined).map(([key, value]) => `${key} is ${value}`),
    ...loaders.filter(({ id }) => id === 'user').map(({ order }) => `the user loader is ${order}`),
    ...ownJars.map(({ path }) => `reads ${path}`),
    ...findingsIn(report)
      .filter(({ severity, ownSeverity }) => severity !== 'note' || ownSeverity)
      .map(({ severity, rule, id, suppressed }) => [severity, rule, id, suppressed?.by ?? 'new'].join(' ')),
  ];
}

/** What a script may rely on after a command line: a later release must give all of it, and may give more. */
export function outcomeOf(packageFolder: string, cwd: string, words: string[]) {
  const { code, stdout } = runCommand(packageFolder, cwd, words);
  const written = words.filter((_, i) => words[i - 1] === '-o' && existsSync(join(cwd, words[i])));
  const format = formatOf(stdout);
  const report = format === 'json' || format === 'sarif' ? JSON.parse(stdout) : {};
  return {
    facts: [
      `exits with ${code}`,
      `prints ${format}`,
      ...written.map((file) => `writes ${file} as ${formatOf(readFileSync(join(cwd, file), 'utf8'))}`),
      ...factsOf(report),
    ],
    fields: fieldsOf(report),
  };
}
