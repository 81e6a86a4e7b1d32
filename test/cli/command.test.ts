import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import Graph from 'graphology';
import { describe, expect, it } from 'vitest';
import { COMMANDS } from '../../src/cli/commands.js';
import { check } from '../../src/index.js';
import { command } from '../support/command.js';
import { BROKEN, HEALTHY, movedTo } from '../support/deployments.js';
import { jobJar } from '../support/fake-flink.js';
import { jar } from '../support/jar-writer.js';
import { scratch } from '../support/scratch.js';

const CHECK = 'check job.jar --flink-home flink';
const BIN = resolve('bin/flink-inspect.js');

describe('check', () => {
  it.each([
    [HEALTHY, '', 0],
    [BROKEN, '', 1],
    [BROKEN, ' --fail-on never', 0],
    [{ ...HEALTHY, 'flink/lib/cut.jar': 'x' }, '', 0],
    [{ ...HEALTHY, 'flink/lib/cut.jar': 'x' }, ' --fail-on warning', 1],
  ])('exits as the findings and --fail-on say (%#)', async (files, flags, code) => {
    expect((await command(scratch(files), CHECK + flags)).code).toBe(code);
  });

  it('prints what the library gives, the same bytes each time', async () => {
    const cwd = scratch(BROKEN);
    const [first, second] = [
      await command(cwd, `${CHECK} --format json`),
      await command(scratch(BROKEN), `${CHECK} --format json`),
    ];
    expect(first.stdout).toBe(second.stdout);
    expect(first.json()).toEqual(await check({ cwd, env: {}, job: 'job.jar', flinkHome: 'flink' }));
  });

  it("takes the words of flink run, and leaves the job's own to the job", async () => {
    const words =
      'check run -p 4 -d -c com.example.Job -Dclassloader.resolve-order=parent-first job.jar --input x --format json -- --verbos';
    const { deployment, graph } = (await command(scratch(HEALTHY), words, { env: { FLINK_HOME: 'flink' } })).json();
    expect([deployment.entryClass, graph.loaders.find(({ id }) => id === 'client').order]).toEqual([
      'com.example.Job',
      'parent-first',
    ]);
  });

  it('takes a value that is spelled like a flag without its dash', async () => {
    expect((await command(scratch(movedTo('c', BROKEN)), 'check job.jar --flink-home c')).code).toBe(1);
  });

  it('finds the job among the jars of a pattern', async () => {
    const cwd = scratch({ ...HEALTHY, 'target/original-job.jar': jar({}), 'target/job.jar': HEALTHY['job.jar'] });
    expect((await command(cwd, 'check target/*.jar --flink-home flink --format json')).json().deployment.job).toBe(
      'target/job.jar',
    );
  });

  it('checks a plain folder of jars, whatever FLINK_HOME says', async () => {
    const cwd = scratch({ 'job.jar': BROKEN['job.jar'], 'jars/a.jar': BROKEN['flink/lib/codec-1.0.jar'] });
    const report = (
      await command(cwd, 'check job.jar --lib jars --format json', { env: { FLINK_HOME: 'gone' } })
    ).json();
    expect([report.deployment.flink, report.findings[0].rule]).toEqual([null, 'missing-method']);
  });

  it('reads paths with spaces, Chinese characters and backslashes', async () => {
    const { code, stdout } = await command(scratch(movedTo('my 集群/flink', BROKEN)), [
      'check',
      'job.jar',
      '--flink-home',
      'my 集群\\flink',
    ]);
    expect([code, stdout.includes('codec-1.0.jar')]).toEqual([1, true]);
  });

  it('writes each file by its extension, and leaves no draft', async () => {
    const cwd = scratch(BROKEN);
    await command(cwd, `${CHECK} -o out/a.json -o out/a.html -o out/a.sarif -o out/a.xml -o out/a.md -o out/a.txt`);
    const starts = readdirSync(join(cwd, 'out')).map((name) => [
      name,
      readFileSync(join(cwd, 'out', name), 'utf8')
        .replace(/\s/g, '')
        .slice(0, 5),
    ]);
    expect(Object.fromEntries(starts)).toEqual({
      'a.html': '<!doc',
      'a.json': '{"sch',
      'a.md': '###Th',
      'a.sarif': '{"$sc',
      'a.txt': 'job.j',
      'a.xml': '<?xml',
    });
  });

  it('colours only a terminal, and not under NO_COLOR', async () => {
    const isColoured = async (options) => (await command(scratch(BROKEN), CHECK, options)).stdout.includes('\x1b[');
    expect([
      await isColoured({}),
      await isColoured({ isTTY: true }),
      await isColoured({ isTTY: true, env: { NO_COLOR: '1' } }),
    ]).toEqual([false, true, false]);
  });

  it('prints edits that a shell runs, and that fix the cluster', async () => {
    const cwd = scratch({ ...HEALTHY, "flink/lib/a b'$(c).jar": BROKEN['flink/lib/codec-1.0.jar'] });
    execFileSync('sh', ['-c', /^ +(rm .*)$/m.exec((await command(cwd, CHECK)).stdout)[1]], { cwd });
    expect((await command(cwd, CHECK)).code).toBe(0);
    expect((await command(scratch(BROKEN), `${CHECK} --fix-as dockerfile`)).stdout).toContain(
      'RUN rm /opt/flink/lib/codec-1.0.jar',
    );
  });
});

