import { describe, expect, it } from 'vitest';
import { DOUBT, doubtOf } from '../../src/reach/doubt.js';
import { pathDoubt } from '../../src/reach/path-doubt.js';
import { create } from '../support/class-writer.js';
import { anInterface, MAIN } from '../support/fake-flink.js';
import { jar } from '../support/jar-writer.js';
import { brokenUsesOf } from '../support/plain-walk.js';
import { BREAK, doubtOfBreak, helper, ifTrue, OBJECT, verdict } from '../support/verdicts.js';

const TASK = 'La/b/Task;';
const task = { 'a/b/Task': anInterface(['run()Z']) };
const answering = (...code) => ({ implements: ['a/b/Task'], methods: { 'run()Z': [...code, 'ireturn'] } });
const ofLibrary = ({ name }) => name === 'a/b/Main';

describe('a helper that runs the function that it is given', () => {
  const RUN = ['aload_0', 'invokeinterface a/b/Task.run()Z', 'ireturn'];
  const RETRY = `invokestatic a/b/Helper.retry(${TASK})Z`;
  const answers = { ...task, 'a/b/Main$1': answering('iconst_1'), 'a/b/Main$2': answering('iconst_0') };
  const main = (last) => [
    ...['a/b/Main$1', 'a/b/Main$2'].flatMap((name) => [...create(name), RETRY, 'pop']),
    ...[...create(last), RETRY, ...ifTrue(BREAK)],
  ];

  it.each([
    ['itself', { [`static retry(${TASK})Z`]: RUN }],
    [
      'through another',
      {
        [`static retry(${TASK})Z`]: ['aload_0', `invokestatic a/b/Helper.once(${TASK})Z`, 'ireturn'],
        [`static once(${TASK})Z`]: RUN,
      },
    ],
  ])("%s gives each caller its own function's result", (_, methods) => {
    expect(verdict(main('a/b/Main$1'), { ...answers, ...helper(methods) })).toBe('sure');
    expect(verdict(main('a/b/Main$2'), { ...answers, ...helper(methods) })).toBe('unlikely');
  });

  it('ends where it calls itself', () => {
    const again = helper({ [`static retry(${TASK})Z`]: ['aload_0', RETRY, 'pop', ...RUN] });
    expect(verdict(main('a/b/Main$1'), { ...answers, ...again })).toBe('sure');
  });
});

describe('an object that nothing is seen to call', () => {
  const made = (name, isOwnCode) =>
    doubtOfBreak([...create(name), 'pop'], { ...task, [name]: answering(BREAK, 'iconst_1') }, isOwnCode);

  it("probably runs, if it is one of the job's anonymous classes", () => {
    expect(made('a/b/Main$1', () => true)).toBe(DOUBT.jobsFunction);
  });

  it("may run, if it is a library's", () => {
    expect(made('a/b/Helper$1', ofLibrary)).toBe(doubtOf('anonymous single fresh 1'));
  });

  it('does not run, if its class has a name', () => {
    expect(made('a/b/Named', () => true)).toBeUndefined();
  });
});

it.each([
  ['a/b/Bad', 'sure'],
  ['a/b/Good', 'unlikely'],
])('takes from a cache what its function made: %s', (name, expected) => {
  const APPLY = `apply(${OBJECT})${OBJECT}`;
  const classes = {
    ...task,
    'a/b/Good': answering('iconst_1'),
    'a/b/Bad': answering(BREAK, 'iconst_1'),
    'a/b/Maker': { implements: ['java/util/function/Function'], methods: { [APPLY]: [...create(name), 'areturn'] } },
  };
  const compute = `invokeinterface java/util/Map.computeIfAbsent(${OBJECT}Ljava/util/function/Function;)${OBJECT}`;
  const cached = [...create('java/util/HashMap'), 'ldc "key"', ...create('a/b/Maker'), compute];
  const main = [...create('a/b/Bad'), 'pop', ...cached, 'invokeinterface a/b/Task.run()Z', 'pop'];
  expect(verdict(main, classes)).toBe(expected);
});

