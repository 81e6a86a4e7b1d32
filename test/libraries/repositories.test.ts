import { expect, it } from 'vitest';
import { command } from '../support/command.js';
import { flinkHome, jobJar } from '../support/fake-flink.js';
import { jar } from '../support/jar-writer.js';
import { pathOf, pom, published, shade } from '../support/repository.js';
import { having } from '../support/rule-cases.js';
import { scratch } from '../support/scratch.js';

const POM = pom('org.g:a:1');
const BELOW = pathOf('org.g:a:1', 'pom');

async function used(files, words = '', env = {}) {
  const folder = scratch({ ...flinkHome(), 'pom.xml': pom('x:job:1', ['org.g:a:1'], shade()), ...files });
  const { json } = await command(folder, `check --flink-home flink --pom pom.xml --format json ${words}`.trim(), {
    env: { HOME: `${folder}/home`, ...env },
  });
  return [json().deployment.repositories, json().notChecked.length];
}

it.each(
  Object.entries({
    '~/.m2/repository': { [`home/.m2/repository/${BELOW}`]: POM },
    '~/moved': {
      'home/.m2/settings.xml': '<settings><localRepository>${user.home}/moved</localRepository></settings>',
      [`home/moved/${BELOW}`]: POM,
    },
    '~/.gradle/caches/modules-2/files-2.1': { 'home/.gradle/caches/modules-2/files-2.1/org.g/a/1/0f3c/a-1.pom': POM },
    '~/.cache/coursier/v1': { [`home/.cache/coursier/v1/https/example.org/some/maven/${BELOW}`]: POM },
  }),
)('finds a pom in %s, and says so', async (folder, files) => {
  expect(await used(files)).toEqual([[folder], 0]);
  expect(await used(files, '--no-repositories')).toEqual([undefined, 1]);
});

it("follows the tools' variables, and reads a named folder even with the others off", async () => {
  expect(await used({ [`r/${BELOW}`]: POM }, '', { MAVEN_OPTS: '-Xmx1g -Dmaven.repo.local=r' })).toEqual([['r'], 0]);
  expect(
    await used({ 'g/caches/modules-2/files-2.1/org.g/a/1/0/a-1.pom': POM }, '', { GRADLE_USER_HOME: 'g' }),
  ).toEqual([['g/caches/modules-2/files-2.1'], 0]);
  expect(await used({ [`r/${BELOW}`]: POM }, '--no-repositories --repository r')).toEqual([['r'], 0]);
});

it('goes on past damaged settings, and quotes nothing of them', async () => {
  const folder = scratch({
    ...flinkHome(),
    'pom.xml': pom('x:job:1', ['org.g:a:1']),
    'home/.m2/settings.xml': '<settings><password>hunter2</settings>',
  });
  const { stdout } = await command(folder, 'check --flink-home flink --pom pom.xml', { env: { HOME: 'home' } });
  expect(stdout).toContain("Maven's settings were not used");
  expect(stdout).not.toContain('hunter2');
});

const NEEDS_CODEC = { ...flinkHome(), 'job.jar': jobJar(['invokestatic com/acme/Codec.open()V']) };
const CODEC = { 'com/acme/Codec': having('open') };

it.each([
  ['--with com.acme:codec:2 --repository repo', 0, ''],
  ['--with jars', 0, ''],
  ['--repository repo', 1, ''],
  [
    '--with com.acme:codec:3 --repository repo',
    2,
    'com.acme:codec:3: no local repository has this jar; add --download',
  ],
  ['--with com.acme:codec', 2, 'expected a file, a folder or group:artifact:version'],
  ['--with empty', 2, 'empty: holds no jar'],
  ['--repository nowhere', 2, 'nowhere: no such folder'],
  ['--repository https://example.org/maven', 2, 'a URL is asked only with --download'],
])('check %s exits with %i', async (words, code, said) => {
  const folder = scratch({
    ...NEEDS_CODEC,
    ...published('com.acme:codec:2', [], CODEC),
    'jars/codec.jar': jar(CODEC),
    'empty/': '',
  });
  expect(await command(folder, `check job.jar --flink-home flink ${words}`)).toMatchObject({
    code,
    stderr: expect.stringContaining(said),
  });
});
