import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { sortedLikeLib } from '../../src/cluster/lib-order.js';
import { scratch } from '../support/scratch.js';
import { randomInputs, times } from './support/random.js';

it.each(['en_US.UTF-8', 'C.UTF-8'])('orders lib/ as `sort` does under %s', (locale) => {
  const LOCPATH = scratch();
  if (locale.startsWith('en')) execFileSync('localedef', ['-i', 'en_US', '-f', 'UTF-8', join(LOCPATH, locale)]);
  const part = (pick) =>
    pick('a', 'A', 'b', 'B', 'json', 'z', '1', '10', '2', '-', '-', '_', '.', '/', '+', ' ', '~', '$', 'é');
  const drawn = randomInputs(3000, (pick) => `/lib/${times(pick(1, 2, 3, 4, 5), () => part(pick)).join('')}.jar`);
  // Not modelled: how glibc breaks a tie between names with digits that differ only in punctuation, case or accents.
  const tieOf = (path) =>
    /[\d$]/.test(path)
      ? path
          .normalize('NFD')
          .toLowerCase()
          .replace(/[^a-z\d$]/g, '')
      : path;
  const paths = [...new Map(drawn.map((path) => [tieOf(path), path])).values()];
  const env = { PATH: process.env.PATH, LOCPATH, LC_ALL: locale };
  const sorted = execFileSync('sort', { input: `${paths.join('\n')}\n`, env, encoding: 'utf8', maxBuffer: 2 ** 30 })
    .trimEnd()
    .split('\n');
  const ours = sortedLikeLib(paths, env);
  const misplaced = sorted.flatMap((path, i) => (path === ours[i] ? [] : `${path} <> ${ours[i]}`));
  console.log(`${locale}: ${paths.length} paths, ${misplaced.length} differences`);
  expect(misplaced.slice(0, 10)).toEqual([]);
});
