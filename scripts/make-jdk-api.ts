/**
 * Writes data/jdk-api.zip, in the format that src/jvm/jdk.ts reads.
 *
 *   npx tsx scripts/make-jdk-api.ts NEWEST_JDK_HOME [OLDER_JDK_HOME...]
 *
 * The first JDK's lib/ct.sym holds the exported API of every release from 8 to its own. Internal packages are not in
 * it, so their names are asked of each JDK given.
 */
import { execFileSync } from 'node:child_process';
import { createWriteStream } from 'node:fs';
import { ZipFile } from 'yazl';
import { ClassFile } from '../src/bytecode/class-file.js';
import { ACC } from '../src/bytecode/class-shape.js';
import { remember } from '../src/files/collections.js';
import { diskTree } from '../src/files/disk-tree.js';
import { ArchiveStore } from '../src/jar/archive-store.js';
import { packageOf } from '../src/jar/names.js';

const homes = process.argv.slice(2);
if (!homes[0]) throw new Error('usage: make-jdk-api.ts NEWEST_JDK_HOME [OLDER_JDK_HOME...]');

/** ct.sym names releases by one base-36 digit each; we keep them as a bit set with Java 8 lowest. */
function releaseBits(folder: string): number {
  return [...folder].reduce((bits, digit) => bits | (1 << (Number.parseInt(digit, 36) - 8)), 0);
}

function internalPackages(home: string): string[] {
  const java = (...args: string[]): string => execFileSync(`${home}/bin/java`, args, { encoding: 'utf8' });
  return java('--list-modules')
    .trim()
    .split('\n')
    .flatMap((module) => [
      ...java('--describe-module', module.replace(/@.*/, '')).matchAll(/^(?:contains|qualified exports) (\S+)/gm),
    ])
    .map((match) => (match[1] as string).replaceAll('.', '/'));
}

const symbols = new ArchiveStore().open(diskTree(), `${homes[0]}/lib/ct.sym`);
const linesByClass = new Map<string, Map<string, number>>();
const packageReleases = new Map<string, number>();
for (const entry of symbols.names) {
  if (!entry.endsWith('.sig') || entry.endsWith('-info.sig')) continue;
  const file = new ClassFile(symbols.read(entry), entry);
  const bits = releaseBits(entry.slice(0, entry.indexOf('/')));
  const lines = remember(linesByClass, file.name, () => new Map<string, number>());
  const add = (line: string): unknown => lines.set(line, (lines.get(line) ?? 0) | bits);
  add(`C ${file.access.toString(16)} ${[file.superName ?? '-', ...file.interfaceNames].join(' ')}`);
  for (const member of [...file.fields, ...file.methods]) {
    if (!(member.access & ACC.private)) add(`M ${member.access.toString(16)} ${member.name} ${member.descriptor}`);
  }
  packageReleases.set(packageOf(file.name), (packageReleases.get(packageOf(file.name)) ?? 0) | bits);
}

// ct.sym holds a few classes of internal packages, as supertypes of exported ones. Such a package is not known whole.
const internal = new Set(homes.flatMap(internalPackages));
const isExported = (name: string): boolean => !internal.has(name) && !/(^|\/)internal(\/|$)/.test(name);
const texts = new Map<string, string[]>();
for (const [name, lines] of [...linesByClass].sort(([a], [b]) => (a < b ? -1 : 1))) {
  const body = [...lines].map(([line, bits]) => `${bits.toString(16)} ${line}`);
  remember(texts, packageOf(name), () => []).push([name, ...body].join('\n'));
}

const zip = new ZipFile();
const add = (name: string, text: string): void =>
  zip.addBuffer(Buffer.from(text), name, { mtime: new Date(2000, 0, 1) });
const exported = [...packageReleases].filter(([name]) => isExported(name)).sort();
add('exported', exported.map(([name, bits]) => `${name} ${bits.toString(16)}`).join('\n'));
add('internal', [...internal].sort().join('\n'));
for (const [name, classes] of texts) add(`${name}.api`, classes.join('\n\n'));
zip.outputStream.pipe(createWriteStream('data/jdk-api.zip'));
zip.end();
