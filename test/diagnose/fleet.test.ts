import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { stockVersions } from '../../src/cluster/stored/stock.js';
import { check } from '../../src/index.js';
import { command } from '../support/command.js';
import { BROKEN, HEALTHY, movedTo } from '../support/deployments.js';
import { connector, jobJar } from '../support/fake-flink.js';
import { jar, maven } from '../support/jar-writer.js';
import { problems, scratch } from '../support/scratch.js';

describe('a snapshot', () => {
  const taken = async (files = BROKEN) => {
    const cwd = scratch(files);
    await command(cwd, 'snapshot --flink-home flink -o prod.snapshot');
    return { cwd, bytes: readFileSync(join(cwd, 'prod.snapshot')) };
  };

  it('gives the findings of the cluster itself', async () => {
    const { cwd, bytes } = await taken();
    const elsewhere = scratch({ 'job.jar': BROKEN['job.jar'], 'prod.snapshot': bytes });
    const [ofFolder, ofSnapshot] = [
      await check({ cwd, job: 'job.jar', flinkHome: 'flink' }),
      await check({ cwd: elsewhere, job: 'job.jar', snapshot: 'prod.snapshot' }),
    ];
    expect([ofSnapshot.summary.errors, ofSnapshot.findings]).toEqual([1, ofFolder.findings]);
  });

  it('holds no secret', async () => {
    const { bytes } = await taken({
      ...BROKEN,
      'flink/conf/config.yaml': '# hunter2\ns3.secret-key: hunter2\nmy.url: https://u:hunter2@h',
    });
    const start = bytes.indexOf('\n') + 5;
    const [{ files }] = JSON.parse(gunzipSync(bytes.subarray(start, start + bytes.readUInt32BE(start - 4)))).clusters;
    const config = atob(files.find(({ path }) => path.endsWith('config.yaml')).content);
    expect([config.includes('s3.secret-key'), config.includes('hunter2')]).toEqual([true, false]);
  });

  it.each(
    Object.entries({
      'is a snapshot of format 2': (bytes) =>
        Buffer.from(bytes.toString('latin1').replace('snapshot 1', 'snapshot 2'), 'latin1'),
      'is cut off': (bytes) => bytes.subarray(0, -10),
      'is damaged': (bytes) => Buffer.concat([bytes.subarray(0, -3), Buffer.from('xyz')]),
    }),
  )('is refused when it %s', async (said, change) => {
    const { cwd, bytes } = await taken();
    writeFileSync(join(cwd, 'prod.snapshot'), change(bytes));
    await expect(check({ cwd, snapshot: 'prod.snapshot' })).rejects.toThrow(`prod.snapshot: ${said}`);
  });

  it('of format 1 opens, as does a baseline of schema 1', async () => {
    const stored = (name) => readFileSync(`fixtures/stored/${name}`);
    const cwd = scratch({ 'job.jar': BROKEN['job.jar'], s: stored('format-1.snapshot'), b: stored('baseline-1.json') });
    const { code, json } = await command(cwd, 'check job.jar --snapshot s --baseline b --format json');
    expect([code, json().findings[0]]).toMatchObject([0, { rule: 'missing-method', suppressed: { by: 'baseline' } }]);
  });
});

describe('a stock release', () => {
  const SOURCE_FUNCTION = jobJar(
    ['ldc org/apache/flink/streaming/api/functions/source/SourceFunction', 'pop'],
    maven('com.example:job:1', ['org.apache.flink:flink-clients:1.19.3:provided']),
  );

  it.each(stockVersions())('%s is clean, and has its own connectors', async (flink) => {
    expect(problems(await check({ flink, env: {} }))).toEqual([]);
    const sql =
      "CREATE TABLE t WITH ('connector' = 'filesystem', 'format' = 'json'); CREATE TABLE k WITH ('connector' = 'kafka'); INSERT INTO t SELECT * FROM k;";
    const { findings, notChecked } = await check({
      cwd: scratch({ 'q.sql': sql }),
      flink,
      env: {},
      sql: { file: 'q.sql' },
    });
    expect([
      findings.filter(({ severity }) => severity !== 'note').map(({ subjects }) => subjects[0]),
      notChecked,
    ]).toEqual([['kafka'], []]);
  });

  it('is inferred from the job, and says which patch stood in', async () => {
    const { deployment } = await check({ cwd: scratch({ 'job.jar': SOURCE_FUNCTION }), job: 'job.jar', env: {} });
    expect(deployment.assumptions.join(' ')).toMatch(
      /1\.19\.3 was inferred from the pom inside job.jar.*1\.19\.1 stands in for 1\.19\.3 \(the patch differs\)/,
    );
  });

  it('shows what an upgrade breaks', async () => {
    const { code, json } = await command(
      scratch({ 'job.jar': SOURCE_FUNCTION }),
      'diff 1.20 2.2 job.jar --format json',
    );
    expect([code, json().findings.introduced[0].rule]).toEqual([1, 'missing-class']);
  });
});

const FLEET = { ...BROKEN, ...movedTo('new', HEALTHY), 'new/lib/acme.jar': jar(connector('com/acme/Factory', 'acme')) };

it('audits every cluster that can be read, and lists the drift', async () => {
  const { code, json } = await command(scratch(FLEET), 'audit flink gone new --format json');
  expect(code).toBe(2);
  expect(json().clusters).toMatchObject([
    {
      added: ['codec-1.0.jar', 'codec-2.0.jar'],
      missing: expect.arrayContaining(['flink-json']),
      summary: { warnings: 1 },
    },
    { failure: 'gone: no such file or folder' },
    { connectors: ['acme'], summary: { warnings: 0 } },
  ]);
  expect(json().libraries.filter(({ drifts }) => drifts)).toEqual([
    { name: 'com.acme:codec', versions: [['1.0', '2.0'], [], ['2.0']], drifts: true },
  ]);
});

it('fails a diff only for what the change introduces', async () => {
  const cwd = scratch({ ...FLEET, 'new/lib/a.jar': BROKEN['flink/lib/codec-2.0.jar'] });
  const { code, json } = await command(cwd, 'diff flink new job.jar --format json');
  expect([code, json().findings.resolved[0].rule]).toEqual([0, 'missing-method']);
  expect(json().winners).toEqual([{ name: 'com.acme', old: 'codec-1.0.jar', new: 'a.jar' }]);
  expect((await command(cwd, 'diff new flink job.jar')).code).toBe(1);
});
