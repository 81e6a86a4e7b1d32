import { describe, expect, it } from 'vitest';
import {
  anInterface,
  connector,
  distClasses,
  flinkHome,
  jobJar,
  PLAIN_PLANNER,
  runSql,
} from '../support/fake-flink.js';
import { jar, manifest, maven, services } from '../support/jar-writer.js';
import { gbk, utf16, withBom } from '../support/odd-texts.js';
import { fixedBy, ruleCases } from '../support/rule-cases.js';
import { checkFiles, problems } from '../support/scratch.js';

const job = { 'job.jar': jobJar() };
const tableJob = { 'job.jar': jobJar(runSql()) };
const LOADER = 'flink/lib/flink-table-planner-loader-1.20.1.jar';
const PLAIN = 'flink/lib/flink-table-planner_2.12-1.20.1.jar';
const configured = (config, version = '1.20.1') => [version, { config }];

ruleCases('multiple-dist', {
  'a backup ends in .jar': {
    files: { 'flink/lib/flink-dist-1.20.1-old.jar': jar(distClasses('1.20.1')) },
    is: 'error',
    has: fixedBy({ op: 'remove', path: 'flink/lib/flink-dist-1.20.1-old.jar' }),
  },
  'it does not': { files: { 'flink/lib/flink-dist-1.20.1.jar.old': jar(distClasses('1.20.1')) }, is: 'silent' },
});

ruleCases('unreadable-jar', {
  'a jar in lib/ is cut off': {
    files: { 'flink/lib/a.jar': jobJar().subarray(0, 60) },
    is: 'warning',
    says: 'cut off',
  },
  'it is in opt/': { files: { 'flink/opt/a.jar': 'x' }, is: 'silent' },
});

ruleCases('mixed-flink-versions', {
  'a format of another release': { files: { 'flink/lib/flink-json-1.18.1.jar': jar({}) }, is: 'warning' },
  'of another patch': { files: { 'flink/lib/flink-json-1.20.0.jar': jar({}) }, is: 'note' },
  'a connector has its own version': {
    files: { 'flink/lib/flink-connector-kafka-3.4.0-1.20.jar': jar({}) },
    is: 'silent',
  },
});

const builtFor = (version) => ({
  'job.jar': jobJar([], maven('com.example:flink-job:1', [`org.apache.flink:flink-clients:${version}:provided`])),
});
ruleCases('built-for-other-flink', {
  '1.x on 2.x': { files: builtFor('1.20.1'), flink: ['2.0.0'], is: 'warning' },
  'an older minor release': { files: builtFor('1.18.1'), is: 'note' },
  'another patch': { files: builtFor('1.20.0'), is: 'silent' },
});

ruleCases('unknown-release', {
  'newer than all': { flink: ['2.9.0'], is: 'note', says: 'treated as 2.3' },
  known: { flink: ['2.3.0'], is: 'silent' },
});

ruleCases('classpath-entry', {
  '-C with no scheme': { files: { ...job, 'a.jar': jar({}) }, inputs: { classpaths: ['a.jar'] }, is: 'error' },
  '-C with a folder of jars': {
    files: { ...job, 'more/a.jar': jar({}) },
    inputs: { classpaths: ['file:more/'] },
    is: 'warning',
  },
  'flink run erases pipeline.classpaths': {
    files: job,
    flink: configured('pipeline.classpaths: file:a.jar'),
    is: 'warning',
    says: 'overwrites',
  },
  'ADD JAR names no file': {
    files: { 'query.sql': "ADD JAR 'gone.jar';" },
    is: 'error',
    has: { location: { file: 'query.sql', line: 1 } },
  },
  '-t turns -yt off': {
    files: job,
    inputs: { target: 'yarn-per-job', yarn: { ship: ['more'] } },
    is: 'warning',
    says: 'takes no notice',
  },
  'Flink 2 keeps pipeline.classpaths': {
    files: { ...job, 'a.jar': jar({}) },
    flink: configured('pipeline.classpaths: file:a.jar', '2.0.0'),
    is: 'silent',
  },
  'ClusterClient uploads pipeline.jars': {
    files: { 'a.jar': jobJar() },
    inputs: { properties: { 'pipeline.jars': 'file:a.jar' } },
    is: 'silent',
  },
});

const ORDER = 'classloader.resolve-order';
ruleCases('bad-configuration', {
  'a repeated key': { flink: configured('a: 1\na: 2'), is: 'error', says: 'repeated' },
  'an unknown order': {
    flink: configured(`${ORDER}: parent`),
    is: 'error',
    has: fixedBy({ op: 'set', key: ORDER, value: 'parent-first' }),
  },
  'patterns with commas': { flink: configured('classloader.parent-first-patterns.additional: a.,b.'), is: 'warning' },
  'nesting in the old format': {
    flink: configured('classloader:\n  resolve-order: parent-first', '1.18.1'),
    is: 'warning',
  },
  'GBK in config.yaml': { files: { 'flink/conf/config.yaml': gbk('# ', '\na: 1\n') }, is: 'error' },
  'UTF-16 in the old format': {
    flink: ['1.18.1'],
    files: { 'flink/conf/flink-conf.yaml': utf16('a: 1\n') },
    is: 'error',
  },
  'GBK in the old format': {
    flink: ['1.18.1'],
    files: { 'flink/conf/flink-conf.yaml': gbk('# ', '\na: 1\n') },
    is: 'silent',
  },
  'a byte-order mark in config.yaml': { files: { 'flink/conf/config.yaml': withBom('a: 1\r\n') }, is: 'silent' },
});

