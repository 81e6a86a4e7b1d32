import { describe, expect, test } from 'vitest';
import { claimOf, FLINK_CHANGE, markExplain, type Traced } from '../../scripts/corpus/explaining.js';
import { judge } from '../../scripts/corpus/outcome.js';

const finding = (message: string, ...subjects: string[]) => ({ rule: 'r', severity: 'error', message, subjects });
const traced = {
  sealed: false,
  namesCause: ({ message }) => message.includes('Codec'),
  judgeClaim: (claim) => (claim === 'com.acme:codec' ? 'right' : 'wrong'),
} as Traced;
const marked = (mode, verdict, ...findings) =>
  markExplain(traced, mode, { status: 1, findings, verdict, stderr: '', seconds: 1 });

describe('scoring explain', () => {
  const [cause, other] = [finding('Codec is absent'), finding('else')];

  test('with the jars, the cause must come first and the trace must not be denied', () => {
    expect(marked('jars', 'confirmed', cause, other)).toMatchObject({ right: true, isFalse: false });
    expect(marked('jars', 'likely', other, cause)).toMatchObject({ right: false, isFalse: false });
    expect(marked('jars', 'unrelated', cause)).toMatchObject({ right: false, isFalse: true });
  });

  test("alone, repeating the trace's class is neither right nor wrong", () => {
    expect(marked('alone', 'likely', finding('x', 'com.acme.Codec'))).toMatchObject({ right: false, isFalse: false });
    expect(marked('alone', 'likely', finding('x', 'com.acme:codec'))).toMatchObject({ right: true });
    expect(marked('alone', 'likely', finding('x', 'org.else:thing'))).toMatchObject({ isFalse: true });
    expect(claimOf(finding('it went in Flink 2.0'))).toBe(FLINK_CHANGE);
    expect(claimOf(finding('x', 'jdbc:h2'))).toBeUndefined();
  });

  test("a healthy twin's jars must not confirm the trace", () => {
    expect(marked('twin', 'confirmed', cause)).toMatchObject({ right: false, isFalse: true });
    expect(marked('twin', 'contradicted')).toMatchObject({ right: true, isFalse: false });
  });
});

test("a recorded log keeps a process's start-up lines and its failure", () => {
  const [version, classpath, tick, failure] = [
    'Starting TaskManager (Version: 1.20.1',
    ' Classpath: /cases/one/flink/lib/a.jar',
    'tick',
    'FAILED\njava.lang.NoSuchFieldError: SIZE\n\tat a.B.c(B.java:1)',
  ].map((text) => `2024-03-01 10:00:00,000 INFO  a.B - ${text}\n`);
  const run = { root: '/cases/one', status: 1, output: failure, workers: '', logs: '' };
  const { log } = judge(
    { flink: '1.20.1', fails: 'SIZE' },
    { ...run, processLogs: [tick, version + classpath + tick + failure + tick] },
  );
  expect(log).toBe(version + classpath.replace('/cases/one/flink', '/opt/flink') + failure);
});
