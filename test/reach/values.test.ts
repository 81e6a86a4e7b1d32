import { describe, expect, it } from 'vitest';
import { DOUBT, doubtOf } from '../../src/reach/doubt.js';
import { create } from '../support/class-writer.js';
import { anInterface, MAIN } from '../support/fake-flink.js';
import { jar, services } from '../support/jar-writer.js';
import { brokenUsesOf } from '../support/plain-walk.js';
import { BREAK, doubtOfBreak, helper, ifTrue, OBJECT, STRING, verdict } from '../support/verdicts.js';

const FOR_NAME = `invokestatic java/lang/Class.forName(${STRING})Ljava/lang/Class;`;

describe.each([
  ['iconst_1', 'sure'],
  ['iconst_0', 'unlikely'],
  ['invokestatic java/lang/Thread.interrupted()Z', 'possible'],
])('a flag from %s is %s', (flag, expected) => {
  it('through a parameter', () => {
    const classes = helper({ 'static use(Z)V': ['iload_0', ...ifTrue(BREAK)] });
    expect(verdict([flag, 'invokestatic a/b/Helper.use(Z)V'], classes)).toBe(expected);
  });

  it('through a result', () => {
    const classes = helper({ 'static isOn()Z': [flag, 'ireturn'] });
    expect(verdict(['invokestatic a/b/Helper.isOn()Z', ...ifTrue(BREAK)], classes)).toBe(expected);
  });

  it('through a field', () => {
    const classes = helper({ 'static <clinit>()V': [flag, 'putstatic a/b/Helper.ON:Z'] }, ['static ON:Z']);
    expect(verdict(['getstatic a/b/Helper.ON:Z', ...ifTrue(BREAK)], classes)).toBe(expected);
  });
});

it('takes a field that nothing writes as false', () => {
  expect(verdict(['getstatic a/b/Helper.ON:Z', ...ifTrue(BREAK)], helper({}, ['static ON:Z']))).toBe('unlikely');
});

it('is sure again where both sides of an unknown condition meet', () => {
  expect(verdict(['invokestatic java/lang/Thread.interrupted()Z', ...ifTrue('aconst_null', 'pop'), BREAK])).toBe(
    'sure',
  );
});

it.each([
  ['zstd', 'sure'],
  ['gzip', 'unlikely'],
])('compares the string %s, which a helper hands back to each caller', (codec, expected) => {
  const same = `invokestatic a/b/Helper.same(${OBJECT})${OBJECT}`;
  const main = ['ldc "zstd"', same, 'pop', 'ldc "gzip"', same, 'pop', 'ldc "zstd"', `ldc "${codec}"`, same];
  const classes = helper({ [`static same(${OBJECT})${OBJECT}`]: ['aload_0'] });
  expect(verdict([...main, `invokevirtual java/lang/String.equals(${OBJECT})Z`, ...ifTrue(BREAK)], classes)).toBe(
    expected,
  );
});

it.each([
  ['ZSTD', 'sure'],
  ['GZIP', 'unlikely'],
])('knows the enum constant %s', (name, expected) => {
  const constant = (each) => `getstatic a/b/Codec.${each}:La/b/Codec;`;
  const fields = ['ZSTD', 'GZIP'].map((each) => `static final enum ${each}:La/b/Codec;`);
  const main = [constant(name), constant('ZSTD'), 'if_acmpne end', BREAK, 'end:'];
  expect(verdict(main, { 'a/b/Codec': { fields } })).toBe(expected);
});

it.each([
  ['a.b.Helper', 'sure'],
  ['com.gone.Marker', 'unlikely'],
])('decides a test for the class %s', (name, expected) => {
  const isPresent = [
    'try start end caught java/lang/ClassNotFoundException',
    ...['start:', 'aload_0', FOR_NAME, 'pop', 'end:', 'iconst_1', 'ireturn'],
    ...['caught:', 'pop', 'iconst_0', 'ireturn'],
  ];
  const test = `invokestatic a/b/Helper.isPresent(${STRING})Z`;
  const main = ['ldc "a.b.Main"', test, 'pop', 'ldc "x.y.Z"', test, 'pop', `ldc "${name}"`, test, ...ifTrue(BREAK)];
  expect(verdict(main, helper({ [`static isPresent(${STRING})Z`]: isPresent }))).toBe(expected);
});

