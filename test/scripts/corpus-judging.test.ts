import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CACHE } from '../../scripts/corpus/cache.js';
import { parseFamily } from '../../scripts/corpus/cases.js';
import { byLot, firstFix, withFix } from '../../scripts/corpus/fix.js';
import { judge } from '../../scripts/corpus/outcome.js';
import { mark, tally } from '../../scripts/corpus/score.js';

const [failing, healthy] = parseFamily(
  '/f',
  `flink = "1.20.1"
[case.failing]
fails = "NoSuchMethodError"
blames = ["com.acme.Codec", "'kafka'"]
config.kept = "yes"
[case.healthy]`,
);

const error = (message, more = {}) => ({ rule: 'r', severity: 'error', message, ...more });
const cause = error('com/acme/Codec lacks a method');
const other = error('something else');
const warning = { ...cause, severity: 'warning' };
const marked = (one, findings, status) => mark(one, { findings, status, stderr: '', seconds: 1 });

describe('scoring', () => {
  test.each([
    ['the cause, spelt with slashes', [cause], 1, true],
    ['the cause as the fifth error', [other, other, other, other, cause], 1, true],
    ['a quoted blame in backticks', [error('no factory for `kafka`')], 1, true],
    ['a quoted blame as a whole subject', [error('no factory', { subjects: ['kafka'] })], 1, true],
    ['a quoted blame inside a longer name', [error('x', { jars: ['kafka-clients.jar'] })], 1, false],
    ['the cause among six errors', [cause, other, other, other, other, other], 1, false],
    ['the cause as a warning', [other, warning], 1, false],
    ['the cause with exit code 0', [cause], 0, false],
    ['no report', undefined, 1, false],
  ])('a failing case, given %s', (_, findings, status, right) => {
    expect(marked(failing, findings, status).right).toBe(right);
  });

  test.each([
    ['a warning', [warning], 0, true],
    ['an error', [other], 1, false],
    ['exit code 2', [], 2, false],
    ['no report', undefined, 0, false],
  ])('a healthy case, given %s', (_, findings, status, right) => {
    expect(marked(healthy, findings, status).right).toBe(right);
  });

  test('the tally counts failing and healthy cases apart', () => {
    const marks = [
      ...[[cause], [other, cause], [other]].map((findings) => marked(failing, findings, 1)),
      marked(healthy, [warning], 0),
      marked(healthy, [other], 1),
    ];
    expect(tally(marks)).toBe('caught 2/3 (cause first in 1), false alarms 1/2 (median 0.5 warnings), median 1.0 s');
  });
});

describe('a run on Flink', () => {
  const root = join(CACHE, 'case/1');
  const run = (more) => ({ root, status: 0, output: '', workers: '', logs: '', ...more });

  test.each([
    [{ workers: 'JOB-OK' }, true],
    [{ output: 'done' }, false],
    [{ output: 'JOB-OK', status: 1 }, false],
    [{ output: 'Flink SQL> \u001b[31m[ERROR] Could not execute\nJOB-OK' }, false],
  ])('%j agrees with a healthy label: %s', (left, agrees) => {
    expect(judge(healthy.recipe, run(left)).agrees).toBe(agrees);
  });

  test.each([
    [{ status: 1, logs: 'NoSuchMethodError' }, true],
    [{ status: 1, output: 'OutOfMemoryError' }, false],
    [{ output: 'JOB-OK', logs: 'NoSuchMethodError' }, false],
  ])('%j agrees with a failing label: %s', (left, agrees) => {
    expect(judge(failing.recipe, run(left)).agrees).toBe(agrees);
  });

  test('the trace is the text around the failure, with ordinary paths', () => {
    const failure = `NoSuchMethodError ${root}/flink/lib ${root}/job.jar ${CACHE}/venv/pyflink-1/bin`;
    const output = `${'before\n'.repeat(1000)}${failure}\n${'after\n'.repeat(1000)}`;
    const lines = judge(failing.recipe, run({ status: 1, output })).trace.split('\n');
    expect(lines).toHaveLength(301);
    expect(lines[150]).toBe('NoSuchMethodError /opt/flink/lib /srv/job/job.jar /opt/venv/bin');
  });
});

describe('fixing', () => {
  const edits = [
    { op: 'remove', path: 'flink/lib/old copy.jar' },
    { op: 'move', from: 'flink/opt/a.jar', to: 'flink/plugins/a/a.jar' },
    { op: 'set', key: 'classloader.resolve-order', value: 'child-first' },
  ];

  test("applies the edits of the first error's first fix", () => {
    const fixed = withFix(failing, firstFix([warning, error('x', { fixes: [{ edits }, {}] })]));
    expect(fixed.healthy).toBe(true);
    expect(fixed.recipe.fails).toBeUndefined();
    expect(fixed.recipe.config).toEqual({ kept: 'yes', 'classloader.resolve-order': 'child-first' });
    expect(fixed.recipe.prepare.split('\n').slice(2)).toEqual([
      "rm -r 'flink/lib/old copy.jar'",
      'mkdir -p "$(dirname flink/plugins/a/a.jar)" && mv flink/opt/a.jar flink/plugins/a/a.jar',
    ]);
  });

  test("takes no later error's fix", () => {
    expect(firstFix([other, error('x', { fixes: [{ edits }] })])).toBeUndefined();
    expect(firstFix([error('x', { fixes: [{}, { edits }] })])).toBeUndefined();
  });

  test('works the edits of a build into the recipe, and those of a launch into the command', () => {
    const job = { bundle: ['g:a:1 !h:* !i:j', 'g:b:1'], provided: ['g:c:1'], minimize: true };
    const build = [
      { op: 'drop-exclusion', artifact: 'h:*', from: 'g:a' },
      { op: 'pin', artifact: 'g:a:2' },
      { op: 'pin', artifact: 'g:d:3' },
      { op: 'scope', artifact: 'g:c:1', scope: 'compile' },
      { op: 'first', artifact: 'g:b:1' },
      { op: 'no-minimize' },
    ];
    const launch = [
      { op: 'flag', flag: '-c', value: 'a.B' },
      { op: 'java', release: 21 },
    ];
    const { recipe, java } = withFix({ ...failing, recipe: { job, args: ['-c', 'x.Y', '-d'] } }, { build, launch });
    expect(recipe.job).toEqual({
      bundle: ['g:b:1', 'g:a:2 !i:j', 'g:c:1'],
      provided: [],
      pin: ['g:d:3'],
      minimize: false,
    });
    expect([recipe.args, java]).toEqual([['-c', 'a.B', '-d'], 21]);
  });

  test('draws an order that depends on the seed alone', () => {
    const items = [...'abcdefgh'].map((name) => ({ name }));
    expect(byLot(items.toReversed(), 1)).toEqual(byLot(items, 1));
    expect(byLot(items, 2)).not.toEqual(byLot(items, 1));
  });
});
