import { expect, it } from 'vitest';
import { create } from '../support/class-writer.js';
import { anInterface, flinkHome, functionJob, jobJar, MAP, MAP_FUNCTION } from '../support/fake-flink.js';
import { jar, maven, services } from '../support/jar-writer.js';
import { fixedBy, having, ruleCases, running } from '../support/rule-cases.js';
import { checkFiles } from '../support/scratch.js';

const OPEN = 'invokestatic com/acme/Codec.open()V';
const RUN = 'invokestatic org/tool/Library.run()V';
const codec = (spec) => jar({ 'com/acme/Codec': spec });
const inLib = (spec) => ({ 'flink/lib/codec-1.0.jar': codec(spec) });
const library = (body, more = {}) => ({ 'job.jar': jobJar([RUN], { 'org/tool/Library': running(...body), ...more }) });
const underFlag = (...body) => ['invokestatic org/tool/Flags.isOn()Z', 'ifeq end', ...body, 'end:'];
const FOR_NAME = [
  'ldc "com.acme.Marker"',
  'invokestatic java/lang/Class.forName(Ljava/lang/String;)Ljava/lang/Class;',
  'pop',
];
const IS_ON = { 'static isOn()Z': ['invokestatic java/lang/Thread.interrupted()Z', 'ireturn'] };
const FLAGS = { 'org/tool/Flags': { methods: IS_ON } };

const probing = (...caught) =>
  library(
    [
      ...caught.map((type) => `try start end caught java/lang/${type}`),
      'start:',
      ...FOR_NAME,
      'end:',
      'return',
      'caught:',
      'pop',
    ],
    {
      'com/acme/Marker': { extends: 'org/base/Base' },
    },
  );

ruleCases('missing-class', {
  'a test for a class does not expect its superclass to be absent': {
    files: probing('ClassNotFoundException'),
    is: 'error',
    says: '`org.base.Base`',
  },
  'the test expects that too': { files: probing('ClassNotFoundException', 'LinkageError'), is: 'silent' },
  'a function needs an absent library': {
    files: { 'job.jar': functionJob([OPEN]) },
    is: 'error',
    says: '`com.acme.Codec`',
  },
  'a library needs it on every path': { files: library([OPEN]), is: 'error' },
  'a library needs it behind a feature flag': { files: library(underFlag(OPEN), FLAGS), is: 'warning' },
  'its pom declares it': {
    files: library(underFlag(OPEN), { ...FLAGS, ...maven('org.tool:tool:1', ['com.acme:acme:2']) }),
    is: 'error',
    has: { details: expect.arrayContaining([expect.stringContaining('acme 2')]) },
  },
  'its pom calls it optional': {
    files: library(underFlag(OPEN), { ...FLAGS, ...maven('org.tool:tool:1', ['com.acme:acme:2:optional']) }),
    is: 'note',
    has: {
      details: expect.arrayContaining([expect.stringContaining('acme 2 (tied to this class by its name alone)')]),
    },
  },
  'all that is relocated under one prefix is one cause': {
    files: library(['invokestatic org/tool/shaded/com/a/A.m()V', 'invokestatic org/tool/shaded/org/b/B.m()V']),
    is: 'error',
  },
  'a helper that cannot be followed probes for the library': {
    files: library(
      ['ldc "com.acme.Marker"', 'invokestatic org/tool/Flags.classForName(Ljava/lang/String;)V', ...underFlag(OPEN)],
      {
        'org/tool/Flags': { methods: { ...IS_ON, 'static classForName(Ljava/lang/String;)V': [] } },
      },
    ),
    is: 'note',
  },
  'an empty handler runs into code that may throw': {
    files: library([
      'try start caught caught java/lang/Throwable',
      'start:',
      ...FOR_NAME,
      'return',
      'caught:',
      'astore_1',
      'iconst_0',
      'ifeq end',
      'aconst_null',
      'athrow',
      'end:',
    ]),
    is: 'silent',
  },
  'a caller handles the failed look-up': {
    files: library(
      [
        'try start end caught java/lang/ClassNotFoundException',
        'start:',
        'invokestatic org/tool/Inner.run()V',
        'end:',
        'return',
        'caught:',
        'pop',
      ],
      { 'org/tool/Inner': running(...FOR_NAME) },
    ),
    is: 'silent',
  },
  'a failed probe ends its try block': {
    files: library([
      'try start end caught java/lang/ClassNotFoundException',
      'start:',
      ...FOR_NAME,
      OPEN,
      'end:',
      'return',
      'caught:',
      'pop',
    ]),
    is: 'silent',
  },
  'a library needs it only when some object is set': {
    files: library(['invokestatic java/lang/System.console()Ljava/io/Console;', 'ifnull end', OPEN, 'end:']),
    is: 'warning',
  },
  'a library needs it in a function that Flink must call': {
    files: library(create('org/tool/Mapper'), {
      'org/tool/Mapper': { implements: [MAP_FUNCTION], methods: { [MAP]: [OPEN] } },
    }),
    is: 'error',
  },
  'nothing handles it': { files: library(FOR_NAME), is: 'error' },
  'a remote jar may hold it': {
    files: { 'job.jar': jobJar([OPEN]) },
    inputs: { classpaths: ['hdfs:///a.jar'] },
    is: 'warning',
  },
  'it is in a jar under BOOT-INF': {
    files: { 'job.jar': jobJar([OPEN], { 'BOOT-INF/lib/codec.jar': codec(having('open')) }) },
    is: 'error',
    says: 'job.jar!/BOOT-INF/lib/codec.jar',
  },
  'it is in a jar under lib/ of the job': {
    files: { 'job.jar': jobJar([OPEN], { 'lib/codec.jar': codec(having('open')) }) },
    is: 'silent',
  },
  'no reached method needs it': {
    files: { 'job.jar': jobJar([], { 'org/tool/Library': running(OPEN) }) },
    is: 'silent',
  },
  'the library goes on without it': {
    files: library([
      'try start end caught java/lang/NoClassDefFoundError',
      'start:',
      OPEN,
      'end:',
      'return',
      'caught:',
      'pop',
    ]),
    is: 'silent',
  },
});

