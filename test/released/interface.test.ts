import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch } from '../support/scratch.js';
import { flagsIn, runCommand } from './support/command.js';
import { lacking, PACKAGE, RECORDS } from './support/records.js';
import { declarationsOf, promisesOf } from './support/shapes.js';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const say = (...words) => runCommand(PACKAGE, PACKAGE, words).stdout;

describe.each(RECORDS)('what $name offered', ({ json }) => {
  const offered = json('interface.json');

  it.each(Object.keys(offered.commands))('the command %s, with its flags', (command) => {
    expect(lacking(offered.commands[command], flagsIn(say(command, '--help')))).toEqual([]);
  });

  it('the flags that need no command', () => {
    expect(lacking(offered.flags, flagsIn(say('--help')))).toEqual([]);
  });

  it('the rule ids', () => {
    const ids = JSON.parse(say('rules', '--format', 'json')).rules.map(({ id }) => id);
    expect(lacking(offered.rules, ids)).toEqual([]);
  });

  it('the fields of the JSON Schema', () => {
    const current = JSON.parse(readFileSync(manifest.exports['./report.schema.json'], 'utf8'));
    expect(lacking(promisesOf(json('report.schema.json')), promisesOf(current))).toEqual([]);
  });

  it('the exports, to a project that has installed the package', () => {
    const { name, entries, bin } = offered.package;
    const cwd = scratch();
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(PACKAGE, join(cwd, 'node_modules', manifest.name));
    const script = `for (const entry of ${JSON.stringify(entries)}) import.meta.resolve('${name}' + entry.slice(1));
      console.log(Object.keys(await import('${name}')).join())`;
    const names = execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd, encoding: 'utf8' });
    expect(lacking(offered.exports, names.trim().split(','))).toEqual([]);
    expect(lacking(bin, Object.keys(manifest.bin))).toEqual([]);
  });

  it('the exported types, field by field', () => {
    expect(lacking(offered.declarations, declarationsOf(manifest.exports['.'].types))).toEqual([]);
  });
});

it('packs every file that package.json points to, and the data', () => {
  const listing = execFileSync('npm', ['pack', '--dry-run', '--json', '--ignore-scripts'], { encoding: 'utf8' });
  const packed = JSON.parse(listing.slice(listing.indexOf('[\n')))[0].files.map(({ path }) => path);
  const entries = Object.values(manifest.exports).flatMap((to) => (typeof to === 'string' ? to : Object.values(to)));
  const wanted = [
    ...entries,
    ...Object.values(manifest.bin),
    'NOTICE',
    'dist/cli.cjs',
    'bin/package.json',
    'data/stock.pack',
    'data/jdk-api.zip',
  ];
  expect(
    lacking(
      wanted.map((path) => path.replace(/^\.\//, '')),
      packed,
    ),
  ).toEqual([]);
});
