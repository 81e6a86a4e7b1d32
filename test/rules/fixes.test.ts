import { describe, expect, it } from 'vitest';
import { jobJar } from '../support/fake-flink.js';
import { jar } from '../support/jar-writer.js';
import { checkWithRepository, descriptor, pom, published, shadedJob } from '../support/repository.js';
import { having, placeholdersIn, running } from '../support/rule-cases.js';

const RUN = ['invokestatic org/tool/Library.run()V'];
const TOOL = { 'org/tool/Library': running('invokestatic com/acme/Codec.open()V') };
const [OLD, NEW] = [{ 'com/acme/Codec': having('start') }, { 'com/acme/Codec': having('open') }];
const toolNeeding = (...needs: string[]) => descriptor('org.tool:tool:4', pom('org.tool:tool:4', needs));
const classesIn = (packageName: string) =>
  Object.fromEntries(['A', 'B', 'C'].map((name) => [`${packageName}/${name}`, {}]));

async function first(files, inputs = {}) {
  const { findings } = await checkWithRepository(files, inputs);
  expect(findings.flatMap(placeholdersIn)).toEqual([]);
  const [{ message, details = [], fixes }] = findings;
  return { message, all: [message, ...details].join('\n'), fixes, fix: fixes[0] };
}

describe('a jar that hides the right copy', () => {
  const hiding = (more = {}) => ({
    'job.jar': jobJar(RUN, TOOL),
    'flink/lib/a.jar': jar({ ...OLD, ...more }),
    'flink/lib/b.jar': jar(NEW),
  });

  it('is removed when it has little else', async () => {
    expect((await first(hiding())).fix.edits).toEqual([{ op: 'remove', path: 'flink/lib/a.jar' }]);
  });

  it('stays when it has other work', async () => {
    expect((await first(hiding(classesIn('org/engine')))).fix.edits).toEqual([
      { op: 'move', from: 'flink/lib/b.jar', to: 'flink/lib/0-b.jar' },
    ]);
  });
});

it('names every jar that a fix adds', async () => {
  const deep = [1, 2, 3, 4, 5].map((each) => `com.deep:deep${each}:1`);
  const { fix } = await first({
    ...published('com.acme:codec:3', deep, NEW),
    ...Object.assign({}, ...deep.map((each) => published(each))),
    'flink/lib/tool-4.jar': jar({ ...TOOL, ...toolNeeding('com.acme:codec:3') }),
    'job.jar': jobJar(RUN),
  });
  for (const each of deep) expect(fix.description).toContain(each);
});

it("takes a connector that is released with Flink in the cluster's version", async () => {
  const name = 'flink-sql-connector-hive-3.1.2_2.12';
  const { fix } = await first({
    'job.jar': jobJar(['invokestatic org/apache/flink/connectors/hive/Source.run()V']),
    [`flink/lib/${name}-1.13.3.jar`]: jar({
      'org/apache/flink/connectors/hive/Source': running('invokestatic org/apache/flink/table/planner/Gone.run()V'),
      ...descriptor(`org.apache.flink:${name}:1.13.3`),
    }),
  });
  expect(fix.edits.at(-1).artifact).toBe('org.apache.flink:flink-sql-connector-hive-3.1.3_2.12:1.20.1');
});

it("adds a module of Hadoop in the cluster's release, and not in the one that a connector declares", async () => {
  const { fix } = await first({
    'job.jar': jobJar(RUN),
    'flink/lib/tool-4.jar': jar({
      'org/tool/Library': running('invokestatic org/apache/hadoop/hdfs/HdfsConfiguration.init()V'),
      ...toolNeeding('org.apache.hadoop:hadoop-hdfs:2.7.0 provided'),
    }),
    'flink/lib/hadoop-common-3.3.6.jar': jar({
      'org/apache/hadoop/conf/Configuration': {},
      ...descriptor('org.apache.hadoop:hadoop-common:3.3.6'),
    }),
  });
  expect(fix.edits).toEqual([{ op: 'add', artifact: 'org.apache.hadoop:hadoop-hdfs-client:3.3.6', to: 'flink/lib' }]);
});

it('leaves no empty plugin folder when it moves a jar to lib/', async () => {
  const files = { 'job.jar': jobJar(), 'flink/plugins/audit/audit.jar': jar({ 'com/acme/Audit': {} }) };
  const { fix } = await first(files, { properties: { 'execution.job-listeners': 'com.acme.Audit' } });
  expect(fix.description).toBe('move flink/plugins/audit/audit.jar to flink/lib/audit.jar, and remove its folder');
});

