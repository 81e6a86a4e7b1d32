import {
  appendFileSync,
  copyFileSync,
  existsSync,
  linkSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { cached, digest } from './cache.js';
import type { Case, RunMode } from './cases.js';
import { filesUnder, glob } from './glob.js';
import { buildJob } from './job.js';
import { artifacts } from './maven.js';
import { distribution } from './runtimes.js';
import { CorpusError, runTool } from './shell.js';
import { isOnYarn, layOutYarn, yarnInspectorArguments, yarnWords } from './yarn-layout.js';

const NOT_COPIED = /(?:cases\.toml|\.java|\.scala)$/;
const BESIDE_THE_INSTALLATION = ['hadoop', 'extra'];

/** The case's folder, built on first use. Its jars are hard links into the cache: replace them, never edit them. */
export function caseFolder(one: Case): string {
  const { flink, run, job, add, remove, config, prepare } = one.recipe;
  const inputs = glob(one.family, '*')
    .filter((file) => statSync(file).isFile() && !NOT_COPIED.test(file))
    .map((file) => ({ name: basename(file), text: readFileSync(file, 'utf8') }));
  const built = job && buildJob(one, job);
  const layout = keyText({ flink, run, job, add, remove, config, prepare });
  const key = digest(layout, built ?? 'None', ...inputs.map(({ name, text }) => name + text));

  return cached(`case/${key}`, (root) => {
    linkJarsAndCopyRest(distribution(flink), join(root, 'flink'));
    mkdirSync(join(root, 'flink/log'));
    for (const { name, text } of inputs) writeFileSync(join(root, name), expand(text, one, root));
    if (built) placeJob(one, built, root);
    addJars(one, root);
    for (const file of (remove ?? []).flatMap((pattern) => inInstallation(root, pattern))) rmSync(file);
    appendConfiguration(one, root);
    if (isOnYarn(one)) layOutYarn(root);
    if (prepare !== undefined) runTool('bash', ['-euc', expand(prepare, one, root)], root);
  });
}

/** A recipe as text for a cache key. Changing this spelling makes every cached case stale. */
export function keyText(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(keyText).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}: ${keyText(member)}`);
  return `{${members.join(', ')}}`;
}

export function linkJarsAndCopyRest(from: string, to: string): void {
  for (const file of filesUnder(from)) {
    mkdirSync(dirname(join(to, file)), { recursive: true });
    (file.endsWith('.jar') ? linkSync : copyFileSync)(join(from, file), join(to, file));
  }
}

function expand(text: string, { recipe }: Case, root: string): string {
  return text.replaceAll('$FLINK', recipe.flink).replaceAll('$DIR', () => root);
}

function placeJob(one: Case, built: string, root: string): void {
  const jar = join(root, one.recipe.job?.at ?? (one.run === 'application' ? 'flink/usrlib/job.jar' : 'job.jar'));
  mkdirSync(dirname(jar), { recursive: true });
  linkSync(join(built, 'job.jar'), jar);
  copyFileSync(join(built, 'pom.xml'), join(root, 'pom.xml'));
}

function addJars(one: Case, root: string): void {
  for (const [name, items] of Object.entries(one.recipe.add ?? {})) {
    const folder = join(root, BESIDE_THE_INSTALLATION.includes(name) ? '' : 'flink', name);
    mkdirSync(folder, { recursive: true });
    for (const item of items) {
      for (const jar of item.includes(':') ? artifacts(expand(item, one, root)) : inInstallation(root, item)) {
        if (!existsSync(join(folder, basename(jar)))) linkSync(jar, join(folder, basename(jar)));
      }
    }
  }
}

export function inInstallation(root: string, pattern: string): string[] {
  const files = glob(join(root, 'flink'), pattern);
  if (files.length === 0) throw new CorpusError(`nothing in the installation matches ${pattern}`);
  return files;
}

function appendConfiguration(one: Case, root: string): void {
  const lines = Object.entries(one.recipe.config ?? {}).map(([key, value]) => `\n${key}: ${value}\n`);
  for (const file of inInstallation(root, 'conf/*conf*.yaml')) appendFileSync(file, expand(lines.join(''), one, root));
}

/** The words after Flink's own launcher. */
export function launcherArguments(one: Case, root: string): string[] {
  const args = (one.recipe.args ?? []).map((arg) => expand(arg, one, root));
  if (isOnYarn(one)) return yarnWords(one, existsSync(join(root, 'job.jar')) ? [...args, 'job.jar'] : args);
  return one.run === 'session' && existsSync(join(root, 'job.jar')) ? [...args, 'job.jar'] : args;
}

export function sqlScript({ recipe }: Case): string {
  return recipe.script ?? 'query.sql';
}

export function hadoopJars(root: string): string[] {
  return glob(root, 'hadoop/*.jar');
}

/** The words after `flink-inspect check`, for a process that starts in the case's folder. */
export function inspectorArguments(one: Case, root: string): string[] {
  const hadoop = hadoopJars(root).length > 0 ? ['--hadoop-classpath', 'hadoop/*'] : [];
  const forMode: Partial<Record<RunMode, string[]>> = {
    application: ['--mode', 'application'],
    sql: ['--sql', sqlScript(one)],
    python: ['--worker-python', '3.11'],
  };
  return [
    ...['--flink-home', 'flink', '--java', String(one.java)],
    ...(forMode[one.run] ?? []),
    ...(isOnYarn(one) ? yarnInspectorArguments(root) : hadoop),
    ...launcherArguments(one, root),
  ];
}
