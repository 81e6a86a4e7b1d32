import { expect, it } from 'vitest';
import { jar, services } from '../support/jar-writer.js';
import { checkWithRepository, published, shade, shadedJob, tag } from '../support/repository.js';
import { ruleCases, running } from '../support/rule-cases.js';

const inputs = { repositories: ['repo'] };
const RUN = ['invokestatic org/tool/Library.run()V'];
const PROVIDERS = [
  'ldc org/tool/Sender',
  'invokestatic java/util/ServiceLoader.load(Ljava/lang/Class;)Ljava/util/ServiceLoader;',
  'invokevirtual java/util/ServiceLoader.iterator()Ljava/util/Iterator;',
  'invokeinterface java/util/Iterator.hasNext()Z',
];
const needsOne = running(...PROVIDERS, 'ifne end', 'aconst_null', 'athrow', 'end:');
const takesAny = running(...PROVIDERS, 'pop');
const testsFor = running(
  'try start end caught java/lang/ClassNotFoundException',
  ...[
    'start:',
    'ldc "com.acme.http.Fast"',
    'invokestatic java/lang/Class.forName(Ljava/lang/String;)Ljava/lang/Class;',
  ],
  ...['pop', 'end:', 'return', 'caught:', 'pop'],
);
const tool = (library) => ({ 'org/tool/Library': library, 'org/tool/Sender': { modifiers: 'interface' } });
const FAST = { 'com/acme/http/Fast': { implements: ['org/tool/Sender'] } };
const LISTED = { ...FAST, ...services('org.tool.Sender', 'com/acme/http/Fast') };
const job = (library, needs, bundled = {}, more = shade()) => ({
  ...published('org.tool:tool:1', [], tool(library)),
  ...published('org.tool:all:1', ['org.tool:tool:1', 'com.acme:http:2'], {}),
  ...published('com.acme:http:2', [], LISTED),
  ...shadedJob(RUN, needs, { ...tool(library), ...bundled }, more),
});
const PROVIDED = ['org.tool:tool:1', 'com.acme:http:2 provided'];
const EXCLUDED = ['org.tool:all:1 !com.acme:http'];
const excludes = tag('excludes', tag('exclude', 'META-INF/services/org.tool.Sender'), tag('exclude', 'META-INF/*.SF'));
const FILTER = shade(tag('filters', tag('filter', tag('artifact', '*:*'), excludes)));

const SENDER = {
  modifiers: 'interface',
  methods: { 'scheme()Ljava/lang/String;': null, 'open()Ljava/lang/Object;': null },
};
const named = (scheme) => ({
  implements: ['org/tool/Sender'],
  methods: { 'scheme()Ljava/lang/String;': [`ldc "${scheme}"`, 'areturn'] },
});
const leftOut = (library, main = RUN) => {
  const classes = { 'org/tool/Library': library, 'org/tool/Sender': SENDER };
  return {
    ...published('org.tool:tool:1', [], classes),
    ...published('com.acme:http:2', [], { ...LISTED, 'com/acme/http/Fast': named('fast') }),
    ...shadedJob(main, PROVIDED, classes),
  };
};
const withUrl = (url) => [
  `ldc "${url}"`,
  'invokestatic java/net/URI.create(Ljava/lang/String;)Ljava/net/URI;',
  'pop',
  ...RUN,
];
/** Asks each provider in turn, and ends in `ifNone` when none gave an answer. */
const asksEach = (...ifNone) =>
  running(
    ...['aconst_null', 'astore_0', ...PROVIDERS.slice(0, 2)],
    ...[PROVIDERS[2], 'astore_1'],
    ...['next:', 'aload_1', 'invokeinterface java/util/Iterator.hasNext()Z', 'ifeq done'],
    ...['aload_1', 'invokeinterface java/util/Iterator.next()Ljava/lang/Object;'],
    ...['invokeinterface org/tool/Sender.open()Ljava/lang/Object;', 'astore_0', 'goto next'],
    ...['done:', 'aload_0', 'ifnonnull end', ...ifNone, 'end:'],
  );

