import { describe, expect, it } from 'vitest';
import { check } from '../../src/index.js';
import { command } from '../support/command.js';
import { flinkHome, jobJar } from '../support/fake-flink.js';
import { jar } from '../support/jar-writer.js';
import {
  checkManifests,
  configMap,
  documents,
  flinkDeployment,
  pod,
  podTemplate,
  variables,
} from '../support/manifests.js';
import { having } from '../support/rule-cases.js';
import { problems, scratch } from '../support/scratch.js';

const ON_S3 = { 'high-availability.type': 'kubernetes', 'high-availability.storageDir': 's3://bucket/ha' };
const ON_S3_FLAGS = Object.entries(ON_S3).map(([key, value]) => `-D${key}=${value}`);
const ON_S3_TEXT = Object.entries(ON_S3)
  .map(([key, value]) => `${key}: ${value}\n`)
  .join('');
const S3 = { ENABLE_BUILT_IN_PLUGINS: 'flink-s3-fs-hadoop-1.20.1.jar' };
const NO_S3 = ['error missing-file-system'];
const found = async (...args: Parameters<typeof checkManifests>) => problems(await checkManifests(...args));
const unchecked = ({ notChecked }) => notChecked.map(({ what }) => what);
const OPEN = 'invokestatic com/acme/Codec.open()V';
const codec = (method = 'open') => jar({ 'com/acme/Codec': having(method) });

describe("the operator's pods", () => {
  const merging = (more = {}) =>
    flinkDeployment({
      flinkConfiguration: { ...ON_S3, ...more },
      ...podTemplate({ env: variables(S3) }),
      jobManager: podTemplate({ env: variables({ TZ: 'UTC' }) }),
    });

  it('merge lists by position, and a finding names the process', async () => {
    expect((await checkManifests([merging()])).findings).toMatchObject([
      { rule: 'missing-file-system', process: 'jobmanager' },
    ]);
  });

  it('merge them by name when told to', async () => {
    expect(await found([merging({ 'kubernetes.operator.pod-template.merge-arrays-by-name': 'true' })])).toEqual([]);
  });

  it('get the variables of `containerized.*`, each process its own', async () => {
    const enabling = (...roles) => {
      const keys = roles.map((role) => [
        `containerized.${role}.env.ENABLE_BUILT_IN_PLUGINS`,
        S3.ENABLE_BUILT_IN_PLUGINS,
      ]);
      return checkManifests([flinkDeployment({ flinkConfiguration: { ...ON_S3, ...Object.fromEntries(keys) } })]);
    };
    expect((await enabling('master', 'taskmanager')).findings).toEqual([]);
    expect((await enabling('master')).findings).toMatchObject([{ severity: 'error', process: 'taskmanager' }]);
  });

  it("never read the image's configuration", async () => {
    expect(await found([flinkDeployment({})], { 'conf/config.yaml': ON_S3_TEXT }, { conf: 'conf' })).toEqual([]);
  });

  it('are read from a FlinkBlueGreenDeployment', async () => {
    const { spec } = flinkDeployment({ flinkConfiguration: ON_S3 });
    expect(await found([{ kind: 'FlinkBlueGreenDeployment', spec: { template: { spec } } }])).toEqual(NO_S3);
  });

  it.each([
    ['native', []],
    ['standalone', ['error missing-class']],
  ])("in %s mode unpack the job jar's lib/, or do not", async (mode, expected) => {
    const deployment = flinkDeployment({ mode, job: { jarURI: 'local:///jobs/job.jar' } });
    const files = { 'jobs/job.jar': jobJar([OPEN], { 'lib/codec.jar': codec() }) };
    expect(await found([deployment], files, { mounts: { '/jobs': 'jobs' } })).toEqual(expected);
  });

  it('take the image from the configuration, and name the job that they cannot see', async () => {
    const job = { jarURI: 'local:///opt/flink/usrlib/job.jar' };
    const flinkConfiguration = { 'kubernetes.container.image.ref': 'own:1' };
    const report = await checkManifests([flinkDeployment({ image: undefined, flinkConfiguration, job })]);
    expect([problems(report), report.deployment.job, unchecked(report)]).toEqual([
      [],
      job.jarURI,
      [job.jarURI, '/opt/flink'],
    ]);
  });

  it("leave a session job's file to the operator's own pod", async () => {
    const jarURI = 'file:///opt/flink/artifacts/job.jar';
    const job = { kind: 'FlinkSessionJob', spec: { deploymentName: 'main', job: { jarURI } } };
    expect(unchecked(await checkManifests([flinkDeployment({}), job]))).toEqual([jarURI]);
  });
});

