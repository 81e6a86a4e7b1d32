import { remember, unique } from '../files/collections.js';
import { type Archive, type ArchiveEntry, baseName } from '../files/file-tree.js';
import { InputError } from '../files/input-error.js';
import { decodeText } from '../files/text.js';
import { classOfEntry, isClassAt, isMetadata } from './entries.js';
import { parseManifest, parseProperties, parseServiceFile } from './metadata.js';
import { packageOf } from './names.js';

export const MANIFEST = 'META-INF/MANIFEST.MF';
export const SERVICES = 'META-INF/services/';
const FIRST_JAVA_TO_CHECK_NAMES = 17;
const VERSIONED_CLASS = /^META-INF\/versions\/(\d+)\/(.+)\.class$/;

interface Index {
  /** The places of classes, by package. For a class that exists only for later Javas, that of one of its versions. */
  packages: Map<string, number[]>;
  /** For classes that META-INF/versions/ replaces at this Java: the entry to read. */
  versioned: Map<string, string>;
  /** Everything that is not a class. */
  resources: string[];
}

const indexes = new WeakMap<Archive, Map<number, Index>>();
const manifests = new WeakMap<Archive, Map<string, string>>();

function buildIndex(archive: Archive, multiReleaseUpTo: number): Index {
  const { table } = archive;
  const index: Index = { packages: new Map(), versioned: new Map(), resources: [] };
  const releaseOf = new Map<string, number>();
  const placesIn = (packageName: string): number[] => remember(index.packages, packageName, () => []);
  const addVersioned = (place: number): void => {
    const entry = table.nameAt(place);
    const [, digits, name] = VERSIONED_CLASS.exec(entry) ?? [];
    const release = Number(digits);
    if (!name || release > multiReleaseUpTo || release <= (releaseOf.get(name) ?? 7)) return;
    if (!releaseOf.has(name) && !archive.has(`${name}.class`)) placesIn(packageOf(name)).push(place);
    releaseOf.set(name, release);
    index.versioned.set(name, entry);
  };
  let neighbours = -1;
  let places: number[] | undefined;
  for (let place = 0; place < table.size; place++) {
    if (!table.endsWith(place, '.class')) index.resources.push(table.nameAt(place));
    if (!isClassAt(table, place)) continue;
    if (table.firstBeside(place) !== neighbours) {
      neighbours = table.firstBeside(place);
      const folder = table.folderAt(place);
      places = isMetadata(folder) ? undefined : placesIn(folder);
    }
    if (places) places.push(place);
    else addVersioned(place);
  }
  return index;
}

/** One class path entry, as a JVM of some release sees it. Only its zip directory is read until more is asked for. */
export class Jar {
  readonly fileName: string;
  private cachedIndex: Index | undefined;

  constructor(
    /** As reports write it. */
    readonly path: string,
    readonly archive: Archive,
    readonly java: number,
  ) {
    this.fileName = baseName(path);
    if (archive.legacyName !== undefined && java >= FIRST_JAVA_TO_CHECK_NAMES)
      throw new InputError(
        path,
        `the name of its entry ${archive.legacyName} is not UTF-8, so Java ${java} cannot open it`,
      );
  }

  private get index(): Index {
    if (!this.cachedIndex) {
      const upTo = this.java >= 9 && this.attribute('Multi-Release')?.toLowerCase() === 'true' ? this.java : 0;
      const byRelease = remember(indexes, this.archive, () => new Map<number, Index>());
      this.cachedIndex = remember(byRelease, upTo, () => buildIndex(this.archive, upTo));
    }
    return this.cachedIndex;
  }

  /** A text entry; undefined when it is absent or cannot be read. */
  text(entry: string): string | undefined {
    if (!this.archive.has(entry)) return undefined;
    try {
      return decodeText(this.archive.read(entry));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** The JVM finds the manifest in any case. */
  get manifestEntry(): string {
    const { table } = this.archive;
    if (this.archive.has(MANIFEST)) return MANIFEST;
    const resources = table.where((place) => !isClassAt(table, place)).map((place) => table.nameAt(place));
    return resources.find((name) => name.toUpperCase() === MANIFEST) ?? MANIFEST;
  }

  attribute(name: string): string | undefined {
    return this.exactAttribute(name)?.trim();
  }

  /** With the white space that the JVM keeps around a value. */
  exactAttribute(name: string): string | undefined {
    return remember(manifests, this.archive, () => parseManifest(this.text(this.manifestEntry) ?? '')).get(
      name.toLowerCase(),
    );
  }

  property(entry: string, key: string): string | undefined {
    return parseProperties(this.text(entry) ?? '').get(key);
  }

  /** The dotted names of the providers that this jar lists for a dotted service name. */
  providers(service: string): string[] {
    return parseServiceFile(this.text(SERVICES + service) ?? '');
  }

  /** The dotted names of the services that it has a file for. */
  services(): string[] {
    return this.resources.filter((entry) => entry.startsWith(SERVICES)).map((entry) => entry.slice(SERVICES.length));
  }

  get resources(): readonly string[] {
    return this.index.resources;
  }

  packages(): IterableIterator<string> {
    return this.index.packages.keys();
  }

  hasPackage(name: string): boolean {
    return this.index.packages.has(name);
  }

  classesIn(packageName: string): string[] {
    return (this.index.packages.get(packageName) ?? []).map((place) => classOfEntry(this.archive.table.nameAt(place)));
  }

  classCountIn(packageName: string): number {
    return this.index.packages.get(packageName)?.length ?? 0;
  }

  classNames(): string[] {
    return [...this.packages()].flatMap((name) => this.classesIn(name));
  }

  /** The same as a filter on `classNames`, with no string made of the others. An ending is ASCII, and has no `/`. */
  classesEndingIn(...endings: string[]): string[] {
    const { table } = this.archive;
    const ofEntries = endings.map((ending) => `${ending}.class`);
    const names: string[] = [];
    for (const places of this.index.packages.values())
      for (const place of places)
        for (const ending of ofEntries)
          if (table.endsWith(place, ending)) names.push(classOfEntry(table.nameAt(place)));
    return unique(names);
  }

  get classCount(): number {
    return [...this.packages()].reduce((sum, name) => sum + this.classCountIn(name), 0);
  }

  /** The entry that defines a class. */
  entryNameOf(className: string): string {
    return this.index.versioned.get(className) ?? `${className}.class`;
  }

  hasClass(className: string): boolean {
    return this.archive.has(this.entryNameOf(className));
  }

  classEntry(className: string): ArchiveEntry | undefined {
    return this.archive.entry(this.entryNameOf(className));
  }

  /** Compressed bytes of the classes of a package. */
  bytesIn(packageName: string): number {
    const places = this.index.packages.get(packageName) ?? [];
    return places.reduce((sum, place) => sum + this.archive.entryAt(place).compressedSize, 0);
  }
}

/** Whether two jars hold the same bytes for a class, judged by size and checksum. */
export function sameBytes(className: string, a: Jar, b: Jar): boolean {
  const [first, second] = [a.classEntry(className), b.classEntry(className)];
  return first !== undefined && first.crc === second?.crc && first.size === second.size;
}
