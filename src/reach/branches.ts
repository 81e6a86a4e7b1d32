import type { Code } from '../bytecode/class-file.js';
import type { Block } from '../bytecode/flow-graph.js';
import type { MethodBody, Step } from '../bytecode/method-body.js';
import { isSwitch, OP, switchKeys } from '../bytecode/opcodes.js';
import { appended, NONE } from '../files/collections.js';
import { type Cell, type Cells, cellOf } from './cells.js';
import { HOLE } from './constants.js';
import { doubtOf, givenSomeValue, NEVER, narrowed, sizeWord } from './doubt.js';
import type { Reader } from './flow.js';
import { Pairs } from './pairs.js';
import type { Site } from './site.js';
import { FALSE, isNull, NULL, numberIn, type Origin, UNKNOWN, type Value } from './values.js';
import type { Walker } from './walker.js';

/** A value that is this much less sure than another still competes with it. */
const CONTEST = 2;
/** A field's first value waits so long for the code that writes the field. */
const WAIT_FOR_WRITE = 3;

/** Whether two values are the same object, or with `byContent` equal; undefined when that is not known. */
export function areSame(a: Value, b: Value, byContent = false): boolean | undefined {
  if (a.kind === 'unknown' || b.kind === 'unknown') return undefined;
  if (isNull(a) || isNull(b)) return isNull(a) && isNull(b);
  if (a.kind === 'some' || b.kind === 'some' || a.kind === 'collection' || b.kind === 'collection') return undefined;
  if (a.kind === 'text' && b.kind === 'text')
    return a.text.includes(HOLE) || b.text.includes(HOLE) ? undefined : a.text === b.text;
  if (a.kind !== 'object' || b.kind !== 'object') return a === b;
  if (a.constant && b.constant) return a === b;
  return a.type !== b.type && !byContent ? false : undefined;
}

function holds(op: number, a: Value, b: Value): boolean | undefined {
  if (op === OP.ifnull || op === OP.ifnonnull)
    return a.kind === 'unknown' ? undefined : isNull(a) === (op === OP.ifnull);
  if (op === OP.ifAcmpeq || op === OP.ifAcmpne) {
    const same = areSame(a, b);
    return same === undefined ? undefined : same === (op === OP.ifAcmpeq);
  }
  const [left, right] = [numberIn(a), numberIn(b)];
  if (left === undefined || right === undefined) return undefined;
  // eq, ne, lt, ge, gt, le: each odd one denies the one before it.
  const test = (op - OP.ifeq) % 6;
  return (test < 2 ? left === right : test < 4 ? left < right : left > right) === (test % 2 === 0);
}

/** What it means that a step goes on to its successor number `side`. */
function outcomeOf(body: MethodBody, step: Step, side: number): string {
  const op = body.op(step);
  if (isSwitch(op)) return side === 0 ? 'default' : narrowed('case', sizeWord(body.block(step).next.length - 1));
  const pick = (first: number, ifFirst: string, otherwise: string): string =>
    (op === first) === (side === 1) ? ifFirst : otherwise;
  if (op === OP.ifnull || op === OP.ifnonnull) return pick(OP.ifnull, 'null', 'notNull');
  if (op === OP.ifAcmpeq || op === OP.ifAcmpne) return pick(OP.ifAcmpeq, 'same', 'other');
  if (op === OP.ifIcmpeq || op === OP.ifIcmpeq + 1) return pick(OP.ifIcmpeq, 'equal', 'unequal');
  if (op > OP.ifne) return 'order';
  const tested = body.input(step);
  const ref = body.ref(tested);
  const isNumber = ref ? !ref.descriptor.endsWith('Z') : !tested || body.op(tested) === OP.lcmp;
  return isNumber ? pick(OP.ifeq, 'equal', 'unequal') : pick(OP.ifeq, 'false', 'true');
}

/** Whether the value is read from a field that this method also writes, as one that fills a cache does. */
function isAlsoWritten(body: MethodBody, tested: Step): boolean {
  const field = body.ref(tested);
  for (let step = 1; step < body.size && field; step++)
    if ((body.op(step) === OP.putfield || body.op(step) === OP.putstatic) && body.ref(step) === field) return true;
  return false;
}

