import { remember } from '../files/collections.js';
import { splitRelocation } from '../jar/names.js';
import type { Coordinate } from './coordinates.js';

/** How alike the names of a package and of an artifact are. Alone, that is a guess, and no message states it as fact. */

const GENERIC_WORDS = new Set([
  'org',
  'com',
  'io',
  'net',
  'apache',
  'java',
  'javax',
  'jakarta',
  'github',
  'google',
  'lib',
  'all',
  'shaded',
]);
/** Words that name a project's main module, and so need not appear in its packages. */
const MAIN_MODULE_WORDS = new Set(['core', 'api', 'common', 'base', 'client', 'clients', 'library', 'runtime']);
const wordCache = new WeakMap<Coordinate, { group: string[]; artifact: string[] }>();

function wordsOf(text: string): string[] {
  return text
    .toLowerCase()
    .replace(/_[\d.]+$/, '')
    .split(/[^a-z0-9]+/)
    .filter((word) => word.length > 1 && !GENERIC_WORDS.has(word));
}

function wordsOfLibrary(library: Coordinate): { group: string[]; artifact: string[] } {
  return remember(wordCache, library, () => ({
    group: wordsOf(library.group ?? ''),
    artifact: wordsOf(library.artifact),
  }));
}

export function wordsOfPackage(packageName: string): Set<string> {
  const { original } = splitRelocation(`${packageName}/`);
  // Guava is the one widespread library whose packages share no word with its coordinates.
  return new Set(wordsOf(original.replace(/^com\/google\/(common|thirdparty)\/.*/, 'guava')));
}

/** How well a package's name fits an artifact's; zero or less for no fit. */
export function fit(packageWords: Set<string>, library: Coordinate): number {
  const words = wordsOfLibrary(library);
  const has = (word: string): boolean => packageWords.has(word) || packageWords.has(`${word}s`);
  const groupHits = words.group.filter(has).length;
  const distinctive = words.artifact.filter((word) => !MAIN_MODULE_WORDS.has(word));
  if (groupHits === 0 && !(distinctive.length > 0 && distinctive.every(has))) return 0;
  const artifactScore = words.artifact.reduce(
    (sum, word) => sum + (has(word) ? 4 : MAIN_MODULE_WORDS.has(word) ? -0.5 : -1.5),
    0,
  );
  return Math.max(0.1, 3 * groupHits - (words.group.length - groupHits) + artifactScore);
}

/** Of some artifacts, the one whose name a package fits best. */
export function bestFit<T extends Coordinate>(packageName: string, candidates: readonly T[]): T | undefined {
  const packageWords = wordsOfPackage(packageName);
  let best: T | undefined;
  let bestScore = 0;
  for (const candidate of candidates) {
    const score = fit(packageWords, candidate);
    if (score > bestScore) [best, bestScore] = [candidate, score];
  }
  return best;
}

/** `spring` is in `springframework`, and `connector` in `connectors`. */
function mentions(packageWords: Set<string>, word: string): boolean {
  const stem = word.replace(/s$/, '');
  return packageWords.has(word) || (stem.length > 3 && [...packageWords].some((each) => each.startsWith(stem)));
}

/** Whether the two names share any word that tells something. */
export function isAkin(packageWords: Set<string>, library: Coordinate): boolean {
  const { group, artifact } = wordsOfLibrary(library);
  return [...group, ...artifact].some((word) => !MAIN_MODULE_WORDS.has(word) && mentions(packageWords, word));
}

/**
 * The words that set an artifact apart from the rest of its group, if a package has all of them and the group's too:
 * `connector` and `kafka` for flink-connector-kafka. Undefined where the package lacks one.
 */
export function spelledOut(packageWords: Set<string>, library: Coordinate): string[] | undefined {
  const { group, artifact } = wordsOfLibrary(library);
  const telling = artifact.filter((word) => !MAIN_MODULE_WORDS.has(word));
  const agrees =
    telling.every((word) => mentions(packageWords, word)) &&
    group.slice(-2).some((word) => mentions(packageWords, word));
  return agrees ? telling.filter((word) => !mentions(new Set(group), word)) : undefined;
}

/** Whether a package starts with an artifact's group, and has every word of its name, `core` and `api` too. */
export function spellsAll(packageName: string, library: Coordinate): boolean {
  const { group, artifact } = wordsOfLibrary(library);
  const [words, first] = [wordsOfPackage(packageName), wordsOfPackage(packageName.split('/', 3).join('/'))];
  return group.some((word) => mentions(first, word)) && artifact.every((word) => mentions(words, word));
}
