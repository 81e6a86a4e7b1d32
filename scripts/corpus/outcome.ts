import { homedir } from 'node:os';
import { stripVTControlCharacters } from 'node:util';
import { CACHE } from './cache.js';
import type { Recipe } from './cases.js';

const CLASS_PATH_LINE = ' Classpath: ';
const TRACE_LINES = 300;
const TRACE_COLUMNS = 2000;
export const THROWABLE = /^(?:Caused by: |Exception in thread \S+ |: )?((?:\w+\.)+[\w$]*(?:Error|Exception)\b.*)/gm;
/** The SQL client exits with 0 after a statement that failed. */
export const SQL_CLIENT_ERROR = /^(?:.*> )?\[ERROR\]/m;

/** What a run on real Flink left behind. */
export interface Run {
  root: string;
  status: number | null;
  /** Of the launcher: `flink run`, the SQL client, or an application's JobManager. */
  output: string;
  /** The cluster's standard output, and then its logs. */
  workers: string;
  logs: string;
  /** Each JobManager's and TaskManager's own log. */
  processLogs?: string[];
}

export interface Outcome {
  /** Whether Flink did what the case's label says. */
  agrees: boolean;
  summary: string;
  /** For a failing case that agrees: the text around the failure. */
  trace?: string;
  /** If a process of the cluster logged the failure: its start-up lines, and then the failure. */
  log?: string;
}

export function judge({ fails, prints = 'JOB-OK' }: Recipe, run: Run): Outcome {
  const output = stripVTControlCharacters(run.output);
  const ran = run.status === 0 && !SQL_CLIENT_ERROR.test(output) && (output + run.workers).includes(prints);
  const lastCause = [...output.matchAll(THROWABLE)].at(-1)?.[1]?.slice(0, 260);
  const summary = ran ? 'ran' : `exit ${run.status ?? 'by timeout'}: ${lastCause ?? output.trim().slice(-260)}`;
  if (fails === undefined) return { agrees: ran, summary };
  const evidence = [output, run.workers + run.logs].find((text) => text.includes(fails));
  if (ran || evidence === undefined) return { agrees: false, summary };
  const logged = run.processLogs?.find((text) => text.includes(fails) && text.includes(CLASS_PATH_LINE));
  const log = logged && startUpAndFailure(withOrdinaryPaths(logged, run.root), fails);
  return { agrees: true, summary, trace: excerpt(withOrdinaryPaths(evidence, run.root), fails), log };
}

/** A log less its middle: the lines up to the class path, the configuration, and the entry that has the failure. */
function startUpAndFailure(text: string, needle: string): string {
  const entries = text.split(/^(?=\d{4}-\d\d-\d\d |Exception in thread)/m);
  const started = entries.findIndex((entry) => entry.includes(CLASS_PATH_LINE));
  const failed = entries.findIndex((entry) => entry.includes(needle));
  const isKept = (entry: string, index: number): boolean =>
    index === failed || (index <= started ? !/ - {5}-/.test(entry) : entry.includes('configuration property'));
  return entries.filter(isKept).join('');
}

/** Puts an ordinary installation's paths in place of this machine's. */
function withOrdinaryPaths(text: string, root: string): string {
  return text
    .replaceAll(`${root}/flink`, '/opt/flink')
    .replaceAll(root, '/srv/job')
    .replaceAll(CACHE, '/cache')
    .replace(/\/cache\/venv\/[^/]+/g, '/opt/venv')
    .replaceAll(`${homedir()}/`, '/home/user/');
}

function excerpt(text: string, needle: string): string {
  const lines = text.trimEnd().split(/\r\n|\r|\n/);
  const hit = lines.findIndex((line) => line.includes(needle));
  const start = Math.max(0, Math.min(hit - TRACE_LINES / 2, lines.length - TRACE_LINES));
  return lines
    .slice(start, start + TRACE_LINES)
    .map((line) => `${line.slice(0, TRACE_COLUMNS)}\n`)
    .join('');
}
