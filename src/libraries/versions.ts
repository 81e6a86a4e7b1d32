/** Versions and ranges, ordered as Maven's resolver orders them. */

/** A number, a well-known qualifier by its rank, or any other word. */
type Item = { kind: 'number'; value: bigint } | { kind: 'qualifier'; value: number } | { kind: 'word'; value: string };

const QUALIFIERS = new Map(
  Object.entries({
    alpha: -5,
    beta: -4,
    milestone: -3,
    cr: -2,
    rc: -2,
    snapshot: -1,
    ga: 0,
    final: 0,
    release: 0,
    sp: 1,
  }),
);
/** Directly before a digit, as in `1.0-b2`. */
const SHORT_QUALIFIERS = new Map(Object.entries({ a: -5, b: -4, m: -3 }));
const KINDS = ['qualifier', 'word', 'number'];
const LONGEST_VERSION = 250;

function itemsOf(version: string): Item[] {
  const parts = version.slice(0, LONGEST_VERSION).toLowerCase().split(/[-._]/);
  const items = parts.flatMap((part) =>
    (part.match(/\d+|\D+/g) ?? ['0']).map((token, index, tokens): Item => {
      if (/^\d/.test(token)) return { kind: 'number', value: BigInt(token) };
      const rank = (index < tokens.length - 1 ? SHORT_QUALIFIERS.get(token) : undefined) ?? QUALIFIERS.get(token);
      return rank === undefined ? { kind: 'word', value: token } : { kind: 'qualifier', value: rank };
    }),
  );
  return withoutPadding(items);
}

const isNumber = ({ kind }: Item): boolean => kind === 'number';
const order = <T>(a: T, b: T): number => (a < b ? -1 : a > b ? 1 : 0);

/** How an item compares with nothing: `1.0` is `1`, `1-rc` is less, and `1-jre` is more. */
function signOf(item: Item): number {
  return item.kind === 'word' ? 1 : Math.sign(Number(item.value));
}

/** Drops the zeros that end each run of numbers or of words, so that `1.0.0-rc` is `1-rc`. */
function withoutPadding(items: Item[]): Item[] {
  const kept: Item[] = [];
  let endsRun = true;
  items.toReversed().forEach((item, fromEnd) => {
    const index = items.length - 1 - fromEnd;
    const [before, after] = [items[index - 1], items[index + 1]];
    if (after && isNumber(after) !== isNumber(item)) endsRun = true;
    const isPadding =
      before && endsRun && signOf(item) === 0 && (kept.length === 0 || isNumber(before) === isNumber(item));
    if (isPadding) return;
    endsRun = false;
    kept.unshift(item);
  });
  return kept;
}

/** The sign of the first item that is no padding, among those of one kind if `numbers` is given. */
function signOfRest(items: Item[], numbers?: boolean): number {
  for (const item of items) {
    if (numbers !== undefined && isNumber(item) !== numbers) break;
    if (signOf(item) !== 0) return signOf(item);
  }
  return 0;
}

export function compareMavenVersions(a: string, b: string): number {
  const [left, right] = [itemsOf(a), itemsOf(b)];
  let inNumbers = true;
  for (let index = 0; ; index++) {
    const [x, y] = [left[index], right[index]];
    if (!x || !y) return x ? signOfRest(left.slice(index)) : 0 - signOfRest(right.slice(index));
    if (isNumber(x) !== isNumber(y))
      return isNumber(x) === inNumbers
        ? signOfRest(left.slice(index), inNumbers)
        : 0 - signOfRest(right.slice(index), inNumbers);
    const difference = order(KINDS.indexOf(x.kind), KINDS.indexOf(y.kind)) || order(x.value, y.value);
    if (difference !== 0) return difference;
    inNumbers = isNumber(x);
  }
}

export function isRange(version: string): boolean {
  return /^[[(]/.test(version);
}

const INTERVAL = /([[(])([^,[\]()]*)(?:(,)([^,[\]()]*))?([\])])/g;

/** Whether a version lies in a range such as `[1.2,2)` or `(,1.0],[1.2,)`. */
export function inRange(version: string, range: string): boolean {
  return [...range.replace(/\s/g, '').matchAll(INTERVAL)].some(([, opens, lower = '', comma, upper = '', closes]) => {
    const [fromLower, toUpper] = [lower, comma ? upper : lower].map((bound) => compareMavenVersions(version, bound));
    return (
      (lower === '' || (fromLower as number) > 0 || (fromLower === 0 && opens === '[')) &&
      ((comma && upper === '') || (toUpper as number) < 0 || (toUpper === 0 && closes === ']'))
    );
  });
}

/** The oldest version that a declaration accepts: the version itself, or the lower end of its range. */
export function leastAccepted(version: string): string | undefined {
  return isRange(version) ? /^[[(]\s*([^,[\]()\s]+)/.exec(version)?.[1] : version;
}

export function newestOf(versions: readonly string[]): string | undefined {
  return versions.toSorted(compareMavenVersions).at(-1);
}
