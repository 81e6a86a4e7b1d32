import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import yauzl from 'yauzl';
import { glob } from '../../scripts/corpus/glob.js';
import { pomBody } from '../../scripts/corpus/job.js';
import { namesChange } from '../../scripts/corpus/lot/blame.js';
import { type Change, changedJob } from '../../scripts/corpus/lot/changes.js';
import { otherVersion } from '../../scripts/corpus/lot/draw.js';
import { isCertain, labelOf, thrownClassOf, traceOf } from '../../scripts/corpus/lot/label.js';
import { sealedByLot, traceFile } from '../../scripts/corpus/lot/making.js';
import { checkTotals, markCheck } from '../../scripts/corpus/lot/marks.js';
import { parseList } from '../../scripts/corpus/lot/resolve.js';
import { loadSeeds, type Mutant, mutantsOf, runs, SEEDS } from '../../scripts/corpus/lot/seeds.js';
import { shade } from '../../scripts/corpus/lot/shade.js';
import { contentOf, entryOf, readZip, writeZip } from '../../scripts/corpus/lot/zip.js';

describe('the lot', () => {
  const versions = ['1.2.0', '1.9.1', '1.10.0', '1.10.1', '1.11.0-rc1', '2.0.0.Final'];
  const drawn = (kind: 'back' | 'forward') =>
    new Set(Array.from({ length: 60 }, (_, ticket) => otherVersion('1.10.0', versions, kind, String(ticket))));

  test('draws stable releases on the wanted side, ordered as numbers', () => {
    expect(drawn('back')).toEqual(new Set(['1.2.0', '1.9.1']));
    expect(drawn('forward')).toEqual(new Set(['1.10.1', '2.0.0.Final']));
    expect(otherVersion('1.2.0', versions, 'back', 'any')).toBeUndefined();
  });

  test('seals a third, whatever the order of the names', () => {
    const names = [...'abcdefghi'];
    expect(sealedByLot(names)).toHaveLength(3);
    expect(sealedByLot(names.toReversed())).toEqual(sealedByLot(names));
  });
});

describe("a mutant's pom", () => {
  const pom = (change: Change) => pomBody(changedJob({ bundle: ['a:client:2', 'b:pool:1'] }, change), '1.20.1');

  test.each<[Change, RegExp]>([
    [
      { kind: 'removed', artifact: 'c:io:3', from: ['a:client'] },
      /client.*<exclusion><groupId>c<.*\n.*pool(?!.*exclusion)/,
    ],
    [{ kind: 'removed', artifact: 'c:io:3' }, /<artifactSet>.*<exclude>c:io</],
    [{ kind: 'back', artifact: 'c:io:3', version: '1' }, /<dependencyManagement>.*\n.*io<.artifactId><version>1</],
    [
      { kind: 'forward', artifact: 'a:client:2', version: '5' },
      /client<.artifactId><version>5<.version><scope>compile/,
    ],
    [{ kind: 'moved', artifact: 'c:io:3' }, /io<.artifactId><version>3<.version><scope>provided/],
    [{ kind: 'service', artifact: 'c:io:3', service: 'c.Codec' }, /<exclude>META-INF.services.c.Codec</],
    [{ kind: 'relocated', artifact: 'c:io:3', package: 'c.io' }, /<shadedPattern>com.example.shaded.c.io</],
  ])('says %j', (change, expected) => {
    expect(pom(change)).toMatch(expected);
    expect(pom({ kind: 'copied', artifact: 'c:io:3' })).not.toMatch(expected);
  });
});

