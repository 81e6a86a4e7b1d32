import { matchesPattern } from '../files/glob.js';
import type { SourceLocation } from '../files/not-checked.js';
import { slashed } from '../jar/names.js';
import type { Coordinate } from './coordinates.js';

/** A selection of artifacts, as the build writes it and as a test. */
export interface ArtifactPattern {
  text: string;
  matches(library: Coordinate): boolean;
  location?: SourceLocation;
}

/** Which entries of some artifacts are copied, as Ant patterns. */
export interface Filter {
  artifact: ArtifactPattern;
  includes: string[];
  excludes: string[];
}

/** Dotted prefixes, and patterns of classes. */
export interface Relocation {
  from: string;
  to: string;
  includes: string[];
  excludes: string[];
  location?: SourceLocation;
}

/** The step that makes a fat jar. */
export interface Shading {
  plugin: string;
  location: SourceLocation;
  mergesServices: boolean;
  dropsSignatures: boolean;
  /** Where the build asks to drop the classes that nothing refers to. */
  minimize?: SourceLocation;
  includes: ArtifactPattern[];
  excludes: ArtifactPattern[];
  filters: Filter[];
  relocations: Relocation[];
}

/** A step that takes everything as it is. */
export function plainShading(plugin: string, location: SourceLocation): Shading {
  const lists = { includes: [], excludes: [], filters: [], relocations: [] };
  return { plugin, location, mergesServices: true, dropsSignatures: true, ...lists };
}

/** Shade's `group:artifact:type:classifier`, in which three parts leave out the type, and fewer match any rest. */
export function shadePattern(text: string, location?: SourceLocation): ArtifactPattern {
  const parts = text.split(':');
  const [group = '', artifact = '*'] = parts;
  const [type = '*', classifier = '*'] = parts.length > 3 ? parts.slice(2) : ['*', parts[2]];
  const matches = (library: Coordinate): boolean =>
    matchesPattern(group, library.group ?? '') &&
    matchesPattern(artifact, library.artifact) &&
    matchesPattern(type, 'jar') &&
    matchesPattern(classifier, library.classifier ?? '');
  return { text, matches, location };
}

/** An Ant pattern: `*` stays inside a folder, and `**` is any number of folders. */
export function matchesPath(pattern: string, path: string): boolean {
  const names = path.split('/');
  // Each step keeps the numbers of names that the pattern so far can have used up.
  let used = [0];
  for (const part of pattern.replace(/\/$/, '/**').replace(/^\//, '').split('/')) {
    const [first] = used;
    if (first === undefined) return false;
    used =
      part === '**'
        ? Array.from({ length: names.length - first + 1 }, (_, more) => first + more)
        : used.flatMap((count) =>
            count < names.length && matchesPattern(part, names[count] as string) ? count + 1 : [],
          );
  }
  return used.includes(names.length);
}

export function takesArtifact({ includes, excludes }: Shading, library: Coordinate): boolean {
  const matches = (pattern: ArtifactPattern): boolean => pattern.matches(library);
  return (includes.length === 0 || includes.some(matches)) && !excludes.some(matches);
}

/** The filter that keeps an artifact's entry out of the jar. */
export function filterAgainst({ filters }: Shading, library: Coordinate, entry: string): Filter | undefined {
  const matches = (pattern: string): boolean => matchesPath(pattern, entry);
  return filters.find(
    ({ artifact, includes, excludes }) =>
      artifact.matches(library) && ((includes.length > 0 && !includes.some(matches)) || excludes.some(matches)),
  );
}

/** A pattern that ends in `*` covers the packages below it too. */
function namesClass(pattern: string, className: string): boolean {
  const path = slashed(pattern);
  return matchesPath(path, className) || (path.endsWith('/*') && matchesPath(`${path}*`, className));
}

/** The first relocation that applies to a class of this internal name. */
export function relocationOf(relocations: readonly Relocation[], className: string): Relocation | undefined {
  const names = (pattern: string): boolean => namesClass(pattern, className);
  return relocations.find(
    ({ from, includes, excludes }) =>
      className.startsWith(slashed(from)) && (includes.length === 0 || includes.some(names)) && !excludes.some(names),
  );
}

export function relocated(relocations: readonly Relocation[], className: string): string {
  const relocation = relocationOf(relocations, className);
  return relocation ? slashed(relocation.to) + className.slice(relocation.from.length) : className;
}

/** The name that a class of the fat jar had before. */
export function unrelocated(relocations: readonly Relocation[], className: string): string {
  const before = relocations
    .filter(({ to }) => className.startsWith(slashed(to)))
    .map(({ from, to }) => slashed(from) + className.slice(to.length));
  return before.find((name) => relocated(relocations, name) === className) ?? className;
}
