/**
 * Records what a release offers and writes, for `npm run test:released`:
 *
 *   npx tsx test/released/record/main.ts BUILT_CHECKOUT COMMIT
 *
 * Add the release's new flags to command-lines.ts first. A record is never made again, nor edited, but for its
 * corrections.json.
 */
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { findCase } from '../../../scripts/corpus/cases.js';
import { caseFolder, inspectorArguments } from '../../../scripts/corpus/deployment.js';
import { commandsIn, flagsIn, runCommand } from '../support/command.js';
import { packFolders, writeFolder } from '../support/folders.js';
import { outcomeOf } from '../support/outcome.js';
import { declarationsOf } from '../support/shapes.js';
import { COMMAND_LINES, settingsFiles, WRITTEN, workFolder } from './command-lines.js';
import { firingCases } from './rule-cases.js';

/** Real fat jars, whose ids hold the names of libraries. All are on one Flink release, which keeps CI short. */
const CORPUS_CASES = `avro-across-loaders/in-lib-and-job grpc-modules/old-transport guava-in-lib/parent-first
  iceberg-sql/no-hadoop jackson-versions/old-core job-jar/java17-dependency job-jar/minimized
  kafka-roundtrip/clients-in-lib-and-job kafka-versions/clients-too-old kryo-bundled/kryo5-on-flink1
  logging-bindings/fluent-api mongodb-driver/without-optional-parts nashorn-removed/needs-jdk-engine
  pool-old-driver/jdbc-3-driver protobuf-runtime/message-with-string`.split(/\s+/);

const [checkout, commit] = process.argv.slice(2);
if (!commit) throw new Error('usage: main.ts BUILT_CHECKOUT COMMIT');
const release = resolve(checkout);
const record = resolve('fixtures/released', commit);
if (existsSync(record)) throw new Error(`${commit} is recorded already`);
const temporary = mkdtempSync(join(tmpdir(), 'flink-inspect-record-'));
symlinkSync(join(release, 'node_modules'), join(temporary, 'node_modules'));
const library = await import(pathToFileURL(join(release, 'dist/index.js')).href);
const say = (line: string, cwd = temporary) => runCommand(release, cwd, line.split(' ')).stdout;
const save = (file: string, value: unknown) => writeFolder(record, { [file]: `${JSON.stringify(value, null, 1)}\n` });
const folders = { work: await workFolder() };

function recordInterface() {
  const { name, bin, exports } = JSON.parse(readFileSync(join(release, 'package.json'), 'utf8'));
  const commands = commandsIn(say('--help')).filter((command) => command !== 'help');
  const offered = {
    package: { name, bin: Object.keys(bin), entries: Object.keys(exports) },
    flags: flagsIn(say('--help')),
    commands: Object.fromEntries(commands.map((command) => [command, flagsIn(say(`${command} --help`))])),
    rules: JSON.parse(say('rules --format json')).rules.map(({ id }) => id),
    exports: Object.keys(library),
    declarations: declarationsOf(join(release, 'src/index.ts')),
  };
  save('interface.json', offered);
  cpSync(join(release, 'data/report.schema.json'), join(record, 'report.schema.json'));
  return offered;
}

function recordCommandLines(flagsOfCheck: string[]) {
  const cwd = writeFolder(join(temporary, 'work'), folders.work);
  mkdirSync(join(cwd, 'stored'));
  for (const [file, line] of Object.entries(WRITTEN)) say(`${line} -o stored/${file}`, cwd);
  const [{ id }] = JSON.parse(readFileSync(join(cwd, 'stored/check-baseline.json'), 'utf8')).findings;
  writeFolder(join(cwd, 'stored'), settingsFiles(id, flagsOfCheck));
  cpSync(join(cwd, 'stored'), join(record, 'stored'), { recursive: true });
  const outcomes = COMMAND_LINES.map((line) => ({ line, ...outcomeOf(release, cwd, line.split(' ')) }));
  const fields = {};
  for (const { line, fields: own } of outcomes) {
    const [command] = line.split(' ');
    fields[command] = [...new Set([...(fields[command] ?? []), ...own])].sort();
  }
  save('command-lines.json', { lines: Object.fromEntries(outcomes.map(({ line, facts }) => [line, facts])), fields });
}

async function recordRuleCases() {
  const cases = {};
  for (const [index, { name, rule, files, inputs }] of (await firingCases(release, temporary)).entries()) {
    const { findings } = await library.check({ ...inputs, cwd: writeFolder(join(temporary, `case-${index}`), files) });
    folders[name] = files;
    cases[name] = { inputs, rule, id: findings.find((finding) => finding.rule === rule).id };
  }
  const lines = Object.entries(cases).map(([name, one]) => ` ${JSON.stringify(name)}: ${JSON.stringify(one)}`);
  writeFileSync(join(record, 'rule-cases.json'), `{\n${lines.join(',\n')}\n}\n`);
}

function recordCorpus() {
  const cases = CORPUS_CASES.map((name) => {
    const one = findCase(name);
    const root = caseFolder(one);
    const words = inspectorArguments(one, root);
    const baseline = `baselines/${name.replace('/', '.')}.json`;
    writeFolder(record, { [baseline]: runCommand(release, root, ['check', '--format', 'json', ...words]).stdout });
    return [name, { words, baseline }];
  });
  save('corpus.json', Object.fromEntries(cases));
}

recordCommandLines(recordInterface().commands.check);
await recordRuleCases();
recordCorpus();
writeFileSync(join(record, 'inputs.json.br'), packFolders(folders));
save('corrections.json', {});
rmSync(temporary, { recursive: true });
