import { type Cell, Cells, isFixed } from './cells.js';
import { NEVER } from './doubt.js';
import { NumberQueue, Queue } from './queue.js';
import { isNull, NULL, SOME, UNKNOWN, UNSET, type Value, type ValueTable } from './values.js';

export interface Reader {
  /** Called again for a value whose doubt has dropped. */
  receive(value: Value, doubt: number): void;
}

/** It gets back what it was queued with, so that the commonest work needs no closure. */
type Task<T> = (subject: T, detail: number, doubt: number) => void;

/** The least doubt of each key so far. */
export interface Best<K> {
  get(key: K): number | undefined;
  set(key: K, doubt: number): unknown;
}

/** Past so many values, a cell takes the rest as unknown. Constants that name nothing are worth fewer places. */
const MOST_VALUES = 40;
const MOST_CONSTANTS = 8;

class Tasks extends Queue<unknown> {
  add<T>(task: Task<T>, subject: T | undefined, detail: number): void {
    this.push(task);
    this.push(subject);
    this.push(detail);
  }

  runNext(doubt: number): void {
    const task = this.take() as Task<unknown>;
    task(this.take(), this.take() as number, doubt);
  }
}

class Level {
  /** Pairs of a cell and the number of a value. */
  readonly moves = new NumberQueue();
  readonly tasks = new Tasks();
  readonly decisions = new Tasks();
  readonly fallbacks = new Tasks();
}

type Use = (values: Value[], doubt: number) => void;

/** Reads one of the cells that `combine` was given. */
class Combining implements Reader {
  constructor(
    private readonly flow: Flow,
    private readonly floor: number,
    private readonly use: Use,
    private readonly other: Cell | undefined,
    private readonly isFirst: boolean,
  ) {}

  receive(value: Value, valueDoubt: number): void {
    const { flow, other, use } = this;
    const doubt = Math.max(this.floor, valueDoubt);
    if (!other) use([value], doubt);
    for (let i = 0; other && i < flow.cells.count(other); i++) {
      const partner = flow.valueAt(other, i);
      use(this.isFirst ? [value, partner] : [partner, value], Math.max(doubt, flow.cells.doubtAt(other, i)));
    }
  }
}

function standIn(count: number, value: Value): Value {
  const { kind } = value;
  if (kind === 'number' || kind === 'collection' || (kind === 'text' && !value.isClassName)) {
    if (kind === 'number' && value.number >> 1 === 0) return value;
    return kind === 'number' ? UNKNOWN.computed : SOME;
  }
  const isCheap = isNull(value) || kind === 'unknown' || kind === 'some' || kind === 'empty' || kind === 'argument';
  return isCheap || count < MOST_VALUES ? value : UNKNOWN.many;
}

/** Moves values between cells and runs work, least doubtful first. It replaces recursion, so no chain is too deep. */
export class Flow {
  readonly cells = new Cells();
  private readonly all: readonly Value[];
  private readonly readers: Reader[] = [];
  private readonly unbounded = new Set<Cell>();
  private readonly levels: Level[];
  private lowest = 0;

  /** `onLost` hears of each value that a full cell had no room for. */
  constructor(
    values: ValueTable,
    readonly maxDoubt: number,
    private readonly onLost: (value: Value, doubt: number) => void,
  ) {
    this.all = values.all;
    this.levels = Array.from({ length: maxDoubt + 1 }, () => new Level());
  }

  cell(): Cell {
    return this.cells.create();
  }

  /** One that has room for any number of values. */
  pool(): Cell {
    const cell = this.cell();
    this.unbounded.add(cell);
    return cell;
  }

  valueAt(cell: Cell, at: number): Value {
    return this.all[this.cells.idAt(cell, at)] as Value;
  }

  valuesOf(cell: Cell): Value[] {
    return Array.from({ length: this.cells.count(cell) }, (_, at) => this.valueAt(cell, at));
  }

  /** The one value of a constant. */
  constantOf(cell: Cell | undefined): Value | undefined {
    return cell !== undefined && isFixed(cell) ? this.all[-cell] : undefined;
  }

  private level(doubt: number): Level | undefined {
    if (doubt < this.lowest) this.lowest = doubt;
    return doubt <= this.maxDoubt ? this.levels[doubt] : undefined;
  }

  put(cell: Cell, value: Value, doubt: number): void {
    if (!isFixed(cell)) this.move(cell, value.id, doubt);
  }

  private move(cell: Cell, id: number, doubt: number): void {
    if (doubt > this.maxDoubt) return;
    const { cells } = this;
    const count = cells.count(cell);
    const at = cells.placeOf(cell, id);
    if (at < count && cells.doubtAt(cell, at) <= doubt) return;
    // With nobody to tell and nothing surer to wait for, it need not queue.
    if (doubt <= this.lowest && count < MOST_CONSTANTS && !cells.lastReader(cell)) cells.hold(cell, at, id, doubt);
    else {
      const { moves } = this.level(doubt) as Level;
      moves.push(cell);
      moves.push(id);
    }
  }

