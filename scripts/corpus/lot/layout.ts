import {
  copyFileSync,
  cpSync,
  linkSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { cached, digest } from '../cache.js';
import type { JobRecipe } from '../cases.js';
import { inInstallation, keyText, linkJarsAndCopyRest } from '../deployment.js';
import { glob } from '../glob.js';
import { pomBody } from '../job.js';
import { maven, pomText } from '../maven.js';
import { distribution } from '../runtimes.js';
import { type Change, changedJob, libraryOf } from './changes.js';
import { bundled, compiled, type Dependency } from './resolve.js';
import type { Seed } from './seeds.js';
import { shade } from './shade.js';
import { readZip, writeZip } from './zip.js';

const NOT_COPIED = /(?:seed\.toml|mutants\.jsonl.*|\.java|\.scala|\.kt)$/;

export function flinkOf({ recipe }: Seed, change?: Change): string {
  return change?.kind === 'flink' ? change.version : recipe.flink;
}

/** The folder with `flink/`, `job.jar` and `pom.xml` of a seed, or of one of its mutants; built on first use. */
export function deployed(seed: Seed, change?: Change): string {
  const { flink, job, remove = [] } = seed.recipe;
  const inputs = glob(seed.folder, '*').filter((file) => statSync(file).isFile() && !NOT_COPIED.test(file));
  const texts = inputs.map((file) => basename(file) + readFileSync(file, 'utf8'));
  const key = digest(basename(compiled(seed)), keyText({ remove, change }), ...texts);
  return cached(`lot/case/${key}`, (root) => {
    linkJarsAndCopyRest(distribution(flinkOf(seed, change)), join(root, 'flink'));
    mkdirSync(join(root, 'flink/log'));
    for (const file of remove.flatMap((pattern) => inInstallation(root, pattern))) rmSync(file);
    for (const file of inputs) copyFileSync(file, join(root, basename(file)));
    for (const { file } of forLib(seed, change)) copyFileSync(file, join(root, 'flink/lib', basename(file)));
    const built = changedJob(job, change);
    writeFileSync(join(root, 'pom.xml'), pomText(pomBody(built, flink)));
    if (change && built === job) linkSync(join(deployed(seed), 'job.jar'), join(root, 'job.jar'));
    else (built.relocate ? shadeWithMaven : shadeByCopying)(seed, built, join(root, 'job.jar'));
  });
}

/** A moved artifact takes along whatever left the job's jar with it. */
function forLib({ recipe: { job, flink } }: Seed, change?: Change): Dependency[] {
  if (change?.kind === 'copied') return bundled(job, flink).filter(({ coordinate }) => coordinate === change.artifact);
  if (change?.kind !== 'moved') return [];
  const staying = bundled(changedJob(job, change), flink).map(({ coordinate }) => libraryOf(coordinate));
  return bundled(job, flink).filter(({ coordinate }) => !staying.includes(libraryOf(coordinate)));
}

export function ownJar(seed: Seed): string {
  return join(compiled(seed), 'target/job-1.0.jar');
}

function shadeByCopying(seed: Seed, job: JobRecipe, jar: string): void {
  const { flink } = seed.recipe;
  const dependencies = bundled(job, flink).map(({ file }) => readZip(file));
  writeZip(jar, shade(job, pomText(pomBody(job, flink)), readZip(ownJar(seed)), dependencies));
}

export function shadeWithMaven(seed: Seed, job: JobRecipe, jar: string): void {
  const project = `${jar}.project`;
  mkdirSync(join(project, 'target/classes'), { recursive: true });
  for (const classes of glob(compiled(seed), 'target/classes')) {
    cpSync(classes, join(project, 'target/classes'), { recursive: true });
  }
  maven(project, pomBody(job, seed.recipe.flink), 'jar:jar', 'shade:shade@default');
  renameSync(join(project, 'target/job-1.0.jar'), jar);
  rmSync(project, { recursive: true });
}

/** The words after Flink's own launcher. */
export function jobArguments({ recipe: { run, args = [] } }: Seed): string[] {
  return run === 'sql' ? ['-j', 'job.jar'] : ['job.jar', ...args];
}

/** The words after `flink-inspect check`, for a process that starts in the deployed folder. */
export function checkArguments(seed: Seed): string[] {
  const script = seed.recipe.run === 'sql' ? ['--sql', 'query.sql'] : [];
  return ['--flink-home', 'flink', '--java', '17', ...script, ...jobArguments(seed)];
}
