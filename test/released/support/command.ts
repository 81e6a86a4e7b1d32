import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

/** Runs the built command of a package as a user would, with no installation named by the environment. */
export function runCommand(packageFolder: string, cwd: string, words: string[]) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [join(packageFolder, 'bin/flink-inspect.js'), ...words],
    { cwd, env: {}, input: '', encoding: 'utf8', maxBuffer: 2 ** 30 },
  );
  return { code: status, stdout, stderr };
}

/** The commands that `--help` lists. */
export function commandsIn(help: string): string[] {
  const list = /^Commands:\n(.*?)\n\n/ms.exec(help)[1];
  return [...list.matchAll(/^ {2}([a-z]\S*)/gm)].map(([, name]) => name);
}

/** Each spelling that a `--help` lists, followed by ` VALUE` if it takes one. */
export function flagsIn(help: string): string[] {
  return [...help.matchAll(/^ {2}(-[\w-]+(?:, -[\w-]+)*)( [A-Z]\S*)?/gm)].flatMap(([, spellings, value]) =>
    spellings.split(', ').map((spelling) => spelling + (value ? ' VALUE' : '')),
  );
}