describe("a mutant's jar", () => {
  test("Maven's list keeps its order and its classifiers, and loses what is no jar", () => {
    const list = `The following files have been resolved:
   z:last:jar:1:compile:/m/last-1.jar -- module last (auto)
   a:bom:pom:1:compile:/m/bom-1.pom
   a:epoll:jar:linux:4.1:runtime:/my m/epoll-4.1-linux.jar`;
    expect(parseList(list)).toEqual([
      { coordinate: 'z:last:1', file: '/m/last-1.jar' },
      { coordinate: 'a:epoll:4.1:linux', file: '/my m/epoll-4.1-linux.jar' },
    ]);
  });

  test('has the first copy of a file, merged services and the new pom, and no signature or lost service', () => {
    const jar = (files: Record<string, string>) => Object.entries(files).map(([name, text]) => entryOf(name, text));
    const entries = shade(
      { drop: ['META-INF/services/Lost'] },
      '<new/>',
      jar({ 'META-INF/maven/com.example/job/pom.xml': '<old/>' }),
      [
        jar({ 'a/A.class': 'first', 'META-INF/services/S': 'a.A', 'META-INF/A.SF': 'x', 'module-info.class': 'x' }),
        jar({ 'a/A.class': 'second', 'META-INF/services/S': 'b.B\r\n', 'META-INF/services/Lost': 'x' }),
      ],
    );
    const files = entries.filter(({ size }) => size > 0).map((entry) => [entry.name, contentOf(entry).toString()]);
    expect(Object.fromEntries(files)).toEqual({
      'META-INF/MANIFEST.MF': 'Manifest-Version: 1.0\r\nMain-Class: com.example.Job\r\n\r\n',
      'META-INF/maven/com.example/job/pom.xml': '<new/>',
      'a/A.class': 'first',
      'META-INF/services/S': 'a.A\nb.B\n',
    });
    expect(entries.map(({ name }) => name)).toContain('a/');
  });

  test.each([3, 66_000])('with %i entries is a zip archive to another reader', async (count) => {
    const folder = mkdtempSync(join(tmpdir(), 'lot-'));
    const file = join(folder, 'job.jar');
    const entry = entryOf('', 'content');
    writeZip(
      file,
      Array.from({ length: count }, (_, index) => ({ ...entry, name: `f${index}` })),
    );
    const seen = await new Promise((resolve, reject) =>
      yauzl.fromBuffer(readFileSync(file), { lazyEntries: true }, (error, zip) =>
        error ? reject(error) : resolve(zip.entryCount),
      ),
    );
    expect(seen).toBe(count);
    expect(contentOf(readZip(file)[count - 1]).toString()).toBe('content');
    rmSync(folder, { recursive: true });
  });
});

describe('a label', () => {
  const missing = 'Caused by: java.lang.ClassNotFoundException: a.b.Gone\n';

  test.each([
    [0, 'JOB-OK', { runs: true }],
    [0, `${missing}JOB-OK`, { runs: true }],
    [0, "> SELECT 'JOB-OK';\nwrong", { runs: false, thrown: 'a wrong result' }],
    [1, `${missing}Caused by: java.io.IOException: closed`, { runs: false, thrownClass: 'a.b.Gone' }],
    [0, `[ERROR] Could not execute SQL statement\n${missing}`, { runs: false, thrownClass: 'a.b.Gone' }],
    [null, missing, { dropped: 'timed out' }],
    [99, 'nothing listens on port 8099', { dropped: expect.any(String) }],
    [1, 'Caused by: java.lang.OutOfMemoryError: Java heap space', { dropped: expect.any(String) }],
    [1, 'Caused by: org.apache.pekko.pattern.AskTimeoutException: Ask', { dropped: expect.any(String) }],
  ])('of exit code %s with %j', (status, output, label) => {
    expect(labelOf({ status, output })).toMatchObject(label);
  });

  test.each([
    ['java.lang.NoClassDefFoundError: a/b/Gone$Inner', 'a.b.Gone$Inner'],
    ["java.lang.NoSuchMethodError: 'r.Result a.b.Owner.open(p.Path)'", 'a.b.Owner'],
    ['java.lang.NoSuchFieldError: Companion', undefined],
    ['a.b.NoProviderException: none', 'a.b.NoProviderException'],
    ['java.lang.IllegalStateException: a.b.Thing is closed', undefined],
  ])('%s is about %s', (thrown, name) => {
    expect(thrownClassOf(thrown)).toBe(name);
  });

  test('only a success or a linkage error needs no second run', () => {
    const runsOf = [
      [0, 'JOB-OK'],
      [1, missing],
      [0, 'wrong'],
      [null, ''],
    ] as const;
    expect(runsOf.map(([status, output]) => isCertain(labelOf({ status, output })))).toEqual([
      true,
      true,
      false,
      false,
    ]);
  });

  test('a trace keeps the first frames of each cause, with ordinary paths', () => {
    const frames = '\tat a.B.c(B.java:1)\n'.repeat(50);
    const trace = traceOf(`Error in /srv/flink/lib and /srv/job.jar\n${frames}${missing}${frames}`);
    expect(trace).toContain('Error in /opt/flink/lib and /srv/job/job.jar');
    expect(trace).toContain(missing);
    expect(trace.split('\n').length).toBeLessThan(40);
  });
});

