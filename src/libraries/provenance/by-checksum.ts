import { groupBy } from '../../files/collections.js';
import type { Archive } from '../../files/file-tree.js';
import { classOfEntry, classPlacesIn } from '../../jar/entries.js';
import { packageOf, simpleName } from '../../jar/names.js';
import type { Coordinate } from '../coordinates.js';
import { filterAgainst, relocated, type Shading } from '../shading.js';
import { type Origin, Origins } from './origin.js';

/** An artifact that may have gone into a fat jar, and its own jar. */
export interface Ingredient {
  artifact: Coordinate;
  archive: Archive;
}

interface Unmatched {
  entry: string;
  origin: Origin;
}

/** The name of an artifact's entry inside the fat jar. */
function shadedEntry(shading: Shading, entry: string): string {
  const name = classOfEntry(entry);
  return `${entry.slice(0, -name.length - '.class'.length)}${relocated(shading.relocations, name)}.class`;
}

/**
 * Relocations that no build file tells of. A package of the fat jar is an artifact's package under another name when
 * it has that package's classes and no others, and the fat jar has none of them under the old name.
 */
function matchRenamed(strangers: string[], lost: Unmatched[], give: (entry: string, origin: Origin) => void): boolean {
  const byName = groupBy(lost, ({ entry }) => simpleName(entry));
  const byEntry = new Map(lost.toReversed().map((each) => [each.entry, each]));
  let found = false;
  for (const [packageName, entries] of groupBy(strangers, packageOf)) {
    const before = (old: string, entry: string): Unmatched | undefined => byEntry.get(`${old}/${simpleName(entry)}`);
    const fitting = (byName.get(simpleName(entries[0])) ?? [])
      .map(({ entry }) => packageOf(entry))
      // A class or two could be namesakes by chance.
      .filter(
        (old) => packageName.endsWith(`/${old}`) || simpleName(old) === simpleName(packageName) || entries.length > 2,
      )
      .filter((old) => entries.every((entry) => before(old, entry)));
    const old = fitting.find((each) => packageName.endsWith(`/${each}`)) ?? fitting[0];
    if (old === undefined) continue;
    for (const entry of entries) give(entry, (before(old, entry) as Unmatched).origin);
    found = true;
  }
  return found;
}

/**
 * Compares zip directories, and inflates nothing. The ingredients come in the order of shading, in which the first
 * entry of a name wins. `isOwn` tells the job's own classes, which come before all.
 */
export function originsByChecksum(
  fat: Archive,
  ingredients: readonly Ingredient[],
  shading: Shading | undefined,
  isOwn: (place: number) => boolean,
): Origins {
  const origins = new Origins(fat.table.size);
  const changed: { place: number; origin: Origin }[] = [];
  const lost: Unmatched[] = [];
  for (const { artifact, archive } of ingredients) {
    const [same, rewritten]: [Origin, Origin] = [
      { artifact, basis: 'checksum' },
      { artifact, basis: 'relocation' },
    ];
    // Filters that apply to every artifact cannot make one copy win over another.
    const filters = shading?.filters.filter(
      ({ artifact: pattern }) => !/^\*(:\*)*$/.test(pattern.text) && pattern.matches(artifact),
    );
    const { table } = archive;
    for (const source of classPlacesIn(table)) {
      if (shading && filters?.length && filterAgainst(shading, artifact, table.nameAt(source))) continue;
      const place = shading?.relocations.length
        ? fat.table.placeOf(shadedEntry(shading, table.nameAt(source)))
        : fat.table.placeOfSame(table, source);
      if (place < 0) lost.push({ entry: table.nameAt(source), origin: rewritten });
      if (place < 0 || origins.at(place)) continue;
      const copy = fat.entryAt(place);
      const original = archive.entryAt(source);
      if (copy.crc === original.crc && copy.size === original.size) origins.give(place, same);
      else changed.push({ place, origin: rewritten });
    }
  }
  const isOpen = (place: number): boolean => !origins.at(place) && !isOwn(place);
  const named = new Set(changed.map(({ place }) => place));
  const strangers = (lost.length > 0 ? classPlacesIn(fat.table) : [])
    .filter((place) => isOpen(place) && !named.has(place))
    .map((place) => fat.table.nameAt(place));
  const isRenamed = matchRenamed(strangers, lost, (entry, origin) => origins.give(fat.table.placeOf(entry), origin));
  // Only relocation changes a class's bytes. Without it, other bytes mean another version than the tree's.
  if (isRenamed || shading?.relocations.length)
    for (const { place, origin } of changed) if (isOpen(place)) origins.give(place, origin);
  return origins;
}