  private listen(cell: Cell, reader: Reader): void {
    if (!isFixed(cell)) this.cells.addReader(cell, -this.readers.push(reader), 0);
  }

  read(cell: Cell, reader: Reader): void {
    const { cells } = this;
    this.listen(cell, reader);
    for (let i = 0; i < cells.count(cell); i++) reader.receive(this.valueAt(cell, i), cells.doubtAt(cell, i));
  }

  /** What is in `from` is in `to`, no more surely than `floor`. */
  connect(from: Cell, to: Cell, floor: number, notNull = false): void {
    const { cells } = this;
    if (from === to || isFixed(to)) return;
    const detail = 2 * floor + Number(notNull);
    if (!isFixed(from)) cells.addReader(from, to, detail);
    for (let i = 0; i < cells.count(from); i++) this.pass(to, detail, cells.idAt(from, i), cells.doubtAt(from, i));
  }

  private pass(to: Cell, detail: number, id: number, doubt: number): void {
    if (!(detail & 1) || (id !== NULL.id && id !== UNSET.id)) this.move(to, id, Math.max(doubt, detail >> 1));
  }

  /** Hands `use` each combination of the values of one or two cells, at the doubt of its least sure one. */
  combine(cells: readonly Cell[], floor: number, use: Use): void {
    const [first, second] = cells as [Cell, Cell | undefined];
    this.read(first, new Combining(this, floor, use, second, true));
    if (second) this.listen(second, new Combining(this, floor, use, first, false));
  }

  schedule<T>(doubt: number, task: Task<T>, subject?: T, detail = 0): void {
    this.level(doubt)?.tasks.add(task, subject, detail);
  }

  /** Runs `task` in its turn, unless `key` already has a turn at least as early. */
  offer<K>(best: Best<K>, key: K, doubt: number, task: () => void): void {
    if (!this.improves(best, key, doubt)) return;
    best.set(key, doubt);
    this.schedule(doubt, () => {
      if (best.get(key) === doubt) task();
    });
  }

  improves<K>(best: Pick<Best<K>, 'get'>, key: K, doubt: number): boolean {
    return doubt <= this.maxDoubt && doubt < (best.get(key) ?? NEVER);
  }

  /** Runs `task` once the values that are at least this sure have stopped moving. Its `detail` is this doubt. */
  decide<T>(doubt: number, task: Task<T>, subject: T): void {
    this.level(Math.min(doubt, this.maxDoubt))?.decisions.add(task, subject, doubt);
  }

  /** Runs `task` when nothing else is left: for code that waits for a value which never came. */
  atLast<T>(doubt: number, task: Task<T>, subject?: T): void {
    this.levels[doubt]?.fallbacks.add(task, subject, 0);
  }

  drain(): void {
    do {
      while (this.lowest <= this.maxDoubt) if (!this.step(this.lowest)) this.lowest++;
    } while (this.fallBack());
  }

  private fallBack(): boolean {
    for (let doubt = 0; doubt <= this.maxDoubt; doubt++) {
      const { fallbacks } = this.levels[doubt] as Level;
      if (fallbacks.isEmpty) continue;
      fallbacks.runNext(doubt);
      return true;
    }
    return false;
  }

  private step(doubt: number): boolean {
    const { moves, tasks, decisions } = this.levels[doubt] as Level;
    if (!moves.isEmpty) this.add(moves.take() as Cell, moves.take(), doubt);
    else if (!tasks.isEmpty) tasks.runNext(doubt);
    else if (!decisions.isEmpty) decisions.runNext(doubt);
    else return false;
    return true;
  }

  private add(cell: Cell, offered: number, doubt: number): void {
    const { cells, all } = this;
    const count = cells.count(cell);
    let id = offered;
    let at = cells.placeOf(cell, id);
    const instead = at === count && count >= MOST_CONSTANTS ? standIn(count, all[id] as Value).id : id;
    if (instead !== id && !this.unbounded.has(cell)) {
      this.onLost(all[id] as Value, doubt);
      id = instead;
      at = cells.placeOf(cell, id);
    }
    if (at < count && cells.doubtAt(cell, at) <= doubt) return;
    cells.hold(cell, at, id, doubt);
    const last = cells.lastReader(cell);
    for (
      let reader = last && cells.readerAfter(last);
      reader;
      reader = reader === last ? 0 : cells.readerAfter(reader)
    ) {
      const target = cells.targetOf(reader);
      if (target > 0) this.pass(target as Cell, cells.detailOf(reader), id, doubt);
      else (this.readers[~target] as Reader).receive(all[id] as Value, doubt);
    }
  }
}
