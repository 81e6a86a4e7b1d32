import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Case } from './cases.js';
import { caseFolder, launcherArguments } from './deployment.js';
import { glob } from './glob.js';
import { inspect } from './inspector.js';
import { artifactFolder } from './maven.js';
import { judge, type Outcome } from './outcome.js';
import { NAMESPACES } from './real-flink.js';
import { javaHome } from './runtimes.js';
import { CorpusError, shellLine, shellWord } from './shell.js';
import { hadoopXml } from './yarn-layout.js';

const SCRIPT = fileURLToPath(new URL('yarn.sh', import.meta.url));
const SERVERS = ['yarn-server-resourcemanager', 'yarn-server-nodemanager', 'client'];
const QUICK_JVM = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData';
const SECONDS_ALLOWED = 400;

function writeClusterSettings(work: string): void {
  const link = (name: string): [string, string] => [`fs.viewfs.mounttable.lab.link./${name}`, `file://${work}/${name}`];
  const core = {
    'fs.defaultFS': 'viewfs://lab',
    'hadoop.tmp.dir': join(work, 'tmp'),
    ...Object.fromEntries(['remote', 'staging'].map(link)),
  };
  const yarn = {
    'yarn.resourcemanager.hostname': '127.0.0.1',
    'yarn.resourcemanager.scheduler.class':
      'org.apache.hadoop.yarn.server.resourcemanager.scheduler.fifo.FifoScheduler',
    'yarn.resourcemanager.nodemanagers.heartbeat-interval-ms': 300,
    'yarn.nodemanager.hostname': '127.0.0.1',
    'yarn.nodemanager.log-dirs': join(work, 'logs'),
    'yarn.nodemanager.env-whitelist': 'JAVA_HOME,HADOOP_CONF_DIR,PATH,LANG,AWS_EC2_METADATA_DISABLED',
    'yarn.nodemanager.container-monitor.enabled': false,
    'yarn.nodemanager.pmem-check-enabled': false,
    'yarn.nodemanager.vmem-check-enabled': false,
    'yarn.nodemanager.disk-health-checker.enable': false,
  };
  for (const folder of ['etc', 'client', 'staging']) mkdirSync(join(work, folder));
  for (const folder of ['etc', 'client']) writeFileSync(join(work, folder, 'core-site.xml'), hadoopXml(core));
  writeFileSync(join(work, 'etc/yarn-site.xml'), hadoopXml(yarn));
}

/** Settings that every run needs, and that have no bearing on the class path. */
function runSettings(work: string): string[] {
  const settings = {
    'restart-strategy.type': 'none',
    'yarn.staging-directory': 'viewfs://lab/staging',
    'yarn.properties-file.location': join(work, 'tmp'),
    'env.java.opts.jobmanager': QUICK_JVM,
    'env.java.opts.taskmanager': QUICK_JVM,
  };
  return Object.entries(settings).map(([key, value]) => `${key}=${value}`);
}

function caseCommands(one: Case, root: string, work: string): string {
  const [action = 'run', ...words] = launcherArguments(one, root);
  const settings = runSettings(work).flatMap((setting) => [words.includes('yarn-cluster') ? '-yD' : '-D', setting]);
  const submit = shellLine(['flink/bin/flink', action, ...settings]);
  if (one.run !== 'yarn-session') return `${submit} ${shellLine(words)} && await_applications`;
  const start = shellLine(['flink/bin/yarn-session.sh', '-d', ...settings]);
  return `${start} && ${submit} -Dyarn.application.id=$(live_applications) ${shellLine(words)}`;
}

/** The names of the jars on a class path. A `*` gives its jars in no promised order, so Hadoop's are sorted. */
function jarNames(entries: string[], isHadoop: (entry: string) => boolean): string[] {
  const jars = entries.filter((entry) => entry.endsWith('.jar'));
  const start = jars.findIndex(isHadoop);
  const names = jars.map((entry) => basename(entry));
  return start < 0 ? names : [...names.slice(0, start), ...names.slice(start).sort()];
}

