import type * as V8 from 'node:v8';
import { reasonOf } from '../files/input-error.js';
import { requirePackage } from '../files/package-data.js';
import type { Host } from './host.js';
import { run } from './program.js';

const { argv, env, stdout, stderr } = process;

// A reader that has seen enough, such as `head`, closes the pipe. That is no failure, and the exit code stands.
stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  stderr.write(`flink-inspect: standard output: ${reasonOf(error)}\n`);
  process.exit(2);
});
stderr.on('error', () => undefined);

/**
 * A check runs much code for a few seconds. V8's optimising compiler would take a whole core for that, and finish
 * late; with less inlining it is done in half the time.
 */
function tuneCompiler(): void {
  (requirePackage('node:v8') as typeof V8).setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
}

const host: Host = {
  cwd: process.cwd(),
  env,
  stdin: { [Symbol.asyncIterator]: () => process.stdin[Symbol.asyncIterator]() },
  stdout,
  stderr,
  beforeWork: tuneCompiler,
};

void run(argv.slice(2), host).then((code) => {
  process.exitCode = code;
});
