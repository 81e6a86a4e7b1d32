import { describe, expect, it } from 'vitest';
import { withProvedFixes } from '../../src/diagnose/recheck.js';
import { jobJar } from '../support/fake-flink.js';
import { jar, services } from '../support/jar-writer.js';
import { checkWithRepository, descriptor, managing, pom, published, shade, shadedJob } from '../support/repository.js';
import { having, ruleCases, running } from '../support/rule-cases.js';

const RUN = ['invokestatic org/tool/Library.run()V'];
const TOOL = { 'org/tool/Library': running('invokestatic com/acme/Codec.open()V') };
const [OLD, NEW] = [{ 'com/acme/Codec': having('start') }, { 'com/acme/Codec': having('start', 'open') }];
const REPOSITORY = {
  ...published('org.tool:tool:4', ['com.acme:codec:3'], TOOL),
  ...published('org.early:early:1', ['com.acme:codec:1'], { 'org/early/Early': {} }),
  ...published('com.acme:codec:1', [], OLD),
  ...published('com.acme:codec:3', [], NEW),
};
const inputs = { repositories: ['repo'] };
const mediated = (main, codec = OLD) =>
  shadedJob(main, ['org.early:early:1', 'org.tool:tool:4'], { 'org/early/Early': {}, ...codec, ...TOOL });
const embedding = (declaration) => ({
  ...TOOL,
  ...descriptor('org.tool:tool:4', pom('org.tool:tool:4', [declaration])),
});

const OTHER = { 'org/tool/Other': running() };
const indirect = (main, more = '') => ({
  ...REPOSITORY,
  ...published('org.top:top:1', ['org.tool:tool:4'], {}),
  ...published('org.tool:tool:4', ['com.acme:codec:3'], { ...TOOL, ...OTHER }),
  ...shadedJob(
    main,
    ['org.early:early:1', 'org.top:top:1'],
    { 'org/early/Early': {}, ...OLD, ...TOOL, ...OTHER },
    shade() + more,
  ),
});
const setInLib = (declaration) => ({
  ...REPOSITORY,
  'job.jar': jobJar(['invokestatic org/tool/Other.run()V']),
  'flink/lib/all-1.jar': jar(descriptor('org.tool:all:1', pom('org.tool:all:1', [declaration]))),
  'flink/lib/tool-4.jar': jar({ ...OTHER, ...embedding('com.acme:codec:3') }),
});

/** Tool 3 was built against the codec that still had `open`. */
const pinnedBack = (codec) => ({
  ...published('org.top:top:1', ['com.acme:codec:5', 'org.tool:tool:4'], { 'org/top/Top': {} }),
  ...published('org.tool:tool:3', ['com.acme:codec:3'], TOOL),
  ...published('com.acme:codec:5', [], codec),
  ...shadedJob([], ['org.top:top:1'], { 'org/top/Top': {}, ...codec, ...TOOL }, shade() + managing('org.tool:tool:3')),
});