ruleCases('missing-add-opens', {
  'an old file on Java 17': { flink: configured('env.java.opts.all: -Xss1m'), inputs: { java: 17 }, is: 'warning' },
  'on Java 11': { flink: configured('env.java.opts.all: -Xss1m'), is: 'silent' },
});

ruleCases('planner-conflict', {
  'both in lib/': {
    files: { ...tableJob, [PLAIN]: jar(PLAIN_PLANNER) },
    is: 'error',
    has: fixedBy({ op: 'remove', path: PLAIN }),
  },
  'one is bundled': { files: { 'job.jar': jobJar(runSql(), PLAIN_PLANNER) }, is: 'error' },
  'the job has no tables': { files: { ...job, [PLAIN]: jar(PLAIN_PLANNER) }, is: 'warning' },
  swapped: { files: { ...tableJob, [PLAIN]: jar(PLAIN_PLANNER), [LOADER]: undefined }, is: 'silent' },
});

ruleCases('missing-planner', {
  none: { files: { ...tableJob, [LOADER]: undefined }, is: 'error' },
  'no table runtime': {
    files: { ...tableJob, 'flink/lib/flink-table-runtime-1.20.1.jar': undefined },
    is: 'error',
    says: 'flink-table-runtime',
  },
  stock: { files: tableJob, is: 'silent' },
});

const OLD_LOADER = 'flink/lib/flink-table-planner-loader-1.18.1.jar';
ruleCases('planner-version', {
  'left from an upgrade': {
    files: { ...tableJob, [LOADER]: undefined, [OLD_LOADER]: flinkHome('1.18.1')[OLD_LOADER] },
    is: 'warning',
  },
  stock: { files: tableJob, is: 'silent' },
});

const janino = {
  'org/codehaus/commons/compiler/ICompilerFactory': anInterface(),
  'org/codehaus/janino/CompilerFactory': { implements: ['org/codehaus/commons/compiler/ICompilerFactory'] },
};
const addsJars = {
  'job.py': "from pyflink.datastream import StreamExecutionEnvironment as E\nE.get().add_jars('file:a.jar')",
  'a.jar': jar({}),
};
const python = (version) => ({ [`flink/opt/flink-python-${version}.jar`]: jar({}), ...addsJars });
ruleCases('known-issue', {
  'Janino on 1.16': {
    files: { 'job.jar': jobJar(runSql(), janino) },
    flink: ['1.16.1', { dist: janino }],
    is: 'error',
  },
  'Janino on 1.17': {
    files: { 'job.jar': jobJar(runSql(), janino) },
    flink: ['1.17.1', { dist: janino }],
    is: 'silent',
  },
  'add_jars on 1.20.1': { files: python('1.20.1'), inputs: { python: { script: 'job.py' } }, is: 'error' },
  'add_jars on 1.20.3': {
    files: python('1.20.3'),
    flink: ['1.20.3'],
    inputs: { python: { script: 'job.py' } },
    is: 'silent',
  },
});

const SLF4J = ['1.20.1', { dist: { 'org/slf4j/LoggerFactory': {} } }];
const BINDER = 'org/slf4j/impl/StaticLoggerBinder';
const log4j = {
  'flink/lib/log4j-slf4j-impl-2.17.1.jar': jar({ [BINDER]: {}, 'org/apache/logging/slf4j/Log4jLoggerFactory': {} }),
};
const bridge = services('org.apache.logging.log4j.spi.Provider', 'org/apache/logging/slf4j/SLF4JProvider');
ruleCases('logging-binding', {
  "another binding sorts before Flink's": {
    flink: SLF4J,
    files: { ...log4j, 'flink/lib/a.jar': jar({ [BINDER]: {} }) },
    is: 'warning',
  },
  'only one of the other generation': {
    flink: SLF4J,
    files: { 'flink/lib/a.jar': jar(services('org.slf4j.spi.SLF4JServiceProvider', 'a/P')) },
    is: 'warning',
    says: 'for SLF4J 2',
  },
  "the job's is never used": { flink: SLF4J, files: { ...log4j, 'job.jar': jobJar([], { [BINDER]: {} }) }, is: 'note' },
  stock: { flink: SLF4J, files: log4j, is: 'silent' },
});

ruleCases('logging-cycle', {
  'the bridge is in lib/': {
    flink: SLF4J,
    files: { ...log4j, 'flink/lib/log4j-to-slf4j-2.17.1.jar': jar(bridge) },
    is: 'error',
  },
  'it is in the job': { flink: SLF4J, files: { ...log4j, 'job.jar': jobJar([], bridge) }, is: 'silent' },
});

