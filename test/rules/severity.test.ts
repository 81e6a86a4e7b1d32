import { expect } from 'vitest';
import { create } from '../support/class-writer.js';
import { jobJar, MAIN } from '../support/fake-flink.js';
import { jar } from '../support/jar-writer.js';
import { managing, published, shade, shadedJob } from '../support/repository.js';
import { having, ruleCases, running } from '../support/rule-cases.js';

const inputs = { repositories: ['repo'] };
const RUN = ['invokestatic org/tool/Library.run()V'];
const OPEN = 'invokestatic com/acme/zstd/Codec.open()V';
const unknown = (label, ...body) => [
  'invokestatic java/lang/Thread.interrupted()Z',
  `ifeq ${label}`,
  ...body,
  `${label}:`,
];
const job = (declared, library, main = RUN) => ({
  ...published('org.tool:tool:4', [declared], { 'org/tool/Library': library }),
  ...published('com.acme:zstd:3', [], { 'com/acme/zstd/Codec': having('open') }),
  ...shadedJob(main, ['org.tool:tool:4 !com.acme:*'], { 'org/tool/Library': library }),
});

/** The absent library is used behind three conditions, by a method that calls so many others first. */
function useBehind(count: number) {
  const names = Array.from({ length: count }, (_, i) => `part${i}()V`);
  const call = (name) => `invokestatic org/tool/Library.${name}`;
  const chain = ['a', 'b', 'c'].map((name, i) => [`static ${name}()V`, [call(['b()V', 'c()V', 'use()V'][i])]]);
  return {
    methods: {
      'static run()V': unknown('a', ...unknown('b', ...unknown('c', call('a()V')))),
      ...Object.fromEntries([...chain, ...names.map((name) => [`static ${name}`, []])]),
      'static use()V': [...names.map(call), OPEN],
    },
  };
}

const CLIENT = 'org/tool/Library.CLIENT:Lorg/tool/api/Client;';
const OPTIONAL = 'com.acme:zstd:3 optional';
const CHOICE = running(...unknown('a', OPEN));
const NAMING = ['ldc "zstd"', 'invokevirtual java/lang/String.trim()Ljava/lang/String;', 'pop', ...RUN];

/** The library calls the one back end that it knows, and makes that one behind `condition`. */
const backEnd = (...condition) => ({
  'org/tool/api/Client': { modifiers: 'interface', methods: { 'send()V': null } },
  'org/tool/zstd/Client': { implements: ['org/tool/api/Client'], methods: { '<init>()V': [], 'send()V': [OPEN] } },
  'org/tool/Library': {
    fields: ['static CLIENT:Lorg/tool/api/Client;'],
    methods: {
      'static run()V': [
        ...[...condition, ...create('org/tool/zstd/Client'), `putstatic ${CLIENT}`, 'made:'],
        ...[`getstatic ${CLIENT}`, 'invokeinterface org/tool/api/Client.send()V'],
      ],
    },
  },
});
const FALLS_BACK = (type) =>
  running(
    ...['try start end caught java/lang/Throwable', 'start:', OPEN, 'end:', 'return', 'caught:', 'astore_0'],
    ...['aload_0', `instanceof ${type}`, 'ifeq on', 'aload_0', 'athrow', 'on:'],
  );
const USE = { 'org/top/Top': running(...RUN), 'org/tool/Library': CHOICE };
const above = (...needs) => ({
  ...published('org.top:top:1', ['org.tool:tool:4', ...needs], { 'org/top/Top': USE['org/top/Top'] }),
  ...published('org.tool:tool:4', [OPTIONAL], { 'org/tool/Library': USE['org/tool/Library'] }),
  ...published('com.acme:zstd:3', [], { 'com/acme/zstd/Codec': having('open') }),
  ...shadedJob(['invokestatic org/top/Top.run()V'], ['org.top:top:1 !com.acme:*'], {
    ...USE,
  }),
});
const leftOutByMakers = (version) => {
  const classes = { 'org/tool/Library': running(...unknown('a', OPEN)) };
  return {
    ...published('org.top:top:1', ['org.tool:tool:4 !com.acme:zstd'], {}),
    ...published('org.tool:tool:4', ['com.acme:zstd:3'], classes),
    ...published('org.tool:tool:5', ['com.acme:zstd:3'], classes),
    ...published('com.acme:zstd:3', [], { 'com/acme/zstd/Codec': having('open') }),
    ...shadedJob(RUN, ['org.top:top:1'], classes, shade() + managing(`org.tool:tool:${version}`)),
  };
};