/** Compares the inspector's class path with the `Classpath:` line of each container, entry by entry. */
function withClassPaths(outcome: Outcome, one: Case, root: string, logs: string[]): Outcome {
  const lines = logs.flatMap((log) => / Classpath: (.*)/.exec(log)?.[1] ?? []);
  if (lines.length === 0) return outcome;
  const isHadoop = (entry: string): boolean => entry.startsWith(root);
  const report = join(resultsOf(one, root), 'report.json');
  inspect(one, ['check', '-o', report]);
  const loaders: { id: string; jars: string[] }[] = JSON.parse(readFileSync(report, 'utf8')).graph.loaders;
  const system = loaders.find(({ id }) => id === 'system');
  const ours = jarNames(system?.jars ?? [], isHadoop);
  for (const theirs of lines.map((line) => jarNames(line.split(':'), isHadoop))) {
    const at = [...theirs, undefined].findIndex((name, i) => name !== ours[i]);
    if (at >= 0)
      return { agrees: false, summary: `entry ${at + 1} of a container is ${theirs[at]}, and ours is ${ours[at]}` };
  }
  return {
    ...outcome,
    summary: `${outcome.summary} [${lines.length} containers, ${ours.length} jars each, as modelled]`,
  };
}

/** Cases that differ only in their arguments share a folder. */
function resultsOf(one: Case, root: string): string {
  return join(root, 'flink/log', basename(one.name));
}

function outcomeOf(one: Case, root: string): Outcome {
  const read = (pattern: string): string[] =>
    glob(resultsOf(one, root), pattern).map((file) => readFileSync(file, 'utf8'));
  const [output, workers] = ['output.txt', 'container*.out'].map((pattern) => read(pattern).join('')) as [
    string,
    string,
  ];
  const logs = read('container*.log');
  const status = Number(read('status.txt')[0] ?? Number.NaN);
  return withClassPaths(
    judge(one.recipe, { root, status, output, workers, logs: logs.join(''), processLogs: logs }),
    one,
    root,
    logs,
  );
}

/** Runs cases on one real YARN, which is slow to start, and compares what happens with their labels. */
export function runOnYarn(cases: Case[]): Map<Case, Outcome> {
  if (cases.length === 0) return new Map();
  const work = mkdtempSync(join(tmpdir(), 'yarn-'));
  writeClusterSettings(work);
  const runs = cases.map((one) => {
    const root = caseFolder(one);
    const results = resultsOf(one, root);
    rmSync(results, { recursive: true, force: true });
    mkdirSync(results);
    const run = shellLine([
      'run_case',
      results,
      String(one.recipe.timeout ?? SECONDS_ALLOWED),
      caseCommands(one, root, work),
    ]);
    return `(cd ${shellWord(root)} && export HADOOP_CLASSPATH="$PWD/etc:$PWD/hadoop/*" && ${run})`;
  });
  const jars = [
    ...SERVERS.map((name) => `+org.apache.hadoop:hadoop-${name}:3.3.6`),
    'org.apache.hadoop:hadoop-yarn-server-timelineservice:3.3.6',
  ];
  const script = [
    'ip link set lo up; hostname localhost',
    `. ${shellWord(SCRIPT)}`,
    'start_yarn || exit 99',
    ...runs,
    'exit 0',
  ];
  const env = {
    PATH: process.env.PATH,
    HOME: work,
    USER: userInfo().username,
    LANG: 'C.UTF-8',
    JAVA_HOME: javaHome(17),
    JVM_ARGS: QUICK_JVM,
    AWS_EC2_METADATA_DISABLED: 'true',
    HADOOP_CONF_DIR: join(work, 'client'),
    YARN_WORK: work,
    YARN_JARS: jars.map((spec) => join(artifactFolder(spec), '*')).join(':'),
  };
  const { status, stdout, error } = spawnSync('unshare', [...NAMESPACES, 'bash', '-c', script.join('\n')], {
    env,
    encoding: 'utf8',
  });
  rmSync(work, { recursive: true, force: true });
  if (status !== 0) throw new CorpusError(`YARN did not start: ${error?.message ?? stdout}`);
  return new Map(cases.map((one) => [one, outcomeOf(one, caseFolder(one))]));
}