describe('a plain pod', () => {
  const mounting = (source, mount = {}, container = {}) =>
    pod(
      { volumeMounts: [{ name: 'c', mountPath: '/opt/flink/conf', ...mount }], ...container },
      { volumes: [{ name: 'c', configMap: { name: 'c', ...source } }] },
    );

  it.each([
    ['items', { data: { 'a.yaml': ON_S3_TEXT } }, { items: [{ key: 'a.yaml', path: 'config.yaml' }] }, {}],
    ['binaryData', { binaryData: { 'config.yaml': btoa(ON_S3_TEXT) } }, {}, {}],
    [
      'subPath',
      { data: { 'a.yaml': ON_S3_TEXT } },
      {},
      { subPath: 'a.yaml', mountPath: '/opt/flink/conf/config.yaml' },
    ],
  ])('gets its configuration from a ConfigMap with %s', async (_, parts, source, mount) => {
    expect(await found([configMap('c', parts), mounting(source, mount)])).toEqual(NO_S3);
  });

  it('has no file for a key that `items` leaves out', async () => {
    const data = { 'flink-conf.yaml': ON_S3_TEXT, other: 'a: b' };
    expect(
      await found([configMap('c', { data }), mounting({ items: [{ key: 'other', path: 'config.yaml' }] })]),
    ).toEqual([]);
  });

  it.each([
    [{ args: ['jobmanager', ...ON_S3_FLAGS] }, []],
    [{ command: ['/docker-entrypoint.sh'], args: ['jobmanager', ...ON_S3_FLAGS] }, []],
    [{ command: ['/opt/flink/bin/jobmanager.sh', 'start-foreground'], args: ON_S3_FLAGS }, NO_S3],
  ])('enables plugins only through the entry point: %j', async (container, expected) => {
    expect(await found([pod({ ...container, env: variables(S3) })])).toEqual(expected);
  });

  it('takes variables from a ConfigMap, and leaves plugins unknown when that is not given', async () => {
    const started = pod({ args: ['jobmanager', ...ON_S3_FLAGS], envFrom: [{ configMapRef: { name: 'env' } }] });
    expect(await found([started, configMap('env', { data: S3 })])).toEqual([]);
    expect(await found([started])).toEqual(['warning missing-file-system']);
  });

  it.each([[['--job-classname', '$(MAIN)']], [['--job-classname=com.example.Job']]])(
    'names its job as %j',
    async (words) => {
      const started = pod({
        args: ['standalone-job', ...words],
        env: variables({ A: 'Job', MAIN: 'com.example.$(A)' }),
      });
      const report = await checkManifests([started], { 'usrlib/job.jar': jobJar() }, { usrlib: 'usrlib' });
      expect([report.deployment.entryClass, problems(report)]).toEqual(['com.example.Job', []]);
    },
  );

  describe('with FLINK_PROPERTIES', () => {
    const ORDER = { FLINK_PROPERTIES: 'classloader.resolve-order: ${ORDER} # why', ORDER: 'parent-first' };
    const orderOf = ({ graph }) => graph.loaders.find(({ id }) => id === 'user').order;

    it('has them appended to the file up to 1.18', async () => {
      const report = await checkManifests([pod({ image: 'flink:1.18', env: variables(ORDER) })]);
      expect([orderOf(report), problems(report)]).toEqual(['parent-first', []]);
    });

    it('keeps a comment in the value from 1.19', async () => {
      const { findings } = await checkManifests([pod({ env: variables(ORDER) })]);
      expect(findings[0].message).toContain('`parent-first#why`');
    });

    it('has variables expanded in the whole file up to 1.18', async () => {
      const started = pod({ image: 'flink:1.18', env: variables({ ORDER: 'parent-first' }) });
      const files = { 'conf/flink-conf.yaml': 'classloader.resolve-order: $ORDER' };
      expect(orderOf(await checkManifests([started], files, { conf: 'conf' }))).toBe('parent-first');
    });

    it('loses them under a ConfigMap, and says so', async () => {
      const map = configMap('c', { data: { 'config.yaml': 'a: b' } });
      const report = await checkManifests([map, mounting({}, {}, { env: variables(ORDER) })]);
      expect([problems(report), report.deployment.assumptions.join()]).toEqual([
        [],
        expect.stringContaining('read-only'),
      ]);
    });
  });
});

