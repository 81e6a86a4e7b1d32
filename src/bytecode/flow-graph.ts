import type { ClassFile, Code, Handler } from './class-file.js';
import {
  isConditional,
  isGoto,
  isReturn,
  isSwitch,
  jumpTarget,
  nextInstruction,
  OP,
  switchTargets,
} from './opcodes.js';

const NONE: never[] = [];

/** Instructions that run together, unless one throws. */
export class Block {
  /** Its place in the order of `blocksOf`; -1 for dead code. */
  index = -1;
  /** The offset of its last instruction. */
  last = 0;
  /** After a condition: where it fails, then where it holds. After a switch: the default, then each case. */
  next: Block[] = NONE;
  previous: Block[] = [];
  /** The handlers whose range starts here. */
  handlers: { handler: Handler; block: Block }[] = NONE;
  /** The first block that every way on from here comes to, where ways that end in a throw do not count. */
  join: Block | undefined;
  /** Every way on from here ends in a throw. */
  onlyThrows = false;

  constructor(readonly start: number) {}
}

function endsBlock(op: number): boolean {
  return (op >= OP.ifeq && op <= OP.return) || op === OP.athrow || op >= OP.ifnull;
}

function targetsOf(bytes: Buffer, pc: number, after: number): number[] {
  const op = bytes[pc] as number;
  if (isConditional(op) || op === OP.jsr || op === OP.jsrW) return [after, jumpTarget(bytes, pc)];
  if (isGoto(op)) return [jumpTarget(bytes, pc)];
  if (isSwitch(op)) return switchTargets(bytes, pc);
  return isReturn(op) || op === OP.athrow || op === OP.ret ? NONE : [after];
}

/** Depth first, without recursion: a method may have thousands of blocks. */
function postorder(start: Block, edgesOf: (block: Block) => Block[], seen: Set<Block>, into: Block[]): void {
  const path = [{ block: start, edges: edgesOf(start), done: 0 }];
  seen.add(start);
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const block = top.edges[top.done++];
    if (!block) {
      into.push(top.block);
      path.pop();
    } else if (!seen.has(block)) {
      seen.add(block);
      path.push({ block, edges: edgesOf(block), done: 0 });
    }
  }
}

/** Post-dominators, by the method of Cooper, Harvey and Kennedy. An endless loop is taken to end at its last block. */
function findJoins(blocks: Block[]): void {
  const live = blocks.filter(({ onlyThrows }) => !onlyThrows);
  const [order, seen, exits] = [[] as Block[], new Set<Block>(), new Set<Block>()];
  for (const block of [...live.filter(({ next }) => next.length === 0), ...live.toReversed()]) {
    if (seen.has(block)) continue;
    exits.add(block);
    postorder(block, ({ previous }) => previous, seen, order);
  }
  const end = order.length;
  const rank = new Int32Array(blocks.length).fill(-1);
  for (let i = 0; i < end; i++) rank[(order[i] as Block).index] = i;
  const joins = new Int32Array(end + 1).fill(-1);
  joins[end] = end;
  for (let changed = true; changed; ) {
    changed = false;
    for (let i = end - 1; i >= 0; i--) {
      const block = order[i] as Block;
      let join = exits.has(block) ? end : -1;
      for (const next of block.next) {
        let other = rank[next.index] as number;
        if (other < 0 || joins[other] === -1) continue;
        if (join === -1) join = other;
        while (other !== join) {
          if (other < join) other = joins[other] as number;
          else join = joins[join] as number;
        }
      }
      changed ||= joins[i] !== join;
      joins[i] = join;
    }
  }
  for (let i = 0; i < end; i++) (order[i] as Block).join = order[joins[i] as number];
}

function split(file: ClassFile, { bytes, handlers }: Code): Block {
  const starts = new Map<number, Block>();
  const blockAt = (pc: number): Block => {
    if (pc < 0 || pc >= bytes.length) throw file.damaged('its code runs out of the method');
    const block = starts.get(pc) ?? new Block(pc);
    starts.set(pc, block);
    return block;
  };
  const entry = blockAt(0);
  for (const handler of handlers) {
    const start = blockAt(handler.start);
    start.handlers = [...start.handlers, { handler, block: blockAt(handler.target) }];
  }
  for (let pc = 0; pc < bytes.length; pc = nextInstruction(bytes, pc)) {
    if (endsBlock(bytes[pc] as number)) targetsOf(bytes, pc, nextInstruction(bytes, pc)).forEach(blockAt);
  }
  let open: Block | undefined;
  for (let pc = 0, after = 0; pc < bytes.length; pc = after) {
    after = nextInstruction(bytes, pc);
    open ??= starts.get(pc);
    if (!open || !(endsBlock(bytes[pc] as number) || starts.has(after) || after >= bytes.length)) continue;
    open.last = pc;
    open.next = targetsOf(bytes, pc, after).map(blockAt);
    open = undefined;
  }
  return entry;
}

/** A method's live blocks. Each comes after those that lead to it, but for the ends of loops. */
export function blocksOf(file: ClassFile, code: Code): Block[] {
  const blocks: Block[] = [];
  const edgesOf = ({ next, handlers }: Block): Block[] =>
    handlers.length > 0 ? [...handlers.map(({ block }) => block), ...next] : next;
  postorder(split(file, code), edgesOf, new Set(), blocks);
  for (const block of blocks) {
    if (block.last < block.start) throw file.damaged('its code jumps into the middle of an instruction');
    const { next } = block;
    block.onlyThrows = next.length > 0 ? next.every((each) => each.onlyThrows) : code.bytes[block.last] === OP.athrow;
  }
  blocks.reverse().forEach((block, index) => {
    block.index = index;
    for (const next of block.next) if (next.previous.at(-1) !== block) next.previous.push(block);
  });
  if (blocks.some(({ next }) => next.length > 1)) findJoins(blocks);
  return blocks;
}

/** The blocks that every call runs, unless it throws. */
export function sureBlocks([entry]: readonly Block[]): Block[] {
  const sure = new Set<Block>();
  for (let block = entry; block && !sure.has(block); block = block.next.length === 1 ? block.next[0] : block.join)
    sure.add(block);
  return [...sure];
}

/** Tells the offsets of the instructions in those blocks. */
export function sureOffsets(file: ClassFile, code: Code): (pc: number) => boolean {
  const blocks = sureBlocks(blocksOf(file, code));
  return (pc) => blocks.some(({ start, last }) => start <= pc && pc <= last);
}
