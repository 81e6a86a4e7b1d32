import { NONE } from '../files/collections.js';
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

/** A slot holds undefined when nothing is known of it. A long or double takes two. */
export type Slot<V> = V | undefined;

export interface Frame<V> {
  locals: Slot<V>[];
  stack: Slot<V>[];
}

/** What an analysis makes of values. Everything but `merge` may be left out. An `index` is a constant's. */
export interface Domain<V> {
  merge(a: V, b: V): Slot<V>;
  /** Position 0 is `this` for an instance method. */
  parameter?(position: number): Slot<V>;
  constant?(index: number): Slot<V>;
  integer?(value: number): Slot<V>;
  create?(index: number): Slot<V>;
  newArray?(index: number): Slot<V>;
  cast?(value: Slot<V>, index: number): Slot<V>;
  arrayLoad?(array: Slot<V>): Slot<V>;
  arrayStore?(array: Slot<V>, position: Slot<V>, value: Slot<V>): void;
  getField?(index: number, receiver: Slot<V>): Slot<V>;
  putField?(index: number, receiver: Slot<V>, value: Slot<V>): void;
  /** `args` has one value for each parameter, after the receiver's if there is one. */
  invoke?(op: number, index: number, args: Slot<V>[], pc: number): Slot<V>;
  invokeDynamic?(index: number, args: Slot<V>[]): Slot<V>;
  /** `areturn` and `athrow`. */
  leave?(op: number, value: Slot<V>): void;
  caught?(handler: Handler): Slot<V>;
  /** By offset, the frames that the class file states. They replace what flows in, after `flowsInto` has seen both. */
  stated?: (Frame<V> | undefined)[];
  flowsInto?(actual: Frame<V>, stated: Frame<V>): void;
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
const POPS = Int8Array.from(EFFECTS, (effect) => (effect === '--' ? -1 : Number(effect[0])));
const PUSHES = Int8Array.from(EFFECTS, (effect) => Number(effect[1]));
/** Slots of the five kinds of load and store: int, long, float, double, reference. */
const KIND_SLOTS = [1, 2, 1, 2, 1];
/** Read and used up before a domain is asked anything. */
const signature = new Signature();

/**
 * Runs a method's instructions once, in order, over abstract values. What comes round a loop is ignored, so inside a
 * loop the values are those of its first pass.
 */
export class FrameMachine<V> {
  locals: Slot<V>[] = [];
  stack: Slot<V>[] = [];
  private live = true;
  private storedReference = false;
  private arriving: Map<number, Frame<V>> | undefined = undefined;

  constructor(
    private readonly method: FileMember,
    private readonly code: Code,
    private readonly domain: Domain<V>,
  ) {}

  loadParameters(): void {
    const { method, domain, locals } = this;
    const { count, slots } = signature.read(method.file, method.descriptorIndex);
    const first = method.access & ACC.static ? 0 : 1;
    if (first) locals.push(domain.parameter?.(0));
    for (let i = 0; i < count; i++) {
      locals.push(domain.parameter?.(first + i));
      if (slots[i] === 2) locals.push(undefined);
    }
  }

  run(): void {
    const { bytes, handlers } = this.code;
    this.loadParameters();
    const { stated } = this.domain;
    for (let pc = 0; pc < bytes.length; pc = nextInstruction(bytes, pc)) {
      const isStated = stated !== undefined && stated[pc] !== undefined;
      if (isStated || !this.live || this.arriving) this.arrive(pc);
      // A handler's stated frame must fit the locals at every instruction that it covers.
      const changed = isStated || (stated !== undefined && this.storedReference);
      for (let i = 0; i < handlers.length; i++) {
        const handler = handlers[i] as Handler;
        const { start, end, target } = handler;
        if (start === pc || (changed && start < pc && pc < end)) this.flow(pc, target, [this.domain.caught?.(handler)]);
      }
      this.storedReference = false;
      this.execute(bytes[pc] as number, pc);
    }
  }

  private merged(a: Slot<V>[], b: Slot<V>[]): Slot<V>[] {
    return a.map((value, i) => {
      const other = b[i];
      return value === other
        ? value
        : value === undefined || other === undefined
          ? undefined
          : this.domain.merge(value, other);
    });
  }

  private flow(from: number, target: number, stack: Slot<V>[] = this.stack): void {
    const stated = this.domain.stated?.[target];
    if (stated) {
      this.domain.flowsInto?.({ locals: this.locals, stack }, stated);
    } else if (target >= from) {
      this.arriving ??= new Map();
      const known = this.arriving.get(target) ?? { locals: this.locals, stack };
      this.arriving.set(target, {
        locals: this.merged(known.locals, this.locals),
        stack: this.merged(known.stack, stack),
      });
    }
  }

  private arrive(pc: number): void {
    const stated = this.domain.stated?.[pc];
    if (this.live && (stated || this.arriving?.has(pc))) this.flow(pc, pc);
    const frame = stated ?? this.arriving?.get(pc);
    if (frame) {
      this.locals = frame.locals.slice();
      this.stack = frame.stack.slice();
    } else if (!this.live) this.stack = [];
    this.live = true;
  }

  private pop(slots = 1): Slot<V> {
    if (slots === 2) this.stack.pop();
    return this.stack.pop();
  }

  private push(value: Slot<V>, slots = 1): void {
    if (slots > 0) this.stack.push(value);
    if (slots === 2) this.stack.push(undefined);
  }

