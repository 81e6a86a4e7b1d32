import { hashOf } from '../files/hash.js';

/** The names of a zip's files, each with its place. A Map of them costs twice the time and several times the memory. */
export class NameTable {
  /** In directory order, each once. */
  readonly names: string[] = [];
  /** Pairs of a hash, and 1 more than the place of its name. */
  private readonly slots: Int32Array;
  /** Most callers ask for the names in their order. */
  private next = 0;

  constructor(most: number) {
    this.slots = new Int32Array(2 * 2 ** Math.ceil(Math.log2(1.5 * most + 1)));
  }

  private slotOf(name: string, hash: number): number {
    const { slots, names } = this;
    const mask = slots.length - 2;
    let slot = (Math.imul(hash, 0x9e3779b1) >>> 7) & mask;
    while (slots[slot + 1] && (slots[slot] !== hash || names[(slots[slot + 1] as number) - 1] !== name))
      slot = (slot + 2) & mask;
    return slot;
  }

  /** Gives the place of a name. `hash` is its `hashOf`. */
  add(name: string, hash: number): number {
    const { slots } = this;
    const slot = this.slotOf(name, hash);
    slots[slot] = hash;
    slots[slot + 1] ||= this.names.push(name);
    return (slots[slot + 1] as number) - 1;
  }

  /** -1 for a name that is not there. */
  placeOf(name: string): number {
    const isNext = this.next < this.names.length && this.names[this.next] === name;
    const place = isNext ? this.next : (this.slots[this.slotOf(name, hashOf(name)) + 1] as number) - 1;
    this.next = place + 1;
    return place;
  }
}
