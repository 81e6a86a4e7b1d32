import { join } from 'node:path';
import { expect, it } from 'vitest';
import { nativeWorkload } from '../../src/cluster/kubernetes/native.js';
import { diskTree } from '../../src/files/disk-tree.js';
import { check } from '../../src/index.js';
import { flinkHome, MAIN } from '../support/fake-flink.js';
import { jar, manifest } from '../support/jar-writer.js';
import { scratch } from '../support/scratch.js';
import { askFlink } from './support/judge.js';
import { randomInputs, times } from './support/random.js';

const VARIABLES = ['ENABLE_BUILT_IN_PLUGINS', 'HADOOP_CLASSPATH', 'TZ'];

function randomTemplate(pick) {
  const container = (name) => ({
    name,
    image: pick(undefined, 'of-template:1'),
    env: times(pick(0, 1, 3), () => ({ name: pick(...VARIABLES), value: pick('a', 'b') })),
    volumeMounts: times(pick(0, 1, 2), (i) => ({ name: 'v', mountPath: `/${name}/${i}` })),
  });
  const containers = pick(['flink-main-container'], ['side', 'flink-main-container'], ['side']).map(container);
  return JSON.stringify({ apiVersion: 'v1', kind: 'Pod', spec: { containers } });
}

function randomSettings(pick) {
  const template = () => join(scratch({ 'pod.json': randomTemplate(pick) }), 'pod.json');
  const keys = [
    ['user.artifacts.base-dir', '/fetched'],
    // Flink cannot write a key beside one that goes on from it.
    ...pick([''], ['.default', '.jobmanager', '.taskmanager']).map((end) => [
      `kubernetes.pod-template-file${end}`,
      template,
    ]),
    ...[pick('', '.ref')].map((end) => [`kubernetes.container.image${end}`, `of-key${end}:1`]),
    ...['master', 'taskmanager'].flatMap((role) =>
      VARIABLES.map((name) => [`containerized.${role}.env.${name}`, role]),
    ),
  ];
  return Object.fromEntries(keys.filter(() => pick(true, false, false)).map(([key, value]) => [key, pick(value)]));
}

it("builds native mode's pods as Flink does", () => {
  const all = randomInputs(100, randomSettings);
  const answers = askFlink('PodJudge', all);
  for (const [i, settings] of all.entries()) {
    expect(answers[i].refused).toBeUndefined();
    for (const role of ['jobManager', 'taskManager']) {
      const { image, env, mounts, artifactsFolder = [] } = nativeWorkload(settings, diskTree())[role];
      const real = answers[i][role];
      expect({
        image: image?.text,
        command: ['/docker-entrypoint.sh'],
        env: VARIABLES.map((name) => env[name]),
        mounts: [...mounts.map(({ path }) => path), artifactsFolder, '/opt/flink/conf'].flat(),
      }).toEqual({
        ...real,
        // The JobManager keeps the TaskManagers' template there.
        mounts: real.mounts.filter((path) => path !== '/opt/flink/pod-template'),
        image: real.image.replace(/^apache\/flink:.*/, '') || undefined,
        env: VARIABLES.map((name) => real.env[name]),
      });
    }
  }
  console.log(`${all.length} settings, two pods each, no difference`);
});

function randomApplication(pick) {
  const jarOf = (name) =>
    jar({
      ...manifest(
        pick({}, { 'Main-Class': `app.${name}` }, { 'Main-Class': `app.${name}` }, { 'program-class': `app.${name}` }),
      ),
      [`app/${name}`]: { methods: { [MAIN]: [] } },
      ...pick({}, { 'lib/nested.jar': jar({}) }),
    });
  const usrlib = pick({}, { 'flink/usrlib/': '' }, () => ({ 'flink/usrlib/u.jar': jarOf('U') }));
  const cwd = scratch({ ...flinkHome(), ...usrlib, 'job.jar': jarOf('J'), 'a.jar': jarOf('A'), 'c.jar': jarOf('C') });
  const job = pick(
    undefined,
    `local://${cwd}/job.jar`,
    'flink/usrlib/u.jar' in usrlib ? `local://${cwd}/flink/usrlib/u.jar` : undefined,
  );
  return {
    cwd,
    job,
    usrlib: join(cwd, 'flink/usrlib'),
    artifacts: job ? pick([], [`local://${cwd}/a.jar`]) : [],
    classpath: pick(undefined, `file://${cwd}/c.jar`),
    entryClass: pick(undefined, undefined, undefined, 'app.J', 'app.U', 'app.C', 'app.A'),
  };
}

it("finds an application's entry class and jars as Flink's retriever does", async () => {
  const all = randomInputs(100, randomApplication);
  const answers = askFlink('RetrieverJudge', all);
  const differences = [];
  for (const [i, { cwd, job, artifacts, classpath, entryClass }] of all.entries()) {
    const settings = {
      'pipeline.jars': job,
      'pipeline.classpaths': classpath,
      'user.artifacts.artifact-list': artifacts[0],
    };
    const properties = Object.fromEntries(Object.entries(settings).filter(([, value]) => value));
    const inputs = {
      flinkHome: 'flink',
      mode: 'application',
      target: job && 'kubernetes-application',
      entryClass,
      properties,
    };
    const { deployment, graph, summary } = await check({ cwd, env: {}, ...inputs });
    const { jars } = graph.loaders.find(({ id }) => id === 'client') ?? graph.loaders.find(({ id }) => id === 'user');
    const ours =
      summary.errors > 0 ? 'refused' : `${deployment.entryClass} ${jars.map((path) => path.split('/').at(-1))}`;
    const real = answers[i];
    const flink = real.refused ? 'refused' : `${real.entryClass} ${[...real.shipped, ...real.named]}`;
    if (ours !== flink) differences.push(JSON.stringify({ ours, real, inputs }));
    // Only the job jar and what it holds reach the TaskManagers as blobs.
    expect(real.shipped ?? []).not.toContain('a.jar');
  }
  const refusals = answers.filter(({ refused }) => refused).length;
  console.log(`${all.length} applications, of which Flink refuses ${refusals}; ${differences.length} differences`);
  expect(refusals).toBeLessThan(all.length);
  expect(differences.slice(0, 5)).toEqual([]);
});
