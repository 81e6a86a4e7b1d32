import { createHash } from 'node:crypto';
import { anInterface, jobJar, MAIN } from '../support/fake-flink.js';
import { jar, manifest, maven, services } from '../support/jar-writer.js';
import { withBom } from '../support/odd-texts.js';
import { ruleCases, running } from '../support/rule-cases.js';

const APPLICATION = { mode: 'application' };
const shadedWith = (settings) =>
  maven(
    'com.example:job:1',
    [],
    `<build><plugins><plugin><artifactId>maven-shade-plugin</artifactId><configuration>${settings}</configuration></plugin></plugins></build>`,
  );
const MERGING = '<transformer implementation="x.ServicesResourceTransformer"/>';

ruleCases('entry-class', {
  'none is named': {
    files: { 'job.jar': jar({ 'com/example/Job': { methods: { [MAIN]: [] } } }) },
    is: 'error',
    says: 'Main-Class',
  },
  'it is in another package': {
    files: { 'job.jar': jobJar() },
    inputs: { entryClass: 'com.other.Job' },
    is: 'error',
    has: { fixes: [{ description: 'name `com.example.Job`' }] },
  },
  'it has no main': { files: { 'job.jar': jobJar([], { 'com/example/Job': {} }) }, is: 'error' },
  'two jars in usrlib/ name one': {
    files: { 'flink/usrlib/a.jar': jobJar(), 'flink/usrlib/a-old.jar': jobJar() },
    inputs: APPLICATION,
    is: 'error',
  },
  'the command line chooses': {
    files: { 'flink/usrlib/a.jar': jobJar(), 'flink/usrlib/a-old.jar': jobJar() },
    inputs: { ...APPLICATION, entryClass: 'com.example.Job' },
    is: 'silent',
  },
});

const MANIFEST = manifest({ 'Main-Class': 'com.example.Job' })['META-INF/MANIFEST.MF'];
const signed = (text, algorithm = 'SHA-256', block = 'META-INF/A.RSA') => {
  const digest = createHash(algorithm.replace('-', '')).update(text).digest('base64');
  return {
    'job.jar': jobJar([], {
      'META-INF/A.SF': `${algorithm}-Digest-Manifest: ${digest}\n${algorithm}-Digest-Manifest-Main-Attributes: ${digest}\n\n`,
      [block]: '',
    }),
  };
};
ruleCases('stale-signature', {
  'it is of another manifest': { files: signed('other'), is: 'error' },
  'it has only SHA-1': { files: signed('other', 'SHA1'), is: 'warning' },
  'it fits': { files: signed(MANIFEST), is: 'silent' },
  'its block was filtered out': { files: signed('other', 'SHA-256', 'x'), is: 'silent' },
});

const LOAD = [
  'ldc com/acme/Codec',
  'invokestatic java/util/ServiceLoader.load(Ljava/lang/Class;)Ljava/util/ServiceLoader;',
  'pop',
];
const codec = (name) => ({
  implements: ['com/acme/Codec'],
  methods: { 'name()Ljava/lang/String;': [`ldc "${name}"`] },
});
const codecs = {
  'com/acme/Codec': anInterface(),
  'com/acme/PlainCodec': codec('plain'),
  'org/zip/ZipCodec': codec('zip'),
  ...services('com.acme.Codec', 'com/acme/PlainCodec'),
};
const marked = { ...codecs, 'META-INF/services/com.acme.Codec': withBom('com.acme.PlainCodec\n') };
ruleCases('misread-resource', {
  'a service file that is needed has a byte-order mark': { files: { 'job.jar': jobJar(LOAD, marked) }, is: 'error' },
  'it is not needed': { files: { 'job.jar': jobJar([], marked) }, is: 'note' },
  'it has CRLF': {
    files: { 'job.jar': jobJar(LOAD, { ...codecs, 'META-INF/services/com.acme.Codec': 'com.acme.PlainCodec\r\n' }) },
    is: 'silent',
  },
});

const asksFor = (name) => [`ldc "${name}"`, 'invokevirtual java/lang/String.length()I', 'pop', ...LOAD];
ruleCases('lost-service', {
  'the job names the lost provider': {
    files: { 'job.jar': jobJar(asksFor('zip'), { ...codecs, ...shadedWith('') }) },
    is: 'error',
    says: 'org.zip.ZipCodec',
  },
  'it names the one that is left': {
    files: { 'job.jar': jobJar(asksFor('plain'), { ...codecs, ...shadedWith('') }) },
    is: 'warning',
  },
  'a library looks for providers with a finder of its own': {
    files: {
      'job.jar': jobJar(['ldc com/acme/Codec', 'invokestatic com/acme/Finder.find(Ljava/lang/Class;)V'], {
        ...codecs,
        'com/acme/Finder': { methods: { 'static find(Ljava/lang/Class;)V': [] } },
        ...shadedWith(''),
      }),
    },
    is: 'warning',
  },
  'the files were merged': {
    files: { 'job.jar': jobJar(asksFor('zip'), { ...codecs, ...shadedWith(MERGING) }) },
    is: 'silent',
  },
});

