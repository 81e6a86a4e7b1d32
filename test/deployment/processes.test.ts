import { describe, expect, it } from 'vitest';
import { classFile } from '../support/class-writer.js';
import { flinkHome, functionJob, jobJar } from '../support/fake-flink.js';
import { jar, manifest } from '../support/jar-writer.js';
import { documents, pod } from '../support/manifests.js';
import { having } from '../support/rule-cases.js';
import { checkFiles, problems, scratch } from '../support/scratch.js';

const OPEN = 'invokestatic com/acme/Codec.open()V';
const CODEC = jar({ 'com/acme/Codec': having('open') });
const IN_MAIN = jobJar([OPEN]);
const IN_TASK = functionJob([OPEN]);
const errors = async (files, inputs) =>
  (await checkFiles({ ...flinkHome(), ...files }, inputs)).findings
    .filter(({ severity }) => severity === 'error')
    .map(({ subjects, process }) => `${process} ${subjects[0]}`);

describe('a class is needed where its code runs', () => {
  const mount = { volumeMounts: [{ name: 'jars', mountPath: '/opt/flink/lib/extra' }] };
  const volume = { volumes: [{ name: 'jars', configMap: { name: 'jars' } }] };
  const map = { kind: 'ConfigMap', metadata: { name: 'jars' }, binaryData: { 'codec.jar': CODEC.toString('base64') } };
  const giving = (holder, job) => {
    const pods = ['jobmanager', 'taskmanager'].map((role) =>
      pod({ args: [role], ...(role === holder && mount) }, volume, role),
    );
    return errors({ 'k8s.yaml': documents(map, ...pods), 'job.jar': job }, { k8s: 'k8s.yaml', mode: 'application' });
  };

  it("in the JobManager's pod for `main`", async () => {
    expect(await giving('jobmanager', IN_MAIN)).toEqual([]);
    expect(await giving('taskmanager', IN_MAIN)).toEqual(['jobmanager com.acme.Codec']);
  });

  it("in the TaskManagers' pods for a function", async () => {
    expect(await giving('taskmanager', IN_TASK)).toEqual([]);
    expect(await giving('jobmanager', IN_TASK)).toEqual(['taskmanager com.acme.Codec']);
  });

  it('so a fetched artifact serves `main` alone', async () => {
    const listing = (uri, job) => {
      const properties = { 'user.artifacts.artifact-list': uri };
      const mounts = { 's3://jars': 'jars', '/jars': 'jars' };
      return errors(
        { 'job.jar': job, 'jars/codec.jar': CODEC },
        { target: 'kubernetes-application', properties, mounts },
      );
    };
    expect(await listing('s3://jars/codec.jar', IN_MAIN)).toEqual([]);
    expect(await listing('local:///jars/codec.jar', IN_TASK)).toEqual([]);
    expect(await listing('s3://jars/codec.jar', IN_TASK)).toEqual(['taskmanager com.acme.Codec']);
  });
});

