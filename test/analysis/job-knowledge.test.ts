import { describe, expect, it } from 'vitest';
import { create } from '../support/class-writer.js';
import { command } from '../support/command.js';
import { anInterface, connector, flinkHome, jobJar, MAIN, MAP_FUNCTION } from '../support/fake-flink.js';
import { jar, manifest, maven } from '../support/jar-writer.js';
import { running } from '../support/rule-cases.js';
import { checkFiles, problems, scratch } from '../support/scratch.js';

const STRING = 'Ljava/lang/String;';
const OBJECT = 'Ljava/lang/Object;';
const BREAK = 'invokestatic com/gone/Absent.run()V';
const found = async (files, inputs = {}, flink = flinkHome()) =>
  problems(await checkFiles({ ...flink, ...files }, inputs));

describe("a table's options", () => {
  const OPTION = 'org/apache/flink/configuration/ConfigOption';
  const CONFIG = 'org/apache/flink/configuration/ReadableConfig';
  const builders = [`booleanType()L${OPTION};`, `defaultValue(${OBJECT})L${OPTION};`];
  const dist = {
    [`${OPTION}s`]: { methods: { [`static key(${STRING})L${OPTION};`]: ['aconst_null'] } },
    [OPTION]: anInterface(builders),
    [CONFIG]: {
      methods: { [`static of()L${CONFIG};`]: ['aconst_null'], [`get(L${OPTION};)${OBJECT}`]: ['aconst_null'] },
    },
  };
  const sink = [
    `invokestatic ${CONFIG}.of()L${CONFIG};`,
    ...[
      'ldc "buffered"',
      `invokestatic ${OPTION}s.key(${STRING})L${OPTION};`,
      `invokeinterface ${OPTION}.${builders[0]}`,
    ],
    ...['getstatic java/lang/Boolean.FALSE:Ljava/lang/Boolean;', `invokeinterface ${OPTION}.${builders[1]}`],
    ...[`invokevirtual ${CONFIG}.get(L${OPTION};)${OBJECT}`, 'invokevirtual java/lang/Boolean.booleanValue()Z'],
    ...['ifeq end', 'invokestatic org/apache/flink/core/fs/Path.gone()V', 'end:'],
  ];
  const withOptions = (options) =>
    found(
      {
        'flink/lib/acme.jar': jar(connector('com/acme/Factory', 'acme', { sink })),
        'query.sql': `CREATE TABLE t (a INT) WITH ('connector' = 'acme'${options}); INSERT INTO t VALUES (1);`,
      },
      {},
      flinkHome('1.20.1', { dist }),
    );

  it('make the code that they turn on sure', async () => {
    expect(await withOptions(", 'buffered' = 'true'")).toEqual(['error missing-method']);
  });

  it('leave out the code that a default turns off', async () => {
    expect(await withOptions('')).toEqual(['warning missing-method']);
  });
});

describe('a path', () => {
  const PATH = 'org/apache/flink/core/fs/Path';
  const open = ['new org/apache/flink/core/fs/Path', 'aload_0', `invokespecial ${PATH}.<init>(${STRING})V`];
  const job = (argument) => ({
    'job.jar': jobJar([...argument, `invokestatic com/example/Paths.open(${STRING})V`], {
      'com/example/Paths': { methods: { [`static open(${STRING})V`]: open } },
    }),
  });
  const firstWord = ['aload_0', 'iconst_0', 'aaload'];

  it('is followed through a helper', async () => {
    expect(await found(job(['ldc "s3a://bucket/x"']))).toEqual(['error missing-file-system']);
    expect(await found(job(['ldc "file:///x"']))).toEqual([]);
  });

  it("is taken from the job's arguments", async () => {
    expect(await found(job(firstWord), { jobArguments: ['s3a://bucket/x'] })).toEqual(['error missing-file-system']);
    expect(await found(job(firstWord))).toEqual([]);
  });

  it("of Hadoop's own needs the class that Hadoop's defaults name", async () => {
    const FS = 'org/apache/hadoop/fs';
    const hadoop = {
      [`${FS}/Path`]: { methods: { [`<init>(${STRING})V`]: [] } },
      [`${FS}/FileSystem`]: { methods: { 'static getFileSystemClass()V': [] } },
      'core-default.xml': '<property><name>fs.s3a.impl</name>\n<value>org.acme.s3.Files</value></property>',
    };
    const main = [`new ${FS}/Path`, 'ldc "s3a://b/x"', `invokespecial ${FS}/Path.<init>(${STRING})V`];
    const opens = [...main, `invokestatic ${FS}/FileSystem.getFileSystemClass()V`];
    expect(await found({ 'job.jar': jobJar(opens, hadoop) })).toEqual(['error named-class']);
    expect(await found({ 'job.jar': jobJar(opens, { ...hadoop, 'org/acme/s3/Files': {} }) })).toEqual([]);
    expect(await found({ 'job.jar': jobJar(main, hadoop) })).toEqual([]);
  });
});

describe("a class in the job's Properties", () => {
  const put = `invokevirtual java/util/Properties.put(${OBJECT}${OBJECT})${OBJECT}`;
  const main = [
    ...[...create('java/util/Properties'), 'ldc "callback.handler.class"', 'ldc "com.auth.iam.Handler"', put, 'pop'],
    'invokestatic org/client/Client.run()V',
  ];
  const api = { 'org/client/Callback': anInterface() };
  const client = { ...api, 'org/client/Client': running('ldc org/client/Callback', 'pop') };
  const handler = { 'com/auth/iam/Handler': { implements: ['org/client/Callback'] } };

  it.each([
    ['is absent', client, {}, ['error named-class']],
    ['cannot see its interface', client, handler, ['error invisible-class']],
    ["has another loader's interface", client, { ...handler, ...api }, ['error class-cast']],
    ['is beside its user', { ...client, ...handler }, {}, []],
  ])('%s', async (_, inJob, inLib, expected) => {
    const files = { 'job.jar': jobJar(main, inJob), 'flink/lib/auth.jar': jar({ 'x/Y': {}, ...inLib }) };
    expect(await found(files)).toEqual(expected);
  });
});

