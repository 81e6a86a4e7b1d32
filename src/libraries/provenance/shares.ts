import { remember } from '../../files/collections.js';
import { compareText } from '../../files/text.js';
import { classOfEntry, classPlacesIn, isMetadata, packageAt } from '../../jar/entries.js';
import type { Jar } from '../../jar/jar.js';
import { dotted, projectOf } from '../../jar/names.js';
import { type Coordinate, libraryName } from '../coordinates.js';
import type { Contents } from './contents.js';
import type { Basis, Origin } from './origin.js';

export interface LibraryShare {
  /** `group:artifact`, or a package when only that is known. */
  name: string;
  version?: string;
  knownBy?: Basis;
  classes: number;
  bytes: number;
}

/** The places of the entries that define a jar's classes, at its Java. */
export function definingPlaces(jar: Jar): number[] {
  const { table } = jar.archive;
  const places = classPlacesIn(table);
  const idle = new Set<number>();
  let neighbours = -1;
  for (const place of places) {
    if (table.firstBeside(place) === neighbours) continue;
    if (!isMetadata(table.folderAt(place))) {
      neighbours = table.firstBeside(place);
      continue;
    }
    const entry = table.nameAt(place);
    const name = classOfEntry(entry);
    idle.add(jar.entryNameOf(name) === entry && !isMetadata(name) ? table.placeOf(`${name}.class`) : place);
  }
  return idle.size > 0 ? places.filter((place) => !idle.has(place)) : places;
}

/** What a jar is made of, largest first. Classes of no known artifact are listed by their project's package. */
export function sharesOf(
  jar: Jar,
  contents: Contents,
  libraryOf: (origin: Origin) => Coordinate | undefined,
): LibraryShare[] {
  const shares = new Map<string, LibraryShare>();
  const shareOf = (name: string, more: Partial<LibraryShare> = {}): LibraryShare =>
    remember(shares, name, () => ({ name, ...more, classes: 0, bytes: 0 }));
  const byOrigin = new Map<Origin | undefined, LibraryShare>();
  const byPackage = new Map<string, LibraryShare>();
  const shareAt = (place: number, origin: Origin | undefined): LibraryShare => {
    const library = origin && libraryOf(origin);
    if (library)
      return remember(byOrigin, origin, () =>
        shareOf(libraryName(library), { version: library.version, knownBy: origin.basis }),
      );
    const packageName = packageAt(jar.archive.table, place);
    return remember(byPackage, packageName, () => shareOf(dotted(projectOf(`${packageName}/`)) || '(default package)'));
  };
  let last: { neighbours: number; origin: Origin | undefined; share: LibraryShare } | undefined;
  for (const place of definingPlaces(jar)) {
    const origin = contents.originAt(place);
    const neighbours = jar.archive.table.firstBeside(place);
    if (last?.neighbours !== neighbours || last.origin !== origin)
      last = { neighbours, origin, share: shareAt(place, origin) };
    last.share.classes++;
    last.share.bytes += jar.archive.entryAt(place).compressedSize;
  }
  return [...shares.values()].sort((a, b) => b.bytes - a.bytes || compareText(a.name, b.name));
}
