import type { Code, FileMember, Handler } from './class-file.js';
import { ACC } from './class-shape.js';
import {
  constantIndex,
  isConditional,
  isGoto,
  isReturn,
  isSwitch,
  jumpTarget,
  nextInstruction,
  OP,
  switchTargets,
  u2At,
} from './opcodes.js';
import { Signature } from './signature.js';

/** A value, by the number that a domain gives it; 0 when nothing is known of it. A long or double takes two slots. */
export type Slot = number;

export interface Frame {
  locals: Slot[];
  stack: Slot[];
}

/** What an analysis makes of values. An `index` is a constant's. */
export interface Domain {
  merge(a: Slot, b: Slot): Slot;
  /** Position 0 is `this` for an instance method. */
  parameter(position: number): Slot;
  constant(index: number): Slot;
  integer(value: number): Slot;
  create(index: number): Slot;
  newArray(index: number): Slot;
  cast(value: Slot, index: number): Slot;
  arrayLoad(array: Slot): Slot;
  arrayStore(array: Slot, position: Slot, value: Slot): void;
  getField(index: number, receiver: Slot): Slot;
  putField(index: number, receiver: Slot, value: Slot): void;
  /** `args` has one value for each parameter, after the receiver's if there is one. It is written over afterwards. */
  invoke(op: number, index: number, args: readonly Slot[], pc: number): Slot;
  /** `areturn` and `athrow`. */
  leave(op: number, value: Slot): void;
  caught(handler: Handler): Slot;
}

/** The frames that a class file states, by offset. They replace what flows in, after `check` has seen both. */
export interface StatedFrames {
  frames: ReadonlyMap<number, Frame>;
  check(actual: Slot, stated: Slot): void;
}

/** Slots popped and pushed, as two digits, by the instructions that move no reference; `--` for the others. */
const EFFECTS = [
  '00 01 -- -- -- -- -- -- -- 02 02 01 01 01 02 02 -- -- -- -- 02', // nop to ldc2_w
  '-- '.repeat(25).trim(), // loads
  '21 22 21 22 -- 21 21 21', // array loads
  '-- '.repeat(25).trim(), // stores
  '30 40 30 40 -- 30 30 30 10 20 -- -- -- -- -- -- --', // array stores, pop to swap
  '21 42 21 42 '.repeat(5).trim(), // add, sub, mul, div, rem
  '11 22 11 22 21 32 21 32 21 32 21 42 21 42 21 42 --', // neg, shifts, logic, iinc
  '12 11 12 21 21 22 11 12 12 21 22 21 11 11 11 41 21 21 41 41', // conversions, comparisons
  '10 10 10 10 10 10 20 20 20 20 20 20 20 20 00 00 00 10 10', // jumps, switches
  '10 20 10 20 -- 00 -- -- -- -- -- -- -- -- -- -- 11 -- 11 -- -- 11 10 10 -- -- 10 10 00 00', // returns to jsr_w
]
  .join(' ')
  .split(' ');
const byOpcode = (digit: number): Int8Array =>
  Int8Array.from({ length: 256 }, (_, op) => (EFFECTS[op] === '--' ? -1 : Number(EFFECTS[op]?.[digit] ?? 0)));
const [POPS, PUSHES] = [byOpcode(0), byOpcode(1)];
/** Slots of the five kinds of load and store: int, long, float, double, reference. */
const KIND_SLOTS = [1, 2, 1, 2, 1];
/** Read and used up before a domain is asked anything. */
const signature = new Signature();

/**
 * Runs a method's instructions once, in order, over abstract values. What comes round a loop is ignored, so inside a
 * loop the values are those of its first pass. One machine serves method after method, and its arrays only grow.
 */
export class FrameMachine {
  private readonly locals: Slot[] = [0];
  private readonly stack: Slot[] = [0];
  private width = 0;
  private height = 0;
  /** By their length. */
  private readonly argumentLists: Slot[][] = [[]];
  private method = undefined as unknown as FileMember;
  private code = undefined as unknown as Code;
  private live = true;
  private storedReference = false;
  private arriving: Map<number, Frame> | undefined = undefined;
  private stated: StatedFrames | undefined = undefined;

  constructor(private readonly domain: Domain) {}

  /** Makes the frame in which a method starts. */
  start(method: FileMember, code: Code): void {
    const { domain } = this;
    this.method = method;
    this.code = code;
    this.width = 0;
    this.height = 0;
    this.live = true;
    this.storedReference = false;
    this.arriving = undefined;
    const { count, slots } = signature.read(method.file, method.descriptorIndex);
    const first = method.access & ACC.static ? 0 : 1;
    if (first) this.setLocal(0, domain.parameter(0));
    for (let i = 0; i < count; i++) {
      this.setLocal(this.width, domain.parameter(first + i));
      if (slots[i] === 2) this.setLocal(this.width, 0);
    }
  }

