import { NONE } from '../files/collections.js';

/** A list of things, each with a doubt. A walk has 100,000s of these, and most hold one pair, which needs no array. */
export class Pairs<K> {
  size = 0;
  private firstKey: K | undefined = undefined;
  private firstDoubt = 0;
  private others: (K | number)[] = NONE;

  /** Gives its position. */
  add(key: K, doubt: number): number {
    if (this.size === 0) {
      this.firstKey = key;
      this.firstDoubt = doubt;
    } else if (this.size === 1) this.others = [key, doubt];
    else this.others.push(key, doubt);
    return this.size++;
  }

  keyAt(at: number): K {
    return (at === 0 ? this.firstKey : this.others[2 * at - 2]) as K;
  }

  doubtAt(at: number): number {
    return at === 0 ? this.firstDoubt : (this.others[2 * at - 1] as number);
  }

  setDoubt(at: number, doubt: number): void {
    if (at === 0) this.firstDoubt = doubt;
    else this.others[2 * at - 1] = doubt;
  }

  indexOf(key: K): number {
    for (let at = 0; at < this.size; at++) if (this.keyAt(at) === key) return at;
    return -1;
  }

  /** `count` is at least 1, unless the list is empty. */
  dropFirst(count: number): void {
    const { others, size } = this;
    this.size = 0;
    this.others = NONE;
    for (let at = count; at < size; at++) this.add(others[2 * at - 2] as K, others[2 * at - 1] as number);
  }
}