  private invoke(op: number, index: number, pc: number): void {
    const { domain } = this;
    const { file } = this.method;
    const { count, slots, resultSlots } = signature.read(file, file.descriptorIndexOf(index));
    const first = op === OP.invokestatic || op === OP.invokedynamic ? 0 : 1;
    const args = first + count === 0 ? NONE : new Array<Slot<V>>(first + count);
    for (let i = count - 1; i >= 0; i--) args[first + i] = this.pop(slots[i]);
    if (first) args[0] = this.pop();
    const result = op === OP.invokedynamic ? domain.invokeDynamic?.(index, args) : domain.invoke?.(op, index, args, pc);
    this.push(result, resultSlots);
  }

  private moveLocal(isLoad: boolean, kind: number, index: number): void {
    const slots = KIND_SLOTS[kind] as number;
    if (isLoad) {
      this.push(this.locals[index], slots);
    } else {
      this.locals[index] = this.pop(slots);
      this.storedReference = this.locals[index] !== undefined;
      if (slots === 2) this.locals[index + 1] = undefined;
    }
  }

  /** One instruction, for a caller that follows the jumps itself. */
  execute(op: number, pc: number): void {
    const { bytes } = this.code;
    const pops = POPS[op] ?? 0;
    if (pops >= 0) {
      for (let i = pops; i > 0; i--) this.stack.pop();
      for (let i = PUSHES[op] ?? 0; i > 0; i--) this.stack.push(undefined);
      if (op >= OP.ifeq) this.branch(op, pc);
    } else if (op >= OP.iload0 && op <= OP.aload3) this.moveLocal(true, (op - OP.iload0) >> 2, (op - OP.iload0) & 3);
    else if (op >= OP.istore0 && op <= OP.astore3) this.moveLocal(false, (op - OP.istore0) >> 2, (op - OP.istore0) & 3);
    else if (op === OP.wide) this.indexedLocal(bytes[pc + 1] ?? 0, u2At(bytes, pc + 2));
    else if (!this.indexedLocal(op, bytes[pc + 1] ?? 0)) this.operate(op, pc);
  }

  private indexedLocal(op: number, index: number): boolean {
    if (op >= OP.iload && op <= OP.aload) this.moveLocal(true, op - OP.iload, index);
    else if (op >= OP.istore && op <= OP.astore) this.moveLocal(false, op - OP.istore, index);
    else if (op === OP.iinc) this.locals[index] = undefined;
    else return false;
    return true;
  }

  private branch(op: number, pc: number): void {
    const { bytes } = this.code;
    if (isConditional(op) || isGoto(op)) this.flow(pc, jumpTarget(bytes, pc));
    else if (op === OP.jsr || op === OP.jsrW) this.flow(pc, jumpTarget(bytes, pc), [...this.stack, undefined]);
    else if (isSwitch(op)) for (const target of switchTargets(bytes, pc)) this.flow(pc, target);
    if (isGoto(op) || isSwitch(op) || isReturn(op) || op === OP.ret) this.live = false;
  }

  private operate(op: number, pc: number): void {
    const { domain, stack } = this;
    const { bytes } = this.code;
    const index = constantIndex(bytes, pc);
    if (op <= OP.sipush) {
      this.push(domain.integer?.(op <= OP.iconst5 ? op - OP.iconstM1 - 1 : op === OP.bipush ? index >> 8 : index));
    } else if (op <= OP.ldcW) this.push(domain.constant?.(index));
    else if (op === OP.aaload) {
      this.pop();
      const array = this.pop();
      this.push(domain.arrayLoad?.(array));
    } else if (op === OP.aastore) {
      const value = this.pop();
      const position = this.pop();
      const array = this.pop();
      domain.arrayStore?.(array, position, value);
    } else if (op === OP.dup) stack.push(stack[stack.length - 1]);
    else if (op <= OP.dup2X2) {
      // dup_x1, dup_x2, dup2, dup2_x1, dup2_x2
      const copied = stack.slice(op - OP.dup < 3 ? -1 : -2);
      stack.splice(Math.max(0, stack.length - copied.length - ((op - OP.dup) % 3)), 0, ...copied);
    } else if (op === OP.swap) stack.push(stack.pop(), stack.pop());
    else if (op === OP.areturn || op === OP.athrow) {
      const value = this.pop();
      domain.leave?.(op, value);
      this.live = false;
    } else if (op <= OP.putfield) this.accessField(op, index);
    else if (op <= OP.invokedynamic) this.invoke(op, index, pc);
    else if (op === OP.new) this.push(domain.create?.(index));
    else if (op === OP.anewarray) {
      this.pop();
      this.push(domain.newArray?.(index));
    } else {
      // checkcast, or multianewarray after its dimensions
      const value =
        op === OP.checkcast ? this.pop() : void stack.splice(Math.max(0, stack.length - (bytes[pc + 3] ?? 0)));
      this.push(domain.cast?.(value, index));
    }
  }

  private accessField(op: number, index: number): void {
    const { file } = this.method;
    const slots = signature.read(file, file.descriptorIndexOf(index)).resultSlots;
    const isPut = op === OP.putstatic || op === OP.putfield;
    const value = isPut ? this.pop(slots) : undefined;
    const receiver = op >= OP.getfield ? this.pop() : undefined;
    if (isPut) this.domain.putField?.(index, receiver, value);
    else this.push(this.domain.getField?.(index, receiver), slots);
  }
}
