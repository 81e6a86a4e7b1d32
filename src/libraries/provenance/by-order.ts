import { remember } from '../../files/collections.js';
import type { NameTable } from '../../files/name-table.js';
import { isClassAt, packageAt } from '../../jar/entries.js';
import type { Jar } from '../../jar/jar.js';
import { dotted, projectOf } from '../../jar/names.js';
import { embeddedLibraries, type Library } from '../embedded.js';
import { fit, isAkin, wordsOfPackage } from '../name-fit.js';

/**
 * Shading copies one jar after another, and keeps the order and the times of their entries. So a library's classes
 * lie in one run, which its embedded pom begins or ends, and which a jump in time or another project bounds.
 */

/** Class entries of one package and one time that stand together. */
export interface Block {
  packageName: string;
  /** In the jar's table of names. */
  places: number[];
  /** Of the first and the last entry. */
  times: [number, number];
  library?: Library;
}

export interface Marker {
  library: Library;
  /** How many blocks come before it. */
  at: number;
  time: number;
  /** Maven's archiver writes pom.xml and then pom.properties, after the classes. The bundle plugin sorts them first. */
  usualSide: Side;
}

export interface Layout {
  blocks: Block[];
  markers: Marker[];
}

type Side = -1 | 1;

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
/** Between two classes of one jar; a build's tests run before its pom is added. */
const [SAME_COMPILATION, SAME_JAR, SAME_BUILD] = [2 * MINUTE, 15 * MINUTE, 2 * HOUR];

function scan(jar: Jar): Layout {
  const { archive } = jar;
  const { table } = archive;
  // Iceberg's resource names a project, and no artifact.
  const libraries = new Map(
    embeddedLibraries(jar)
      .filter(({ artifact, pom }) => artifact !== 'iceberg' || pom)
      .map((each) => [table.placeOf(each.entry ?? ''), each]),
  );
  const layout: Layout = { blocks: [], markers: [] };
  let block: Block | undefined;
  let neighbours = -1;
  let packageName = '';
  for (let place = 0; place < table.size; place++) {
    const isClass = isClassAt(table, place);
    const library = isClass ? undefined : libraries.get(place);
    if (!isClass && !library) continue;
    const time = archive.entryAt(place).time ?? 0;
    if (library) {
      const usualSide = place > 0 && table.nameAt(place - 1) === library.pom ? -1 : 1;
      layout.markers.push({ library, at: layout.blocks.length, time, usualSide });
      block = undefined;
      continue;
    }
    if (table.firstBeside(place) !== neighbours) {
      neighbours = table.firstBeside(place);
      packageName = packageAt(table, place);
    }
    if (block?.packageName !== packageName || Math.abs(time - block.times[1]) > SAME_JAR) {
      block = { packageName, places: [], times: [time, time] };
      layout.blocks.push(block);
    }
    block.places.push(place);
    block.times[1] = time;
  }
  return layout;
}

function isSorted(table: NameTable): boolean {
  for (let place = 2; place < table.size; place++) if (table.nameAt(place) <= table.nameAt(place - 1)) return false;
  return true;
}

class Claims {
  private readonly words = new Map<string, Set<string>>();
  private readonly walls: Set<number>;

  constructor(
    private readonly layout: Layout,
    /** When the jar itself was made. */
    private readonly madeAt: number,
  ) {
    this.walls = new Set(layout.markers.flatMap(({ at, library }) => (library.pom ? at : [])));
  }

  private wordsOf({ packageName }: Block): Set<string> {
    return remember(this.words, packageName, () => wordsOfPackage(packageName));
  }

  /** Reproducible builds write a fixed midnight, and some tools give every entry the time of shading. */
  private tells(time: number): boolean {
    return time % DAY > 2 && Math.abs(time - this.madeAt) > HOUR;
  }