/** Calls the method that needs a provider under a handler. */
const catching = (handler) => ({
  methods: {
    'static find()V': needsOne.methods['static run()V'],
    'static run()V': [
      'try start end caught java/lang/RuntimeException',
      ...['start:', 'invokestatic org/tool/Library.find()V', 'end:', 'return', 'caught:', handler],
    ],
  },
});

ruleCases('left-out', {
  'a caller goes on after the exception': { files: job(catching('pop'), PROVIDED), inputs, is: 'warning' },
  'a caller throws it again': { files: job(catching('athrow'), PROVIDED), inputs, is: 'error' },
  'a URL of the job names the provider': {
    files: leftOut(takesAny, withUrl('tool:fast://host')),
    inputs,
    is: 'error',
    says: 'needs the provider `fast`',
  },
  'it names another': { files: leftOut(takesAny, withUrl('tool:slow://fast')), inputs, is: 'warning' },
  'the code throws when no provider has answered': {
    files: leftOut(asksEach('aconst_null', 'athrow')),
    inputs,
    is: 'error',
  },
  'it goes on without an answer': { files: leftOut(asksEach('aconst_null', 'pop')), inputs, is: 'warning' },
  'the only provider is left to the cluster': {
    files: job(needsOne, PROVIDED),
    inputs,
    is: 'error',
    says: 'needs a provider of `org.tool.Sender`, and the build leaves http 2 to the cluster',
  },
  'the only provider is excluded': { files: job(needsOne, EXCLUDED), inputs, is: 'error', says: 'excludes http 2' },
  'a filter drops its service file': {
    files: job(needsOne, ['org.tool:all:1'], FAST, FILTER),
    inputs,
    is: 'error',
    says: 'a filter of the build drops',
  },
  'the code can do without a provider': { files: job(takesAny, PROVIDED), inputs, is: 'warning' },
  'it can do without, and the build excludes the only one': { files: job(takesAny, EXCLUDED), inputs, is: 'warning' },
  'the build excludes it in favour of another': {
    files: job(takesAny, EXCLUDED, {
      'org/tool/Slow': { implements: ['org/tool/Sender'] },
      ...services('org.tool.Sender', 'org/tool/Slow'),
    }),
    inputs,
    is: 'silent',
  },
  'the code tests for a class of it': { files: job(testsFor, PROVIDED), inputs, is: 'warning', says: 'tests for' },
  'the code tests for a library that the job never had': {
    files: job(testsFor, ['org.tool:tool:1']),
    inputs,
    is: 'silent',
  },
  'the cluster has it': {
    files: { ...job(testsFor, PROVIDED), 'flink/lib/http-2.jar': jar({ 'com/acme/http/Fast': {} }) },
    inputs,
    is: 'silent',
  },
});

ruleCases('missing-provider', {
  "a library in lib/ does not see the job's provider": {
    files: {
      ...shadedJob(RUN, [], LISTED),
      'flink/lib/tool-1.jar': jar(
        tool(
          running(
            'ldc org/tool/Sender',
            'ldc org/tool/Library',
            'invokevirtual java/lang/Class.getClassLoader()Ljava/lang/ClassLoader;',
            'invokestatic java/util/ServiceLoader.load(Ljava/lang/Class;Ljava/lang/ClassLoader;)Ljava/util/ServiceLoader;',
            'pop',
          ),
        ),
      ),
    },
    is: 'warning',
    says: 'does not see those in job.jar',
  },
  'it asks the context loader': {
    files: { ...shadedJob(RUN, [], LISTED), 'flink/lib/tool-1.jar': jar(tool(takesAny)) },
    is: 'silent',
  },
});