it.each([
  ['createContext', true],
  ['other', false],
])('finds the static method %s of a class that is only named, for a finder that asks an unknown class', (name, is) => {
  const find = [
    'invokestatic java/lang/Thread.currentThread()Ljava/lang/Thread;',
    'invokevirtual java/lang/Object.getClass()Ljava/lang/Class;',
    ...[`ldc "${name}"`, 'aconst_null'],
    'invokevirtual java/lang/Class.getMethod(Ljava/lang/String;[Ljava/lang/Class;)Ljava/lang/reflect/Method;',
    ...[
      'aconst_null',
      'aconst_null',
      `invokevirtual java/lang/reflect/Method.invoke(${OBJECT}[${OBJECT})${OBJECT}`,
      'pop',
    ],
  ];
  const classes = {
    'a/b/Factory': { methods: { 'static createContext()V': [BREAK] } },
    ...helper({ 'static remember(Ljava/lang/String;)V': [] }),
  };
  const named = ['ldc "a.b.Factory"', 'invokestatic a/b/Helper.remember(Ljava/lang/String;)V'];
  expect(verdict([...named, ...find], classes) !== 'unreached').toBe(is);
  expect(verdict(find, classes)).toBe('unreached');
});

describe("a library's function that nothing is seen to call", () => {
  const classes = (maker) => ({
    'a/b/Helper': { methods: { ...maker, 'static body()V': [BREAK], 'static other()V': [] } },
    'a/b/Helper$1': { implements: ['java/lang/Runnable'], methods: { 'run()V': [BREAK] } },
  });
  const lambda = (name) => [`lambda java/lang/Runnable a/b/Helper.${name}()V`, 'pop'];
  const doubtIn = (maker) =>
    doubtOfBreak(['invokestatic a/b/Helper.make()V'], classes({ 'static make()V': [], ...maker }), ofLibrary);

  it.each([
    ['a lambda', lambda('body')],
    ['an anonymous Runnable', [...create('a/b/Helper$1'), 'pop']],
  ])('is likelier to run as the only one of its method than in a table, or as a constant: %s', (_, made) => {
    const alone = doubtIn({ 'static make()V': made });
    const others = Array.from({ length: 10 }, () => lambda('other')).flat();
    expect(alone).toBeLessThan(doubtIn({ 'static make()V': [...made, ...others] }));
    expect(alone).toBeLessThan(doubtIn({ 'static <clinit>()V': made }));
  });
});

it('judges a way through a function that is only presumed to run as less sure than one through a call', () => {
  const way = (...made) => {
    const main = { methods: { [MAIN]: [`invokestatic a/b/Helper.make()V`] } };
    const child = [jar({ 'a/b/Main': main, ...helper({ 'static make()V': made, 'static body()V': [BREAK] }) })];
    const [{ site }] = brokenUsesOf({ main: 'a/b/Main', child, isOwnCode: ofLibrary });
    return pathDoubt(site) - site.doubt;
  };
  const LAMBDA = 'lambda java/lang/Runnable a/b/Helper.body()V';
  expect(way(LAMBDA, 'invokeinterface java/lang/Runnable.run()V')).toBe(0);
  expect(way(LAMBDA, 'pop')).toBeGreaterThanOrEqual(8);
});

describe('one of many receivers', () => {
  const NAMES = ['Gzip', 'Lzo', 'Brotli', 'Zstd', 'Deflate'].map((name) => `a/b/${name}Task`);
  const classes = { ...task, ...Object.fromEntries(NAMES.map((name) => [name, answering('iconst_1')])) };
  const STORE = `putstatic a/b/Helper.task:${TASK}`;
  const doubtOfSnappy = (make, ...said) =>
    doubtOfBreak(
      [...said, 'invokestatic a/b/Helper.run()V'],
      {
        ...classes,
        'a/b/SnappyTask': answering(BREAK, 'iconst_1'),
        ...helper(
          {
            'static run()V': [
              ...NAMES.flatMap((name) => [...create(name), STORE]),
              ...[
                ...make,
                STORE,
                'invokestatic java/lang/Thread.yield()V',
                `getstatic a/b/Helper.task:${TASK}`,
                'invokeinterface a/b/Task.run()Z',
                'pop',
              ],
            ],
            'static use(Ljava/lang/String;)V': [],
          },
          [`static task:${TASK}`],
        ),
      },
      ofLibrary,
    );
  const BY_NAME = ['ldc a/b/SnappyTask', `invokevirtual java/lang/Class.newInstance()${OBJECT}`];

  it('is less likely when it was made by reflection, unless the job names it', () => {
    const listed = doubtOfSnappy(BY_NAME);
    expect(listed).toBeGreaterThan(doubtOfSnappy(create('a/b/SnappyTask')) + doubtOf('reflection'));
    expect(doubtOfSnappy(BY_NAME, 'ldc "SNAPPY"', 'invokestatic a/b/Helper.use(Ljava/lang/String;)V')).toBeLessThan(
      listed,
    );
  });
});
