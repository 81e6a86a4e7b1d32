import { describe, expect, it } from 'vitest';
import { flinkHome, jobJar } from '../support/fake-flink.js';
import { jar } from '../support/jar-writer.js';
import { having, ruleCases } from '../support/rule-cases.js';
import { checkFiles, problems } from '../support/scratch.js';

const JOB = 'job: { jarURI: "local:///opt/flink/usrlib/job.jar" }';
const deployment = (...lines) =>
  `kind: FlinkDeployment\nmetadata: { name: main }\nspec:\n${lines.map((line) => `  ${line}\n`).join('')}`;
const pod = (container, more = '') =>
  `podTemplate: { spec: { containers: [{ name: flink-main-container, ${container} }], ${more} } }`;
const mounting = (path, more = '') =>
  pod(`volumeMounts: [{ name: v, mountPath: ${path} }]`, `volumes: [{ name: v, emptyDir: {} }], ${more}`);
const INIT = 'initContainers: [{ name: fetch, volumeMounts: [{ name: v, mountPath: /out }] }]';
const manifest = (text, files = {}, inputs = {}) => ({
  files: { 'k8s.yaml': text, 'flink/usrlib/job.jar': jobJar(), ...files },
  inputs: { k8s: 'k8s.yaml', ...inputs },
});
const run = ({ files, inputs }) => checkFiles({ ...flinkHome(), ...files }, inputs);

ruleCases('hiding-mount', {
  'an empty volume over lib/': {
    ...manifest(deployment(mounting('/opt/flink/lib'))),
    is: 'error',
    has: { location: { file: 'k8s.yaml', line: 4 } },
  },
  'an init container fills it': { ...manifest(deployment(mounting('/opt/flink/lib', INIT))), is: 'warning' },
  "the operator's standalone mode hides usrlib/": {
    ...manifest(deployment(JOB, 'mode: standalone')),
    is: 'warning',
    also: ['error classpath-entry'],
  },
  'a folder inside lib/': { ...manifest(deployment(JOB, mounting('/opt/flink/lib/extra', INIT))), is: 'silent' },
});

const plain = (role, image) =>
  `kind: Deployment\nspec: { template: { spec: { containers: [{ image: "${image}", args: [${role}] }] } } }\n`;
ruleCases('image-version', {
  'flinkVersion is of another release': { ...manifest(deployment('flinkVersion: v1_18')), is: 'warning' },
  'the TaskManagers have another image': {
    ...manifest(`${plain('taskmanager', 'a:1')}---\n${plain('jobmanager', 'a:2')}`),
    is: 'warning',
  },
  'they agree': { ...manifest(deployment('flinkVersion: v1_20')), is: 'silent' },
});

const enabling = (name) =>
  manifest(deployment(pod(`env: [{ name: ENABLE_BUILT_IN_PLUGINS, value: ${name} }]`)), {
    'flink/opt/flink-s3-fs-presto-1.20.1.jar': jar({}),
  });
ruleCases('built-in-plugin', {
  'the version is the old one': {
    ...enabling('flink-s3-fs-presto-1.18.1.jar'),
    is: 'error',
    has: { fixes: [{ description: 'write flink-s3-fs-presto-1.20.1.jar' }] },
  },
  'it is in opt/': { ...enabling('flink-s3-fs-presto-1.20.1.jar'), is: 'silent' },
});

const OPEN = 'invokestatic com/acme/Codec.open()V';
const codec = (method) => jar({ 'com/acme/Codec': having(method) });