const HANDLERS = 'META-INF/tool.handlers';
const reading = {
  'org/tool/Library': running(`ldc "${HANDLERS}"`, 'invokestatic org/tool/Library.read(Ljava/lang/String;)V'),
};
reading['org/tool/Library'].methods['static read(Ljava/lang/String;)V'] = [];
const MANIFEST = 'META-INF/MANIFEST.MF';
const readingManifest = {
  'org/tool/Library': running(`ldc "${MANIFEST}"`, 'invokevirtual java/lang/String.trim()Ljava/lang/String;', 'pop'),
};
const handlers = (text, main = RUN) => ({
  ...published('org.tool:tool:1', [], { ...reading, [HANDLERS]: 'a=org.tool.Library\n' }),
  ...published('com.acme:http:2', [], { 'com/acme/http/Fast': {}, [HANDLERS]: 'b=com.acme.http.Fast\n' }),
  ...shadedJob(main, ['org.tool:tool:1', 'com.acme:http:2'], {
    ...reading,
    'com/acme/http/Fast': {},
    [HANDLERS]: text,
  }),
});

const SEND = 'invokeinterface org/tool/Sender.send()V';
const calling = (...call) => {
  const sender = { modifiers: 'interface', methods: { 'send()V': null } };
  const fast = { 'com/acme/http/Fast': { implements: ['org/tool/Sender'], methods: { 'send()V': [] } } };
  const find = ['ldc "x"', 'invokestatic interface java/util/List.of(Ljava/lang/Object;)Ljava/util/List;', 'iconst_0'];
  const tool = {
    'org/tool/Sender': sender,
    'org/tool/Library': running(
      ...[`ldc "${HANDLERS}"`, 'invokestatic org/tool/Library.read(Ljava/lang/String;)V'],
      ...[...find, 'invokeinterface java/util/List.get(I)Ljava/lang/Object;', 'astore_0', ...call],
    ),
    [HANDLERS]: 'a=org.tool.Library\n',
  };
  tool['org/tool/Library'].methods['static read(Ljava/lang/String;)V'] = [];
  return {
    ...published('org.tool:tool:1', [], tool),
    ...published('com.acme:http:2', [], { ...fast, [HANDLERS]: 'b=com.acme.http.Fast\n' }),
    ...shadedJob(RUN, ['org.tool:tool:1', 'com.acme:http:2'], { ...tool, ...fast }),
  };
};

it.each([
  ['b', [{ op: 'append', resource: HANDLERS }]],
  ['a', undefined],
])('offers to join the copies of a resource only where their keys differ: a and %s', async (key, build) => {
  const { findings } = await checkWithRepository(
    {
      ...handlers('a=org.tool.Library\n'),
      ...published('com.acme:http:2', [], { 'com/acme/http/Fast': {}, [HANDLERS]: `${key}=com.acme.http.Fast\n` }),
    },
    { job: 'job.jar' },
  );
  expect(findings.find(({ rule }) => rule === 'lost-resource').fixes[0].build).toEqual(build);
});

ruleCases('lost-resource', {
  'only a lost class could answer a call': { files: calling('aload_0', SEND), inputs, is: 'error', says: 'of http 2' },
  'that call follows a test': {
    files: calling('aload_0', 'ifnull end', 'aload_0', SEND, 'end:'),
    inputs,
    is: 'warning',
  },
  'only the first copy is kept': { files: handlers('a=org.tool.Library\n'), inputs, is: 'warning', says: 'of http 2' },
  'the copies are joined': { files: handlers('a=org.tool.Library\nb=com.acme.http.Fast\n'), inputs, is: 'silent' },
  'each library has a manifest': {
    files: {
      ...published('org.tool:tool:1', [], { ...readingManifest, [MANIFEST]: 'Main-Class: org.tool.Library\n' }),
      ...published('com.acme:http:2', [], { 'com/acme/http/Fast': {}, [MANIFEST]: 'Main-Class: com.acme.http.Fast\n' }),
      ...shadedJob(RUN, ['org.tool:tool:1', 'com.acme:http:2'], { ...readingManifest, 'com/acme/http/Fast': {} }),
    },
    inputs,
    is: 'silent',
  },
  'nothing reads it': { files: handlers('a=org.tool.Library\n', []), inputs, is: 'silent' },
});