  run(method: FileMember, code: Code, stated?: StatedFrames): void {
    const { bytes, handlers } = code;
    this.start(method, code);
    this.stated = stated;
    const statedOffsets = stated?.frames.keys();
    let nextStated = statedOffsets?.next().value ?? bytes.length;
    for (let pc = 0; pc < bytes.length; pc = nextInstruction(bytes, pc)) {
      const isStated = nextStated === pc;
      while (nextStated <= pc) nextStated = statedOffsets?.next().value ?? bytes.length;
      if (isStated || !this.live || this.arriving) this.arrive(pc);
      // A handler's stated frame must fit the locals at every instruction that it covers.
      const changed = isStated || (stated !== undefined && this.storedReference);
      for (let i = 0; i < handlers.length; i++) {
        const handler = handlers[i] as Handler;
        const { start, end, target } = handler;
        if (start === pc || (changed && start < pc && pc < end))
          this.flow(pc, target, [this.domain.caught(handler)], 1);
      }
      this.storedReference = false;
      this.execute(bytes[pc] as number, pc);
    }
  }

  /** A copy. */
  frame(): Frame {
    return { locals: this.locals.slice(0, this.width), stack: this.stack.slice(0, this.height) };
  }

  restore({ locals, stack }: Frame): void {
    this.width = 0;
    this.height = 0;
    for (let i = 0; i < locals.length; i++) this.setLocal(i, locals[i] as Slot);
    for (let i = 0; i < stack.length; i++) this.push(stack[i] as Slot);
  }

  push(value: Slot): void {
    this.stack[this.height++] = value;
  }

  pop(): Slot {
    return this.height > 0 ? (this.stack[--this.height] as Slot) : 0;
  }

  private pushSlots(value: Slot, slots: number): void {
    if (slots > 0) this.push(value);
    if (slots === 2) this.push(0);
  }

  private popSlots(slots: number): Slot {
    if (slots === 2) this.pop();
    return this.pop();
  }

  private setLocal(index: number, value: Slot): void {
    while (this.width <= index) this.locals[this.width++] = 0;
    this.locals[index] = value;
  }

  private merged(known: Slot[], values: Slot[], length: number): Slot[] {
    return known.map((value, i) => {
      const other = i < length ? (values[i] as Slot) : 0;
      return value === other ? value : value && other && this.domain.merge(value, other);
    });
  }

  private flow(from: number, target: number, stack: Slot[], height: number): void {
    const { locals, width, stated } = this;
    const frame = stated?.frames.get(target);
    if (stated && frame) {
      for (let i = 0; i < frame.locals.length && i < width; i++)
        stated.check(locals[i] as Slot, frame.locals[i] as Slot);
      for (let i = 0; i < frame.stack.length && i < height; i++) stated.check(stack[i] as Slot, frame.stack[i] as Slot);
    } else if (target >= from) {
      this.arriving ??= new Map();
      const known = this.arriving.get(target) ?? { locals: locals.slice(0, width), stack: stack.slice(0, height) };
      this.arriving.set(target, {
        locals: this.merged(known.locals, locals, width),
        stack: this.merged(known.stack, stack, height),
      });
    }
  }

  private jump(from: number, target: number): void {
    this.flow(from, target, this.stack, this.height);
  }

  private arrive(pc: number): void {
    const stated = this.stated?.frames.get(pc);
    if (this.live && (stated || this.arriving?.has(pc))) this.jump(pc, pc);
    const frame = stated ?? this.arriving?.get(pc);
    if (frame) this.restore(frame);
    else if (!this.live) this.height = 0;
    this.live = true;
  }

  private invoke(op: number, index: number, pc: number): void {
    const { argumentLists } = this;
    const { file } = this.method;
    const { count, slots, resultSlots } = signature.read(file, file.descriptorIndexOf(index));
    const first = op === OP.invokestatic || op === OP.invokedynamic ? 0 : 1;
    while (argumentLists.length <= first + count) argumentLists.push([...(argumentLists.at(-1) as Slot[]), 0]);
    const args = argumentLists[first + count] as Slot[];
    for (let i = count - 1; i >= 0; i--) args[first + i] = this.popSlots(slots[i] as number);
    if (first) args[0] = this.pop();
    this.pushSlots(this.domain.invoke(op, index, args, pc), resultSlots);
  }

  private moveLocal(isLoad: boolean, kind: number, index: number): void {
    const slots = KIND_SLOTS[kind] as number;
    if (isLoad) {
      this.pushSlots(index < this.width ? (this.locals[index] as Slot) : 0, slots);
    } else {
      const value = this.popSlots(slots);
      this.setLocal(index, value);
      this.storedReference = value !== 0;
      if (slots === 2) this.setLocal(index + 1, 0);
    }
  }

