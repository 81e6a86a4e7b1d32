import { SQL_CLIENT_ERROR, THROWABLE } from '../outcome.js';
import type { Label } from './seeds.js';

export interface LocalRun {
  /** Null after a time-out. */
  status: number | null;
  output: string;
}

const SETUP_FAILED = 99;
const KILLED = 137;
const LINKAGE =
  /^java\.lang\.(?:ClassNotFoundException|NoClassDefFoundError|NoSuch(?:Method|Field)(?:Error|Exception)|(?:AbstractMethod|IllegalAccess|IncompatibleClassChange|Instantiation|Linkage|UnsupportedClassVersion|Verify)Error|ClassCastException)\b/;
const BUSY_MACHINE = /OutOfMemoryError|BindException|Timeout\w*Exception|timed out|No space left|ConnectException/;
const CLASS_NAME = /(?:[a-z_][\w]*[./])+[A-Z][\w$]*/g;
const FRAMES_KEPT = 14;
const TRACE_LINES = 140;
const TRACE_COLUMNS = 600;

/** What a run says about its deployment. */
export function labelOf({ status, output }: LocalRun, prints = 'JOB-OK'): Label {
  if (status === null) return { dropped: 'timed out' };
  if (status === SETUP_FAILED || status === KILLED) return { dropped: `the harness ended with ${status}` };
  if (status === 0 && !SQL_CLIENT_ERROR.test(output) && printed(output, prints)) return { runs: true };
  const causes = [...output.matchAll(THROWABLE)].map(([, cause = '']) => cause);
  const linkage = causes.findLast((cause) => LINKAGE.test(cause));
  if (!linkage && causes.some((cause) => BUSY_MACHINE.test(cause)))
    return { dropped: 'time, memory or a port ran out' };
  const thrown = linkage ?? causes.at(-1);
  if (!thrown) return { runs: false, thrown: status === 0 ? 'a wrong result' : `exit code ${status}` };
  return { runs: false, thrown: ordinaryPaths(thrown).slice(0, 300), thrownClass: thrownClassOf(thrown) };
}

/** A busy machine can cause a time-out, a wrong result or a library's own exception, but never a linkage error. */
export function isCertain(label: Label): boolean {
  return 'runs' in label && (label.runs || LINKAGE.test(label.thrown));
}

/** The SQL client echoes its script, where the word stands in quotes. */
function printed(output: string, word: string): boolean {
  return output.replaceAll(`'${word}'`, '').includes(word);
}

/**
 * The class that a linkage error is about, or a library's own exception. The JDK's and Flink's exceptions say nothing
 * about the cause, so a finding earns nothing by naming one.
 */
export function thrownClassOf(thrown: string): string | undefined {
  const [type = ''] = thrown.split(':');
  if (!LINKAGE.test(thrown)) return /^(?:javax?|org\.apache\.flink)\./.test(type) ? undefined : type;
  const message = thrown.replace(/^(?:java\.lang\.\w+: )+/, '');
  const owner = /([\w.$]+)\.[\w$<>]+\(/.exec(message)?.[1];
  const named = type.includes('NoSuchMethod') && owner ? [owner] : (message.match(CLASS_NAME) ?? []);
  return named.map((name) => name.replaceAll('/', '.')).find((name) => !name.startsWith('java.'));
}

function ordinaryPaths(text: string): string {
  return text.replace(/\/srv\/(flink\b)?/g, (_, flink) => (flink ? '/opt/flink' : '/srv/job/'));
}

/** The end of the output, with the first frames of each cause. */
export function traceOf(output: string): string {
  let frames = 0;
  const lines = ordinaryPaths(output)
    .trimEnd()
    .split(/\r\n|\r|\n/)
    .filter((line) => {
      frames = /^\s+at /.test(line) ? frames + 1 : 0;
      return frames <= FRAMES_KEPT;
    });
  return lines
    .slice(-TRACE_LINES)
    .map((line) => `${line.slice(0, TRACE_COLUMNS)}\n`)
    .join('');
}
