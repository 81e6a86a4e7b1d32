import { describe, expect, it } from 'vitest';
import { checkWithRepository, managing, pom, published, shade, tag, treeOf } from '../support/repository.js';

const SHADOW = "plugins { id 'com.gradleup.shadow' version '8.3.6' }\n";
const gradle = (text, more = {}, inputs = {}) =>
  treeOf({ 'build.gradle': SHADOW + text, ...more }, { gradle: 'build.gradle', ...inputs });

describe('Gradle', () => {
  it('takes the highest version, a forced one, and that of a platform', async () => {
    const script = `dependencies {
      implementation platform('g:bom:1')
      implementation 'g:a:1',
                     'g:c:1'
      implementation('g:b') { exclude group: 'h' }
    }
    configurations.all { resolutionStrategy.force 'g:d:1' }`;
    const files = {
      ...published('g:bom:1', [], undefined, managing('g:b:5')),
      ...published('g:a:1', ['g:c:2', 'g:d:2']),
      ...published('g:b:5', ['h:x:1']),
    };
    expect((await gradle(script, files)).lines).toEqual(['g:a:1', 'g:c:2 < g:a', 'g:d:1 < g:a', 'g:b:5']);
  });

  it.each([
    ['', ['g:a', 'h:r']],
    ["dependencies { exclude(dependency('h:.*')) }", ['g:a']],
    ["dependencies { include(dependency('h:r:1')) }", ['h:r']],
    ['configurations = [project.configurations.compileClasspath]', ['g:a', 'g:p']],
  ])('bundles what shadowJar { %s } says', async (settings, bundled) => {
    const script = `dependencies { implementation 'g:a:1'; compileOnly 'g:p:1'; runtimeOnly 'h:r:1'; testImplementation 'g:t:1' }\nshadowJar { ${settings} }`;
    expect((await gradle(script)).bundled).toEqual(bundled);
  });

  it('takes the versions of a lock file beside the script', async () => {
    const lock =
      '# Gradle\ng:a:1.5=compileClasspath,runtimeClasspath\ng:p:1=compileClasspath\ng:t:1=testRuntimeClasspath\nempty=annotationProcessor\n';
    expect(await gradle("dependencies { implementation 'g:a:1.+' }", { 'gradle.lockfile': lock })).toMatchObject({
      lines: ['g:a:1.5', 'g:p:1 provided', 'g:t:1 test'],
      notChecked: [],
    });
  });

  const SAVED = String.raw`
> Task :dependencies

compileClasspath - Compile classpath for source set 'main'.
\--- g:p:1

runtimeClasspath - Runtime classpath of source set 'main'.
+--- project :common
|    \--- g:a:1
|         +--- g:c:1 -> 2
|         \--- g:bom:1 (c)
+--- g:b -> 3
|    \--- g:c:2 (*)
\--- old:d:1 -> new:d:2

testRuntimeClasspath - Runtime classpath of source set 'test'.
\--- g:t:1
`;
  it.each([{ gradleTree: 'deps.txt' }, { gradle: 'deps.txt' }])('reads a saved tree, given as %o', async (inputs) => {
    expect((await treeOf({ 'deps.txt': SAVED }, inputs)).lines).toEqual([
      'g:a:1',
      'g:c:2 < g:a',
      'g:b:3',
      'new:d:2',
      'g:p:1 provided',
    ]);
  });

  const FAMILY = {
    'settings.gradle': "include 'job', ':common'",
    'build.gradle':
      'ext { v = \'1.20.1\' }\nsubprojects { dependencies { compileOnly "org.apache.flink:flink-connector-kafka:3.3.0-1.20" } }',
    'common/build.gradle.kts': 'dependencies { api("org.apache.flink:flink-clients:$v") }',
    'job/build.gradle': "dependencies { implementation project(':common') }",
  };
  it.each(['job/build.gradle', 'job', '.', 'build.gradle'])(
    'reads what the root and other projects give a subproject, from %s',
    async (path) => {
      const { findings } = await checkWithRepository(FAMILY, { gradle: path });
      expect(findings.map(({ subjects, location }) => `${subjects} ${location.file}:${location.line}`).sort()).toEqual([
        'flink-clients common/build.gradle.kts:1',
        'flink-connector-kafka build.gradle:2',
      ]);
    },
  );

  it('gives no clean verdict on a script of which it reads nothing', async () => {
    expect((await gradle("apply plugin: 'our.conventions'")).notChecked).toMatchObject([
      { what: 'build.gradle', why: expect.stringContaining('--gradle-tree') },
    ]);
  });

  it.each([
    [{ gradle: 'build.sbt' }, 'build.sbt: is no Gradle file; give it with --sbt'],
    [{ gradle: 'repo' }, 'repo: has no build.gradle'],
    [{ gradleTree: 'build.sbt' }, 'is no Gradle file'],
    [{ gradleTree: 'notes.txt' }, 'notes.txt: is neither a Gradle lock file nor'],
  ])('refuses %o', async (inputs, said) => {
    await expect(checkWithRepository({ 'build.sbt': '', 'notes.txt': 'hello' }, inputs)).rejects.toThrow(said);
  });
});

