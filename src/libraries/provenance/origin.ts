import type { Coordinate } from '../coordinates.js';

/**
 * How a class's artifact is known.
 * - `checksum`: the artifact's own jar has an entry of the same name, size and CRC.
 * - `relocation`: that jar has the class, and shading has renamed or rewritten it since.
 * - `order`: the class lies in the run of entries that the artifact's embedded pom belongs to.
 * - `pom`: a pom in the jar names the artifact, and the class's package spells that name out.
 * - `file`: the jar is the artifact.
 */
export type Basis = 'checksum' | 'relocation' | 'order' | 'pom' | 'file';

/** Where a class came from. There is one object for each part of a jar, so it can be a key. */
export interface Origin {
  /** What a build or a folder has as a file of its own. Unknown for a library that came inside some other one. */
  artifact: Coordinate | undefined;
  /** The library that the artifact's makers packed into it. */
  inner?: Coordinate;
  /** They relocated it, so it serves nobody else. */
  isRenamed?: boolean;
  basis: Basis;
}

/** By the name of the entry. */
export type Origins = Map<string, Origin>;

export function isClassEntry(entry: string): boolean {
  return entry.endsWith('.class') && !entry.endsWith('-info.class');
}

/** The class of an entry, which may lie under META-INF/versions/. */
export function classOfEntry(entry: string): string {
  return (entry.startsWith('META-INF/') ? entry.replace(/^META-INF\/versions\/\d+\//, '') : entry).slice(
    0,
    -'.class'.length,
  );
}