it('misses a field that a library reads by name', async () => {
  const read = ['ldc com/acme/Manager', 'ldc "bookkeeper"'];
  const lookup = `invokevirtual java/lang/Class.getDeclaredField(${STRING})Ljava/lang/reflect/Field;`;
  const job = (fields) => ({
    'job.jar': jobJar(['invokestatic org/tool/Library.run()V'], {
      'org/tool/Library': running(...read, lookup, 'pop'),
      'com/acme/Manager': { fields },
    }),
  });
  const { findings } = await checkFiles({ ...flinkHome(), ...job(['private partitions:I']) });
  expect(findings).toMatchObject([
    { rule: 'missing-field', severity: 'error', throws: 'java.lang.NoSuchFieldException' },
  ]);
  expect(await found(job(['private bookkeeper:I']))).toEqual([]);
});

it('finds a cast that the only object there is does not pass', async () => {
  const job = (supertypes) => ({
    'job.jar': jobJar(['invokestatic org/tool/Library.run()V'], {
      'org/tool/Library': running(...create('com/acme/Keys'), 'checkcast org/tool/Identity', 'pop'),
      'org/tool/Identity': anInterface(),
      'com/acme/Keys': { implements: supertypes },
    }),
  });
  expect(await found(job([]))).toEqual(['error incompatible-change']);
  expect(await found(job(['org/tool/Identity']))).toEqual([]);
});

it("looks a lambda's class up through the context loader, which the SQL client of 1.16 does not set", async () => {
  const STREAM = 'org/apache/flink/streaming/api/datastream/DataStream';
  const keyBy = `keyBy(L${MAP_FUNCTION};)V`;
  const sink = [`lambda ${MAP_FUNCTION} com/acme/Record.key()V`, `invokestatic ${STREAM}.${keyBy}`];
  const acme = jar({
    ...connector('com/acme/Factory', 'acme', { sink }),
    'com/acme/Record': { methods: { 'static key()V': [] } },
  });
  const query = { 'query.sql': "CREATE TABLE t (a INT) WITH ('connector' = 'acme'); INSERT INTO t VALUES (1);" };
  const on = (version) =>
    found(
      { ...query, 'acme.jar': acme },
      { sql: { file: 'query.sql', jars: ['acme.jar'] } },
      flinkHome(version, { dist: { [STREAM]: { methods: { [`static ${keyBy}`]: [] } } } }),
    );
  expect(await on('1.16.1')).toEqual(['error invisible-class']);
  expect(await on('1.17.1')).toEqual([]);
});

describe('no silent pass', () => {
  it('links a class of the job that nothing is seen to run', async () => {
    expect(await found({ 'job.jar': jobJar([], { 'com/example/Bean': running(BREAK) }) })).toEqual([
      'warning missing-class',
    ]);
  });

  it('walks on past a class for a newer Java than the assumed one', async () => {
    const job = jobJar([], { 'com/example/Job': { java: 17, methods: { [MAIN]: [BREAK] } } });
    expect(await found({ 'job.jar': job }, { java: undefined })).toEqual([
      'error missing-class',
      'warning class-version',
    ]);
    expect(await found({ 'job.jar': job })).toEqual(['error class-version']);
  });

  const damaged = jar({
    ...manifest({ 'Main-Class': 'a.Job' }),
    'a/Job.class': Buffer.from('not a class at all, by far'),
  });
  it.each([
    ['its jar is not at hand', 's3://bucket/job.jar', 1],
    ['its entry class is damaged', 'damaged.jar', 1],
    ['nothing is left out', 'job.jar', 0],
  ])('lets a gate fail on an unchecked job when %s', async (_, job, code) => {
    const cwd = scratch({ ...flinkHome(), 'job.jar': jobJar(), 'damaged.jar': damaged });
    const words = ['check', '--flink-home', 'flink', '--java', '11'];
    const gated = await command(cwd, [...words, '--fail-on', 'incomplete', job]);
    expect(gated.code).toBe(code);
    expect(gated.stdout.includes('The job was not checked in full')).toBe(code === 1);
    expect((await command(cwd, [...words, job])).code).toBe(0);
  });
});

it('misses a class that a resource names and that shading has renamed', async () => {
  const relocation = '<relocation><pattern>org.db</pattern><shadedPattern>my.org.db</shadedPattern></relocation>';
  const settings = `<configuration><relocations>${relocation}</relocations></configuration>`;
  const shade = `<artifactId>maven-shade-plugin</artifactId><executions><execution><goals><goal>shade</goal></goals>${settings}</execution></executions>`;
  const job = (driver) => ({
    'job.jar': jobJar(['ldc "META-INF/store.xml"', `invokestatic org/tool/Library.read(${STRING})V`], {
      ...maven('com.example:job:1', [], `<build><plugins><plugin>${shade}</plugin></plugins></build>`),
      'org/tool/Library': { methods: { [`static read(${STRING})V`]: [] } },
      'my/org/db/Driver': {},
      'META-INF/store.xml': `<driver>${driver}</driver>`,
    }),
  });
  expect(await found(job('org.db.Driver'))).toEqual(['error named-class']);
  expect(await found(job('my.org.db.Driver'))).toEqual([]);
});
