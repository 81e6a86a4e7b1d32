import { describe, expect, it } from 'vitest';
import { flinkHome, jobJar } from '../support/fake-flink.js';
import { published, shadedJob } from '../support/repository.js';
import { having, running } from '../support/rule-cases.js';
import { checkFiles, problems } from '../support/scratch.js';

const OPEN = 'invokestatic com/acme/Codec.open()V';
const RUN = ['invokestatic org/tool/Library.run()V'];
const line = (name) => `[0.1s][info][class,load] ${name} source: file:/job.jar\n`;
const checked = (files, log) =>
  checkFiles({ ...flinkHome(), ...files, 'run.log': log }, { repositories: ['repo'], loaded: log && ['run.log'] });
const withLog = async (files, ...names) =>
  problems(await checked(files, ['com.example.Job', ...names].map(line).join('')));

describe('a log', () => {
  const job = { 'job.jar': jobJar([], { 'org/tool/Plugin': running(OPEN) }), 'repo/empty': '' };

  it.each([
    ['-Xlog', line],
    ['-Xlog with no decorations', (name) => `${name} source: file:/job.jar\r\n`],
    ['Java 8', (name) => `[Loaded ${name} from file:/job.jar]\n`],
  ])('of %s counts what it shows as reached', async (_, format) => {
    const found = async (...names) => problems(await checked(job, names.map(format).join('')));
    expect(await found('org.tool.Plugin', 'com.acme.Codec')).toEqual(['error missing-class']);
    expect(await found('com.example.Job')).toEqual([]);
  });

  it('is refused when it names no class', async () => {
    await expect(checked(job, 'hello\n')).rejects.toThrow('run.log: names no loaded class');
  });
});

describe('a way that the run did not take', () => {
  const EXTRA = 'invokestatic org/tool/Extra.run()V';
  const maybe = (call) => ['invokestatic java/lang/Thread.interrupted()Z', 'ifeq end', call, 'end:'];
  const job = (...body) => {
    const classes = { 'org/tool/Library': running(...body), 'org/tool/Extra': running(OPEN) };
    return {
      ...published('org.tool:tool:4', ['com.acme:codec:3'], classes),
      ...published('com.acme:codec:3', [], { 'com/acme/Codec': having('open') }),
      ...shadedJob(RUN, ['org.tool:tool:4 !com.acme:*'], classes),
    };
  };

  it('is only a warning, which names the class that never loaded', async () => {
    expect(problems(await checked(job(...maybe(EXTRA))))).toEqual(['error missing-class']);
    const report = await checked(job(...maybe(EXTRA)), line('com.example.Job') + line('org.tool.Library'));
    expect(problems(report)).toEqual(['warning missing-class']);
    expect(JSON.stringify(report.findings)).toContain('it never loaded `org.tool.Extra`');
  });

  it('is only a warning when the run loaded nothing of the absent library', async () => {
    expect(await withLog(job(...maybe(OPEN)), 'org.tool.Library')).toEqual(['warning missing-class']);
    expect(await withLog(job(...maybe(OPEN)), 'org.tool.Library', 'com.acme.Codec')).toEqual(['error missing-class']);
  });

  it('stays an error when the library on the way is not the one that ran', async () => {
    const log = ['org.tool.Library', 'org.tool.Gone'];
    expect(await withLog(job(...maybe(EXTRA)), ...log)).toEqual(['error missing-class']);
  });

  it('stays an error when no condition lies on it, as the code may be newer than the log', async () => {
    expect(await withLog(job(EXTRA), 'org.tool.Library')).toEqual(['error missing-class']);
  });

  it('stays an error when the log is of a process that does not run the job', async () => {
    expect(problems(await checked(job(...maybe(EXTRA)), line('java.lang.Object')))).toEqual(['error missing-class']);
  });
});

it('is not put off by a handler elsewhere, where a run loaded a class that its user requires', async () => {
  const tried = ['try start end caught java/lang/LinkageError', 'start:', OPEN, 'end:', 'return', 'caught:', 'pop'];
  const classes = { 'org/tool/Library': running(...tried), 'org/tool/Plugin': running(OPEN) };
  const files = {
    ...published('org.tool:tool:4', ['com.acme:codec:3'], classes),
    ...published('com.acme:codec:3', [], { 'com/acme/Codec': having('open') }),
    ...shadedJob(RUN, ['org.tool:tool:4 !com.acme:*'], classes),
  };
  expect(await withLog(files, 'org.tool.Library', 'org.tool.Plugin', 'com.acme.Codec')).toEqual([
    'error missing-class',
  ]);
  expect(await withLog(files, 'org.tool.Library', 'com.acme.Codec')).toEqual(['warning unmet-dependency']);
});

it('weighs only that part of a way which the run does not show', async () => {
  const seldom = (call) =>
    [1, 2, 3].flatMap(() => ['invokestatic java/lang/Thread.interrupted()Z', 'ifeq end']).concat(call, 'end:');
  const classes = {
    'org/tool/Library': running(...seldom('invokestatic org/tool/Extra.run()V')),
    'org/tool/Extra': running(OPEN),
  };
  const old = { 'com/acme/Codec': {} };
  const files = {
    ...published('org.tool:tool:4', ['com.acme:codec:3'], classes),
    ...published('com.acme:codec:2', [], old),
    ...shadedJob(RUN, ['org.tool:tool:4', 'com.acme:codec:2'], { ...classes, ...old }),
  };
  expect(await withLog(files, 'org.tool.Library')).toEqual(['warning missing-method']);
  expect(await withLog(files, 'org.tool.Library', 'org.tool.Extra')).toEqual(['error missing-method']);
});

describe('a class that the run loaded, and that an older version of its library lacks', () => {
  const tool = { 'org/tool/Plugin': running(OPEN) };
  const old = { 'com/acme/Reader': {} };
  const job = (reader) => ({
    ...published('org.tool:tool:4', ['com.acme:codec:3'], tool),
    ...published('com.acme:codec:3', [], { 'com/acme/Codec': having('open'), 'com/acme/Reader': reader }),
    ...published('com.acme:codec:2', [], old),
    ...shadedJob([], ['org.tool:tool:4', 'com.acme:codec:2'], { ...tool, ...old }),
  });
  const LOG = ['org.tool.Plugin', 'com.acme.Reader', 'com.acme.Codec'];

  it('is an error when only others can have loaded it', async () => {
    expect(await withLog(job({}), ...LOG)).toEqual(['error missing-class']);
  });

  it('is weighed as usual when that library may have loaded it for itself', async () => {
    expect(await withLog(job(running(OPEN)), ...LOG)).toEqual(['warning missing-class']);
  });
});