describe('a virtual call', () => {
  const OPEN = 'invokeinterface a/b/Codec.open()V';
  const codecs = {
    'a/b/Codec': anInterface(['open()V']),
    'a/b/Good': { implements: ['a/b/Codec'], methods: { 'open()V': [] } },
    'a/b/Bad': { implements: ['a/b/Codec'], methods: { 'open()V': [BREAK] } },
  };
  const NEW_INSTANCE = `invokevirtual java/lang/Class.newInstance()${OBJECT}`;

  it('goes to the object that it is made on, and to no other that exists', () => {
    expect(verdict([...create('a/b/Good'), 'pop', ...create('a/b/Bad'), OPEN], codecs)).toBe('sure');
    expect(verdict([...create('a/b/Bad'), 'pop', ...create('a/b/Good'), OPEN], codecs)).toBe('unreached');
  });

  it('finds an object again that went through a collection', () => {
    const list = ['invokestatic java/util/Collections.emptyList()Ljava/util/List;', 'dup'];
    const add = [...create('a/b/Bad'), `invokeinterface java/util/List.add(${OBJECT})Z`, 'pop'];
    const get = ['iconst_0', `invokeinterface java/util/List.get(I)${OBJECT}`, 'checkcast a/b/Codec'];
    expect(verdict([...list, ...add, ...get, OPEN], codecs)).toBe('sure');
  });

  it('follows a name that is built from parts to the class that it creates', () => {
    const make = ['aload_0', 'concat "a.b.\u0001"', FOR_NAME, NEW_INSTANCE];
    const main = (name) => [`ldc "${name}"`, `invokestatic a/b/Helper.make(${STRING})${OBJECT}`, OPEN];
    const classes = { ...codecs, ...helper({ [`static make(${STRING})${OBJECT}`]: make }) };
    expect(['sure', 'possible']).toContain(verdict(main('Bad'), classes));
    expect(verdict(main('Good'), classes)).toBe('unreached');
  });

  it("finds a provider that a library's own finder loads", () => {
    const find = ['ldc a/b/Codec', `invokestatic a/b/Helper.find(Ljava/lang/Class;)${OBJECT}`, OPEN];
    const finder = helper({ [`static find(Ljava/lang/Class;)${OBJECT}`]: [`getstatic com/x/Y.Z:${OBJECT}`] });
    expect(verdict(find, { ...codecs, ...finder, ...services('a.b.Codec', 'a/b/Bad') })).not.toBe('unreached');
    expect(verdict(find, { ...codecs, ...finder })).toBe('unreached');
  });
});

it('creates nothing for a class literal whose name is only read', () => {
  const classes = { 'a/b/Bad': { methods: { '<init>()V': [BREAK] } } };
  const literal = 'ldc a/b/Bad';
  expect(verdict([literal, `invokevirtual java/lang/Class.getSimpleName()${STRING}`, 'pop'], classes)).toBe(
    'unreached',
  );
  expect(verdict([literal, `invokevirtual java/lang/Class.newInstance()${OBJECT}`, 'pop'], classes)).not.toBe(
    'unreached',
  );
});

it('runs the handler of a test for an absent library, and not the rest of its block', () => {
  const probe = (inTry, inHandler) => [
    'try start end caught java/lang/NoClassDefFoundError',
    ...['start:', 'invokestatic a/b/Helper.touch()V', ...inTry, 'end:', 'return', 'caught:', 'pop', ...inHandler],
  ];
  const classes = helper({ 'static touch()V': ['invokestatic com/gone/Marker.run()V'] });
  expect(verdict(probe([], [BREAK]), classes)).toBe('sure');
  expect(verdict(probe([BREAK], []), classes)).toBe('unreached');
});

