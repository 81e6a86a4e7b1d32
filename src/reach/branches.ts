import type { Block } from '../bytecode/flow-graph.js';
import type { Input, Step } from '../bytecode/method-body.js';
import { isSwitch, OP, switchKeys } from '../bytecode/opcodes.js';
import { HOLE } from './constants.js';
import { doubtOf, givenSomeValue, sizeWord } from './doubt.js';
import type { Cell, Reader } from './flow.js';
import type { Site } from './site.js';
import { FALSE, isNull, NULL, numberIn, UNKNOWN, type Value } from './values.js';
import type { Walker } from './walker.js';

/** A value that is this much less sure than another still competes with it. */
const CONTEST = 2;
/** A field's first value waits so long for the code that writes the field. */
const WAIT_FOR_WRITE = 3;

/** Whether two values are the same object, or with `byContent` equal; undefined when that is not known. */
export function areSame(a: Value, b: Value, byContent = false): boolean | undefined {
  if (a.kind === 'unknown' || b.kind === 'unknown') return undefined;
  if (isNull(a) || isNull(b)) return isNull(a) && isNull(b);
  if (a.kind === 'some' || b.kind === 'some') return undefined;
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
function outcomeOf({ op, block, inputs: [tested] }: Step, side: number): string {
  if (isSwitch(op)) return side === 0 ? 'default' : `case ${sizeWord(block.next.length - 1)}`;
  const pick = (first: number, ifFirst: string, otherwise: string): string =>
    (op === first) === (side === 1) ? ifFirst : otherwise;
  if (op === OP.ifnull || op === OP.ifnonnull) return pick(OP.ifnull, 'null', 'notNull');
  if (op === OP.ifAcmpeq || op === OP.ifAcmpne) return pick(OP.ifAcmpeq, 'same', 'other');
  if (op === OP.ifIcmpeq || op === OP.ifIcmpeq + 1) return pick(OP.ifIcmpeq, 'equal', 'unequal');
  if (op > OP.ifne) return 'order';
  const isNumber = tested?.ref ? !tested.ref.descriptor.endsWith('Z') : !tested || tested.op === OP.lcmp;
  return isNumber ? pick(OP.ifeq, 'equal', 'unequal') : pick(OP.ifeq, 'false', 'true');
}

function shapeOf(from: Block, to: Block): string | undefined {
  if (to.onlyThrows && !from.onlyThrows) return 'throws';
  const isLoop = from.previous.some(({ index }) => index >= from.index);
  return isLoop && to.start === from.last + 3 ? 'loop' : undefined;
}

export interface BranchContext {
  walk: Walker;
  bytes: Buffer;
  /** Whether the block has been reached more surely since, and has another Branch by now. */
  isStale(block: Block, doubt: number): boolean;
  /** Whether the value is read from a field that this method also writes, as one that fills a cache does. */
  writes(tested: Input): boolean;
  follow(from: Block, to: Block, doubt: number): void;
}

/** A condition or a switch in reached code. Known values decide it, and only the rest is weighed. */
export class Branch implements Reader {
  private scheduled = Number.POSITIVE_INFINITY;
  private readonly followed: number[];

  constructor(
    private readonly context: BranchContext,
    private readonly step: Step,
    private readonly site: Site,
    private readonly operands: Cell[],
  ) {
    this.followed = step.block.next.map(() => Number.POSITIVE_INFINITY);
  }

  start(): void {
    const { flow } = this.context.walk;
    for (const cell of this.operands) flow.read(cell, this);
    if (this.operands.some(({ values }) => values.length === 0))
      flow.atLast(this.site.doubt, () => this.operands.some(({ values }) => values.length === 0) && this.decide(true));
  }

  receive(value: Value, doubt: number): void {
    const turn = Math.max(doubt, this.site.doubt) + (value.kind === 'unset' ? WAIT_FOR_WRITE : 0);
    if (turn >= this.scheduled) return;
    this.scheduled = turn;
    this.context.walk.flow.decide(turn, () => {
      if (this.scheduled !== turn) return;
      this.scheduled = Number.POSITIVE_INFINITY;
      this.decide(false);
    });
  }

  private decide(withoutValues: boolean): void {
    const { context, step, site } = this;
    if (context.isStale(step.block, site.doubt)) return;
    const unseen = { values: [UNKNOWN.unseen], doubts: [0] };
    const zero = { values: [step.op >= OP.ifnull ? NULL : FALSE], doubts: [0] };
    const [left = unseen, right = zero] = this.operands.map((cell) =>
      withoutValues && cell.values.length === 0 ? unseen : cell,
    );
    if (left.values.length === 0 || right.values.length === 0) return;
    const least = Math.max(Math.min(...left.doubts), Math.min(...right.doubts));
    const keys = isSwitch(step.op) ? switchKeys(context.bytes, step.pc) : undefined;
    /** By successor: the surest known value that leads there. By origin: the surest unknown one. */
    const known: { doubt: number; isUnset: boolean }[] = [];
    const unknown = new Map<string, number>();
    left.values.forEach((a, i) => {
      right.values.forEach((b, j) => {
        const doubt = givenSomeValue(site.doubt, Math.max(left.doubts[i] ?? 0, right.doubts[j] ?? 0), least);
        const number = keys && numberIn(a);
        const side = keys
          ? number === undefined
            ? Number.NaN
            : keys.indexOf(number) + 1
          : Number(holds(step.op, a, b));
        if (Number.isNaN(side)) {
          const origin = a.kind === 'unknown' ? a.origin : b.kind === 'unknown' ? b.origin : 'computed';
          unknown.set(origin, Math.min(doubt, unknown.get(origin) ?? doubt));
        } else if (doubt < (known[side]?.doubt ?? Number.POSITIVE_INFINITY))
          known[side] = { doubt, isUnset: a.kind === 'unset' };
      });
    });
    for (let side = 0; side < this.followed.length; side++) this.weighSide(side, known, unknown);
  }

  private weighSide(side: number, known: { doubt: number; isUnset: boolean }[], unknown: Map<string, number>): void {
    const { context, step, site } = this;
    const from = step.block;
    const to = from.next[side] as Block;
    // The block where both sides meet is reached anyway, but what it is handed from here depends on this side.
    const weigh = (kind: string, doubt: number): number =>
      doubt +
      context.walk.weigh(
        `branch ${kind}`,
        site,
        doubt === site.doubt && to !== from.join ? site.method : undefined,
        to.start,
      );
    const shape = shapeOf(from, to);
    const isOnlyWayOn = from.next.every((other) => other === to || other.onlyThrows) && !to.onlyThrows;
    const outcome = outcomeOf(step, side);
    const own = known[side];
    // The known values may be incomplete, so a side that none of them takes is still followed.
    const isRuledOut = !own && unknown.size === 0;
    const against = (): number => (isRuledOut ? weigh('against', site.doubt) : site.doubt + doubtOf('branch against'));
    let best = isOnlyWayOn ? site.doubt : shape === 'throws' ? site.doubt + doubtOf('branch throws') : against();
    if (own && !isOnlyWayOn) {
      const isClose = (doubt: number): boolean => doubt <= own.doubt + CONTEST;
      const isContested =
        known.some(({ doubt }, other) => from.next[other] !== to && isClose(doubt)) ||
        [...unknown.values()].some(isClose);
      const ofValue = known.some((other) => other !== own && other.isUnset) ? 'set' : outcome;
      const role = own.isUnset ? (context.writes(step.inputs[0]) ? 'unset lazy' : 'unset') : ofValue;
      const kind = isContested ? `contested ${role}` : `known ${role}`;
      best = Math.min(best, weigh(shape === 'throws' ? shape : kind, own.doubt));
    }
    for (const [origin, doubt] of isOnlyWayOn ? [] : unknown)
      best = Math.min(best, weigh(shape ?? `${outcome} ${origin}`, doubt));
    if (best >= (this.followed[side] as number)) return;
    this.followed[side] = best;
    context.follow(from, to, best);
  }
}
