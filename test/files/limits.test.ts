import { describe, expect, it } from 'vitest';
import { fitsRange } from '../../src/job/python/requirements.js';
import { classFile } from '../support/class-writer.js';
import { HEALTHY } from '../support/deployments.js';
import { jobJar, MAIN } from '../support/fake-flink.js';
import { jar, manifest } from '../support/jar-writer.js';
import { gbk, utf16, withBom } from '../support/odd-texts.js';
import { MAIN_CLASS, READABLE, UNREADABLE } from '../support/odd-zips.js';
import { running } from '../support/rule-cases.js';
import { checkFiles, problems } from '../support/scratch.js';

const withCodec = (bytes) =>
  checkFiles({ ...HEALTHY, 'flink/lib/codec-2.0.jar': jar({ 'com/acme/Codec.class': bytes }) });

describe('one class costs only that class', () => {
  it.each([
    ['cut off', classFile('com/acme/Codec', running()).subarray(0, 40)],
    ['inflation is over the limit of 200 times', Buffer.alloc(20 << 20)],
    ['size is over the limit of 64 MB', Buffer.alloc(65 << 20)],
  ])('when it is %s', async (why, bytes) => {
    const report = await withCodec(bytes);
    expect([problems(report), report.notChecked]).toEqual([
      [],
      [{ what: 'flink/lib/codec-2.0.jar!/com/acme/Codec.class', why: expect.stringContaining(why) }],
    ]);
  });
});

it('refuses YAML whose aliases multiply', async () => {
  const levels = Array.from({ length: 12 }, (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(9)}]`);
  const text = ['a0: &a0 [x]', ...levels].join('\n');
  await expect(checkFiles({ ...HEALTHY, 'flink/conf/config.yaml': text })).rejects.toThrow(/config.yaml: .*alias/);
  await expect(checkFiles({ ...HEALTHY, 'k.yaml': text }, { k8s: 'k.yaml' })).rejects.toThrow(/k.yaml: .*alias/);
});

it('expands no XML entity, and no property that holds itself', async () => {
  const entities = Array.from({ length: 12 }, (_, i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(9)}">`).join('');
  const pom = `<!DOCTYPE project [<!ENTITY e0 "x">${entities}]><project><name>&e12;</name><properties><v>\${v}\${v}</v></properties>
    <dependencies><dependency><groupId>g</groupId><artifactId>a</artifactId><version>\${v}</version></dependency></dependencies></project>`;
  expect((await checkFiles({ ...HEALTHY, 'pom.xml': pom }, { pom: 'pom.xml' })).notChecked).toMatchObject([
    { what: 'g:a at pom.xml:2' },
  ]);
});

it('gives a finding without its line when only the debug data of a class is damaged', async () => {
  const job = classFile('com/example/Job', { methods: { [MAIN]: ['line 3', 'invokestatic com/acme/Absent.run()V'] } });
  // The name of the line table: it precedes the length 6, one row, and that row's offset 0 and line 3.
  job.writeUInt16BE(0x7fff, job.indexOf(Buffer.from([0, 0, 0, 6, 0, 1, 0, 0, 0, 3])) - 2);
  const files = { ...manifest({ 'Main-Class': 'com.example.Job' }), 'com/example/Job.class': job };
  const { findings } = await checkFiles({ ...HEALTHY, 'job.jar': jar(files) });
  expect(findings.map(({ rule, path }) => [rule, path[0].line])).toEqual([['missing-class', undefined]]);
});

it('lets a version with an endless number fit', () => {
  expect([fitsRange('3.9', `<${'9'.repeat(400)}`), fitsRange('3.9', '<3.8')]).toEqual([true, false]);
});

it('follows a chain of 20,000 calls', async () => {
  const chain = Object.fromEntries(
    Array.from({ length: 20_000 }, (_, i) => [`org/deep/C${i}`, running(`invokestatic org/deep/C${i + 1}.run()V`)]),
  );
  const { findings } = await checkFiles({ ...HEALTHY, 'job.jar': jobJar(['invokestatic org/deep/C0.run()V'], chain) });
  expect([findings[0].subjects[0], findings[0].path.length]).toEqual(['org.deep.C20000', 41]);
});

it.each([
  [101, ['library code behind many conditions']],
  [1, []],
])('says whether it left out remote code, among %i thousand reached methods', async (length, expected) => {
  const thousand = Array.from({ length: 1000 }, (_, i) => `m${i}()V`);
  const large = (i) => ({
    methods: {
      ...Object.fromEntries(thousand.map((name) => [`static ${name}`, []])),
      'static run()V': [
        ...thousand.map((name) => `invokestatic org/deep/C${i}.${name}`),
        `invokestatic org/deep/C${i + 1}.run()V`,
      ],
    },
  });
  const sometimes = (...code) => running('invokestatic org/deep/Flags.isOn()Z', 'ifeq end', ...code, 'end:');
  const remote = (i) => [`org/deep/C${length + i}`, sometimes(`invokestatic org/deep/C${length + i + 1}.run()V`)];
  const job = jobJar(['invokestatic org/deep/C0.run()V'], {
    ...Object.fromEntries(Array.from({ length }, (_, i) => [`org/deep/C${i}`, large(i)])),
    ...Object.fromEntries(Array.from({ length: 20 }, (_, i) => remote(i))),
    [`org/deep/C${length + 20}`]: running(),
    'org/deep/Flags': { methods: { 'static native isOn()Z': undefined } },
  });
  const { notChecked } = await checkFiles({ ...HEALTHY, 'job.jar': job });
  expect(notChecked.map(({ what }) => what)).toEqual(expected);
});

describe('the class of a jar as it is found', () => {
  const isLoaded = async (make) => {
    const files = { ...HEALTHY, 'job.jar': jobJar([`ldc ${MAIN_CLASS}`, 'pop']), 'flink/lib/odd.jar': await make() };
    const { summary, notChecked } = await checkFiles(files);
    return summary.errors + notChecked.length === 0;
  };
  it.each(Object.entries(READABLE))('is read: %s', async (_, make) => {
    expect(await isLoaded(make)).toBe(true);
  });
  it.each(Object.entries(UNREADABLE))('is not read, as by the JVM: %s', async (_, make) => {
    expect(await isLoaded(make)).toBe(false);
  });
});

describe.each(
  Object.entries({
    'a byte-order mark': withBom,
    'UTF-16': utf16,
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    GBK: (text) => gbk(...text.split('?!')),
  }),
)('with %s', (_, save) => {
  it('SQL and a pom give the same findings', async () => {
    const sql = "-- ?!\nCREATE CATALOG c WITH ('type' = 'x');";
    const pom =
      '<project><!-- ?! -->\n<dependencies><dependency><groupId>junit</groupId><artifactId>junit</artifactId><version>4</version></dependency></dependencies></project>';
    const findings = async (change) =>
      (
        await checkFiles(
          { ...HEALTHY, 'job.jar': undefined, 'query.sql': change(sql), 'pom.xml': change(pom) },
          { pom: 'pom.xml' },
        )
      ).findings;
    const clean = await findings(String);
    expect([clean.length, await findings(save)]).toEqual([2, expect.arrayContaining(clean)]);
  });
});