ruleCases('invisible-class', {
  'a class in lib/ needs one that only the job has': {
    files: {
      'job.jar': jobJar([RUN], { 'com/acme/Codec': having('open') }),
      'flink/lib/l.jar': jar({ 'org/tool/Library': running(OPEN) }),
    },
    is: 'error',
    says: 'the system loader defines it',
  },
  'both are in lib/': {
    files: {
      'job.jar': jobJar([RUN]),
      'flink/lib/l.jar': jar({ 'org/tool/Library': running(OPEN) }),
      ...inLib(having('open')),
    },
    is: 'silent',
  },
});

const bundledAndInLib = {
  'job.jar': functionJob([OPEN], { 'com/acme/Codec': having('open') }),
  ...inLib(having('start')),
};
ruleCases('missing-method', {
  'the copy that sorts first lacks it': {
    files: {
      'job.jar': jobJar(['line 7', OPEN]),
      ...inLib(having('start')),
      'flink/lib/codec-2.0.jar': codec(having('open')),
    },
    is: 'error',
    has: {
      path: [{ method: 'com.example.Job.main', source: 'Job.java:7' }],
      ...fixedBy({ op: 'remove', path: 'flink/lib/codec-1.0.jar' }),
    },
  },
  "parent-first hides the job's copy": {
    files: bundledAndInLib,
    flink: ['1.20.1', { config: 'classloader.resolve-order: parent-first' }],
    is: 'error',
  },
  "-D does not reach a session's tasks": {
    files: bundledAndInLib,
    flink: ['1.20.1', { config: 'classloader.resolve-order: parent-first' }],
    inputs: { properties: { 'classloader.resolve-order': 'child-first' } },
    is: 'error',
  },
  "child-first takes the job's copy": { files: bundledAndInLib, is: 'silent' },
  '--without takes the old jar away': {
    files: { 'job.jar': jobJar([OPEN]), ...inLib(having('start')), 'new.jar': codec(having('open')) },
    inputs: { without: ['codec-1.0.jar'], with: ['new.jar'] },
    is: 'silent',
  },
});

