import { posix, win32 } from 'node:path';
import type { Ignore, Policy } from '../diagnose/adoption/policy.js';
import type { Severity } from '../diagnose/result.js';
import { type FileTree, isFile, parentOf, readText } from '../files/file-tree.js';
import { RULE_PAGES } from '../report/rule-pages.js';
import { COMMANDS } from './commands.js';
import { type Flag, GENERAL } from './flags.js';
import { type Entry, parseSettingsText } from './settings-text.js';

/** The settings file: the flags of `check` under their long names, and what the team has decided about findings. */
export interface Settings {
  file: string;
  values: Map<string, string[]>;
  policy: Policy;
}

const USUAL_NAMES = ['flink-inspect.yaml', 'flink-inspect.yml'];
const VERSION = '1';
const SEVERITIES = ['error', 'warning', 'note'] as const;
const CONDITIONS = ['rule', 'jar', 'class', 'id'] as const;

const FLAGS: Flag[] = [
  { name: 'job', value: 'JAR', help: 'the job jar' },
  { name: 'arguments', value: 'WORD', repeatable: true, help: "the job's arguments" },
  ...(COMMANDS[0]?.groups ?? []).filter((group) => group !== GENERAL).flatMap(({ flags }) => flags),
];
const ASSIGNMENTS = new Set(['define', 'yarn-define', 'mount', 'build-arg']);
const WHOLE_PATH = /^(DIR|FILE|JAR|A,B)$/;

/** Paths in the file start at its folder, wherever the command is run. */
function rebased({ name, value: kind = '' }: Flag, value: string, folder: string, tree: FileTree): string {
  const move = (path: string): string =>
    folder === '.' || path === '-' || win32.isAbsolute(path) || /^[a-z][\w+.-]+:/i.test(path)
      ? path
      : posix.join(folder, path);
  // A file that is not there may be an image's reference, or a name inside the cluster.
  if (name === 'image' || name === 'without' || name === 'jars') return tree.stat(move(value)) ? move(value) : value;
  if (name === 'mount') return value.replace(/[^=]+$/, move);
  if (name === 'hadoop-classpath') return value.replace(/(?:[A-Za-z]:\\)?[^:;]+/g, move);
  if (kind === 'A,B') return value.replace(/[^,]+/g, move);
  return WHOLE_PATH.test(kind) || name === 'yarnship' ? move(value) : value;
}

function valuesOf(flag: Flag, entry: Entry): string[] | undefined {
  if (!flag.value) return entry.oneOf(['true', 'false']) === 'true' ? [''] : undefined;
  if (flag.choices) return [entry.oneOf(flag.choices)];
  if (ASSIGNMENTS.has(flag.name) && entry.isMap()) return entry.fields().map((each) => `${each.key}=${each.text()}`);
  return (flag.repeatable ? entry.items() : [entry]).map((each) => each.text());
}

function ruleIds(): string[] {
  return RULE_PAGES.map(({ id }) => id);
}

function severitiesOf(entry: Entry): Policy['severities'] {
  const changes = (rule: Entry): [string, Severity][] =>
    rule.isMap()
      ? rule.fields(SEVERITIES).map((from) => [from.key, from.oneOf(SEVERITIES)])
      : SEVERITIES.map((from) => [from, rule.oneOf(SEVERITIES)]);
  return new Map(entry.fields(ruleIds(), 'rule').map((rule) => [rule.key, Object.fromEntries(changes(rule))]));
}

function ignoreOf(entry: Entry): Ignore {
  const fields = entry.fields([...CONDITIONS, 'reason']);
  const { reason, ...conditions } = Object.fromEntries(
    fields.map((field) => [field.key, field.key === 'rule' ? field.oneOf(ruleIds()) : field.text()]),
  );
  if (!reason?.trim()) throw entry.problem('an ignore needs a `reason`');
  if (Object.keys(conditions).length === 0) throw entry.problem(`an ignore needs one of ${CONDITIONS.join(', ')}`);
  return { ...conditions, reason: reason.trim() };
}

/** Reads the named file, or else the usual one if the working directory has it. */
export function readSettings(tree: FileTree, named: string | undefined): Settings | undefined {
  const file = named ?? USUAL_NAMES.find((name) => isFile(tree, name));
  if (file === undefined) return undefined;
  const root = parseSettingsText(file, readText(tree, file));
  // A later version may have keys that are unknown here, so its number is looked at first.
  const version = root.fields().find(({ key }) => key === 'version');
  if (version && version.text() !== VERSION)
    throw version.problem(`has version ${version.text()}, and this release reads version ${VERSION}`);

  const settings: Settings = { file, values: new Map(), policy: {} };
  const folder = parentOf(file).replaceAll('\\', '/');
  for (const entry of root.fields(['version', 'severities', 'ignore', ...FLAGS.map(({ name }) => name)])) {
    const flag = FLAGS.find(({ name }) => name === entry.key);
    const values = flag && valuesOf(flag, entry)?.map((value) => rebased(flag, value, folder, tree));
    if (values?.length) settings.values.set(entry.key, values);
    if (entry.key === 'severities') settings.policy.severities = severitiesOf(entry);
    if (entry.key === 'ignore') settings.policy.ignores = entry.items().map(ignoreOf);
  }
  return settings;
}
