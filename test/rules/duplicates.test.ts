import { anInterface, jobJar, MAP, MAP_FUNCTION } from '../support/fake-flink.js';
import { jar, maven } from '../support/jar-writer.js';
import { having, ruleCases } from '../support/rule-cases.js';

const codec = (...methods) => jar({ 'com/acme/Codec': having(...methods) });
const OPEN = 'invokestatic com/acme/Codec.open()V';
const PARENT_FIRST = ['1.20.1', { config: 'classloader.resolve-order: parent-first' }];

ruleCases('duplicate-class', {
  'two versions in lib/': {
    files: { 'flink/lib/a.jar': codec('open'), 'flink/lib/b.jar': codec('start') },
    is: 'warning',
    says: 'of a different API; the first wins because its path sorts first',
  },
  'identical copies': {
    files: { 'flink/lib/a.jar': codec('open'), 'flink/lib/b.jar': codec('open') },
    is: 'note',
    says: 'identical',
  },
  "the job's copy wins, as child-first means it to": {
    files: { 'flink/lib/a.jar': codec('start'), 'job.jar': jobJar([OPEN], { 'com/acme/Codec': having('open') }) },
    is: 'note',
  },
  'a copy in a plugin is isolated': {
    files: { 'flink/lib/a.jar': codec('open'), 'flink/plugins/p/b.jar': codec('start') },
    is: 'silent',
  },
});

const twoVersions = {
  'flink/lib/a.jar': codec('open'),
  'job.jar': jobJar([OPEN], { 'com/acme/Codec': having('open', 'close') }),
};
ruleCases('hidden-class', {
  'the job gets another version than it bundles': { files: twoVersions, flink: PARENT_FIRST, is: 'warning' },
  'child-first': { files: twoVersions, is: 'silent' },
});

const withNewClass = (main) => ({
  ...twoVersions,
  'job.jar': jobJar(main, { 'com/acme/Codec': having('open', 'close'), 'com/acme/Pool': having('open') }),
});
ruleCases('split-package', {
  'a class that only the hidden version has is loaded too': {
    files: withNewClass([OPEN, 'invokestatic com/acme/Pool.open()V']),
    flink: PARENT_FIRST,
    is: 'warning',
  },
  'it is not loaded': {
    files: withNewClass([OPEN]),
    flink: PARENT_FIRST,
    is: 'silent',
    also: ['warning hidden-class'],
  },
});

const taking = (type) => jar({ 'org/apache/flink/connector/acme/Source': { methods: { [`use(L${type};)V`]: [] } } });
ruleCases('relocation-clash', {
  'a thin jar beside its shaded twin': {
    files: { 'flink/lib/a.jar': taking('com/acme/Codec'), 'flink/lib/b.jar': taking('org/x/shaded/com/acme/Codec') },
    is: 'warning',
  },
  'two plain versions': {
    files: { 'flink/lib/a.jar': taking('com/acme/Codec'), 'flink/lib/b.jar': taking('com/acme/Pool') },
    is: 'silent',
    also: ['warning duplicate-class'],
  },
});

ruleCases('lib-order', {
  'upper case sorts first only as bytes': {
    files: { 'flink/lib/a.jar': codec('open'), 'flink/lib/B.jar': codec('start') },
    is: 'warning',
    says: 'B.jar wins under the C locale',
  },
  'both orders agree': { files: { 'flink/lib/A.jar': codec('open'), 'flink/lib/b.jar': codec('open') }, is: 'silent' },
});

const bundling = (version) => ({
  'job.jar': jobJar([], { [MAP_FUNCTION]: anInterface([MAP]), ...maven(`org.apache.flink:flink-core:${version}`) }),
});
ruleCases('bundled-flink', {
  'of another release': { files: bundling('1.18.1'), is: 'warning', says: 'Flink 1.18.1' },
  'of the same release': { files: bundling('1.20.1'), is: 'note' },
  'only a connector': {
    files: { 'job.jar': jobJar([], { 'org/apache/flink/connector/acme/Source': {} }) },
    is: 'silent',
  },
});

const scalaObject = { 'com/acme/Tool$': having('run'), 'com/acme/Tool.tasty': '' };
ruleCases('scala-version', {
  'Scala 3 code gets the library of 2.12': {
    files: { 'job.jar': jobJar(['invokestatic com/acme/Tool$.run()V'], scalaObject) },
    is: 'warning',
    says: 'Scala 3',
  },
  'it brings its own library, and flink-scala is gone': {
    files: {
      'job.jar': jobJar([], { ...scalaObject, 'scala/Predef': {}, 'scala/collection/IterableOnce': {} }),
      'flink/lib/flink-scala_2.12-1.20.1.jar': undefined,
    },
    is: 'silent',
  },
});

const withScala = (version) => ({
  'job.jar': jobJar(['ldc scala/Predef', 'pop'], {
    'scala/Predef': having('x'),
    'library.properties': `version.number=${version}\n`,
  }),
});
ruleCases('hidden-scala', {
  'across 2.12.8': { files: withScala('2.12.18'), is: 'warning', says: 'across the break' },
  'on the same side': { files: withScala('2.12.6'), is: 'note' },
  'no Scala is bundled': { files: { 'job.jar': jobJar() }, is: 'silent' },
});

const der = (tag, ...parts) => Buffer.concat([Buffer.of(tag, Buffer.concat(parts).length), ...parts]);
const signedBy = (signer, className) => {
  const signerInfo = der(0x30, der(2, Buffer.of(1)), der(0x30, Buffer.from(signer)));
  return {
    'META-INF/MANIFEST.MF': `Manifest-Version: 1.0\n\nName: ${className}.class\nSHA-256-Digest: x\n\n`,
    'META-INF/K.RSA': der(0x30, der(6), der(0xa0, der(0x30, der(2), der(0x31, signerInfo)))),
  };
};
const halves = (first, second, used = ['A', 'B']) => ({
  'job.jar': jobJar(used.map((name) => `invokestatic com/dep/${name}.open()V`)),
  'flink/lib/a.jar': jar({ 'com/dep/A': having('open'), ...first }),
  'flink/lib/b.jar': jar({ 'com/dep/B': having('open'), ...second }),
});
const SEALED = { 'META-INF/MANIFEST.MF': 'Sealed: true\n\n' };
ruleCases('sealed-package', {
  'one jar seals it': { files: halves({}, SEALED), is: 'error', says: 'b.jar seals it' },
  'its own section lifts the seal': {
    files: halves({}, { 'META-INF/MANIFEST.MF': 'Sealed: true\n\nName: com/dep/\nSealed: false\n\n' }),
    is: 'silent',
  },
  'the job loads from one jar only': { files: halves({}, SEALED, ['A']), is: 'silent' },
  'one jar is signed': { files: halves({}, signedBy('k', 'com/dep/B')), is: 'error', says: 'only b.jar is signed' },
  'the signers differ': { files: halves(signedBy('j', 'com/dep/A'), signedBy('k', 'com/dep/B')), is: 'error' },
  'the signer is the same': { files: halves(signedBy('k', 'com/dep/A'), signedBy('k', 'com/dep/B')), is: 'silent' },
});
