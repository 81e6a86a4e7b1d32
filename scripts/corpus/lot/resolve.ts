import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, cached, digest } from '../cache.js';
import type { JobRecipe } from '../cases.js';
import { fits, glob } from '../glob.js';
import { copySources, pomBody, sourceTexts, TEMPLATE_EXCLUDES } from '../job.js';
import { dependency, element, maven, pomText } from '../maven.js';
import { CorpusError } from '../shell.js';
import { libraryOf } from './changes.js';
import type { Seed } from './seeds.js';

const PLUGIN = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1';
const LIST = [`${PLUGIN}:list`, '-DincludeScope=runtime', '-DoutputAbsoluteArtifactFilename', '-DoutputFile=list.txt'];
const LISTED = /^\s+([^:\s]+):([^:\s]+):[^:\s]+:(?:([^:\s]+):)?([^:\s]+):(?:compile|runtime):(.+?\.jar)/gm;
const RESOLVED = join(CACHE, 'lot/resolved');

export interface Dependency {
  /** `group:artifact:version[:classifier]` */
  coordinate: string;
  file: string;
}

/** A Maven project with the seed's classes in `target/`. Every mutant has these same classes. */
export function compiled({ folder, recipe }: Seed): string {
  const body = pomBody(recipe.job, recipe.flink);
  return cached(`lot/classes/${digest(body, ...sourceTexts(folder, recipe.job))}`, (project) => {
    copySources(folder, recipe.job, project);
    maven(project, body, 'compile', 'jar:jar', ...LIST);
    mkdirSync(RESOLVED, { recursive: true });
    renameSync(join(project, 'list.txt'), listFile(recipe.job, recipe.flink));
  });
}

/** The part of the pom that decides what Maven resolves. */
function dependencyPart({ bundle, provided, pin }: JobRecipe, flink: string): string {
  return pomBody({ bundle, provided, pin }, flink).replace(/ *<build>.*/s, '');
}

function listFile(job: JobRecipe, flink: string): string {
  return join(RESOLVED, `${digest(dependencyPart(job, flink))}.txt`);
}

/** Runs one Maven over several projects. One that fails does not stop the others. */
function inOneMaven(bodies: string[], goals: string[], collect: (project: string, index: number) => void): void {
  mkdirSync(RESOLVED, { recursive: true });
  const folder = mkdtempSync(join(RESOLVED, 'reactor-'));
  for (const [index, body] of bodies.entries()) {
    mkdirSync(join(folder, `m${index}`));
    writeFileSync(join(folder, `m${index}/pom.xml`), pomText(body, `m${index}`));
  }
  const modules = bodies.map((_, index) => element('module', `m${index}`)).join('');
  maven(folder, element('packaging', 'pom') + element('modules', modules), '--fail-never', ...goals);
  for (const index of bodies.keys()) collect(join(folder, `m${index}`), index);
  rmSync(folder, { recursive: true });
}

/** Lets Maven resolve those of the builds that it has not seen. */
export function resolveAll(jobs: JobRecipe[], flink: string): void {
  const byFile = new Map(jobs.map((job) => [listFile(job, flink), dependencyPart(job, flink)]));
  const wanted = [...byFile].filter(([file]) => !existsSync(file));
  if (wanted.length === 0) return;
  inOneMaven(
    wanted.map(([, body]) => body),
    LIST,
    (project, index) => {
      const [list, file] = [join(project, 'list.txt'), wanted[index]?.[0]];
      if (file && existsSync(list)) renameSync(list, file);
    },
  );
}

export function isResolved(job: JobRecipe, flink: string): boolean {
  return existsSync(listFile(job, flink));
}

/** The jars that go into the job's jar, in Maven's order. */
export function bundled(job: JobRecipe, flink: string): Dependency[] {
  resolveAll([job], flink);
  if (!isResolved(job, flink)) throw new CorpusError('Maven cannot resolve the dependencies');
  const excluded = job.exclude ?? TEMPLATE_EXCLUDES;
  return parseList(readFileSync(listFile(job, flink), 'utf8')).filter(
    ({ coordinate }) => !excluded.some((pattern) => fits(libraryOf(coordinate), pattern)),
  );
}

export function parseList(text: string): Dependency[] {
  return [...text.matchAll(LISTED)].map(([, group, artifact, classifier, version, file = '']) => ({
    coordinate: [group, artifact, version, classifier].filter(Boolean).join(':'),
    file,
  }));
}

/** For each declared dependency of the job, the libraries that it brings along. */
export function broughtBy({ bundle = [], pin }: JobRecipe, flink: string): Map<string, string[]> {
  const alone = (spec: string): JobRecipe => ({ bundle: [spec], pin });
  resolveAll(bundle.map(alone), flink);
  return new Map(
    bundle.map((spec) => [libraryOf(spec), bundled(alone(spec), flink).map(({ coordinate }) => libraryOf(coordinate))]),
  );
}

/** Each artifact's own list of versions. Maven saves it beside the artifact when it is asked for the newest release. */
export function versionLists(dependencies: Dependency[]): Map<string, string[]> {
  const lists = ({ file }: Dependency): string[] => glob(join(file, '../..'), 'maven-metadata-*.xml');
  const unknown = dependencies.filter((one) => lists(one).length === 0);
  const newest = ({ coordinate }: Dependency): string =>
    element('dependencies', dependency(`${libraryOf(coordinate)}:RELEASE !*:*`));
  if (unknown.length > 0) inOneMaven(unknown.map(newest), [`${PLUGIN}:tree`], () => {});
  const versionsIn = (file: string): string[] =>
    [...readFileSync(file, 'utf8').matchAll(/<version>([^<]+)</g)].map(([, version = '']) => version);
  return new Map(dependencies.map((one) => [one.coordinate, [...new Set(lists(one).flatMap(versionsIn))]]));
}
