export interface Numbered {
  readonly id: number;
}

/** A short walk meets few of the numbers that a long one has given out, so room is made a page at a time. */
const PAGE_BITS = 9;
const IN_PAGE = (1 << PAGE_BITS) - 1;

/** A map from things that are numbered in a row, such as the classes of one JVM. An array is several times faster. */
export class Table<K extends Numbered, V> {
  private readonly pages: ((V | undefined)[] | undefined)[] = [undefined];

  get({ id }: K): V | undefined {
    const { pages } = this;
    return id >> PAGE_BITS < pages.length ? pages[id >> PAGE_BITS]?.[id & IN_PAGE] : undefined;
  }

  set({ id }: K, value: V): V {
    const { pages } = this;
    const number = id >> PAGE_BITS;
    // A gap would turn the array into a dictionary.
    while (pages.length <= number) pages.push(undefined);
    pages[number] ??= new Array<V | undefined>(IN_PAGE + 1).fill(undefined);
    pages[number][id & IN_PAGE] = value;
    return value;
  }
}
