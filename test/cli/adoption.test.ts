import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { command } from '../support/command.js';
import { BROKEN, HEALTHY, movedTo } from '../support/deployments.js';
import { jobJar } from '../support/fake-flink.js';
import { scratch } from '../support/scratch.js';

describe('--baseline', () => {
  const against = async (files, words = 'job.jar --flink-home flink') => {
    const cwd = scratch(files);
    writeFileSync(
      join(cwd, 'old.json'),
      (await command(scratch(BROKEN), 'check job.jar --flink-home flink --format json')).stdout,
    );
    return command(cwd, `check ${words} --baseline old.json --format json`);
  };

  it('survives a rebuilt and renamed job in another checkout', async () => {
    const rebuilt = {
      ...movedTo('ci/flink', BROKEN),
      'job-2.jar': jobJar(['line 99', 'invokestatic com/acme/Codec.open()V']),
    };
    const { code, json } = await against(rebuilt, 'job-2.jar --flink-home ci/flink');
    expect([code, json().findings[0].suppressed.by]).toEqual([0, 'baseline']);
  });

  it('accepts a cause that another of its references now leads', async () => {
    const [read, open] = [['getstatic com/acme/Codec.SIZE:I', 'pop'], 'invokestatic com/acme/Codec.open()V'];
    const cluster = { ...BROKEN, 'flink/lib/codec-2.0.jar': undefined };
    const check = 'check job.jar --flink-home flink --format json';
    const old = await command(scratch({ ...cluster, 'job.jar': jobJar([open, ...read]) }), check);
    const cwd = scratch({ ...cluster, 'job.jar': jobJar([...read, open]), 'old.json': old.stdout });
    const { code, json } = await command(cwd, `${check} --baseline old.json`);
    expect(old.json().findings[0].rule).toBe('missing-method');
    expect([code, json().findings[0].rule, json().findings[0].suppressed?.by]).toEqual([
      0,
      'missing-field',
      'baseline',
    ]);
  });

  it('fails on a new finding', async () => {
    expect((await against({ ...BROKEN, 'flink/plugins/empty/': '' })).code).toBe(1);
  });

  it('lists what no longer occurs', async () => {
    expect((await against(HEALTHY)).json().stale).toMatchObject([{ from: 'baseline' }]);
  });
});

describe('the settings file', () => {
  const withSettings = (text, words = 'check --format json') =>
    command(scratch({ ...BROKEN, 'flink-inspect.yaml': `job: job.jar\nflink-home: flink\n${text}` }), words);

  it('holds the inputs, and flags win over it', async () => {
    expect((await withSettings('java: 11')).json().deployment).toMatchObject({ job: 'job.jar', java: 11 });
    expect((await withSettings('java: 11', 'check --java 8 --format json')).json().deployment.java).toBe(8);
  });

  it.each(['rule: missing-method', 'jar: codec-1.*', 'class: com.acme'])(
    'keeps a finding ignored by %s visible',
    async (condition) => {
      const { code, json } = await withSettings(`ignore:\n  - { ${condition}, reason: known }`);
      expect([code, json().findings[0].suppressed]).toEqual([0, { by: 'ignore', reason: 'known' }]);
    },
  );

  it('reports an ignore that matches nothing', async () => {
    const { code, json } = await withSettings('ignore:\n  - { jar: other.jar, reason: old }');
    expect([code, json().stale[0].from]).toEqual([1, 'ignore']);
  });

  it('changes severities', async () => {
    expect((await withSettings('severities: { missing-method: warning }')).json().findings[0]).toMatchObject({
      severity: 'warning',
      ownSeverity: 'error',
    });
  });

  it.each([
    ['jvaa: 11', 'flink-inspect.yaml:3: unknown key `jvaa`'],
    ['basline: a.json', 'did you mean baseline?'],
    ['ignore: [{ rule: missing-method }]', 'needs a `reason`'],
    ['version: 2', 'has version 2'],
  ])('refuses %s', async (text, said) => {
    const { code, stderr } = await withSettings(text);
    expect([code, stderr]).toEqual([2, expect.stringContaining(said)]);
  });
});