describe('a Kubernetes manifest', () => {
  const needsCodec = { 'flink/usrlib/job.jar': jobJar([OPEN]) };
  const filled = deployment(JOB, mounting('/opt/flink/lib/extra', INIT));

  it('has its job checked in application mode', async () => {
    const report = await run(manifest(deployment(JOB), needsCodec));
    expect([report.deployment.mode, problems(report)]).toEqual(['application', ['error missing-class']]);
  });

  it('leaves unknown what a volume or a hook may supply, until --mount provides it', async () => {
    const report = await run(manifest(filled, needsCodec));
    expect([problems(report), report.notChecked[0].what]).toEqual([['warning missing-class'], 'flink/lib/extra']);
    expect(problems(await run(manifest(deployment(JOB, pod('lifecycle: { postStart: {} }')), needsCodec)))).toEqual([
      'warning missing-class',
    ]);
    const mounts = { '/opt/flink/lib/extra': 'more' };
    expect(problems(await run(manifest(filled, { ...needsCodec, 'more/c.jar': codec('open') }, { mounts })))).toEqual(
      [],
    );
    expect(problems(await run(manifest(filled, { ...needsCodec, 'more/c.jar': codec('start') }, { mounts })))).toEqual([
      'error missing-method',
    ]);
  });

  it('gives its configuration to the cluster, nested too', async () => {
    const order = async (text) => (await run(manifest(text))).graph.loaders.find(({ id }) => id === 'user').order;
    expect(await order(deployment(JOB, 'flinkConfiguration: { classloader: { resolve-order: parent-first } }'))).toBe(
      'parent-first',
    );
  });

  it('says which session jobs and remote jars were not checked', async () => {
    const job = (name) =>
      `---\nkind: FlinkSessionJob\nmetadata: { name: ${name} }\nspec: { deploymentName: main, job: { jarURI: "https://jars/${name}.jar" } }\n`;
    const text = deployment('flinkVersion: v1_20') + job('a') + job('b');
    expect((await run(manifest(text))).notChecked.map(({ what }) => what)).toEqual([
      'FlinkSessionJob b',
      'https://jars/a.jar',
    ]);
    const inputs = { k8s: 'k8s.yaml#b', mounts: { 'https://jars': 'more' } };
    expect(
      problems(await run(manifest(text, { 'more/b.jar': jobJar([OPEN]), 'flink/usrlib/job.jar': undefined }, inputs))),
    ).toEqual(['error missing-class']);
  });

  it('stands the stock release in for an image that is not at hand', async () => {
    const report = await run(
      manifest(deployment('image: corp/flink:7', 'flinkVersion: v1_20', JOB), {}, { flinkHome: undefined }),
    );
    expect([report.deployment.flink, problems(report), report.notChecked[0].why]).toEqual([
      '1.20.1',
      [],
      'the image corp/flink:7 is not at hand; give it with --image',
    ]);
  });
});

describe("the class path of YARN's containers", () => {
  const loaders = async (mode, job, properties = {}, more = {}) => {
    const files = {
      ...flinkHome(),
      [job]: jobJar(),
      'flink/usrlib/u.jar': jar({}),
      'extra/e.jar': jar({}),
      'hdfs/lib/flink-dist-1.20.1.jar': flinkHome()['flink/lib/flink-dist-1.20.1.jar'],
    };
    const { graph } = await checkFiles(files, { job, mode, properties, ...more });
    const names = (id) =>
      [
        ...new Set(
          graph.loaders
            .find((each) => each.id === id)
            .jars.map((path) => path.replace(/^flink\/lib\/flink-(dist)?.*/, (_, dist) => dist ?? 'lib')),
        ),
      ].join(' ');
    return [names('system'), names('user')];
  };
  const including = (value) => ({ 'yarn.classpath.include-user-jar': value });

  it.each([
    ['yarn-application', 'app.jar', {}, 'app.jar lib flink/usrlib/u.jar dist', 'app.jar'],
    ['yarn-application', 'my.jar', {}, 'lib my.jar flink/usrlib/u.jar dist', 'my.jar'],
    ['yarn-application', 'my.jar', including('DISABLED'), 'lib dist', 'my.jar flink/usrlib/u.jar'],
    ['yarn-per-job', 'my.jar', including('FIRST'), 'my.jar flink/usrlib/u.jar lib dist', ''],
    ['yarn-per-job', 'app.jar', including('last'), 'lib dist app.jar flink/usrlib/u.jar', ''],
    ['yarn-per-job', 'app.jar', { 'yarn.ship-files': 'extra' }, 'app.jar extra/e.jar lib flink/usrlib/u.jar dist', ''],
    ['yarn-session', 'app.jar', {}, 'lib flink/usrlib/u.jar dist', 'app.jar'],
  ])('%s with %s and %o', async (mode, job, properties, ...expected) => {
    expect(await loaders(mode, job, properties)).toEqual(expected);
  });

  it('takes provided folders in place of lib/', async () => {
    const [system] = await loaders(
      'yarn-application',
      'app.jar',
      { 'yarn.provided.lib.dirs': 'hdfs:///flink/lib' },
      { mounts: { 'hdfs:///flink': 'hdfs' } },
    );
    expect(system).toBe('app.jar flink/usrlib/u.jar hdfs/lib/flink-dist-1.20.1.jar');
  });
});
