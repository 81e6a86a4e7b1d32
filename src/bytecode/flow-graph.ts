import { appended, NONE } from '../files/collections.js';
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

/** Instructions that run together, unless one throws. */
export class Block {
  /** Its place in the order of `blocksOf`; -1 for dead code. */
  index = -1;
  /** The offset of its last instruction. */
  last = 0;
  /** After a condition: where it fails, then where it holds. After a switch: the default, then each case. */
  next: Block[] = NONE;
  previous: Block[] = NONE;
  /** The handlers whose range starts here. */
  handlers: { handler: Handler; block: Block }[] = NONE;
  /** The first block that every way on from here comes to, where ways that end in a throw do not count. */
  join: Block | undefined = undefined;
  /** Every way on from here ends in a throw. */
  onlyThrows = false;
  /** A later block, or this one, leads back here. */
  startsLoop = false;
  /** In a MethodBody: where the merges at its start begin, then its own steps, and where those end. */
  firstMerge = 0;
  firstStep = 0;
  endStep = 0;
  /** The last search that came to it. */
  seenBy = 0;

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

const SEARCH = { forward: 1, backward: 2 };

function edgesOf({ next, previous, handlers }: Block, search: number): Block[] {
  if (search === SEARCH.backward) return previous;
  return handlers.length > 0 ? [...handlers.map(({ block }) => block), ...next] : next;
}

/** Depth first, without recursion: a method may have thousands of blocks. */
function postorder(start: Block, search: number, into: Block[]): void {
  const path = [{ block: start, edges: edgesOf(start, search), done: 0 }];
  start.seenBy = search;
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const block = top.done < top.edges.length ? top.edges[top.done++] : undefined;
    if (!block) {
      into.push(top.block);
      path.pop();
    } else if (block.seenBy !== search) {
      block.seenBy = search;
      path.push({ block, edges: edgesOf(block, search), done: 0 });
    }
  }
}

/** Post-dominators, by the method of Cooper, Harvey and Kennedy. An endless loop is taken to end at its last block. */
function findJoins(blocks: Block[]): void {
  const order: Block[] = [];
  const isExit = new Array<boolean>(blocks.length).fill(false);
  const searchFrom = (block: Block): void => {
    if (block.onlyThrows || block.seenBy === SEARCH.backward) return;
    isExit[block.index] = true;
    postorder(block, SEARCH.backward, order);
  };
  for (const block of blocks) if (block.next.length === 0) searchFrom(block);
  for (let i = blocks.length - 1; i >= 0; i--) searchFrom(blocks[i] as Block);
  const end = order.length;
  const rank = new Array<number>(blocks.length).fill(-1);
  for (let i = 0; i < end; i++) rank[(order[i] as Block).index] = i;
  const joins = new Array<number>(end + 1).fill(-1);
  joins[end] = end;
  for (let changed = true; changed; ) {
    changed = false;
    for (let i = end - 1; i >= 0; i--) {
      const block = order[i] as Block;
      let join = isExit[block.index] ? end : -1;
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
  const starts = new Array<Block | undefined>(bytes.length + 1);
  const blockAt = (pc: number): Block => {
    if (pc < 0 || pc >= bytes.length) throw file.damaged('its code runs out of the method');
    starts[pc] ??= new Block(pc);
    return starts[pc];
  };
  const entry = blockAt(0);
  for (const handler of handlers) {
    const start = blockAt(handler.start);
    start.handlers = appended(start.handlers, { handler, block: blockAt(handler.target) });
  }
  for (let pc = 0; pc < bytes.length; pc = nextInstruction(bytes, pc)) {
    if (endsBlock(bytes[pc] as number)) targetsOf(bytes, pc, nextInstruction(bytes, pc)).forEach(blockAt);
  }
  let open: Block | undefined;
  for (let pc = 0, after = 0; pc < bytes.length; pc = after) {
    after = nextInstruction(bytes, pc);
    open ??= starts[pc];
    if (!open || !(endsBlock(bytes[pc] as number) || starts[after] || after >= bytes.length)) continue;
    open.last = pc;
    open.next = targetsOf(bytes, pc, after).map(blockAt);
    open = undefined;
  }
  return entry;
}

/** Most methods are one block. */
function onlyBlock({ bytes, handlers }: Code): Block | undefined {
  let pc = 0;
  while (pc < bytes.length && !endsBlock(bytes[pc] as number)) pc = nextInstruction(bytes, pc);
  if (handlers.length > 0 || pc !== bytes.length - 1 || !isReturn(bytes[pc] as number)) return undefined;
  const block = new Block(0);
  block.index = 0;
  block.last = pc;
  return block;
}

/** A method's live blocks. Each comes after those that lead to it, but for the ends of loops. */
export function blocksOf(file: ClassFile, code: Code): Block[] {
  const only = onlyBlock(code);
  if (only) return [only];
  const blocks: Block[] = [];
  postorder(split(file, code), SEARCH.forward, blocks);
  for (const block of blocks) {
    if (block.last < block.start) throw file.damaged('its code jumps into the middle of an instruction');
    const { next } = block;
    block.onlyThrows = next.length > 0 ? next.every((each) => each.onlyThrows) : code.bytes[block.last] === OP.athrow;
  }
  blocks.reverse().forEach((block, index) => {
    block.index = index;
    for (const next of block.next) {
      if (next.previous.at(-1) !== block) next.previous = appended(next.previous, block);
      next.startsLoop ||= next.index !== -1;
    }
  });
  if (blocks.some(({ next }) => next.length > 1)) findJoins(blocks);
  return blocks.slice();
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
