import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { PYFLINK_NAMES, SQL_CLIENT_NEEDS } from '../../src/cluster/stored/derived-data.js';
import { BLOB } from '../../src/cluster/stored/pack-format.js';
import { Pack } from '../../src/cluster/stored/pack-reader.js';
import { STOCK_FILE, stockVersions } from '../../src/cluster/stored/stock.js';
import { bufferSource } from '../../src/files/byte-source.js';
import { diskTree } from '../../src/files/disk-tree.js';
import { check } from '../../src/index.js';
import { ArchiveStore } from '../../src/jar/archive-store.js';
import { jar } from '../support/jar-writer.js';
import { scratch } from '../support/scratch.js';

const isCode = (bytes: Buffer): boolean => /^(cafebabe|504b0304|7f454c46)/.test(bytes.toString('hex', 0, 4));

it('holds no class file, jar or native library in the whole pack', () => {
  const bytes = readFileSync(STOCK_FILE);
  const start = bytes.indexOf('\n') + 5;
  const { blocks, archives, clusters } = JSON.parse(
    gunzipSync(bytes.subarray(start, start + bytes.readUInt32BE(start - 4))),
  );
  const pack = new Pack(bufferSource(bytes), STOCK_FILE);
  const contents = Math.min(...archives.map(({ names }) => names));
  const kept = Array.from({ length: contents }, (_, number) => pack.blob(number)).filter(
    (blob) => blob[0] === BLOB.verbatim,
  );
  const files = clusters.flatMap((cluster) =>
    cluster.files.flatMap(({ content }) => (content ? [Buffer.from(content, 'base64')] : [])),
  );
  expect([blocks.length > 0, kept.length > 0, archives.every(({ outlined }) => outlined)]).toEqual([true, true, true]);
  expect([...kept.map((blob) => blob.subarray(1)), ...files].filter(isCode).length).toBe(0);
});

it("holds only text in the JDK's data", () => {
  const archive = new ArchiveStore().open(diskTree(), 'data/jdk-api.zip');
  expect(archive.names.filter((name) => /[^\n -~]/.test(archive.read(name).toString('latin1')))).toEqual([]);
});

it('has the derived facts of every release', () => {
  expect([Object.keys(SQL_CLIENT_NEEDS.all()), Object.keys(PYFLINK_NAMES.all())]).toEqual([
    stockVersions(),
    stockVersions(),
  ]);
});

it.each([
  ['1.18', [true]],
  ['1.19', []],
])("knows what the SQL client of %s needs of a class that Hadoop's jars replace", async (flink, expected) => {
  const cwd = scratch({ 'q.sql': 'SELECT 1;', 'hadoop/old.jar': jar({ 'org/jline/utils/AttributedStyle': {} }) });
  const { findings } = await check({ cwd, env: {}, flink, sql: { file: 'q.sql' }, hadoopClasspath: 'hadoop/*' });
  const errors = findings.filter(({ severity }) => severity === 'error');
  expect(errors.map(({ subjects }) => subjects[0].startsWith('org.jline.utils.AttributedStyle'))).toEqual(expected);
});
