import { join } from 'node:path';
import { diskTree } from '../../src/files/disk-tree.js';
import { type Archive, listingOf } from '../../src/files/file-tree.js';
import type { ArchiveStore } from '../../src/jar/archive-store.js';
import { Jar } from '../../src/jar/jar.js';
import { slashed } from '../../src/jar/names.js';
import { libraryName } from '../../src/libraries/coordinates.js';
import { Libraries } from '../../src/libraries/libraries.js';
import { LibrarySource } from '../../src/libraries/library-source.js';
import { readMavenSettings } from '../../src/libraries/maven/settings.js';
import type { JobRecipe } from '../corpus/cases.js';
import { fits } from '../corpus/glob.js';
import { buildJob, TEMPLATE_EXCLUDES } from '../corpus/job.js';
import type { CorpusJob } from './corpus-jobs.js';
import { STORE } from './trees.js';

export interface Tally {
  classes: number;
  right: number;
  wrong: number;
  /** Of the artifacts that embed their own pom. */
  withPom: number;
  rightWithPom: number;
}

export const CONDITIONS = ['with the local repository', 'with none', 'with none, and sorted'] as const;

const disk = diskTree();

/** The true artifact of each class: the first jar of Maven's own tree that has it, under the recipe's relocations. */
function truthOf(tree: string[], job: JobRecipe, store: ArchiveStore): Map<string, { name: string; hasPom: boolean }> {
  const repository = readMavenSettings(disk, process.env).localRepository as string;
  const truth = new Map<string, { name: string; hasPom: boolean }>();
  for (const line of tree) {
    const [group = '', artifact = '', type, ...rest] = line.replace(/^\d+ /, '').split(':');
    const [scope, version, classifier] = rest.reverse();
    const name = `${group}:${artifact}`;
    if (
      type === 'pom' ||
      !/compile|runtime/.test(scope ?? '') ||
      (job.exclude ?? TEMPLATE_EXCLUDES).some((each) => fits(name, each))
    )
      continue;
    const file = `${[artifact, version, classifier].filter(Boolean).join('-')}.jar`;
    const archive = store.open(disk, join(repository, slashed(group), artifact, version ?? '', file));
    const source = { name, hasPom: archive.has(`META-INF/maven/${group}/${artifact}/pom.properties`) };
    for (const entry of archive.names) {
      const [from, to] = Object.entries(job.relocate ?? {}).find(([prefix]) => entry.startsWith(slashed(prefix))) ?? [
        '',
        '',
      ];
      const shaded = slashed(to) + entry.slice(from.length);
      if (!truth.has(shaded)) truth.set(shaded, source);
    }
  }
  return truth;
}

/** What a reproducible build makes of a jar: entries by name, all of one time. */
function sorted(archive: Archive): Archive {
  return {
    size: archive.size,
    ...listingOf(archive.names.toSorted(), (name) => {
      const entry = archive.entry(name);
      return entry && { ...entry, time: 0 };
    }),
    read: (name) => archive.read(name),
    nested: (name) => archive.nested(name),
  };
}

/** A tally for each of the CONDITIONS. `mistake` hears of each class that gets a wrong artifact, or none. */
export function tallyProvenance(
  { one, job }: CorpusJob,
  tree: string[],
  mistake: (condition: number, truth: string, given: string | undefined, hasPom: boolean) => void,
): Tally[] {
  const store = STORE;
  const archive = store.open(disk, join(buildJob(one, job), 'job.jar'));
  const truth = truthOf(tree, job, store);
  return CONDITIONS.map((_, condition) => {
    const jar = new Jar('job.jar', condition === 2 ? sorted(archive) : archive, one.java);
    const source = new LibrarySource(disk, store, { machineRepositories: condition === 0 }, process.env);
    const entryClass = slashed(job.main || 'com.example.Job');
    const libraries = new Libraries(source, { job: jar, entryClass, comesWithJob: () => true, isGiven: () => false });
    const tally: Tally = { classes: 0, right: 0, wrong: 0, withPom: 0, rightWithPom: 0 };
    for (const className of jar.classNames()) {
      const entry = jar.entryNameOf(className);
      const { name, hasPom } = truth.get(entry) ?? { name: 'com.example:job', hasPom: true };
      const artifact = libraries.contentsOf(jar).originOf(entry)?.artifact;
      const given = artifact && libraryName(artifact);
      tally.classes++;
      if (hasPom) tally.withPom++;
      if (given !== name) mistake(condition, name, given, hasPom);
      if (given === name) tally.right++;
      if (given === name && hasPom) tally.rightWithPom++;
      if (given !== name && given !== undefined) tally.wrong++;
    }
    return tally;
  });
}