const readsSize = jobJar(['getstatic com/acme/Codec.SIZE:I', 'pop']);
ruleCases('missing-field', {
  'its type has changed': {
    files: { 'job.jar': readsSize, ...inLib({ fields: ['static SIZE:J'] }) },
    is: 'error',
    says: 'it has the type `long` in place of `int`',
  },
  'it is there': { files: { 'job.jar': readsSize, ...inLib({ fields: ['static SIZE:I'] }) }, is: 'silent' },
});

const implementing = (methods) => ({
  'job.jar': jobJar([...create('org/tool/Impl'), 'aconst_null', 'invokeinterface com/acme/Codec.open()V'], {
    'org/tool/Impl': { implements: ['com/acme/Codec'], methods },
  }),
  ...inLib(anInterface(['open()V'])),
});
ruleCases('abstract-method', {
  'the interface has gained a method': { files: implementing({}), is: 'error' },
  'an old driver lacks a method of JDBC': {
    files: {
      'job.jar': jobJar(
        [...create('org/db/Conn'), 'aconst_null', 'invokeinterface java/sql/Connection.getSchema()Ljava/lang/String;'],
        { 'org/db/Conn': { implements: ['java/sql/Connection'] } },
      ),
    },
    is: 'error',
    has: { fixes: [{ description: 'use a release of job.jar that supports Java 11' }] },
  },
  'nothing calls what it lacks': {
    files: { 'job.jar': jobJar(create('org/db/Conn'), { 'org/db/Conn': { implements: ['java/sql/Connection'] } }) },
    is: 'silent',
  },
  'it is implemented': { files: implementing({ 'open()V': [] }), is: 'silent' },
});

ruleCases('incompatible-change', {
  'the method is no longer static': {
    files: { 'job.jar': jobJar([OPEN]), ...inLib({ methods: { 'open()V': [] } }) },
    is: 'error',
    says: 'no longer static',
  },
  'it still is': { files: { 'job.jar': jobJar([OPEN]), ...inLib(having('open')) }, is: 'silent' },
});

const neighbour = { 'com/acme/Friend': running(OPEN) };
const hidden = { methods: { 'package static open()V': [] } };
ruleCases('illegal-access', {
  'a package is split between loaders': {
    files: { 'job.jar': jobJar(['invokestatic com/acme/Friend.run()V'], neighbour), ...inLib(hidden) },
    is: 'error',
    says: 'another loader',
  },
  'one loader has all of it': {
    files: { 'job.jar': jobJar(['invokestatic com/acme/Friend.run()V'], { ...neighbour, 'com/acme/Codec': hidden }) },
    is: 'silent',
  },
});

const forJava17 = { 'job.jar': jobJar([OPEN], { 'com/acme/Codec': { ...having('open'), java: 17 } }) };
ruleCases('class-version', {
  'the cluster has Java 11': { files: forJava17, is: 'error', says: 'Java 17' },
  'Java 11 is only assumed': { files: forJava17, inputs: { java: undefined }, is: 'warning' },
  'the cluster has Java 17': { files: forJava17, inputs: { java: 17 }, is: 'silent' },
});

const CONNECTOR = 'org/apache/flink/connector/acme/Source';
const passesCodec = [...create('com/acme/Codec'), 'aconst_null', `invokestatic ${CONNECTOR}.use(Lcom/acme/Codec;)V`];
const connectorInLib = {
  'flink/lib/connector.jar': jar({
    [CONNECTOR]: { methods: { 'static use(Lcom/acme/Codec;)V': create('com/acme/Codec') } },
    'com/acme/Codec': {},
  }),
};
ruleCases('loader-constraint', {
  'a library is in lib/ and in the job': {
    files: { ...connectorInLib, 'job.jar': jobJar(passesCodec, { 'com/acme/Codec': {} }) },
    is: 'error',
    has: fixedBy({ op: 'set', key: 'classloader.parent-first-patterns.additional', value: 'com.acme.' }),
  },
  'it is only in lib/': { files: { ...connectorInLib, 'job.jar': jobJar(passesCodec) }, is: 'silent' },
});