function shapeOf(from: Block, to: Block): string | undefined {
  if (to.onlyThrows && !from.onlyThrows) return 'throws';
  return from.startsLoop && to.start === from.last + 3 ? 'loop' : undefined;
}

/** The number of the successor that two values lead to; undefined when that is not known. */
function sideOf(op: number, keys: number[] | undefined, a: Value, b: Value): number | undefined {
  if (keys) {
    const number = numberIn(a);
    return number === undefined ? undefined : keys.indexOf(number) + 1;
  }
  const isTaken = holds(op, a, b);
  return isTaken === undefined ? undefined : Number(isTaken);
}

function without(sides: number[], side: number): number[] {
  return sides.filter((each) => each !== side);
}

function isOnlyWayOn({ next }: Block, to: Block): boolean {
  for (const other of next) if (other !== to && !other.onlyThrows) return false;
  return !to.onlyThrows;
}

function leastIn(cells: Cells, cell: Cell): number {
  let least = NEVER;
  for (let i = cells.count(cell) - 1; i >= 0; i--) least = Math.min(least, cells.doubtAt(cell, i));
  return least;
}

/** Where the values of a condition lead. */
class Votes {
  /** By successor: the doubt of the surest known value that leads there. */
  readonly sides: number[];
  /** The successors for which that is the value of a field that nothing has written. */
  unsetSides: number[] = NONE;
  /** The origins of the unknown values, and the doubt of the surest of each. */
  readonly origins = new Pairs<Origin>();
  leastUnknown = NEVER;
  /** The kind of the known values. The walk misses a number or a write far more often than an object or a text. */
  basis = '';

  constructor(sides: number) {
    this.sides = sides === 2 ? [NEVER, NEVER] : Array.from({ length: sides }, () => NEVER);
  }

  known(side: number, doubt: number, isUnset: boolean): void {
    if (doubt >= (this.sides[side] as number)) return;
    this.sides[side] = doubt;
    if (this.unsetSides.length > 0) this.unsetSides = without(this.unsetSides, side);
    if (isUnset) this.unsetSides = appended(this.unsetSides, side);
  }

  unknown(origin: Origin, doubt: number): void {
    const { origins } = this;
    const at = origins.indexOf(origin);
    if (at === -1) origins.add(origin, doubt);
    else origins.setDoubt(at, Math.min(doubt, origins.doubtAt(at)));
    this.leastUnknown = Math.min(this.leastUnknown, doubt);
  }

  /** Whether a value about as sure as those of a side leads elsewhere, or may. */
  isContested(side: number, { next }: Block): boolean {
    const most = (this.sides[side] as number) + CONTEST;
    for (let other = 0; other < next.length; other++)
      if (next[other] !== next[side] && (this.sides[other] as number) <= most) return true;
    return this.leastUnknown <= most;
  }
}

export interface BranchContext {
  readonly walk: Walker;
  readonly body: MethodBody;
  readonly code: Code;
  /** Whether the block has been reached more surely since, and has another Branch by now. */
  isStale(block: Block, doubt: number): boolean;
  follow(from: Block, to: Block, doubt: number): void;
}

/** A condition or a switch in reached code. Known values decide it, and only the rest is weighed. */
export class Branch implements Reader {
  private scheduled = NEVER;
  private readonly block: Block;
  private readonly op: number;
  private readonly followed: number[];

  constructor(
    private readonly context: BranchContext,
    private readonly step: Step,
    private readonly site: Site,
    private readonly operands: Cell[],
  ) {
    this.block = context.body.block(step);
    this.op = context.body.op(step);
    this.followed = this.block.next.map(() => NEVER);
  }

  start(): void {
    const { flow } = this.context.walk;
    for (const cell of this.operands) flow.read(cell, this);
    if (this.isWaiting()) flow.atLast(this.site.doubt, Branch.fallBack, this);
  }

  private static fallBack(branch: Branch): void {
    if (branch.isWaiting()) branch.decide(true);
  }

  private isWaiting(): boolean {
    for (const cell of this.operands) if (this.context.walk.flow.cells.count(cell) === 0) return true;
    return false;
  }

