import { expect, it } from 'vitest';
import { command } from '../support/command.js';
import { flinkHome, jobJar } from '../support/fake-flink.js';
import { jar } from '../support/jar-writer.js';
import { having } from '../support/rule-cases.js';
import { problems, scratch } from '../support/scratch.js';

const FILES = {
  ...flinkHome(),
  'job.jar': jobJar(['invokestatic com/acme/Codec.open()V']),
  'codec.jar': jar({ 'com/acme/Codec': having('open') }),
  'q.sql': "CREATE CATALOG c WITH ('type' = 'x');",
};
const run = async (words) => (await command(scratch(FILES), `check --flink-home flink --format json ${words}`)).json();

it('gives --jars all the jars that follow it', async () => {
  expect(problems(await run('--jars job.jar codec.jar --job-classname com.example.Job'))).toEqual([]);
});

it.each(['gateway --endpoint localhost:8083', '-e localhost:8083'])('checks the script after %s', async (words) => {
  expect(problems(await run(`${words} -f q.sql`))).toEqual(['error missing-factory']);
});

it.each(['-s s3://a/sp', '--fromSavepoint=s3://a/sp'])('lists the savepoint of %s as not checked', async (words) => {
  expect((await run(`${words} job.jar`)).notChecked).toMatchObject([{ what: 's3://a/sp' }]);
});

it('refuses an action that the release lacks', async () => {
  const rules = async (action) =>
    (await run(`${action} -t yarn-application codec.jar`)).findings.map(({ rule }) => rule);
  expect(await rules('run')).toContain('refused-submission');
  expect(await rules('run-application')).not.toContain('refused-submission');
});
