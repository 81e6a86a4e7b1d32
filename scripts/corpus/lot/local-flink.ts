import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { cached } from '../cache.js';
import { NAMESPACES, SERVICES, SQL_SETTINGS } from '../real-flink.js';
import { javaHome } from '../runtimes.js';
import { CorpusError, shellLine, shellWord } from '../shell.js';
import { type LocalRun, labelOf } from './label.js';
import { deployed, jobArguments } from './layout.js';
import { loadSeeds, SEEDS, type Seed } from './seeds.js';

const SECONDS_ALLOWED = 200;
const QUICK_JVM =
  '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData -XX:ActiveProcessorCount=2 -Xms400m -Xmx1500m';

/**
 * Runs a deployed folder on a cluster inside the launcher's own JVM. The folder is mounted at /srv, so that every run
 * has the same class path text, which an archive of shared classes demands.
 */
export function runLocally(seed: Seed, root: string, jvmOptions = ''): LocalRun {
  const { run, services = [], before = '', timeout = SECONDS_ALLOWED } = seed.recipe;
  for (const scratch of ['data', 'flink/log']) {
    rmSync(join(root, scratch), { recursive: true, force: true });
    mkdirSync(join(root, scratch));
  }
  writeFileSync(join(root, 'data/init.sql'), `${SQL_SETTINGS}SET 'execution.target' = 'local';\n`);
  const launcher =
    run === 'sql'
      ? ['flink/bin/sql-client.sh', 'embedded', '-i', 'data/init.sql', '-f', 'query.sql']
      : ['flink/bin/flink', 'run', '-t', 'local'];
  const script = [
    'ip link set lo up && hostname localhost && mount --bind . /srv && cd /srv || exit 99',
    `. ${shellWord(SERVICES)}`,
    ...services.map((service) => `start_${service} || exit 99`),
    before,
    'mount -t tmpfs tmpfs /tmp || exit 99',
    shellLine([...launcher, ...jobArguments(seed)]),
  ];
  const file = join(root, 'output.txt');
  const output = openSync(file, 'w');
  const { status, signal, error } = spawnSync('unshare', [...NAMESPACES, 'bash', '-c', script.join('\n')], {
    cwd: root,
    env: environment(jvmOptions),
    stdio: ['ignore', output, output],
    timeout: timeout * 1000,
    killSignal: 'SIGKILL',
  });
  closeSync(output);
  if (error && !signal) throw new CorpusError(`cannot start unshare: ${error.message}`);
  return { status, output: stripVTControlCharacters(readFileSync(file, 'utf8')) };
}

function environment(jvmOptions: string): NodeJS.ProcessEnv {
  return {
    PATH: process.env.PATH,
    HOME: '/srv/data',
    USER: 'flink',
    LANG: 'C.UTF-8',
    JAVA_HOME: javaHome(17),
    JVM_ARGS: `${QUICK_JVM} -Duser.home=/srv/data ${jvmOptions}`,
    AWS_EC2_METADATA_DISABLED: 'true',
    NO_GCE_CHECK: 'true',
  };
}

/** Runs a seed unchanged with a JVM option that writes `data/<file>`, and keeps that file in the cache. */
export function leftByHealthyRun(seed: Seed, file: string, option: string): string {
  const root = deployed(seed);
  const folder = cached(`lot/${file}/${basename(root)}`, (kept) => {
    const label = labelOf(runLocally(seed, root, option), seed.recipe.prints);
    if (!('runs' in label && label.runs) || !existsSync(join(root, 'data', file))) {
      throw new CorpusError(`${seed.name} does not run unchanged; see ${join(root, 'output.txt')}`);
    }
    renameSync(join(root, 'data', file), join(kept, file));
  });
  return join(folder, file);
}

/** The JVM's log of the classes that the unchanged seed loads; made on first use. */
export function loadedLog(seed: Seed): string {
  return leftByHealthyRun(seed, 'loaded.log', '-Xlog:class+load:file=/srv/data/loaded.log::filesize=0');
}

/**
 * JVM options that save the parsing of Flink's own classes, taken from a job that has no library. The JVM still checks
 * their verification constraints, and ignores the archive when `lib/` differs. The SQL client leaves no archive, and goes without.
 */
export function sharedClasses({ recipe }: Seed): string {
  const [plain] = loadSeeds([recipe.run ?? 'session'], SEEDS, ['plain']);
  if (!plain) return '';
  const archive = leftByHealthyRun(plain, 'classes.jsa', '-XX:ArchiveClassesAtExit=/srv/data/classes.jsa');
  return `-XX:SharedArchiveFile=${archive} -Xlog:cds=off -Xlog:cds+dynamic=off`;
}
