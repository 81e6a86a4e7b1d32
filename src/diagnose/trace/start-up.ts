import { splitClassPath } from '../../cluster/cluster.js';

/** What a Flink process logs of itself as it starts. */
export interface StartUp {
  /** As the log names it, such as `TaskManager`. */
  process?: string;
  flink?: string;
  java?: number;
  settings: Record<string, string>;
  /** The entries of the `Classpath:` line, as the process had them. */
  classpath: string[];
}

export const START_UP_LINE = /Class[pP]ath: |\(Version: | JVM: |Loading (?:dynamic )?configuration property: /;
const HIDDEN_VALUE = /^\*+$/;

/** A log may hold several starts, and the first counts. */
export function noteStartUp(startUp: StartUp, line: string): void {
  const [, process, flink] = /Starting (.{1,80}?) \(Version: ([12]\.\d+(?:\.\d+)?)/.exec(line) ?? [];
  startUp.process ??= process;
  startUp.flink ??= flink;
  // The specification's version, then the virtual machine's own: `1.8/25.392-b08` or `17/17.0.9+9`.
  const java = / JVM: .{1,200} - (?:1\.)?(\d+)\//.exec(line)?.[1];
  if (java) startUp.java ??= Number(java);
  const [, key, value = ''] = /Loading (?:dynamic )?configuration property: ([\w.-]+), (.*)/.exec(line) ?? [];
  if (key && !HIDDEN_VALUE.test(value)) startUp.settings[key] = value.trim();
  const classpath = /\bClass[pP]ath: (\S*\.jar\S*)/.exec(line)?.[1];
  if (classpath && startUp.classpath.length === 0) startUp.classpath = splitClassPath(classpath);
}