const GET = 'getString(Ljava/lang/String;)Ljava/lang/String;';
const reading = (conf) => ({
  'job.jar': jobJar(['invokestatic acme/Stream.run()V'], {
    'com/typesafe/config/Config': anInterface([GET]),
    'acme/Stream': running(
      'aconst_null',
      'ldc "acme.stream.size"',
      `invokeinterface com/typesafe/config/Config.${GET}`,
    ),
    'reference.conf': conf,
  }),
});
ruleCases('lost-reference-conf', {
  "only another module's file is left": {
    files: reading('acme {\n  actor.size = 1 # stream { }\n}'),
    is: 'error',
    says: 'acme.stream.size',
  },
  'both were appended': {
    files: reading('acme.actor.size = 1\nacme {\n  url = "a://b"\n  "stream" { size: 2 }\n}'),
    is: 'silent',
  },
});

const computing = (settings, more = {}) => ({
  'job.jar': jobJar(['aconst_null', 'invokestatic com/acme/Caches.make(Ljava/lang/String;)V'], {
    'com/acme/Caches': {
      methods: {
        'static make(Ljava/lang/String;)V': [
          'aload_0',
          'concat "com.acme.Gen\u0001"',
          'invokestatic java/lang/Class.forName(Ljava/lang/String;)Ljava/lang/Class;',
        ],
      },
    },
    ...shadedWith(MERGING + settings),
    ...more,
  }),
});
ruleCases('minimized-jar', {
  'nothing is left to be found': { files: computing('<minimizeJar>true</minimizeJar>'), is: 'error' },
  'a filter kept the classes': {
    files: computing('<minimizeJar>true</minimizeJar>', { 'com/acme/GenA': {} }),
    is: 'silent',
  },
  'it is not minimised': { files: computing(''), is: 'silent' },
});

ruleCases('ignored-jar', {
  'under BOOT-INF': { files: { 'job.jar': jobJar([], { 'BOOT-INF/lib/a.jar': jar({}) }) }, is: 'warning' },
  'in usrlib/ of a session': { files: { 'job.jar': jobJar(), 'flink/usrlib/a.jar': jar({}) }, is: 'warning' },
  'in usrlib/ of an application': {
    files: { 'job.jar': jobJar(), 'flink/usrlib/a.jar': jar({}) },
    inputs: APPLICATION,
    is: 'silent',
  },
});

const hadoop = { 'org/apache/hadoop/conf/Configuration': {} };
ruleCases('wasted-space', {
  JUnit: { files: { 'job.jar': jobJar([], { 'org/junit/Test': {} }) }, is: 'note', says: 'MB' },
  'Hadoop, which the cluster has': {
    files: { 'job.jar': jobJar([], hadoop), 'h/a.jar': jar(hadoop) },
    inputs: { hadoopClasspath: 'h/*' },
    is: 'note',
  },
  'Hadoop, which it lacks': { files: { 'job.jar': jobJar([], hadoop) }, is: 'silent' },
});

const firstProvider = (...call) => ({
  'com/acme/Provider': { modifiers: 'interface', methods: { 'start()V': null } },
  'com/acme/Api': {
    methods: {
      'static run()V': [
        'ldc com/acme/Provider',
        'invokestatic java/util/ServiceLoader.load(Ljava/lang/Class;)Ljava/util/ServiceLoader;',
        'invokevirtual java/util/ServiceLoader.iterator()Ljava/util/Iterator;',
        ...call,
      ],
    },
  },
});
const START = [
  'invokeinterface java/util/Iterator.next()Ljava/lang/Object;',
  'invokeinterface com/acme/Provider.start()V',
];
const passOn = (name) => `invokestatic com/acme/Steps.${name}(Ljava/util/Iterator;)V`;
const relaying = {
  methods: {
    'static a(Ljava/util/Iterator;)V': ['aload_0', passOn('b')],
    'static b(Ljava/util/Iterator;)V': ['aload_0', ...START],
  },
};
const usingApi = (classes) => ({ 'job.jar': jobJar(['invokestatic com/acme/Api.run()V'], classes) });
const underHandler = (handler) => ({
  'job.jar': jobJar(['invokestatic com/acme/Setup.run()V'], {
    ...firstProvider(...START),
    'com/acme/Setup': {
      methods: {
        'static run()V': [
          'try start end caught java/lang/RuntimeException',
          ...['start:', 'invokestatic com/acme/Api.run()V', 'end:', 'return', 'caught:', handler],
        ],
      },
    },
  }),
});
ruleCases('missing-provider', {
  'a caller goes on after the exception': { files: underHandler('pop'), is: 'warning' },
  'a caller throws it again': { files: underHandler('athrow'), is: 'error' },
  'the first provider is called': { files: usingApi(firstProvider(...START)), is: 'error', says: 'com.acme.Provider' },
  'one is called only if there is one': {
    files: usingApi(
      firstProvider('dup', 'invokeinterface java/util/Iterator.hasNext()Z', 'ifeq end', ...START, 'end:'),
    ),
    is: 'silent',
  },
  'the test lies some calls above': {
    files: usingApi({
      ...firstProvider('dup', 'invokeinterface java/util/Iterator.hasNext()Z', 'ifeq end', passOn('a'), 'end:'),
      'com/acme/Steps': relaying,
    }),
    is: 'silent',
  },
  'there is no test in those calls': {
    files: usingApi({ ...firstProvider(passOn('a')), 'com/acme/Steps': relaying }),
    is: 'error',
  },
  'a service file lists one': {
    files: usingApi({
      ...firstProvider(...START),
      'org/impl/Fast': { implements: ['com/acme/Provider'], methods: { 'start()V': [] } },
      'META-INF/services/com.acme.Provider': 'org.impl.Fast\n',
    }),
    is: 'silent',
  },
});
