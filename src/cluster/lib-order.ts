import { compareText } from '../files/text.js';

/** glibc's table gives ASCII punctuation no weight but on the last level. `$` sorts before the digits. */
const PUNCTUATION = /[ -#%-/:-@[-`{-~]/g;

/** What glibc compares, level by level: letters and digits, their accents, their case, then the punctuation. */
function levelsOf(path: string): string[] {
  const weighed = path.normalize('NFD').replace(PUNCTUATION, '');
  const bare = weighed.replace(/\p{M}/gu, '');
  return [
    bare.toLowerCase(),
    weighed.toLowerCase(),
    bare.replace(/./gu, (char) => (char === char.toLowerCase() ? '0' : '1')),
    path.replace(/[^ -#%-/:-@[-`{-~]/g, '\x7f'),
    path,
  ];
}

/**
 * Paths as `sort` orders them in bin/config.sh. It takes the locale of its environment, and an unknown one counts as C.
 * Every language is sorted as English is, which is the locale of the official images.
 */
export function sortedLikeLib(paths: readonly string[], env: Record<string, string>): string[] {
  if (!/^[a-z]{2}_/.test(env.LC_ALL || env.LC_COLLATE || env.LANG || '')) return paths.toSorted(compareText);
  const compare = (a: string[], b: string[]): number =>
    a.map((level, i) => compareText(level, b[i] as string)).find((order) => order !== 0) ?? 0;
  return paths
    .map(levelsOf)
    .sort(compare)
    .map((levels) => levels.at(-1) as string);
}
