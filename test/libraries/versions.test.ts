import { expect, it } from 'vitest';
import { compareMavenVersions, inRange, leastAccepted } from '../../src/libraries/versions.js';

it('orders versions as Maven does', () => {
  const ordered =
    '1-alpha-1 1-b2 1-beta-10 1-M1 1.0-RC1 1-SNAPSHOT 1 1-sp 1-android 1-jre 1.0.1 1.2 1.10 20240101'.split(' ');
  expect(ordered.toReversed().sort(compareMavenVersions)).toEqual(ordered);
  expect(['1.0', '1.0.0', '1.Final', '1.0.RELEASE', '1-ga'].map((each) => compareMavenVersions(each, '1'))).toEqual([
    0, 0, 0, 0, 0,
  ]);
});

it.each([
  ['[1.2,2)', '1.2 1.10 2.0-rc1'],
  ['(1.2,2]', '1.10 2.0-rc1 2.0'],
  ['[1.2]', '1.2'],
  ['(,1.0], [2,)', '1.0 2.0'],
])('%s holds %s', (range, held) => {
  expect('1.0 1.2 1.10 2.0-rc1 2.0'.split(' ').filter((version) => inRange(version, range))).toEqual(held.split(' '));
});

it('knows the least version that a declaration accepts', () => {
  expect(['1.2', '[1.3,2)', '(,2]'].map(leastAccepted)).toEqual(['1.2', '1.3', undefined]);
});
