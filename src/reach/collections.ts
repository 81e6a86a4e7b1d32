import { Table } from '../jvm/table.js';
import type { Cell } from './cells.js';
import { ALWAYS_EMPTY, type Collection, isNull, SOME, type Value } from './values.js';
import type { Walker } from './walker.js';

/**
 * Whether the JDK's collections are empty. A library keeps a list for each thing that a user could register, and loops
 * over them all. What is in a collection is not tracked: it is found again by its type.
 */

export const COLLECTION =
  /^java\/(util\/(concurrent\/)?\w*(List|Set|Map|Collection|Queue|Deque|Iterator)|lang\/Iterable)$/;

export class Collections {
  /** Each holds a value once something may have been put in. */
  private readonly filled = new Table<Value, Cell>();

  constructor(private readonly walk: Walker) {}

  /** Undefined for any other class of the JDK. */
  create(className: string): Collection | undefined {
    return COLLECTION.test(className) ? this.walk.values.create<Collection>({ kind: 'collection' }) : undefined;
  }

  private cellOf(collection: Value): Cell {
    return this.filled.get(collection) ?? this.filled.set(collection, this.walk.flow.cell());
  }

  fill(value: Value, doubt: number): void {
    if (value.kind === 'collection' && value !== ALWAYS_EMPTY) this.walk.flow.put(this.cellOf(value), SOME, doubt);
  }

  /** Tells how surely a cell may hold something that is not an empty collection. */
  whenFilled(cell: Cell, floor: number, use: (doubt: number) => void, ifEmpty?: (doubt: number) => void): void {
    const { flow } = this.walk;
    flow.read(cell, {
      receive: (value, valueDoubt) => {
        const doubt = Math.max(floor, valueDoubt);
        if (value.kind !== 'collection') {
          if (!isNull(value)) use(doubt);
          return;
        }
        ifEmpty?.(doubt);
        // In real runs, a collection that any code fills is mostly filled, however doubtful that code looks.
        const receive = (_: Value, at: number): void => use(doubt + (Math.max(0, at - doubt) >> 2));
        if (value !== ALWAYS_EMPTY) flow.read(this.cellOf(value), { receive });
      },
    });
  }
}