describe('on YARN', () => {
  const files = { 'extra/codec.jar': CODEC, 'hadoop/h.jar': jar({}) };
  const perJob = { mode: 'yarn-per-job', hadoopClasspath: 'hadoop/*' };
  const shipping = { ...perJob, properties: { 'yarn.ship-files': 'extra' } };

  it('a ship file reaches the containers, and not the client', async () => {
    expect(await errors({ ...files, 'job.jar': IN_TASK }, shipping)).toEqual([]);
    expect(await errors({ ...files, 'job.jar': IN_MAIN }, shipping)).toEqual(['client com.acme.Codec']);
    expect(await errors({ ...files, 'job.jar': IN_MAIN }, { ...shipping, mode: 'yarn-application' })).toEqual([]);
  });

  it('-yt replaces the setting', async () => {
    const inputs = { ...shipping, yarn: { ship: ['hadoop'] } };
    expect(await errors({ ...files, 'job.jar': IN_TASK }, inputs)).toEqual(['taskmanager com.acme.Codec']);
  });

  it("the containers get `yarn.application.classpath`, and not the client's Hadoop", async () => {
    const site = (value) =>
      `<configuration><property><name>yarn.application.classpath</name><value>${value}</value></property></configuration>`;
    const inputs = { ...perJob, hadoopClasspath: 'extra/*', env: { HADOOP_CONF_DIR: 'etc', HADOOP_HOME: 'hadoop' } };
    const withSite = (value) => errors({ ...files, 'job.jar': IN_TASK, 'etc/yarn-site.xml': site(value) }, inputs);
    expect(await withSite('$HADOOP_HOME/*')).toEqual(['taskmanager com.acme.Codec']);
    expect(await withSite('$HADOOP_HOME/*,\n extra/*')).toEqual([]);
    expect(await withSite('$HADOOP_HOME/*,/only/on/the/nodes/*')).toEqual([]);
  });

  it('provided folders bring their own plugins, and no local one is shipped', async () => {
    const provided = Object.entries(flinkHome()).map(([path, content]) => [path.replace('flink/', 'hdfs/'), content]);
    const all = {
      ...flinkHome(),
      ...Object.fromEntries(provided),
      'flink/plugins/a/a.jar': CODEC,
      'hdfs/plugins/b/b.jar': CODEC,
    };
    const plugins = async (folders) => {
      const inputs = { mode: 'yarn-session', mounts: { 'hdfs:///f': 'hdfs' } };
      const { graph } = await checkFiles(
        { ...all, 'flink/conf/config.yaml': `yarn.provided.lib.dirs: ${folders}` },
        inputs,
      );
      return graph.loaders.filter(({ kind }) => kind === 'plugin').map(({ id }) => id);
    };
    expect(await plugins('hdfs:///f/lib;hdfs:///f/plugins')).toEqual(['plugin:b']);
    expect(await plugins('hdfs:///f/lib')).toEqual([]);
  });
});

describe('an application', () => {
  const run = async (files, inputs) => problems(await checkFiles({ ...flinkHome(), ...files }, inputs));
  const classPath = (content) => ({ 'pipeline.classpaths': `file://${scratch({ 'a.jar': content })}/a.jar` });

  it('finds its entry class among the class path URLs too', async () => {
    expect(
      await run({ 'flink/usrlib/codec.jar': CODEC }, { mode: 'application', properties: classPath(IN_MAIN) }),
    ).toEqual([]);
  });

  it('loses pipeline.classpaths to `flink run-application` in 1.x', async () => {
    const inputs = { target: 'kubernetes-application', properties: classPath(CODEC) };
    expect(await run({ 'job.jar': IN_MAIN }, inputs)).toEqual(['error missing-class', 'warning classpath-entry']);
    expect(await run({ 'job.jar': IN_MAIN }, { ...inputs, target: undefined, mode: 'application' })).toEqual([]);
  });

  it.each(['./', '.', '../app/'])('reads loose classes from the `Class-Path` entry %s', async (entry) => {
    const files = {
      'app/job.jar': jobJar([OPEN], manifest({ 'Main-Class': 'com.example.Job', 'Class-Path': entry })),
      'app/com/acme/Codec.class': classFile('com/acme/Codec', having('open')),
    };
    expect(await run(files, { mode: 'application', job: 'app/job.jar' })).toEqual([]);
  });
});

describe("the SQL client's loader", () => {
  const UDF = jar({ 'udf/F': { extends: 'org/apache/flink/table/functions/UserDefinedFunction' } });
  const files = { ...flinkHome(), 'query.sql': "CREATE TEMPORARY FUNCTION f AS 'udf.F';" };

  it.each(['pipeline.jars', 'pipeline.classpaths'])('gets nothing from %s', async (key) => {
    const jarPath = `${scratch({ 'udf.jar': UDF })}/udf.jar`;
    const report = await checkFiles(files, { properties: { [key]: `file://${jarPath}` } });
    expect([problems(report), JSON.stringify(report.findings[0].fixes)]).toEqual([
      ['error named-class'],
      expect.stringContaining('-j'),
    ]);
    expect(problems(await checkFiles(files, { sql: { file: 'query.sql', jars: [jarPath] } }))).toEqual([]);
  });

  it.each(['/srv/a.jar', 'file:///srv/a.jar'])('leaves `ADD JAR` of %s unknown on the stock data', async (path) => {
    const sql = `ADD JAR '${path}'; ${files['query.sql']}`;
    const report = await checkFiles({ 'query.sql': sql }, { flinkHome: undefined, flink: '1.20' });
    expect([problems(report), report.notChecked[0].why]).toEqual([
      ['warning named-class'],
      expect.stringContaining('--mount'),
    ]);
  });
});