const loadsCodecs = [
  'ldc com/acme/Codec',
  'invokestatic java/util/ServiceLoader.load(Ljava/lang/Class;)Ljava/util/ServiceLoader;',
  'pop',
];
const provider = {
  'com/acme/Codec': anInterface(),
  'com/acme/Zip': { implements: ['com/acme/Codec'] },
  ...services('com.acme.Codec', 'com/acme/Zip'),
};
ruleCases('class-cast', {
  "a provider in lib/ implements lib/'s copy of the service": {
    files: { 'job.jar': jobJar(loadsCodecs, { 'com/acme/Codec': anInterface() }), 'flink/lib/zip.jar': jar(provider) },
    is: 'error',
  },
  'the job has the provider too': {
    files: { 'job.jar': jobJar(loadsCodecs, provider), 'flink/lib/zip.jar': jar(provider) },
    is: 'silent',
  },
});

const named = (name, body) => ({
  implements: ['com/acme/Codec'],
  methods: { 'identifier()Ljava/lang/String;': [`ldc "${name}"`], 'open()V': body },
});
it('takes each provider for one option among several', async () => {
  const providers = {
    'com/acme/A': named('a', []),
    'com/acme/B': named('b', []),
    'com/acme/C': named('c', ['invokestatic org/gone/Http.get()V']),
  };
  const files = {
    'com/acme/Codec': anInterface(['open()V']),
    ...providers,
    ...services('com.acme.Codec', ...Object.keys(providers)),
  };
  const job = jobJar([...loadsCodecs, 'aconst_null', 'invokeinterface com/acme/Codec.open()V'], files);
  expect((await checkFiles({ ...flinkHome(), 'job.jar': job })).findings).toMatchObject([
    { rule: 'missing-class', severity: 'warning' },
  ]);
});

ruleCases('broken-provider', {
  'the listed class is absent': {
    files: { 'job.jar': jobJar(loadsCodecs, { ...provider, ...services('com.acme.Codec', 'com/acme/Gone') }) },
    is: 'error',
  },
  'nothing asks for that service': {
    files: { 'job.jar': jobJar([], services('com.acme.Codec', 'com/acme/Gone')) },
    is: 'silent',
  },
});

const RICH = 'org/apache/flink/api/common/functions/RichFunction';
const OLD_OPEN = 'open(Lorg/apache/flink/configuration/Configuration;)V';
const richApi = (methods) => ({
  dist: {
    'org/apache/flink/configuration/Configuration': {},
    'org/apache/flink/api/common/functions/OpenContext': {},
    [RICH]: {
      modifiers: 'abstract',
      methods: { 'open(Lorg/apache/flink/api/common/functions/OpenContext;)V': [], ...methods },
    },
  },
});
const NAME = 'com/example/Mapper.name:Ljava/lang/String;';
const opensState = {
  'job.jar': jobJar(create('com/example/Mapper'), {
    'com/example/Mapper': {
      extends: RICH,
      implements: [MAP_FUNCTION],
      fields: ['name:Ljava/lang/String;'],
      methods: { [OLD_OPEN]: ['aload_0', 'ldc "x"', `putfield ${NAME}`], [MAP]: ['aload_0', `getfield ${NAME}`] },
    },
  }),
};
ruleCases('lost-override', {
  'Flink 2 never calls the old open': {
    files: opensState,
    flink: ['2.0.0', richApi({})],
    is: 'error',
    says: '`name` stays null',
  },
  'Flink 1 does': { files: opensState, flink: ['1.20.1', richApi({ [OLD_OPEN]: [] })], is: 'silent' },
});

it('does not call a library optional in an error for its absence', async () => {
  const probe = ['try start end caught java/lang/ClassNotFoundException', 'start:', ...FOR_NAME, 'end:', 'return'];
  const detailsWith = async (...use) => {
    const files = library(['invokestatic org/tool/Probe.run()V', ...use], {
      ...FLAGS,
      'org/tool/Probe': running(...probe, 'caught:', 'pop'),
    });
    const { findings } = await checkFiles({ ...flinkHome(), ...files });
    const { severity, details = [] } = findings.find(({ rule }) => rule === 'missing-class');
    return [severity, details.some((line) => line.includes('optional'))];
  };
  expect(await detailsWith(OPEN)).toEqual(['error', false]);
  expect(await detailsWith(...underFlag(OPEN))).toEqual(['note', true]);
});