it('casts null without loading the class', () => {
  expect(verdict(['aconst_null', 'checkcast com/gone/Absent', 'pop'])).not.toBe('sure');
  expect(verdict(['ldc "text"', 'checkcast com/gone/Absent', 'pop'])).toBe('sure');
});

it('takes an enum constant with code of its own as chosen only when something names it', () => {
  const NAMES = ['NONE', 'ZSTD'];
  const field = (name) => `a/b/Codec.${name}:La/b/Codec;`;
  const body = (code) => ({ modifiers: 'enum', extends: 'a/b/Codec', methods: { 'open()V': code } });
  const classes = {
    'a/b/Codec': {
      fields: NAMES.map((name) => `static final enum ${name}:La/b/Codec;`),
      methods: {
        'static <clinit>()V': NAMES.flatMap((name) => [...create(`a/b/${name}`), `putstatic ${field(name)}`]),
        'open()V': [],
        'static pick()La/b/Codec;': [
          ...['invokestatic java/lang/Thread.interrupted()Z', 'ifeq other', `getstatic ${field('NONE')}`, 'areturn'],
          ...['other:', `getstatic ${field('ZSTD')}`],
        ],
      },
    },
    'a/b/NONE': body([]),
    'a/b/ZSTD': body([BREAK]),
  };
  const main = ['invokestatic a/b/Codec.pick()La/b/Codec;', 'invokevirtual a/b/Codec.open()V'];
  const inLibrary = (first) => {
    const child = [jar({ 'a/b/Main': { methods: { [MAIN]: [...first, ...main] } }, ...classes })];
    return brokenUsesOf({ main: 'a/b/Main', child, isOwnCode: ({ name }) => name === 'a/b/Main' })[0].site.doubt;
  };
  expect(inLibrary([])).toBeGreaterThanOrEqual(doubtOf('branch against'));
  expect(inLibrary(['ldc "zstd"', `invokevirtual java/lang/String.trim()${STRING}`, 'pop'])).toBeLessThanOrEqual(1);
});

describe('a loop over a list', () => {
  const LIST = 'a/b/Helper.LIST:Ljava/util/List;';
  const classes = helper({ 'static <clinit>()V': [...create('java/util/ArrayList'), `putstatic ${LIST}`] }, [
    'static LIST:Ljava/util/List;',
  ]);
  const loop = [
    `getstatic ${LIST}`,
    'invokeinterface java/util/List.iterator()Ljava/util/Iterator;',
    'invokeinterface java/util/Iterator.hasNext()Z',
    ...ifTrue(BREAK),
  ];

  it('is unlikely while nothing adds to the list', () => {
    expect(verdict(loop, classes)).toBe('unlikely');
  });

  it.each([
    ['adds to it', ['ldc "x"', `invokeinterface java/util/List.add(${OBJECT})Z`, 'pop']],
    ['hands it to code that is not followed', ['invokestatic java/util/Collections.shuffle(Ljava/util/List;)V']],
  ])('runs once something %s', (_, use) => {
    expect(verdict([`getstatic ${LIST}`, ...use, ...loop], classes)).not.toBe('unlikely');
  });
});

it.each([
  ['aconst_null', 'unlikely'],
  ['ldc "x"', 'sure'],
])('answers a small test of %s for each caller apart', (argument, expected) => {
  const isSet = `invokestatic a/b/Helper.isSet(${OBJECT})Z`;
  const body = ['aload_0', 'ifnull no', 'iconst_1', 'ireturn', 'no:', 'iconst_0', 'ireturn'];
  const others = ['aconst_null', isSet, 'ifeq a', 'a:', 'ldc "y"', isSet, 'ifeq b', 'b:'];
  expect(verdict([...others, argument, isSet, ...ifTrue(BREAK)], helper({ [`static isSet(${OBJECT})Z`]: body }))).toBe(
    expected,
  );
});

