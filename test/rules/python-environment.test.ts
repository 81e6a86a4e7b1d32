import { describe, expect, it } from 'vitest';
import { check } from '../../src/index.js';
import { flinkHome } from '../support/fake-flink.js';
import { jar } from '../support/jar-writer.js';
import { ruleCases } from '../support/rule-cases.js';
import { checkFiles, problems, scratch } from '../support/scratch.js';
import { PYTHON_JOB, wheel } from '../support/wheels.js';

const FLINK_PYTHON = (version = '1.20.1') => ({ [`flink/opt/flink-python-${version}.jar`]: jar({}) });
const importing = (line, version = '1.20.1') => ({
  flink: [version],
  files: { ...FLINK_PYTHON(version), 'job.py': `${line}\n${PYTHON_JOB}` },
  inputs: { python: { script: 'job.py' } },
});
const KAFKA = 'from pyflink.table.descriptors import Kafka';

ruleCases('pyflink-import', {
  'a name that is gone': { ...importing(KAFKA), is: 'error', has: { location: { file: 'job.py', line: 1 } } },
  'a name of a later release': {
    ...importing('from pyflink.datastream.connectors.kafka import KafkaSource', '1.15.4'),
    is: 'error',
  },
  'a module that no release has, on another patch': { ...importing('import pyflink.tables', '1.20.3'), is: 'warning' },
  'a name that PyFlink sets from elsewhere': {
    ...importing('from pyflink.datastream.connectors import FlinkKafkaConsumer'),
    is: 'silent',
  },
  'a submodule': { ...importing('from pyflink.table import expressions'), is: 'silent' },
  'an import whose failure is caught': { ...importing(`try:\n  ${KAFKA}\nexcept ImportError:\n  pass`), is: 'silent' },
});

const run = (files, python) =>
  checkFiles(
    { ...flinkHome(), ...FLINK_PYTHON(), 'job.py': PYTHON_JOB, ...files },
    { workerPython: '3.11', python: { script: 'job.py', ...python } },
  );

/** test/real-flink/pip.test.ts has pip judge the same on random caches. */
describe('requirements with a cache', () => {
  const cache = {
    ...wheel('cache', 'a', '1.0', ['b']),
    ...wheel('cache', 'c', '1.0'),
    ...wheel('cache', 'c', '2.0'),
    ...wheel('cache', 'd', '1.0', ['c>=2']),
    ...wheel('cache', 'e', '1.0', ['b; extra == "fast_io"']),
    'cache/s-1.0.tar.gz': '',
  };

  it.each([
    ['--find-links MORE\na', []],
    ['--find-links /on/the/workers\na', ['warning']],
    ['a\nb @ file://MORE/b-1.0-py3-none-any.whl', []],
    ['a\nb @ https://wheels.example/b.zip', []],
    ['e', []],
    ['e[fast_io]', ['error']],
    ['c\nd', []],
    ['c==1.0\nd', ['error']],
    ['c=1.0', ['error']],
    ['s', ['warning']],
  ])('%j', async (text, severities) => {
    const more = `${scratch(wheel('more', 'b', '1.0'))}/more`;
    const report = await run({ ...cache, 'r.txt': text.replace('MORE', more) }, { requirements: 'r.txt#cache' });
    expect(problems(report)).toEqual(severities.map((severity) => `${severity} python-requirement`));
  });
});

describe('an absolute -pyexec', () => {
  const environment = (packages) => {
    const all = {
      'pyflink/fn_execution/beam/beam_sdk_worker_main.py': 'import os\nfrom beam.runners import (\n  stager as s)\n',
      'beam/runners/stager.py':
        '"""\nimport in_a_text\n"""\ntry:\n  import optional\nexcept ImportError:\n  pass\nfrom . import more\n',
      'beam/runners/more.py': 'import pkg_resources\n',
      ...packages,
    };
    const files = Object.entries(all).map(([path, text]) => [`lib/python3.11/site-packages/${path}`, text]);
    return `${scratch({ 'pyvenv.cfg': '', 'bin/python': '', ...Object.fromEntries(files) })}/bin/python`;
  };

  it('has what the worker imports as it starts', async () => {
    expect(problems(await run({}, { executable: environment({ 'pkg_resources/__init__.py': '' }) }))).toEqual([]);
  });

  it('lacks it', async () => {
    const { findings } = await run({}, { executable: environment({ 'setuptools-82.0.0.dist-info/': '' }) });
    expect(findings).toMatchObject([{ severity: 'error', subjects: ['pkg_resources', 'beam.runners.more'] }]);
    expect(findings[0].fixes[0].description).toContain('as setuptools-82.0.0 does not');
  });

  it('is listed as not checked when it is not here', async () => {
    expect((await run({}, { executable: '/on/the/workers/bin/python' })).notChecked).toMatchObject([
      { what: '/on/the/workers/bin/python' },
    ]);
  });
});

it.each([
  ['brackets', `x = ${'('.repeat(50_000)}1${')'.repeat(50_000)}`],
  ['a sum', `f = lambda a: ${'a+'.repeat(50_000)}a`],
  ['attributes', `x = a${'.b'.repeat(50_000)}`],
])('a script with %s 50,000 deep gets a stated limit', async (_, line) => {
  const { notChecked } = await check({
    cwd: scratch({ 'job.py': `${PYTHON_JOB}${line}` }),
    env: {},
    flink: '1.20',
    python: { script: 'job.py' },
  });
  expect(notChecked[0].why).toMatch(/nests deeper than the limit of 500|not valid Python/);
});
