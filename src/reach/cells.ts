import type { Value } from './values.js';

declare const CELL: unique symbol;

/**
 * The values that a parameter, a field or a result can have, each at the least doubt that it has them. It is a place in
 * `Cells`; or, for a constant, minus the number of its value.
 */
export type Cell = number & { readonly [CELL]: true };

export function cellOf({ id }: Value): Cell {
  return -id as Cell;
}

export function isFixed(cell: Cell): boolean {
  return cell < 0;
}

/** Its entries lie in the cell itself, until there is a second. Its readers are a ring, entered at the last. */
const OF_CELL = { entries: 0, count: 1, lastReader: 2, onlyEntry: 3, size: 4 } as const;
const OF_READER = { next: 0, target: 1, detail: 2, size: 3 } as const;
/** An entry is the number of a value, and a doubt below it. */
const DOUBT_BITS = 6;
const DOUBT_MASK = (1 << DOUBT_BITS) - 1;
const FIRST_SIZE = 1 << 12;

/** The cells of a walk, in one table of numbers. As objects, they took more time than all that is done with them. */
export class Cells {
  private numbers = new Int32Array(FIRST_SIZE);
  private used = 1;

  private reserve(size: number): number {
    if (this.used + size > this.numbers.length) {
      const larger = new Int32Array(2 * (this.used + size));
      larger.set(this.numbers);
      this.numbers = larger;
    }
    this.used += size;
    return this.used - size;
  }

  create(): Cell {
    const cell = this.reserve(OF_CELL.size);
    this.numbers[cell + OF_CELL.entries] = cell + OF_CELL.onlyEntry;
    return cell as Cell;
  }

  count(cell: Cell): number {
    return cell < 0 ? 1 : (this.numbers[cell + OF_CELL.count] as number);
  }

  private entry(cell: Cell, at: number): number {
    return this.numbers[(this.numbers[cell + OF_CELL.entries] as number) + at] as number;
  }

  idAt(cell: Cell, at: number): number {
    return cell < 0 ? -cell : this.entry(cell, at) >> DOUBT_BITS;
  }

  doubtAt(cell: Cell, at: number): number {
    return cell < 0 ? 0 : this.entry(cell, at) & DOUBT_MASK;
  }

  /** The count, for a value that is not there. */
  placeOf(cell: Cell, id: number): number {
    const { numbers } = this;
    const first = numbers[cell + OF_CELL.entries] as number;
    const end = first + (numbers[cell + OF_CELL.count] as number);
    let at = first;
    while (at < end && (numbers[at] as number) >> DOUBT_BITS !== id) at++;
    return at - first;
  }

  /** Holds a value at a place that is new, or that it has with more doubt. */
  hold(cell: Cell, at: number, id: number, doubt: number): void {
    if (at === this.count(cell)) {
      if (at > 0 && (at & (at - 1)) === 0) this.moveEntries(cell, at);
      this.numbers[cell + OF_CELL.count] = at + 1;
    }
    this.numbers[(this.numbers[cell + OF_CELL.entries] as number) + at] = (id << DOUBT_BITS) | doubt;
  }

  private moveEntries(cell: Cell, count: number): void {
    const to = this.reserve(2 * count);
    const { numbers } = this;
    const from = numbers[cell + OF_CELL.entries] as number;
    for (let i = 0; i < count; i++) numbers[to + i] = numbers[from + i] as number;
    numbers[cell + OF_CELL.entries] = to;
  }

  /** What the two numbers mean is up to the caller. */
  addReader(cell: Cell, target: number, detail: number): void {
    const reader = this.reserve(OF_READER.size);
    const { numbers } = this;
    const last = this.lastReader(cell);
    numbers[reader + OF_READER.next] = last ? this.readerAfter(last) : reader;
    numbers[reader + OF_READER.target] = target;
    numbers[reader + OF_READER.detail] = detail;
    if (last) numbers[last + OF_READER.next] = reader;
    numbers[cell + OF_CELL.lastReader] = reader;
  }

  /** 0 when there is none. */
  lastReader(cell: Cell): number {
    return this.numbers[cell + OF_CELL.lastReader] as number;
  }

  /** After the last comes the first. */
  readerAfter(reader: number): number {
    return this.numbers[reader + OF_READER.next] as number;
  }

  targetOf(reader: number): number {
    return this.numbers[reader + OF_READER.target] as number;
  }

  detailOf(reader: number): number {
    return this.numbers[reader + OF_READER.detail] as number;
  }
}
