/**
 * Starts each release's real SQL client, has the JVM list the methods that ran, and keeps the members that they need.
 * The stock data holds no code, and other jars often replace the libraries inside the client's.
 */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ClassFile, FileMember } from '../../src/bytecode/class-file.js';
import { fromClassFile } from '../../src/bytecode/class-files.js';
import { constantIndex, nextInstruction, OP } from '../../src/bytecode/opcodes.js';
import { MEMBER_USES, type NeededMember, SQL_CLIENT_NEEDS } from '../../src/cluster/stored/derived-data.js';
import { uniqueBy } from '../../src/files/collections.js';
import { diskTree } from '../../src/files/disk-tree.js';
import { ArchiveStore } from '../../src/jar/archive-store.js';
import { Jar } from '../../src/jar/jar.js';
import { glob } from '../corpus/glob.js';
import { distribution, javaHome } from '../corpus/runtimes.js';
import { ANY_OUTPUT } from '../corpus/shell.js';
import { STOCK_RELEASES } from './releases.js';

const JAVA = 11;
/** A compiler would also list the methods that it only inlines. */
const LIST_METHODS = '-Xint -XX:+UnlockDiagnosticVMOptions -XX:+LogTouchedMethods -XX:+PrintTouchedMethodsAtExit';

/** Each as `a/b/C.name:descriptor`. */
function methodsThatRun(home: string): Set<string> {
  const folder = mkdtempSync(join(tmpdir(), 'sql-client-'));
  writeFileSync(join(folder, 'start.sql'), "SET 'pipeline.name' = 'start';\n");
  const command = `ip link set lo up; hostname localhost; "$0" embedded -f start.sql`;
  const { stdout, stderr } = spawnSync(
    'unshare',
    ['--net', '--uts', 'sh', '-c', command, `${home}/bin/sql-client.sh`],
    {
      cwd: folder,
      env: {
        PATH: process.env.PATH,
        HOME: folder,
        FLINK_LOG_DIR: folder,
        JAVA_HOME: javaHome(JAVA),
        JVM_ARGS: LIST_METHODS,
      },
      encoding: 'utf8',
      maxBuffer: ANY_OUTPUT,
    },
  );
  rmSync(folder, { recursive: true });
  if (!stdout.includes('[INFO]')) throw new Error(`the SQL client of ${home} did not run: ${stderr.slice(0, 2000)}`);
  return new Set(stdout.split('\n').filter((line) => /^[\w/$]+\.\S+:\(/.test(line)));
}

function membersIn(file: ClassFile, method: FileMember): NeededMember[] {
  const found: NeededMember[] = [];
  const bytes = method.code()?.bytes ?? new Uint8Array();
  for (let pc = 0; pc < bytes.length; pc = nextInstruction(bytes, pc)) {
    const use = MEMBER_USES.find((name) => OP[name] === bytes[pc]);
    const ref = use && file.memberRef(constantIndex(bytes, pc));
    if (use && ref) found.push({ use, ...ref });
  }
  return found;
}

function needsOf(home: string): Record<string, NeededMember[]> {
  const ran = methodsThatRun(home);
  const classes = new Set([...ran].map((method) => method.slice(0, method.indexOf('.'))));
  const signatures = new Set([...ran].map((method) => method.slice(method.indexOf('.') + 1)));
  // A method that ran has branches that did not, so a reference counts only if its target ran too.
  const isNeeded = ({ use, owner, name, descriptor }: NeededMember): boolean =>
    !/^(\[|javax?\/)/.test(owner) &&
    (ran.has(`${owner}.${name}:${descriptor}`) ||
      (/virtual|interface/.test(use) && signatures.has(`${name}:${descriptor}`)) ||
      (!use.startsWith('invoke') && classes.has(owner)));
  const [path = ''] = glob(home, 'opt/flink-sql-client*.jar');
  const jar = new Jar(path, new ArchiveStore().open(diskTree(), path), JAVA);
  const needsOfClass = (file: ClassFile): NeededMember[] =>
    file.methods
      .filter(({ name, descriptor }) => ran.has(`${file.name}.${name}:${descriptor}`))
      .flatMap((method) => membersIn(file, method))
      .filter((member) => member.owner !== file.name && isNeeded(member));
  const own = [...classes].filter((name) => jar.hasClass(name)).sort();
  return Object.fromEntries(
    own.map((name) => [name, uniqueBy(fromClassFile(jar, name, needsOfClass) ?? [], (each) => JSON.stringify(each))]),
  );
}

const needs = STOCK_RELEASES.map((version) => {
  const found = needsOf(distribution(version));
  console.error(`${version}: ${Object.keys(found).length} classes need ${Object.values(found).flat().length} members`);
  return [version, found];
});
SQL_CLIENT_NEEDS.write(Object.fromEntries(needs));