describe('the official image', () => {
  const enabling = (image, name, scheme) =>
    found([
      pod({
        image,
        args: ['jobmanager', `-Dstate.savepoints.dir=${scheme}://a`],
        env: variables({ ENABLE_BUILT_IN_PLUGINS: name }),
      }),
    ]);

  it.each([
    ['s3-fs-hadoop', 's3a'],
    ['s3-fs-presto', 's3'],
    ['oss-fs-hadoop', 'oss'],
    ['azure-fs-hadoop', 'abfss'],
    ['gs-fs-hadoop', 'gs'],
  ])('has the plugin %s, in the patch of its tag', async (name, scheme) => {
    expect(await enabling('flink:1.20.2', `flink-${name}-1.20.2.jar`, scheme)).toEqual([]);
    expect(await enabling('flink:1.20', `flink-${name}-1.20.3.jar`, scheme)).toEqual([]);
    expect(await enabling('flink:1.20.2', `flink-${name}-1.20.1.jar`, scheme)).toContain('error built-in-plugin');
  });

  it('serves only the schemes of the plugin that is enabled', async () => {
    expect(await enabling('flink:1.20', 'flink-s3-fs-presto-1.20.1.jar', 's3a')).toEqual([
      'warning missing-file-system',
    ]);
  });

  it.each([
    ['examples/streaming/WordCount.jar', []],
    ['opt/flink-state-processor-api-1.20.1.jar', []],
    ['opt/job.jar', ['error classpath-entry']],
    ['usrlib/job.jar', ['error classpath-entry']],
  ])('may or may not have %s', async (path, expected) => {
    expect(await found([flinkDeployment({ job: { jarURI: `local:///opt/flink/${path}` } })])).toEqual(expected);
  });

  it.each([
    ['flink:1.14.6-scala_2.11', ['error missing-method'], []],
    ['flink:1.14', [], ["the job's use of Scala"]],
  ])('%s has the Scala of its tag', async (image, ...expected) => {
    const call = [
      'aconst_null',
      'aconst_null',
      'invokevirtual scala/Predef$.refArrayOps([Ljava/lang/Object;)[Ljava/lang/Object;',
      'pop',
    ];
    const report = await checkManifests([pod({ image })], { 'job.jar': jobJar(call) }, { job: 'job.jar' });
    expect([problems(report), unchecked(report)]).toEqual(expected);
  });

  it('has the Java of its tag, and sorts lib/ under its own locale', async () => {
    const files = { 'job.jar': jobJar([OPEN]), '_patch.jar': codec(), 'codec.jar': codec('start') };
    const report = await checkManifests([pod({ image: 'flink:1.20-java17' })], files, {
      job: 'job.jar',
      with: ['_patch.jar', 'codec.jar'],
    });
    expect([report.deployment.java, problems(report)[0]]).toEqual([17, 'error missing-method']);
  });
});

describe('native mode from the command line', () => {
  const submit = (job, properties, files = {}) =>
    check({ cwd: scratch(files), env: {}, flink: '1.20', target: 'kubernetes-application', job, properties });

  it('leaves unknown a jar of the image', async () => {
    const report = await submit('local:///opt/flink/usrlib/job.jar', { 'kubernetes.container.image.ref': 'own:1' });
    expect([problems(report), report.notChecked.length]).toEqual([[], 1]);
  });

  it('reads the pod template', async () => {
    const volumeMounts = [{ name: 'v', mountPath: '/opt/flink/artifacts' }];
    const spec = { initContainers: [{ name: 'fetch', volumeMounts }], volumes: [{ name: 'v', emptyDir: {} }] };
    const files = { 'pod.yaml': documents(podTemplate({ volumeMounts }, spec).podTemplate) };
    const report = await submit(
      'local:///opt/flink/artifacts/job.jar',
      { 'kubernetes.pod-template-file.default': 'pod.yaml' },
      files,
    );
    expect([report.notChecked[0].why, problems(report)]).toEqual([
      expect.stringContaining('the volume `v`'),
      ['warning refused-submission'],
    ]);
  });

  it.each([
    ['1.18.1', []],
    ['1.20.1', ['error classpath-entry']],
  ])("on %s finds the image's artifacts/, or Flink's own empty volume over it", async (version, expected) => {
    const cwd = scratch({ ...flinkHome(version), 'flink/artifacts/job.jar': jobJar() });
    const inputs = {
      flinkHome: 'flink',
      target: 'kubernetes-application',
      job: 'local:///opt/flink/artifacts/job.jar',
    };
    expect(problems(await check({ cwd, env: {}, ...inputs }))).toEqual(expected);
  });

  it('checks the jar that the client uploads', async () => {
    const job = `local://${scratch({ 'job.jar': jobJar([OPEN]) })}/job.jar`;
    const report = await submit(job, { 'kubernetes.artifacts.local-upload-enabled': 'true' });
    expect(problems(report)).toEqual(['error missing-class']);
  });

  it('gives `main` the artifact list, seen or not', async () => {
    const listing = async (uri) =>
      problems(await submit('job.jar', { 'user.artifacts.artifact-list': uri }, { 'job.jar': jobJar([OPEN]) }));
    expect(await listing(`file://${scratch({ 'codec.jar': codec() })}/codec.jar`)).toEqual([]);
    expect(await listing('s3://bucket/codec.jar')).toEqual(['warning missing-class']);
  });
});

describe('--k8s', () => {
  const files = {
    'k8s/map.yaml': documents(configMap('env', { data: { FLINK_PROPERTIES: ON_S3_TEXT } })),
    'k8s/pod.yaml': documents(pod({ envFrom: [{ configMapRef: { name: 'env' } }] })),
  };

  it.each(['k8s', 'k8s/pod.yaml --k8s k8s/map.yaml', 'k8s/pod.yaml k8s/map.yaml'])(
    'takes %s together',
    async (words) => {
      expect(problems((await command(scratch(files), `check --format json --k8s ${words}`)).json())).toEqual(NO_S3);
    },
  );

  it("lists a folder's other jobs and its unreadable files", async () => {
    const more = { 'k8s/z.yaml': documents(pod({}, {}, 'other')), 'k8s/chart.yaml': 'a: {{ .b }}: c: d' };
    const report = await check({ cwd: scratch({ ...files, ...more }), env: {}, k8s: 'k8s' });
    expect(unchecked(report)).toEqual(['k8s/chart.yaml:1', 'Pod other']);
  });
});
