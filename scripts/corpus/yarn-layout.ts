import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Case } from './cases.js';

/** Stands for HDFS: Flink takes any scheme but `file` for a remote one. It leads to the case's `remote/` folder. */
export const REMOTE = 'viewfs://lab/remote';

export function isOnYarn({ run }: Case): boolean {
  return run.startsWith('yarn-');
}

export function hadoopXml(properties: Record<string, string | number | boolean>): string {
  const rows = Object.entries(properties).map(
    ([name, value]) => `  <property><name>${name}</name><value>${value}</value></property>\n`,
  );
  return `<configuration>\n${rows.join('')}</configuration>\n`;
}

/**
 * The yarn-site.xml that gives the containers the jars of `hadoop/`. A recipe's `prepare` may change it.
 * It names its own folder, since the JobManager reads it again to start the TaskManagers.
 */
export function layOutYarn(root: string): void {
  mkdirSync(join(root, 'etc'));
  const site = {
    'yarn.resourcemanager.hostname': '127.0.0.1',
    'yarn.application.classpath': `${root}/etc,${root}/hadoop/*`,
  };
  writeFileSync(join(root, 'etc/yarn-site.xml'), hadoopXml(site));
}

/** The words after `flink`. A recipe that starts with an action of its own has said all but the jar. */
export function yarnWords({ run, recipe }: Case, args: string[]): string[] {
  if (args[0]?.startsWith('run')) return args;
  return [run === 'yarn-application' && recipe.flink.startsWith('1.') ? 'run-application' : 'run', '-t', run, ...args];
}

export function yarnInspectorArguments(root: string): string[] {
  return [
    '--hadoop-classpath',
    'etc:hadoop/*',
    ...(existsSync(join(root, 'remote')) ? ['--mount', `${REMOTE}=remote`] : []),
  ];
}