  /** One instruction, for a caller that follows the jumps itself. */
  execute(op: number, pc: number): void {
    const { bytes } = this.code;
    const pops = POPS[op] as number;
    if (pops >= 0) {
      this.height = Math.max(0, this.height - pops);
      for (let i = PUSHES[op] as number; i > 0; i--) this.push(0);
      if (op >= OP.ifeq) this.branch(op, pc);
    } else if (op >= OP.iload0 && op <= OP.aload3) this.moveLocal(true, (op - OP.iload0) >> 2, (op - OP.iload0) & 3);
    else if (op >= OP.istore0 && op <= OP.astore3) this.moveLocal(false, (op - OP.istore0) >> 2, (op - OP.istore0) & 3);
    else if (op >= OP.invokevirtual && op <= OP.invokedynamic) this.invoke(op, u2At(bytes, pc + 1), pc);
    else if (op >= OP.getstatic && op <= OP.putfield) this.accessField(op, u2At(bytes, pc + 1));
    else if (op >= OP.dup && op <= OP.swap) this.shuffle(op);
    else if (op === OP.wide) this.indexedLocal(bytes[pc + 1] ?? 0, u2At(bytes, pc + 2));
    else if (!this.indexedLocal(op, u2At(bytes, pc) & 0xff)) this.operate(op, pc);
  }

  private indexedLocal(op: number, index: number): boolean {
    if (op >= OP.iload && op <= OP.aload) this.moveLocal(true, op - OP.iload, index);
    else if (op >= OP.istore && op <= OP.astore) this.moveLocal(false, op - OP.istore, index);
    else if (op === OP.iinc) this.setLocal(index, 0);
    else return false;
    return true;
  }

  private branch(op: number, pc: number): void {
    const { bytes } = this.code;
    if (isConditional(op) || isGoto(op)) this.jump(pc, jumpTarget(bytes, pc));
    else if (op === OP.jsr || op === OP.jsrW) {
      this.push(0);
      this.jump(pc, jumpTarget(bytes, pc));
      this.pop();
    } else if (isSwitch(op)) for (const target of switchTargets(bytes, pc)) this.jump(pc, target);
    if (isGoto(op) || isSwitch(op) || isReturn(op) || op === OP.ret) this.live = false;
  }

  /** dup, dup_x1, dup_x2, dup2, dup2_x1, dup2_x2 and swap. */
  private shuffle(op: number): void {
    const { stack } = this;
    const copied = op - OP.dup < 3 || op === OP.swap ? 1 : 2;
    const passed = op === OP.swap ? 1 : (op - OP.dup) % 3;
    const top = this.height;
    const bottom = top - copied - passed;
    if (bottom < 0) return;
    for (let i = 0; i < copied; i++) this.push(stack[top - copied + i] as Slot);
    for (let i = top - 1; i >= bottom + copied; i--) stack[i] = stack[i - copied] as Slot;
    for (let i = 0; i < copied; i++) stack[bottom + i] = stack[top + i] as Slot;
    if (op === OP.swap) this.pop();
  }

  private operate(op: number, pc: number): void {
    const { domain } = this;
    const { bytes } = this.code;
    if (op <= OP.iconst5) this.push(domain.integer(op - OP.iconstM1 - 1));
    else if (op <= OP.sipush) this.push(domain.integer(u2At(bytes, pc + 1) >> (op === OP.bipush ? 8 : 0)));
    else if (op <= OP.ldcW) this.push(domain.constant(constantIndex(bytes, pc)));
    else if (op === OP.aaload) this.push(domain.arrayLoad(this.popSlots(2)));
    else if (op === OP.aastore) {
      const value = this.pop();
      const position = this.pop();
      domain.arrayStore(this.pop(), position, value);
    } else if (op === OP.areturn || op === OP.athrow) {
      domain.leave(op, this.pop());
      this.live = false;
    } else if (op === OP.new) this.push(domain.create(u2At(bytes, pc + 1)));
    else if (op === OP.anewarray) {
      this.pop();
      this.push(domain.newArray(u2At(bytes, pc + 1)));
    } else if (op === OP.checkcast) this.push(domain.cast(this.pop(), u2At(bytes, pc + 1)));
    else {
      // multianewarray, after its dimensions
      this.height = Math.max(0, this.height - (bytes[pc + 3] ?? 0));
      this.push(domain.cast(0, u2At(bytes, pc + 1)));
    }
  }

  private accessField(op: number, index: number): void {
    const { file } = this.method;
    const slots = signature.read(file, file.descriptorIndexOf(index)).resultSlots;
    const isPut = op === OP.putstatic || op === OP.putfield;
    const value = isPut ? this.popSlots(slots) : 0;
    const receiver = op >= OP.getfield ? this.pop() : 0;
    if (isPut) this.domain.putField(index, receiver, value);
    else this.pushSlots(this.domain.getField(index, receiver), slots);
  }
}