const S3 = 'org/apache/flink/fs/s3/Factory';
const s3 = {
  ...manifest({}),
  [S3]: {
    implements: ['org/apache/flink/core/fs/FileSystemFactory'],
    methods: { 'getScheme()Ljava/lang/String;': ['ldc "s3"'], 'create()V': [] },
  },
  ...services('org.apache.flink.core.fs.FileSystemFactory', S3),
};
const S3_JAR = 'flink-s3-fs-hadoop-1.20.1.jar';
const s3Plugin = { [`flink/plugins/s3/${S3_JAR}`]: jar(s3) };
const onS3 = configured('state.checkpoints.dir: s3://bucket/x');
ruleCases('missing-file-system', {
  'left in opt/': {
    flink: onS3,
    files: { ...job, [`flink/opt/${S3_JAR}`]: jar(s3) },
    is: 'error',
    has: fixedBy({ op: 'copy', from: `flink/opt/${S3_JAR}`, to: `flink/plugins/s3-fs-hadoop/${S3_JAR}` }),
  },
  bundled: {
    flink: onS3,
    files: { 'job.jar': jobJar([], { ...s3, ...manifest({ 'Main-Class': 'com.example.Job' }) }) },
    is: 'error',
    says: "before any job's loader",
  },
  'HDFS with no Hadoop': {
    flink: configured('state.checkpoints.dir: hdfs:///x'),
    files: job,
    is: 'error',
    says: 'Hadoop',
  },
  'only savepoints go there': { flink: configured('state.savepoints.dir: s3://bucket/x'), files: job, is: 'warning' },
  'a batch job': {
    flink: onS3,
    files: job,
    inputs: { properties: { 'execution.runtime-mode': 'BATCH' } },
    is: 'warning',
  },
  'HDFS on YARN': {
    flink: configured('state.checkpoints.dir: hdfs:///x'),
    files: job,
    inputs: { mode: 'yarn-session' },
    is: 'silent',
  },
  installed: { flink: onS3, files: { ...job, ...s3Plugin }, is: 'silent' },
});

ruleCases('misplaced-file-system', {
  'in lib/': { files: { [`flink/lib/${S3_JAR}`]: jar(s3) }, is: 'warning' },
  'as a plugin': { files: s3Plugin, is: 'silent' },
});

ruleCases('plugin-layout', {
  'an empty folder': {
    files: { 'flink/plugins/s3/': '' },
    is: 'error',
    has: fixedBy({ op: 'remove', path: 'flink/plugins/s3' }),
  },
  'a loose jar': { files: { [`flink/plugins/${S3_JAR}`]: jar(s3) }, is: 'warning' },
  'a connector': { files: { 'flink/plugins/c/c.jar': jar(connector('com/acme/Factory', 'acme')) }, is: 'warning' },
  'a folder with its jar': { files: s3Plugin, is: 'silent' },
});

const REPORTERS = 'org/apache/flink/metrics/reporter/MetricReporterFactory';
const reporter = (spec) => ({
  'flink/plugins/r/r.jar': jar({
    'com/acme/Reporters': { implements: [REPORTERS], ...spec },
    ...services(REPORTERS.replaceAll('/', '.'), 'com/acme/Reporters'),
  }),
});
const reporting = configured('metrics.reporter.r.factory.class: com.acme.Reporters');
ruleCases('missing-reporter', {
  absent: { flink: reporting, is: 'warning' },
  'its supertype is absent': { flink: reporting, files: reporter({ extends: 'org/gone/Base' }), is: 'error' },
  installed: { flink: reporting, files: reporter({}), is: 'silent' },
});

ruleCases('classpath-variable', {
  'it names a jar': { inputs: { env: { CLASSPATH: '/opt/jars/a.jar' } }, is: 'warning' },
  "it names only the JDK's": {
    inputs: { env: { CLASSPATH: '.:/usr/java/lib/dt.jar:/usr/java/lib/tools.jar' } },
    is: 'silent',
  },
});

describe("one of Flink's own plugins, which lacks a class as it was published", () => {
  const lacking = {
    ...s3,
    [S3]: { ...s3[S3], methods: { ...s3[S3].methods, '<init>()V': ['invokestatic org/hadoop/Conf.load()V'] } },
    'org/hadoop/Conf': { methods: { 'static load()V': ['invokestatic org/hadoop/Metrics.start()V'] } },
  };
  const beside = async (classes) => {
    const folder = { [`flink/plugins/s3/${S3_JAR}`]: jar(lacking), 'flink/plugins/s3/added.jar': jar(classes) };
    return problems(await checkFiles({ ...flinkHome(...onS3), ...job, ...folder }));
  };

  it('is still trusted beside a jar that only adds classes', async () => {
    expect(await beside({ 'com/acme/Credentials': {} })).toEqual([]);
  });

  it('is followed beside one that has a package of its', async () => {
    expect(await beside({ 'org/hadoop/Other': {} })).toEqual(['error missing-file-system']);
  });
});
