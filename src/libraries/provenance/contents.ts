import { remember } from '../../files/collections.js';
import { descendants, elementsAt } from '../../files/xml.js';
import type { Jar } from '../../jar/jar.js';
import { splitRelocation } from '../../jar/names.js';
import { type Coordinate, libraryName, sameLibrary } from '../coordinates.js';
import { embeddedLibraries, embeddedPom, type Library } from '../embedded.js';
import { fit, spelledOut, spellsAll, wordsOfPackage } from '../name-fit.js';
import { type Shading, shadePattern, unrelocated } from '../shading.js';
import { type Ingredient, originsByChecksum } from './by-checksum.js';
import { type Block, layoutOf, repackedLibraries } from './by-order.js';
import { type Basis, type Origin, Origins } from './origin.js';

/** Which class of one jar came from where. */
export interface Contents {
  originOf(entry: string): Origin | undefined;
  /** By the entry's place in the jar's table of names. */
  originAt(place: number): Origin | undefined;
  /** Those that have classes here. */
  origins: Origin[];
}

/** What is known of how a fat jar was made. */
export interface Recipe {
  /** The project's own artifact. */
  own: Coordinate | undefined;
  entryClass: string | undefined;
  shading: Shading | undefined;
  /** In the order of shading. */
  ingredients: Ingredient[];
  /** What the build bundles, as far as its tree is known, and whose jar is not at hand. */
  unseen: Coordinate[];
  /** Whether the tree has a library below another. */
  comesThrough(library: Coordinate, other: Coordinate): boolean;
}

/** The one candidate whose name a package spells out best. `needsOwnWord`: its unknown siblings would fit as well. */
function spelledBy<T extends Coordinate>(
  packageName: string,
  candidates: readonly T[],
  needsOwnWord: (candidate: T) => boolean,
): T | undefined {
  const words = wordsOfPackage(packageName);
  const [best, second] = candidates
    .filter((each) => (spelledOut(words, each)?.length ?? -1) >= (needsOwnWord(each) ? 1 : 0))
    .filter((each) => !needsOwnWord(each) || spellsAll(packageName, each))
    .map((candidate) => ({ candidate, score: fit(words, candidate) }))
    .sort((a, b) => b.score - a.score);
  return best && best.score !== second?.score ? best.candidate : undefined;
}

export function isRelocated(packageName: string): boolean {
  return splitRelocation(`/${packageName}/_`).prefix !== '';
}

function contentsOf({ archive: { table } }: Jar, origins: Origins, rest?: Origin): Contents {
  return {
    originOf: (entry) => origins.at(table.placeOf(entry)) ?? rest,
    originAt: (place) => origins.at(place) ?? rest,
    origins: [...origins.all, ...(rest ? [rest] : [])],
  };
}

/** Gives the blocks to the embedded libraries by their order, and what is left to those that got none, by their names. */
function assignBlocks(
  jar: Jar,
  origins: Origins,
  others: readonly Coordinate[],
  originFor: (library: Coordinate, basis: Basis, block: Block) => Origin | undefined,
  nameOf = (block: Block): string => block.packageName,
): void {
  const { blocks, markers } = layoutOf(jar);
  const served = new Set(blocks.map(({ library }) => library));
  const embedded: Coordinate[] = markers.map(({ library }) => library);
  const idle = [
    ...embedded.filter((library) => !served.has(library)),
    ...others.filter((other) => !embedded.some((library) => sameLibrary(library, other))),
  ];
  for (const block of blocks) {
    if (block.places.every((place) => origins.at(place))) continue;
    const library = block.library ?? spelledBy(nameOf(block), idle, (each) => !embedded.includes(each));
    const origin = library && originFor(library, block.library ? 'order' : 'pom', block);
    if (origin) for (const place of block.places) origins.give(place, origin);
  }
}

/** A jar that someone published. It is one artifact, which may have other libraries packed into it. */
export function contentsOfArtifact(jar: Jar, artifact: Coordinate | undefined): Contents {
  const origins = new Origins(jar.archive.table.size);
  const isOther = (library: Coordinate): boolean => !artifact || !sameLibrary(library, artifact);
  const made = new Map<Coordinate, Origin>();
  if (embeddedLibraries(jar).some(isOther))
    assignBlocks(jar, origins, [], (inner, basis, { packageName }) =>
      isOther(inner)
        ? remember(made, inner, () => ({ artifact, inner, basis, isRenamed: isRelocated(packageName) }))
        : undefined,
    );
  return contentsOf(jar, origins, artifact && { artifact, basis: 'file' });
}

/** The entries that the project itself compiled. Shade copies them first, and the project's pom after them. */
function ownEntries(jar: Jar, { own, entryClass, shading }: Recipe): Set<number> {
  if (!own) return new Set();
  const { blocks, markers } = layoutOf(jar);
  const [first] = markers;
  const ofEntryClass = jar.archive.table.placeOf(`${entryClass}.class`);
  const start = blocks.find(({ places }) => places.includes(ofEntryClass));
  // Where a fat jar's pom comes last, some other tool has put it there.
  const leads = first && sameLibrary(first.library, own) && (first.at < blocks.length || !shading);
  const leading = leads ? blocks.slice(0, first.at) : [];
  const isBeside = ({ packageName }: Block): boolean => `${packageName}/`.startsWith(`${start?.packageName}/`);
  return new Set(
    (start && !leading.includes(start) ? blocks.filter(isBeside) : leading).flatMap(({ places }) => places),
  );
}

