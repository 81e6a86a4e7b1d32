import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { distribution } from '../../../scripts/corpus/runtimes.js';
import { scratch } from '../../support/scratch.js';

/** The release that judges. `JUDGE_FLINK=2.2.0` asks another. */
export const FLINK = process.env.JUDGE_FLINK ?? '1.20.1';

const QUICK_JVM = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-XX:-UsePerfData'];

/**
 * Starts a program of ../java once, on Flink's own jars, and gives its answer to each question.
 * Both are JSON, one a line. `files` lie on its class path and in its working directory.
 */
export function askFlink(program: string, questions: unknown[], { files = {}, flink = FLINK, env = {} } = {}) {
  const sources = [program, 'Judge'].map((name) => fileURLToPath(new URL(`../java/${name}.java`, import.meta.url)));
  const cwd = scratch({ ...files, 'questions.jsonl': questions.map((each) => JSON.stringify(each)).join('\n') });
  const classPath = ['-cp', `.:${join(distribution(flink), 'lib/*')}`];
  const options = {
    cwd,
    env: { PATH: process.env.PATH, LANG: 'C.UTF-8', ...env },
    stdio: 'pipe',
    maxBuffer: 2 ** 30,
  } as const;
  execFileSync(
    'javac',
    [...QUICK_JVM.map((flag) => `-J${flag}`), '-proc:none', '-d', '.', ...classPath, ...sources],
    options,
  );
  execFileSync('java', [...QUICK_JVM, '--add-opens=java.base/java.util=ALL-UNNAMED', ...classPath, program], options);
  const answers = readFileSync(join(cwd, 'answers.jsonl'), 'utf8').trim().split('\n');
  return answers.map((line) => JSON.parse(line));
}