ruleCases('unmet-dependency', {
  'a library is pinned back, and its dependency has moved on': {
    files: pinnedBack(OLD),
    inputs,
    is: 'warning',
    says: 'tool 3 was built against codec 3; the jar has 5',
  },
  'that dependency still has what is used': { files: pinnedBack(NEW), inputs, is: 'silent' },
  "Maven's choice is too old for code that is not reached": {
    files: { ...REPOSITORY, ...mediated([]) },
    inputs,
    is: 'warning',
    says: 'tool 4 needs codec 3; the jar has 1, through early',
    has: { fixes: [{ build: [{ op: 'pin', artifact: 'com.acme:codec:3' }], recheck: { errorsLeft: 0 } }] },
  },
  'the pom inside the jar is all there is': {
    files: shadedJob([], ['org.tool:tool:4 !com.acme:*'], embedding('com.acme:codec:3')),
    is: 'warning',
    says: 'tool 4 needs codec 3; the build excludes it',
    has: { details: expect.arrayContaining([expect.stringContaining('probably of codec')]) },
  },
  'it names the absent class only in a literal': {
    files: shadedJob([], [], {
      ...embedding('com.acme:codec:3'),
      'org/tool/Library': running('ldc com/acme/Codec', 'pop'),
    }),
    is: 'warning',
  },
  'its version is left to a parent that is not at hand, and a module of its project is behind': {
    files: shadedJob([], [], {
      ...embedding('org.tool:tool-codec'),
      'org/tool/Library': running('invokestatic org/tool/codec/Codec.open()V'),
      'org/tool/codec/Codec': having('start'),
      ...descriptor('org.tool:tool-codec:2'),
    }),
    is: 'warning',
    says: 'tool 4 needs another tool-codec; the jar has 2',
    has: { fixes: [{ build: [{ op: 'pin', artifact: 'org.tool:tool-codec:4' }] }] },
  },
  'a library of lib/ that the job loads came without it': {
    files: {
      'job.jar': jobJar(['invokestatic org/tool/Other.run()V']),
      'flink/lib/tool-4.jar': jar({ 'org/tool/Other': running(), ...embedding('com.acme:codec:3') }),
    },
    is: 'warning',
    has: { fixes: [{ edits: [{ op: 'add', artifact: 'com.acme:codec:3', to: 'flink/lib' }] }] },
  },
  'the job does not load that library': {
    files: { 'job.jar': jobJar(), 'flink/lib/tool-4.jar': jar(embedding('com.acme:codec:3')) },
    is: 'silent',
  },
  'the older version has all that is used': {
    files: { ...REPOSITORY, ...published('com.acme:codec:1', [], NEW), ...mediated([], NEW) },
    inputs,
    is: 'silent',
  },
  'it is optional': { files: shadedJob([], ['org.tool:tool:4'], embedding('com.acme:codec:3 optional')), is: 'silent' },
  "a library's makers excluded it": {
    files: {
      ...REPOSITORY,
      ...published('org.top:top:1', ['org.tool:tool:4 !com.acme:codec'], {}),
      ...shadedJob([], ['org.top:top:1'], TOOL),
    },
    inputs,
    is: 'silent',
  },
  "Maven's choice is too old for an indirect dependency that the job does not load": {
    files: indirect([]),
    inputs,
    is: 'silent',
  },
  'the job loads some other class of that indirect dependency': {
    files: indirect(['invokestatic org/tool/Other.run()V']),
    inputs,
    is: 'warning',
  },
  'the build pins the version that such a dependency gets': {
    files: indirect([], managing('com.acme:codec:1')),
    inputs,
    is: 'warning',
  },
  'the build pins the version of the dependency that asks': {
    files: indirect([], managing('org.tool:tool:4')),
    inputs,
    is: 'warning',
  },
  'a jar with only a pom stands for a set of jars in lib/, and leaves it out': {
    files: setInLib('org.tool:tool:4 !com.acme:*'),
    inputs,
    is: 'silent',
  },
  'that pom does not leave it out': { files: setInLib('org.tool:tool:4'), inputs, is: 'warning' },
  'a published bundle goes without it': {
    files: {
      'job.jar': jobJar(['invokestatic org/tool/Other.run()V']),
      'flink/lib/tool-4.jar': jar({
        ...Object.fromEntries(['A', 'B', 'C'].map((name) => [`org/tool/shaded/org/client/${name}`, {}])),
        ...OTHER,
        ...embedding('com.acme:codec:3'),
      }),
    },
    is: 'silent',
  },
  'it is reached, and so is an error': {
    files: { ...REPOSITORY, ...mediated(RUN) },
    inputs,
    is: 'silent',
    also: ['error missing-method'],
  },
});

async function first(files, more = {}) {
  const { findings } = await checkWithRepository({ ...REPOSITORY, ...files }, more);
  return { ...findings[0], fix: findings[0].fixes[0] };
}