/** What an embedded library's own shading took, where its pom lists that. */
function artifactSetOf(jar: Jar, library: Library): ((other: Coordinate) => boolean) | undefined {
  const pom = embeddedPom(jar, library);
  const patterns = (pom ? descendants(pom) : [])
    .filter(({ name }) => name === 'artifactSet')
    .flatMap((set) => elementsAt(set, 'includes', 'include'))
    .map(({ text }) => shadePattern(text));
  return patterns.length > 0 ? (other) => patterns.some((pattern) => pattern.matches(other)) : undefined;
}

/**
 * What follows an artifact that was itself made with the shade plugin is part of it, as long as it is relocated, or is
 * of a library that the job's tree does not have.
 */
function packedInto(
  jar: Jar,
  { own, unseen, comesThrough }: Recipe,
  isRenamed: (block: Block) => boolean,
): Map<Block, Library> {
  const packers = new Map<Block, Library>();
  const { blocks, markers } = layoutOf(jar);
  const repacked = repackedLibraries(layoutOf(jar));
  // A library that is only another one under a new name may as well be packed in.
  const isInTree = (library: Library): boolean =>
    !/shaded/.test(libraryName(library)) && unseen.some((each) => sameLibrary(each, library));
  const shades = ({ pom = '' }: Library): boolean => /<artifactId>maven-shade-plugin</.test(jar.text(pom) ?? '');
  markers.forEach(({ library, at }, index) => {
    const hasClasses = blocks.some((block) => block.library === library && !isRenamed(block));
    const isArtifact = isInTree(library) || (hasClasses && !repacked.has(library));
    if (library === own || !isArtifact || !shades(library)) return;
    // An artifact with no classes of its own is there only for what it packs, which the pom inside it still lists.
    const takes = hasClasses ? undefined : artifactSetOf(jar, library);
    const isNext = (other: Library): boolean => isInTree(other) && !(takes && comesThrough(other, library));
    const following = markers.slice(index + 1);
    const next = following.find((each) => isNext(each.library));
    const within = following.slice(0, next && following.indexOf(next));
    // What it took may have packed others in turn, so only the last one that it took bounds it.
    const lastTaken = takes ? within.findLastIndex((each) => takes(each.library)) : -1;
    const end = (lastTaken < 0 ? next : following[lastTaken + 1])?.at ?? blocks.length;
    const isStranger = (block: Block, place: number): boolean =>
      place < end && block.library !== undefined && !isNext(block.library);
    const lastStranger = hasClasses ? -1 : blocks.findLastIndex(isStranger);
    for (let place = at; place < end; place++) {
      const block = blocks[place] as Block;
      if (place > lastStranger && block.library !== library && !isRenamed(block)) break;
      if (!packers.has(block)) packers.set(block, library);
    }
  });
  return packers;
}

/** A jar that the user's build made. */
export function contentsOfFatJar(jar: Jar, recipe: Recipe): Contents {
  const { own, shading, ingredients, unseen } = recipe;
  const mine = ownEntries(jar, recipe);
  const origins = originsByChecksum(jar.archive, ingredients, shading, (place) => mine.has(place));
  const ownOrigin: Origin = { artifact: own, basis: 'order' };
  for (const place of mine) origins.give(place, ownOrigin);

  const repacked = repackedLibraries(layoutOf(jar));
  const nameOf = ({ packageName }: Block): string =>
    unrelocated(shading?.relocations ?? [], `${packageName}/_`).slice(0, -2);
  const made = new Map<string, Origin>();
  if (own && unseen.length > 0)
    for (const [block, artifact] of packedInto(jar, recipe, (each) => isRelocated(nameOf(each)))) {
      const inner = block.library === artifact ? undefined : block.library;
      const origin = remember(
        made,
        `${libraryName(artifact)} ${inner && libraryName(inner)}`,
        (): Origin => ({ artifact, inner, basis: 'order', isRenamed: inner && isRelocated(nameOf(block)) }),
      );
      for (const place of block.places) origins.give(place, origin);
    }
  const originFor = (library: Coordinate, basis: Basis, block: Block): Origin | undefined => {
    if (own && sameLibrary(library, own)) return ownOrigin;
    const isInTree = unseen.some((each) => sameLibrary(each, library));
    const isRenamed = isRelocated(nameOf(block)) && own !== undefined;
    const isInner =
      (!isInTree && repacked.has(library as Library)) ||
      (isRenamed && !(isInTree && /shaded/.test(libraryName(library))));
    const origin = isInner ? { artifact: undefined, inner: library, basis, isRenamed } : { artifact: library, basis };
    return remember(made, `${libraryName(library)} ${basis} ${isInner}`, () => origin);
  };
  assignBlocks(jar, origins, unseen, originFor, nameOf);
  return contentsOf(jar, origins);
}