  /** The blocks from a marker outwards, as far as they can be of one jar. */
  private runFrom(marker: Marker, side: Side): Block[] {
    const { blocks, markers } = this.layout;
    const neighbour = markers[markers.indexOf(marker) + side];
    const run: Block[] = [];
    if (neighbour?.at === marker.at && neighbour.library.pom) return run;
    const [near, far] = side < 0 ? ([1, 0] as const) : ([0, 1] as const);
    for (let index = marker.at + Math.min(side, 0); blocks[index]; index += side) {
      const [block, last] = [blocks[index] as Block, run.at(-1)];
      if (last) {
        const gap = Math.abs(block.times[near] - last.times[far]);
        const isRelated =
          projectOf(`${block.packageName}/`) === projectOf(`${last.packageName}/`) ||
          [block, last].every(({ packageName }) => `${dotted(packageName)}.`.startsWith(`${marker.library.group}.`));
        if (gap > (isRelated ? SAME_JAR : SAME_COMPILATION) || (!isRelated && !this.tells(block.times[near]))) break;
      }
      run.push(block);
      if (this.walls.has(index + Math.max(side, 0))) break;
    }
    return run;
  }

  /** How sure it is that a run is the marker's; 0 for not at all. */
  private weigh(marker: Marker, side: Side, run: Block[]): number {
    const [first] = run;
    if (!first) return 0;
    const isNear = Math.abs(first.times[side < 0 ? 1 : 0] - marker.time) <= SAME_BUILD;
    const isNamed = run.some((block) => isAkin(this.wordsOf(block), marker.library));
    const isUsual = side === marker.usualSide;
    if (!isNamed && !(isNear && isUsual && this.tells(marker.time))) return 0;
    return (isNear ? 4 : 0) + (isNamed ? 2 : 0) + (isUsual ? 1 : 0);
  }

  settle(): void {
    const claims = this.layout.markers.flatMap((marker) =>
      ([-1, 1] as const).map((side) => {
        const run = this.runFrom(marker, side);
        return { library: marker.library, run, weight: this.weigh(marker, side, run) };
      }),
    );
    const served = new Map<Library, Block>();
    for (const { library, run, weight } of claims.sort((a, b) => b.weight - a.weight)) {
      const [own, first] = [served.get(library), run[0]];
      if (!first || (own ? !this.continues(own, first) : weight === 0)) continue;
      for (const block of run) {
        // Between a pom that leads and one that trails, the names say where one library ends.
        const words = this.wordsOf(block);
        if (block.library && fit(words, library) <= fit(words, block.library)) break;
        block.library = library;
        served.set(library, first);
      }
    }
  }

  /** An archiver that works in parallel leaves the pom anywhere among the classes. */
  private continues(own: Block, next: Block): boolean {
    return (
      this.tells(next.times[0]) &&
      Math.abs(own.times[0] - next.times[0]) <= SAME_COMPILATION &&
      projectOf(`${own.packageName}/`) === projectOf(`${next.packageName}/`)
    );
  }
}

const layouts = new WeakMap<object, Layout>();

/** A jar's classes in their order, each block with the embedded library whose run it lies in. */
export function layoutOf(jar: Jar): Layout {
  return remember(layouts, jar.archive, () => {
    const layout = scan(jar);
    if (layout.markers.length < 2 || !isSorted(jar.archive.table))
      new Claims(layout, jar.archive.entry(jar.manifestEntry)?.time ?? 0).settle();
    return layout;
  });
}

/** Libraries whose entries all got one time from a tool that packed them together. */
export function repackedLibraries({ markers }: Layout): Set<Library> {
  const repacked = new Set<Library>();
  for (let start = 0, end = 0; start < markers.length; start = end) {
    while (markers[end]?.time === markers[start]?.time) end++;
    const together = markers.slice(start, end).map(({ library }) => library);
    const makers = new Set(together.map(({ group = '' }) => group.split('.', 3).join('.')));
    if (makers.size > 2 && end - start < markers.length) for (const library of together) repacked.add(library);
  }
  return repacked;
}
