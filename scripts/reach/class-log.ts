import { readFileSync } from 'node:fs';
import { loadedClassNames } from '../../src/job/class-log.js';
import { loadedLog } from '../corpus/lot/local-flink.js';
import type { Seed } from '../corpus/lot/seeds.js';

/** Flink has its own copies of some libraries, and that it loads those says nothing of the job. */
const OF_FLINK = /source: \S*(\/flink\/(lib|opt|plugins)\/|\/flink-rpc-akka|\/flink-table-planner)/;

/** The classes that the unchanged seed loads from elsewhere than Flink's jars, in load order. */
export function loadedByJob(seed: Seed): string[] {
  const lines = readFileSync(loadedLog(seed), 'utf8').split('\n');
  return loadedClassNames(lines.filter((line) => !OF_FLINK.test(line)).join('\n'));
}
