import type { JobRecipe } from '../cases.js';
import { fits } from '../glob.js';
import { SIGNATURES } from '../job.js';
import { contentOf, type Entry, entryOf } from './zip.js';

export const SERVICES = 'META-INF/services/';
const MANIFEST = 'META-INF/MANIFEST.MF';
const OWN_POM = 'META-INF/maven/com.example/job/pom.xml';
const NEVER_COPIED = [MANIFEST, 'META-INF/INDEX.LIST', 'module-info.class'];

/**
 * What the shade plugin writes for the job's own jar and its dependencies, without relocation: the manifest, then the
 * first copy of each file with its folders before it, then the merged service files. `lot shade` compares the two.
 */
export function shade(job: JobRecipe, pom: string, own: Entry[], dependencies: Entry[][]): Entry[] {
  const dropped = [...(job.drop ?? []), ...SIGNATURES];
  const written = new Map([[MANIFEST, manifest(own, job.main ?? 'com.example.Job')]]);
  const services = new Map<string, Set<string>>();
  for (const entry of [own, ...dependencies].flat()) {
    const { name } = entry;
    if (name.endsWith('/') || NEVER_COPIED.includes(name) || written.has(name)) continue;
    if (!name.endsWith('.class') && dropped.some((pattern) => fitsPath(name, pattern))) continue;
    for (let slash = name.indexOf('/'); slash > 0; slash = name.indexOf('/', slash + 1)) {
      const folder = name.slice(0, slash + 1);
      if (!written.has(folder)) written.set(folder, entryOf(folder, ''));
    }
    if (name.startsWith(SERVICES)) services.set(name, new Set([...(services.get(name) ?? []), ...linesOf(entry)]));
    else written.set(name, name === OWN_POM ? entryOf(name, pom) : entry);
  }
  const merged = [...services].map(([name, lines]) => entryOf(name, [...lines].map((line) => `${line}\n`).join('')));
  return [...written.values(), ...merged];
}

/** In Ant's patterns a `*` stays inside one folder. */
function fitsPath(name: string, pattern: string): boolean {
  return name.split('/').length === pattern.split('/').length && fits(name, pattern);
}

function linesOf(entry: Entry): string[] {
  const lines = contentOf(entry)
    .toString()
    .split(/\r\n|\r|\n/);
  return lines.at(-1) === '' ? lines.slice(0, -1) : lines;
}

function manifest(own: Entry[], main: string): Entry {
  const entry = own.find(({ name }) => name === MANIFEST);
  const head = entry ? contentOf(entry).toString().trimEnd() : 'Manifest-Version: 1.0';
  return entryOf(MANIFEST, `${head}\r\n${main && `Main-Class: ${main}\r\n`}\r\n`);
}