  receive(value: Value, doubt: number): void {
    const turn = Math.max(doubt, this.site.doubt) + (value.kind === 'unset' ? WAIT_FOR_WRITE : 0);
    if (turn >= this.scheduled) return;
    this.scheduled = turn;
    this.context.walk.flow.decide(turn, Branch.takeTurn, this);
  }

  private static takeTurn(branch: Branch, turn: number): void {
    if (branch.scheduled !== turn) return;
    branch.scheduled = NEVER;
    branch.decide(false);
  }

  private operand(index: number, withoutValues: boolean): Cell {
    const cell = index < this.operands.length ? (this.operands[index] as Cell) : undefined;
    if (!cell && index === 1) return cellOf(this.op >= OP.ifnull ? NULL : FALSE);
    return !cell || (withoutValues && this.context.walk.flow.cells.count(cell) === 0) ? cellOf(UNKNOWN.unseen) : cell;
  }

  private decide(withoutValues: boolean): void {
    const { context, step, site, block, op } = this;
    const { flow } = context.walk;
    const { cells } = flow;
    if (context.isStale(block, site.doubt)) return;
    const left = this.operand(0, withoutValues);
    const right = this.operand(1, withoutValues);
    if (cells.count(left) === 0 || cells.count(right) === 0) return;
    const least = Math.max(leastIn(cells, left), leastIn(cells, right));
    const keys = isSwitch(op) ? switchKeys(context.code.bytes, context.body.pc(step)) : undefined;
    const votes = new Votes(this.followed.length);
    votes.basis = cells.count(left) > 2 ? 'several' : flow.valueAt(left, cells.count(left) - 1).kind;
    for (let i = 0; i < cells.count(left); i++) {
      const a = flow.valueAt(left, i);
      for (let j = 0; j < cells.count(right); j++) {
        const b = flow.valueAt(right, j);
        const doubt = givenSomeValue(site.doubt, Math.max(cells.doubtAt(left, i), cells.doubtAt(right, j)), least);
        const side = sideOf(op, keys, a, b);
        if (side !== undefined) votes.known(side, doubt, a.kind === 'unset');
        else votes.unknown(a.kind === 'unknown' ? a.origin : b.kind === 'unknown' ? b.origin : 'computed', doubt);
      }
    }
    for (let side = 0; side < this.followed.length; side++) {
      const doubt = this.weighSide(side, votes);
      if (doubt >= (this.followed[side] as number)) continue;
      this.followed[side] = doubt;
      context.follow(block, block.next[side] as Block, doubt);
    }
  }

  private weigh(kind: string, doubt: number, to: Block): number {
    const { context, block, site } = this;
    // The block where both sides meet is reached anyway, but what it is handed from here depends on this side.
    const witness = doubt === site.doubt && to !== block.join ? site.method : undefined;
    return doubt + context.walk.weigh(narrowed('branch', kind), site, witness, to.start);
  }

  private weighSide(side: number, votes: Votes): number {
    const { context, step, site, block: from } = this;
    const to = from.next[side] as Block;
    if (isOnlyWayOn(from, to)) return site.doubt;
    const shape = shapeOf(from, to);
    const outcome = outcomeOf(context.body, step, side);
    const own = votes.sides[side] as number;
    // The known values may be incomplete, so a side that none of them takes is still followed.
    const isRuledOut = own === NEVER && votes.origins.size === 0;
    let best =
      shape === 'throws' || !isRuledOut
        ? site.doubt + doubtOf(shape === 'throws' ? 'branch throws' : 'branch against')
        : this.weigh(narrowed('against', votes.basis), site.doubt, to);
    if (own !== NEVER) {
      const ofValue = votes.unsetSides.length > 0 ? 'set' : outcome;
      const role = votes.unsetSides.includes(side)
        ? isAlsoWritten(context.body, context.body.input(step))
          ? 'unset lazy'
          : 'unset'
        : ofValue;
      const kind = shape === 'throws' ? shape : narrowed(votes.isContested(side, from) ? 'contested' : 'known', role);
      best = Math.min(best, this.weigh(kind, own, to));
    }
    for (let i = 0; i < votes.origins.size; i++) {
      const kind = shape ?? narrowed(outcome, votes.origins.keyAt(i));
      best = Math.min(best, this.weigh(kind, votes.origins.doubtAt(i), to));
    }
    return best;
  }
}