describe('sbt', () => {
  const SBT = `ThisBuild / scalaVersion := "2.13.14"
val v = "1.20.1" // "g" % "comment" % "1"
val flink = Seq("org.apache.flink" % "flink-clients" % v, "org.apache.flink" % "flink-core" % Versions.flink)
libraryDependencies ++= flink.map(_ % Provided) ++ Seq(
  ("g" %% "a" % "1").exclude("h", "x"),
  "g" % "t" % "1" % Test,
  "g" % "computed" % latest
)
assembly / assemblyMergeStrategy := { _ => MergeStrategy.first }`;
  it('reads modules, values, scopes, exclusions and the merge strategy', async () => {
    const files = {
      'build.sbt': SBT,
      'project/Versions.scala': 'object Versions { val flink = "1.20.1" }',
      ...published('g:a_2.13:1', ['h:x:1']),
    };
    const { lines, notChecked, findings } = await treeOf(files, { sbt: '.' });
    expect(lines).toEqual([
      'org.apache.flink:flink-clients:1.20.1 provided',
      'org.apache.flink:flink-core:1.20.1 provided',
      'g:a_2.13:1',
      'g:t:1 test',
      'g:computed:undefined',
    ]);
    expect(notChecked).toMatchObject([{ what: './build.sbt:7' }]);
    expect(findings).toMatchObject([
      { rule: 'build-shading', fixes: [{ sbt: expect.stringContaining('filterDistinctLines') }] },
    ]);
  });
});

describe('a pom with modules', () => {
  const FILES = {
    'pom.xml': pom(
      'x:all:1',
      [],
      tag('packaging', 'pom') +
        tag('properties', tag('v', '1.20.1')) +
        tag('modules', ...['job', 'gone', 'bad'].map((name) => tag('module', name))),
    ),
    'job/pom.xml': pom(
      'x:job:1',
      ['org.apache.flink:flink-clients:${v}'],
      `<parent><groupId>x</groupId><artifactId>all</artifactId><version>1</version></parent>${shade()}`,
    ),
    'bad/pom.xml': '<project>',
  };
  it.each(['.', 'job/pom.xml'])('is checked, and tells the release, from %s', async (path) => {
    const report = await checkWithRepository(FILES, { pom: path, flinkHome: undefined });
    expect(report.deployment.flink).toMatch(/^1\.20/);
    expect(report.findings).toMatchObject([{ rule: 'build-scope', location: { file: 'job/pom.xml' } }]);
  });

  it('names the modules that it could not read', async () => {
    const { notChecked } = await checkWithRepository(FILES, { pom: 'pom.xml' });
    expect(notChecked.slice(0, 2).map(({ what }) => what)).toEqual(['the module gone at pom.xml:1', 'bad/pom.xml']);
  });
});