describe('bad input gives one plain line and exit 2', () => {
  it.each([
    ['check gone.jar --flink-home flink', 'gone.jar: no such file'],
    ['check job.jar --flink-home gone', 'gone: no such folder'],
    ['check job.jar --flink-home flink/conf', 'flink/conf: is not a Flink installation'],
    ['check flink/conf/config.yaml --flink-home flink', 'is not a zip or jar file'],
    ['check job.jar --flink-hom flink', 'did you mean --flink-home?'],
    ['check --flink 1.2', 'Did you mean 1.20?'],
    ['chekc', 'did you mean check?'],
    ['rules missing-clas', 'did you mean missing-class?'],
    [`${CHECK} -o job.jar --format json`, 'is an input'],
    [`${CHECK} --without codec-2.1.jar`, 'did you mean codec-2.0.jar?'],
    ['check --flink-home flink --pom job.jar', 'job.jar'],
    ['check --flink-home flink --k8s flink/conf/config.yaml', 'holds no FlinkDeployment'],
  ])('%s', async (words, said) => {
    const { code, stdout, stderr } = await command(scratch(HEALTHY), words);
    expect([code, stdout, stderr.split('\n').length]).toEqual([2, '', 2]);
    expect(stderr).toContain(said);
  });
});

describe('which', () => {
  const which = async (name, files = BROKEN) =>
    (await command(scratch(files), `which ${name} job.jar --flink-home flink --format json`)).json();

  it('lists every copy and the winner of each loader', async () => {
    const [{ copies, resolutions }] = (await which('com.acme.Codec')).matches;
    expect(copies.map((copy) => copy.library)).toEqual(['codec 1.0', 'codec 2.0']);
    expect(resolutions[0]).toEqual({
      loader: 'system',
      jars: ['flink/lib/codec-1.0.jar'],
      why: 'its path sorts first',
    });
  });

  it('knows packages, resources and factories', async () => {
    const kinds = await Promise.all(
      ['com.acme', 'library.properties', 'datagen'].map(async (name) => (await which(name)).matches[0].kind),
    );
    expect(kinds).toEqual(['package', 'resource', 'factory']);
  });

  it('suggests near names and relocated copies', async () => {
    expect((await which('com.acme.Codek')).suggestions[0]).toMatchObject({ name: 'com.acme.Codec', why: 'similar' });
    const { suggestions } = await which('org.zip.Zip', {
      ...HEALTHY,
      'job.jar': jobJar([], { 'x/shaded/org/zip/Zip': {} }),
    });
    expect(suggestions[0]).toEqual({ name: 'x.shaded.org.zip.Zip', jar: 'job.jar', why: 'relocated' });
  });
});

it('writes the jar graph as DOT and for graphology', async () => {
  const cwd = scratch(BROKEN);
  expect((await command(cwd, 'graph job.jar --flink-home flink')).stdout).toContain(
    '"flink/lib/codec-1.0.jar" -> "flink/lib/codec-2.0.jar" [label="shadows 1"',
  );
  expect(
    Graph.from((await command(cwd, 'graph job.jar --flink-home flink --format json')).json()).outNeighbors(
      'jar:job.jar',
    ),
  ).toEqual(['jar:flink/lib/codec-1.0.jar']);
});

it('has help with examples for each command, and output that fits 80 columns', async () => {
  const cwd = scratch(BROKEN);
  const helps = await Promise.all(COMMANDS.map(({ name }) => command(cwd, `${name} --help`)));
  for (const { code, stdout } of helps) expect([code, stdout.includes('Examples:')]).toEqual([0, true]);
  const texts = [...helps, await command(cwd, `${CHECK} --verbose`), await command(cwd, 'rules')].map(
    ({ stdout }) => stdout,
  );
  expect(texts.flatMap((text) => text.split('\n')).filter((line) => line.length > 80)).toEqual([]);
});

it('runs from bin/, and says nothing when its pipe is closed', () => {
  const cwd = scratch(BROKEN);
  expect(spawnSync(process.execPath, [BIN, ...CHECK.split(' ')], { cwd }).status).toBe(1);
  const piped = spawnSync('sh', ['-c', '"$0" "$1" rules --format json | true', process.execPath, BIN], {
    encoding: 'utf8',
  });
  expect(piped.stderr).toBe('');
});