describe('a fix for the build', () => {
  it('pins the version, shows the way to it, and has lines for each tool', async () => {
    const { message, details, fix } = await first(mediated(RUN));
    expect(message).toBe(
      'tool 4 needs codec 3; the jar has 1, through early, so `Library` finds no `com.acme.Codec.open()`',
    );
    expect(details).toEqual(
      expect.arrayContaining(['Asked for by: tool 4 > codec 3.', 'Brought in by: early 1 > codec 1.']),
    );
    expect(fix.maven.replace(/\s/g, '')).toBe(managing('com.acme:codec:3').replace(/\s/g, ''));
    expect(fix).toMatchObject({
      gradle: expect.stringContaining('force("com.acme:codec:3")'),
      sbt: 'dependencyOverrides += "com.acme" % "codec" % "3"',
      recheck: { errorsLeft: 0 },
    });
  });

  it('has the same id with no repository', async () => {
    const [known, unknown] = [await first(mediated(RUN)), await first(mediated(RUN), { repositories: [] })];
    expect([unknown.id, JSON.stringify(unknown.fixes)]).toEqual([
      known.id,
      expect.not.stringMatching(/VERSION|GROUP|undefined/),
    ]);
  });

  const tool = (declared, settings = shade()) => shadedJob(RUN, declared, TOOL, settings);
  const set = (list, pattern) => shade(`<artifactSet><${list}s><${list}>${pattern}</${list}></${list}s></artifactSet>`);
  it.each([
    [{ op: 'drop-exclusion', artifact: 'com.acme:*', from: 'org.tool:tool' }, tool(['org.tool:tool:4 !com.acme:*'])],
    [
      { op: 'scope', artifact: 'com.acme:codec:3', scope: 'compile' },
      tool(['org.tool:tool:4', 'com.acme:codec:3 provided']),
    ],
    [{ op: 'drop-shade-exclusion', pattern: 'com.acme' }, tool(['org.tool:tool:4'], set('exclude', 'com.acme'))],
    [{ op: 'shade', pattern: 'com.acme:codec' }, tool(['org.tool:tool:4'], set('include', 'org.tool:*'))],
    [
      { op: 'add', artifact: 'com.acme:codec:3' },
      { ...tool(['org.tool:tool:4']), ...published('org.tool:tool:4', ['com.acme:codec:3 optional'], TOOL) },
    ],
    [{ op: 'no-minimize' }, tool(['org.tool:tool:4'], shade('<minimizeJar>true</minimizeJar>'))],
    [
      { op: 'drop-filter', pattern: 'com.acme:codec' },
      tool(
        ['org.tool:tool:4'],
        shade(
          '<filters><filter><artifact>com.acme:codec</artifact><excludes><exclude>com/**</exclude></excludes></filter></filters>',
        ),
      ),
    ],
    [
      { op: 'pin', artifact: 'com.acme:codec:3', direct: true },
      shadedJob(RUN, ['org.tool:tool:4', 'com.acme:codec:1'], { ...TOOL, ...OLD }),
    ],
    [
      { op: 'scope', artifact: 'old:codec-all:1', scope: 'provided' },
      {
        ...published('old:codec-all:1', [], OLD),
        ...shadedJob(RUN, ['old:codec-all:1', 'org.tool:tool:4'], { ...OLD, ...TOOL }),
      },
    ],
  ])('is %o, and is checked again', async (edit, files) => {
    expect((await first(files)).fix).toMatchObject({
      build: [edit],
      maven: expect.any(String),
      recheck: { errorsLeft: 0 },
    });
  });

  it('is dropped when the jar that it brings does not help, and is untried when that is not at hand', async () => {
    expect((await first({ ...mediated(RUN), ...published('com.acme:codec:3', [], OLD) })).fix.build).toBeUndefined();
    const { fix } = await first({ ...mediated(RUN), ...published('com.acme:codec:3') });
    expect([fix.build[0].op, fix.recheck]).toEqual(['pin', undefined]);
  });

  it('imports the BOM where several modules of one project were held back', async () => {
    const files = {
      ...published('org.tool:tool:4', ['com.acme:codec:3', 'com.acme:codec-io:3'], TOOL),
      ...published('org.early:early:1', ['com.acme:codec:1', 'com.acme:codec-io:1'], { 'org/early/Early': {} }),
      ...published('com.acme:codec-io:1', [], {}),
      ...published('com.acme:codec-io:3', [], {}),
      ...published('com.acme:codec-bom:3', [], undefined, managing('com.acme:codec:3', 'com.acme:codec-io:3')),
    };
    const { fixes } = await first({ ...files, ...mediated(RUN) });
    expect(fixes.map(({ build }) => build.map(({ op, artifact }) => `${op} ${artifact}`))).toEqual([
      ['import com.acme:codec-bom:3'],
      ['pin com.acme:codec:3', 'pin com.acme:codec-io:3'],
    ]);
  });

  it('narrows a relocation that renamed references to what the cluster has', async () => {
    const settings = shade(
      '<relocations><relocation><pattern>com</pattern><shadedPattern>my.com</shadedPattern></relocation></relocations>',
    );
    const job = shadedJob(
      ['invokestatic my/com/acme/Codec.open()V'],
      ['com.acme:codec:3 provided'],
      { 'my/com/other/Kept': {} },
      settings,
    );
    expect((await first({ ...job, 'flink/lib/codec-3.jar': jar(NEW) })).fix.build).toEqual([
      { op: 'keep-name', from: 'com', package: 'com.acme' },
    ]);
  });

  it('blames `minimizeJar` for a provider that is gone, with no repository', async () => {
    const load = [
      'ldc com/acme/Service',
      'invokestatic java/util/ServiceLoader.load(Ljava/lang/Class;)Ljava/util/ServiceLoader;',
      'pop',
    ];
    const bundled = {
      'com/acme/Service': { modifiers: 'public interface' },
      ...services('com.acme.Service', 'com/acme/Gone'),
    };
    const { message, fix } = await first(shadedJob(load, [], bundled, shade('<minimizeJar>true</minimizeJar>')));
    expect([message, fix.build]).toEqual([
      expect.stringContaining('`minimizeJar` may have dropped'),
      [{ op: 'no-minimize' }],
    ]);
  });

  it("names a connector's build for the cluster's release", async () => {
    const connector = {
      'org/apache/flink/connector/kafka/Source': running(
        'invokestatic org/apache/flink/api/common/functions/MapFunction.gone()V',
      ),
    };
    const job = shadedJob(
      ['invokestatic org/apache/flink/connector/kafka/Source.run()V'],
      ['org.apache.flink:flink-connector-kafka:3.0.0-1.17'],
      connector,
    );
    expect((await first(job)).fix.build).toEqual([
      { op: 'pin', artifact: 'org.apache.flink:flink-connector-kafka:3.4.0-1.20', direct: true },
    ]);
  });

  it('is written in Kotlin for a Kotlin script', async () => {
    const script = {
      'build.gradle.kts': 'dependencies { implementation("org.tool:tool:4") { exclude(group = "com.acme") } }',
    };
    const { fix } = await first({ ...script, 'job.jar': jobJar(RUN, TOOL) }, { gradle: 'build.gradle.kts' });
    expect(fix.gradle).toBe('// remove from the dependency on org.tool:tool:\nexclude(group = "com.acme")');
  });
});