it('gives a Python script the connector that holds its dependencies', async () => {
  const script = 'from pyflink.datastream.connectors.kafka import KafkaSink\nKafkaSink.builder()\n';
  const files = { 'job.py': script, 'flink/opt/flink-python-1.20.1.jar': jar({}) };
  expect((await first(files, { python: { script: 'job.py' } })).fix.edits).toEqual([
    { op: 'add', artifact: 'org.apache.flink:flink-sql-connector-kafka:3.4.0-1.20', to: 'flink/lib' },
  ]);
});

describe('no guess is stated as a fact', () => {
  const lacking = shadedJob(RUN, ['org.tool:tool:4 !*:*'], { ...TOOL, ...toolNeeding('com.acme:codec:3') });

  it("an absent class is of a library when that library's jar has it", async () => {
    const { message, all } = await first({ ...published('com.acme:codec:3', [], NEW), ...lacking });
    expect(message).toContain('tool 4 needs codec 3');
    expect(all).not.toContain('by its name');
  });

  it('a likeness of names stays out of the headline, and is told as one', async () => {
    const { message, all, fix } = await first(lacking);
    expect(message).not.toContain('codec 3');
    expect([all, fix.description]).toEqual([
      expect.stringContaining('by its name alone'),
      expect.stringContaining('probably'),
    ]);
  });

  it('a like name counts for nothing when its jar lacks the class', async () => {
    const { all, fix } = await first({ ...published('com.acme:codec:3', [], { 'com/acme/Other': {} }), ...lacking });
    expect(`${all} ${fix.description}`).not.toContain('codec 3');
  });

  it('a library that a bundle may have packed in is not called absent', async () => {
    const { all } = await first({
      ...published('org.tool:parts:4', ['com.acme:codec:3']),
      ...published('com.acme:codec:3', [], NEW),
      'flink/lib/tool-4.jar': jar({
        ...TOOL,
        ...classesIn('org/tool/shaded/org/x'),
        ...toolNeeding('org.tool:parts:4'),
      }),
      'job.jar': jobJar(RUN),
    });
    expect(all).toContain('of codec 3');
    expect(all).not.toContain('parts');
  });

  it('a library that the job has is not called absent for a jar in lib/', async () => {
    const { all } = await first({
      ...published('com.acme:codec:3', [], NEW),
      ...shadedJob(RUN, ['com.acme:codec:3'], NEW),
      'flink/lib/tool-4.jar': jar({ ...TOOL, ...toolNeeding('com.acme:codec:3') }),
    });
    expect(all).toContain('tool 4 needs codec 3; only the job has it');
  });

  it("a vendor's name is no group", async () => {
    const manifest = 'Implementation-Version: 4\nImplementation-Vendor-Id: The Tool Makers\n';
    const tool = { 'META-INF/MANIFEST.MF': manifest, ...TOOL };
    const { fix } = await first({
      ...published('org.tool:tool:4', ['com.acme:codec:3'], tool),
      ...published('com.acme:codec:3', [], NEW),
      'flink/lib/tool-4.jar': jar(tool),
      'job.jar': jobJar(RUN),
    });
    expect(fix.edits).toEqual([{ op: 'add', artifact: 'com.acme:codec:3', to: 'flink/lib' }]);
  });

  it('a library with no version or group gets words, and no lines', async () => {
    const { fixes } = await first(shadedJob(RUN, [], { ...TOOL, ...toolNeeding('com.acme:codec') }));
    expect(fixes).toEqual([{ description: expect.stringContaining('codec') }]);
  });
});

it("bundles Hadoop's shaded libraries in the release of the API jar that the job bundles", async () => {
  const api = {
    'org/apache/hadoop/conf/Configuration': running('invokestatic org/apache/hadoop/shaded/com/x/Xml.init()V'),
  };
  const coordinate = 'org.apache.hadoop:hadoop-client-api:3.3.5';
  const main = ['invokestatic org/apache/hadoop/conf/Configuration.run()V'];
  const { fix } = await first({ ...published(coordinate, [], api), ...shadedJob(main, [coordinate], api) });
  expect(fix.build).toEqual([{ op: 'add', artifact: 'org.apache.hadoop:hadoop-client-runtime:3.3.5' }]);
});