ruleCases('missing-class', {
  'a back end is always made, and called': { files: { 'job.jar': jobJar(RUN, backEnd()) }, is: 'error' },
  'it is always called, and made under a condition': {
    files: { 'job.jar': jobJar(RUN, backEnd('invokestatic java/lang/Thread.interrupted()Z', 'ifeq made')) },
    is: 'warning',
  },
  'a handler for everything throws only another type again': {
    files: job('com.acme:zstd:3', FALLS_BACK('java/lang/IllegalStateException')),
    inputs,
    is: 'silent',
    also: ['warning unmet-dependency'],
  },
  'it throws errors again': { files: job('com.acme:zstd:3', FALLS_BACK('java/lang/Error')), inputs, is: 'error' },
  'a caller requires what is optional to its library': { files: above('com.acme:zstd:3'), inputs, is: 'error' },
  'no caller requires it': { files: above(), inputs, is: 'note' },
  'its makers left it out of the version that they use': { files: leftOutByMakers(4), inputs, is: 'note' },
  'the build pins another version': { files: leftOutByMakers(5), inputs, is: 'error' },
  'a required library in a small, unlikely feature': {
    files: job('com.acme:zstd:3', useBehind(0)),
    inputs,
    is: 'warning',
  },
  'the same conditions open much code': { files: job('com.acme:zstd:3', useBehind(500)), inputs, is: 'error' },
  'an optional library under a condition': {
    files: job(OPTIONAL, CHOICE),
    inputs,
    is: 'note',
    has: { details: expect.arrayContaining(['tool 4 declares zstd 3 as optional.']) },
  },
  'the same, where no pom tells that it is optional': {
    files: { 'job.jar': jobJar(RUN, { 'org/tool/Library': CHOICE }) },
    is: 'warning',
  },
  'the job names the optional library': {
    files: job(OPTIONAL, running('invokestatic java/lang/Thread.interrupted()Z', 'ifne a', OPEN, 'a:'), NAMING),
    inputs,
    is: 'warning',
  },
  'nothing uses it': { files: job(OPTIONAL, running()), inputs, is: 'silent' },
});

const NEW_CALL = 'invokestatic com/acme/Cli.parse()V';
const startingWith = (body, replacement = having('old')) => ({
  flink: [
    '1.20.1',
    {
      dist: {
        'org/apache/flink/client/cli/CliFrontend': { methods: { [MAIN]: body } },
        'com/acme/Cli': having('parse'),
      },
    },
  ],
  files: { 'job.jar': jobJar(), 'flink/lib/a-cli.jar': jar({ 'com/acme/Cli': replacement }) },
});

const OLD_CODEC = { 'com/acme/zstd/Codec': having('start') };
const besideFlink = (library) => ({
  flink: ['1.20.1', { dist: { 'com/acme/zstd/Codec': having('open') } }],
  inputs,
  files: {
    ...published('org.tool:tool:4', ['com.acme:zstd:3'], { 'org/tool/Library': library }),
    ...published('com.acme:zstd:1', [], OLD_CODEC),
    ...shadedJob(RUN, ['org.tool:tool:4', 'com.acme:zstd:1'], { 'org/tool/Library': library, ...OLD_CODEC }),
  },
});

/** A bundle with an old copy of the codec is shaded before the codec itself. */
const shadedOver = (codec) => {
  const use = unknown('a', ...unknown('b', ...unknown('c', ...unknown('d', OPEN))));
  const tool = { 'org/tool/Library': running(...use) };
  return {
    ...published('org.old:bundle:1', [], OLD_CODEC),
    ...published('org.tool:tool:4', ['com.acme:zstd:3'], tool),
    ...published('com.acme:zstd:3', [], { 'com/acme/zstd/Codec': codec }),
    ...shadedJob(RUN, ['org.old:bundle:1', 'org.tool:tool:4'], { ...OLD_CODEC, ...tool }),
  };
};

ruleCases('missing-method', {
  'shading hid a copy that has the method': {
    files: shadedOver(having('open')),
    inputs,
    is: 'error',
    has: { details: expect.arrayContaining([expect.stringContaining('shading kept the one of bundle 1')]) },
  },
  'the hidden copy has only another method of that name': {
    files: shadedOver({ methods: { 'static open(I)V': [] } }),
    inputs,
    is: 'warning',
  },
  "the job's old copy hides Flink's, and is surely used": { ...besideFlink(running(OPEN)), is: 'error' },
  'it is used only in an unlikely feature': { ...besideFlink(useBehind(0)), is: 'warning' },
  "Flink's start-up always meets a replaced class": { ...startingWith([NEW_CALL]), is: 'error' },
  'it does so behind conditions, which mostly test for options': {
    ...startingWith(unknown('a', ...unknown('b', NEW_CALL))),
    is: 'warning',
  },
  'the replacement fits': {
    ...startingWith([NEW_CALL], having('old', 'parse')),
    is: 'silent',
    also: ['warning duplicate-class'],
  },
});

const NEXT = 'next()Ljava/lang/Object;';
const walking = (iterator) => ({
  'job.jar': jobJar(RUN, {
    'com/acme/Ints': { modifiers: 'interface', implements: ['java/util/Iterator'], ...iterator },
    'org/tool/Rows': { implements: ['com/acme/Ints'], methods: { '<init>()V': [] } },
    'org/tool/Library': running(...create('org/tool/Rows'), `invokeinterface java/util/Iterator.${NEXT}`, 'pop'),
  }),
});

ruleCases('abstract-method', {
  "an interface has lost its default for a method of the JDK's": { files: walking({}), is: 'error' },
  'it has the default': { files: walking({ methods: { [NEXT]: ['aconst_null', 'areturn'] } }), is: 'silent' },
  "another of the JDK's interfaces has it": {
    files: walking({ implements: ['java/util/PrimitiveIterator$OfInt'] }),
    is: 'silent',
  },
});