describe('a fix for lib/', () => {
  it('adds a library with all that it needs, and has no lines for a build', async () => {
    const files = {
      ...published('com.acme:codec:3', ['com.deep:deep:1'], {
        'com/acme/Codec': { methods: { 'static open()V': ['invokestatic com/deep/Deep.run()V'] } },
      }),
      ...published('com.deep:deep:1', [], { 'com/deep/Deep': running() }),
      'flink/lib/tool-4.jar': jar(TOOL),
      'job.jar': jobJar(RUN),
    };
    const { fixes } = await first(files);
    expect(fixes).toEqual([
      {
        description: 'add com.acme:codec:3 and com.deep:deep:1 to flink/lib',
        edits: expect.any(Array),
        recheck: { errorsLeft: 0 },
      },
    ]);
  });

  it('replaces a version that is too old', async () => {
    const { fix } = await first({
      'flink/lib/tool-4.jar': jar(TOOL),
      'flink/lib/codec-1.jar': jar(OLD),
      'job.jar': jobJar(RUN),
    });
    expect(fix).toMatchObject({
      edits: [
        { op: 'remove', path: 'flink/lib/codec-1.jar' },
        { op: 'add', artifact: 'com.acme:codec:3' },
      ],
      recheck: { errorsLeft: 0 },
    });
  });

  it('swaps all thin jars of a connector for its SQL jar', async () => {
    const files = {
      'flink/lib/flink-connector-search7-3.0.1-1.20.jar': jar({
        'org/search/Function': { extends: 'org/search/Base' },
      }),
      'flink/lib/flink-connector-search-base-3.0.1-1.20.jar': jar({
        'org/search/Base': { extends: 'org/client/Absent' },
      }),
      'query.sql': "CREATE FUNCTION f AS 'org.search.Function'; SELECT f(1);",
    };
    const { fix } = await first(files);
    expect(fix.edits.map(({ path, artifact }) => path ?? artifact).sort()).toEqual([
      ...Object.keys(files).slice(0, 2).sort(),
      'org.apache.flink:flink-sql-connector-search7:3.0.1-1.20',
    ]);
  });
});

it('puts first the error whose fix clears the others', () => {
  const error = (id, ...edits) => ({ id, severity: 'error', fixes: [{ description: id, edits }] });
  const [symptom, cause] = [error('symptom'), error('cause', { op: 'set', key: 'k', value: 'v' })];
  const model = { walks: [], deployment: { workspace: { cluster: {} }, libraries: {} } };
  expect(withProvedFixes(model, [symptom, cause], () => []).map(({ id }) => id)).toEqual(['cause', 'symptom']);
  expect(withProvedFixes(model, [symptom, cause], () => [symptom]).map(({ id }) => id)).toEqual(['symptom', 'cause']);
});

describe('a version that lacks a method, on a doubtful way', () => {
  const OPEN = 'invokestatic com/acme/Codec.open()V';
  const twiceMaybe = (...body) => [
    ...[1, 2].flatMap(() => ['invokestatic java/lang/Thread.interrupted()Z', 'ifeq end']),
    ...[...body, 'end:'],
  ];
  const severityWith = async (...body) => {
    const tool = { 'org/tool/Library': running(...body), 'org/tool/Other': running(OPEN) };
    const job = shadedJob(RUN, ['org.early:early:1', 'org.tool:tool:4'], { 'org/early/Early': {}, ...OLD, ...tool });
    const files = { ...REPOSITORY, ...published('org.tool:tool:4', ['com.acme:codec:3'], tool), ...job };
    return (await checkWithRepository(files)).findings.find(({ rule }) => rule === 'missing-method').severity;
  };

  it('is a warning where one class uses it, and an error where several do', async () => {
    expect(await severityWith(...twiceMaybe(OPEN))).toBe('warning');
    expect(await severityWith(...twiceMaybe(OPEN, 'invokestatic org/tool/Other.run()V'))).toBe('error');
  });
});
