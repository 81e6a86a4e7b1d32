import { describe, expect, it } from 'vitest';
import { command } from '../support/command.js';
import { connector, flinkHome, jobJar } from '../support/fake-flink.js';
import { jar } from '../support/jar-writer.js';
import { problems, scratch } from '../support/scratch.js';

const run = (words, files = {}) => command(scratch({ ...flinkHome(), ...files }), `check --format json ${words}`);
const RUNTIME =
  'invokestatic com/amazonaws/services/kinesisanalytics/runtime/KinesisAnalyticsRuntime.getApplicationProperties()Ljava/util/Map;';

it('tells a job that needs what a service supplies of the flag', async () => {
  const files = { 'job.jar': jobJar([RUNTIME, 'pop']) };
  expect((await run('job.jar --flink-home flink', files)).json().findings[0].fixes[0].description).toContain(
    '--managed aws',
  );
  const report = (await run('--flink-home flink --managed aws -Dstate.checkpoints.dir=s3://a job.jar', files)).json();
  expect([problems(report), report.deployment.assumptions.join()]).toEqual([[], expect.stringContaining('Amazon')]);
});

it('still misses what the service does not supply', async () => {
  const files = { 'job.jar': jobJar(['invokestatic com/amazonaws/services/s3/Client.open()V']) };
  expect(problems((await run('job.jar --flink-home flink --managed aws', files)).json())).toEqual([
    'error missing-class',
  ]);
});

describe("a service's Python zip", () => {
  const script = `from pyflink.table import TableEnvironment
t = TableEnvironment.create()
t.execute_sql("CREATE TABLE t WITH ('connector' = 'acme')")
t.execute_sql("SELECT * FROM t")`;
  const files = (options) => ({
    'flink/opt/flink-python-1.20.1.jar': jar({}),
    'app.zip': jar({ 'main.py': script, 'lib/all.jar': jar(connector('com/acme/Factory', 'acme')) }),
    'p.json': JSON.stringify([{ PropertyGroupId: 'kinesis.analytics.flink.run.options', PropertyMap: options }]),
  });
  const WORDS = 'app.zip --flink-home flink --managed aws';

  it('has its script checked with the jar that the properties name', async () => {
    const found = async (options) => problems((await run(`${WORDS} --app-properties p.json`, files(options))).json());
    expect(await found({ python: 'main.py', jarfile: 'lib/all.jar' })).toEqual([]);
    expect(await found({ python: 'main.py' })).toEqual(['error missing-factory']);
  });

  it('needs those properties', async () => {
    expect((await run(WORDS, files({}))).stderr).toContain('--app-properties');
  });
});

it.each([
  ['', ['warning missing-file-system']],
  [' --plugin s3-fs-hadoop', []],
  [' --plugin flink-s3-fs-presto', []],
])('enables a plugin on a stock release with "%s"', async (flag, expected) => {
  expect(problems((await run(`--flink 1.20 -Dstate.savepoints.dir=s3://a${flag}`)).json())).toEqual(expected);
});

it('refuses a plugin that Flink does not ship', async () => {
  expect((await run('--flink 1.20 --plugin s4')).stderr).toContain('flink-s3-fs-presto');
});