describe('scoring', () => {
  const failing: Mutant = {
    id: '01',
    change: { kind: 'removed', artifact: 'org.acme:auth:2.1' },
    label: { runs: false, thrown: '', thrownClass: 'org.other.Gone' },
    packages: ['org.acme.auth'],
  };
  const finding = (severity: string, message: string) => ({ id: message, rule: 'r', severity, message });
  const error = finding('error', 'org.acme.auth.Key is missing');
  const warning = finding('warning', error.message);

  test.each([
    ['`org.acme.auth.Key.sign()` is missing', true],
    ['org/acme/auth/Key', true],
    ['add org.acme:auth', true],
    ['hidden by auth-2.0.jar', true],
    ['org.other.Gone is missing', true],
    ['org.acme.auth.spi.Key of org.acme:auth-spi, oauth-2.jar', false],
    ['the auth step needs org.other.GoneAway', false],
  ])('%j names the change: %s', (text, names) => {
    expect(namesChange(text, failing)).toBe(names);
  });

  test('a failure is caught by one of at most five errors', () => {
    const others = (count: number) => Array.from({ length: count }, () => finding('error', 'else'));
    expect(markCheck(false, failing, [...others(4), error], [])).toMatchObject({ right: true, warned: true });
    expect(markCheck(false, failing, [...others(5), error], [])).toMatchObject({ right: false, warned: true });
    expect(markCheck(false, failing, others(1), [])).toMatchObject({ right: false, warned: false });
  });

  test('a warning counts only if the unchanged seed lacks it', () => {
    expect(markCheck(false, failing, [warning], [])).toMatchObject({ right: false, warned: true });
    expect(markCheck(false, failing, [warning], [warning])).toMatchObject({ warned: false });
  });

  test('the totals keep open and sealed apart', () => {
    const running = { ...failing, label: { runs: true as const } };
    const totals = checkTotals([
      markCheck(false, failing, [error], []),
      markCheck(true, failing, [], []),
      markCheck(true, running, [error], []),
      markCheck(false, undefined, [warning], []),
    ]);
    expect(totals).toMatch(/failures caught +1\/1 \(100.0%\) +0\/1 \(0.0%\)/);
    expect(totals).toMatch(/on mutants that run +- +1\/1/);
    expect(totals).toMatch(/median warnings on unchanged seeds +1 /);
  });
});

test('a seed is refused when its jar would not follow its recipe', () => {
  const home = mkdtempSync(join(tmpdir(), 'seeds-'));
  mkdirSync(join(home, 'open/a'), { recursive: true });
  const load = (job: string) => {
    writeFileSync(join(home, 'open/a/seed.toml'), `about = "A job."\nflink = "1.20.1"\n${job}\n`);
    return loadSeeds([], home);
  };
  try {
    expect(load('job.bundle = ["g:a:1"]')).toHaveLength(1);
    expect(() => load('job.append = ["reference.conf"]')).toThrow(/^a: .*job\.append/);
  } finally {
    rmSync(home, { recursive: true });
  }
});

describe('fixtures/seeds', () => {
  test('each open failure has its trace, and no sealed seed has any', () => {
    const lacking = loadSeeds(['open']).flatMap((seed) =>
      mutantsOf(seed).filter((mutant) => runs(mutant) === false && !existsSync(traceFile(seed, mutant))),
    );
    expect(lacking).toEqual([]);
    expect(glob(SEEDS, 'sealed/*/traces')).toEqual([]);
  });
});