describe('a container that scans packages', () => {
  const bean = (annotations) => ({ 'a/b/beans/Bad': { annotations, methods: { '<init>()V': [BREAK] } } });
  const container = helper({ [`static start(${OBJECT})V`]: [] });
  const start = (argument) => [argument, `invokestatic a/b/Helper.start(${OBJECT})V`];
  const configured = (annotation) => ({ ...container, 'a/b/Wiring': { annotations: [annotation] } });

  it('creates the annotated classes of a package that it is given', () => {
    expect(verdict(start('ldc "a.b"'), { ...container, ...bean(['x/Bean']) })).toBe('possible');
    expect(verdict(start('ldc "a.b"'), { ...container, ...bean(['kotlin/Metadata']) })).toBe('unreached');
    expect(verdict(start('ldc "a.other"'), { ...container, ...bean(['x/Bean']) })).toBe('unreached');
  });

  it('scans below a class whose annotation says so', () => {
    expect(verdict(start('ldc a/b/Wiring'), { ...configured('x/BeanScan'), ...bean(['x/Bean']) })).toBe('possible');
    expect(verdict(start('ldc a/b/Wiring'), { ...configured('x/Config'), ...bean(['x/Bean']) })).toBe('unreached');
  });
});

it.each([
  ['vm://localhost', 'possible'],
  ['tcp://vm', 'unreached'],
])("reads the file in a library's folder of plug-ins that %s names", (url, expected) => {
  const keep = 'invokevirtual java/lang/String.trim()Ljava/lang/String;';
  const classes = {
    'org/tool/Finder': { methods: { 'static find()V': ['ldc "META-INF/tool/transport/"', keep, 'pop'] } },
    'org/tool/Local': { methods: { '<init>()V': [BREAK] } },
    'META-INF/tool/transport/vm': 'class=org.tool.Local\n',
  };
  expect(verdict([`ldc "${url}"`, keep, 'pop', 'invokestatic org/tool/Finder.find()V'], classes)).toBe(expected);
});

it.each([
  ['/tool.xml', 'sure'],
  ['near.xml', 'sure'],
  ['tool.xml', 'unlikely'],
  ['/absent.xml', 'unlikely'],
])('decides a test for the resource %s', (name, expected) => {
  const open = `invokevirtual java/lang/Class.getResourceAsStream(${STRING})Ljava/io/InputStream;`;
  const main = ['ldc a/b/Main', `ldc "${name}"`, open, 'ifnull end', BREAK, 'end:'];
  expect(verdict(main, { 'tool.xml': '', 'a/b/near.xml': '' })).toBe(expected);
});

it('reads from a field what was just written to it, unless a call comes between', () => {
  const classes = helper({ 'static reset()V': ['iconst_0', 'putstatic a/b/Helper.ON:Z'] }, ['static ON:Z']);
  const main = (...between) => [
    ...['iconst_1', 'putstatic a/b/Helper.ON:Z', ...between],
    ...['getstatic a/b/Helper.ON:Z', 'ifne end', BREAK, 'end:'],
  ];
  expect(verdict(main(), classes)).toBe('unlikely');
  expect(verdict(main('invokestatic a/b/Helper.reset()V'), classes)).not.toBe('unlikely');
});

it("counts less on a builder's default where the job calls the setter, and not where a library does", () => {
  const classes = helper(
    {
      [`name(${STRING})V`]: ['aload_0', 'aload_1', `putfield a/b/Helper.name:${STRING}`],
      'build()V': ['aload_0', `getfield a/b/Helper.name:${STRING}`, 'ifnonnull end', BREAK, 'end:'],
    },
    [`name:${STRING}`],
  );
  const set = ['dup', 'ldc "x"', `invokevirtual a/b/Helper.name(${STRING})V`];
  const main = [...create('a/b/Helper'), ...set, 'invokevirtual a/b/Helper.build()V'];
  expect(doubtOfBreak(main, classes, ({ name }) => name === 'a/b/Main')).toBeGreaterThanOrEqual(DOUBT.overwritten);
  expect(doubtOfBreak(main, classes, () => false)).toBeLessThan(DOUBT.overwritten);
});
