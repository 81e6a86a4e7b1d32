import { remember } from '../../files/collections.js';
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

/** The origins of a jar's entries, by their places. */
export class Origins {
  /** In the order in which each was first given. */
  readonly all: Origin[] = [];
  private readonly numbers = new Map<Origin, number>();
  /** 1 more than the position in `all`. */
  private readonly byPlace: Int32Array;

  constructor(places: number) {
    this.byPlace = new Int32Array(places);
  }

  at(place: number): Origin | undefined {
    const number = place < 0 ? 0 : (this.byPlace[place] as number);
    return number ? this.all[number - 1] : undefined;
  }

  /** An entry keeps the first origin that it is given. */
  give(place: number, origin: Origin): void {
    this.byPlace[place] ||= this.numbers.get(origin) ?? remember(this.numbers, origin, () => this.all.push(origin));
  }
}
