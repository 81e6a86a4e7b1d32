import { expect, it } from 'vitest';
import { classFile } from '../support/class-writer.js';
import { flinkHome, jobJar, MAIN } from '../support/fake-flink.js';
import { jar, manifest } from '../support/jar-writer.js';
import { checkFiles, problems } from '../support/scratch.js';

const OPENS = '--add-opens=java.base/java.util=ALL-UNNAMED --add-opens=java.base/java.lang=ALL-UNNAMED';

it.each([
  [17, '', ['error class-version']],
  [17, '--enable-preview', []],
  [21, '--enable-preview', ['error class-version']],
])("a class with Java 17's preview features, on Java %i with the options '%s'", async (java, option, expected) => {
  const main = classFile('com/example/Job', { java: 17, methods: { [MAIN]: [] } });
  main.writeUInt16BE(0xffff, 4);
  const job = jar({ ...manifest({ 'Main-Class': 'com.example.Job' }), 'com/example/Job.class': main });
  const home = flinkHome('1.20.1', { config: `env.java.opts.all: ${OPENS} ${option}` });
  expect(problems(await checkFiles({ ...home, 'job.jar': job }, { java }))).toEqual(expected);
});

it('keeps the space after the name of the entry class, as Flink does', async () => {
  const job = jobJar([], manifest({ 'Main-Class': 'com.example.Job ' }));
  expect(problems(await checkFiles({ ...flinkHome(), 'job.jar': job }))).toEqual(['error entry-class']);
});

it.each([
  [4, ['warning unreadable-jar']],
  [8, []],
])('a jar whose zip64 field has %i bytes', async (length, expected) => {
  // The end of the entry's name becomes its extra field.
  const field = Buffer.concat([Buffer.of(1, 0, length, 0), Buffer.alloc(length)]);
  const zip = jar({ [`a${field.toString('latin1')}`]: '' });
  const record = zip.indexOf('PK\x01\x02', 0, 'latin1');
  zip.writeUInt16LE(1, record + 28);
  zip.writeUInt16LE(field.length, record + 30);
  expect(problems(await checkFiles({ ...flinkHome(), 'flink/lib/a.jar': zip }))).toEqual(expected);
});
