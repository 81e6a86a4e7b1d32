import { appended, NONE } from '../files/collections.js';
import { BodyWriter } from './body-writer.js';
import { type ClassFile, type Code, type FileMember, TAG } from './class-file.js';
import { type Block, blocksOf } from './flow-graph.js';
import { type Domain, type Frame, FrameMachine } from './frame-machine.js';
import { type MethodBody, OF_STEP, STEP, type Step } from './method-body.js';
import { constantIndex, isConditional, isGoto, isSwitch, nextInstruction, OP, storedLocal } from './opcodes.js';

const writer = new BodyWriter();
/** Cut from a list of numbers, so that V8 sees the same kind of array as in every other list of inputs. */
const NO_INPUTS: readonly Step[] = [0].slice(1);

function isBuilder(className: string): boolean {
  return className === 'java/lang/StringBuilder' || className === 'java/lang/StringBuffer';
}

function opOf(input: Step): number {
  return writer.field(input, OF_STEP.op);
}

function original(input: Step): Step {
  return input && opOf(input) === STEP.notNull ? writer.firstInput(input) : input;
}

/** A variable, or below 0 a place on the stack. */
function slotOf({ locals, stack }: Frame, place: number): Step {
  const slots = place < 0 ? stack : locals;
  const at = place < 0 ? ~place : place;
  return at < slots.length ? (slots[at] as Step) : 0;
}

/** Reads one method after another. */
class BodyReader implements Domain {
  private readonly machine = new FrameMachine(this);
  private file = undefined as unknown as ClassFile;
  private code = undefined as unknown as Code;
  /** By block: the frame at its end, and for a handler the frame in which its range starts. */
  private exits: Frame[] = NONE;
  private handled: Frame[] = NONE;
  /** Merges whose inputs from the end of a loop are still to come. */
  private open: { merge: Step; block: Block; place: number }[] = NONE;
  /** By builder: what was added to it. */
  private parts: Map<Step, Step[]> | undefined = undefined;
  /** The last write of a field in this block, unless a call has come since. */
  private stored: { index: number; receiver: Step; value: Step } | undefined = undefined;
  private block = undefined as unknown as Block;
  private pc = 0;

  read(method: FileMember, code: Code): MethodBody {
    const blocks = blocksOf(method.file, code);
    this.file = method.file;
    this.code = code;
    this.parts = undefined;
    this.block = blocks[0] as Block;
    this.pc = 0;
    writer.start();
    this.machine.start(method, code);
    if (blocks.length === 1 && this.block.previous.length === 0 && code.handlers.length === 0) {
      this.block.firstMerge = writer.size;
      this.readSteps(this.block);
    } else this.readBlocks(blocks);
    return writer.finish(this.file, blocks, code.handlers.length > 0);
  }

  private readSteps(block: Block): void {
    const { bytes } = this.code;
    this.stored = undefined;
    block.firstStep = writer.size;
    for (; this.pc <= block.last; this.pc = nextInstruction(bytes, this.pc)) this.execute(bytes[this.pc] as number);
    block.endStep = writer.size;
  }

  private readBlocks(blocks: Block[]): void {
    const { machine } = this;
    this.exits = new Array(blocks.length);
    this.handled = new Array(blocks.length);
    this.open = NONE;
    let changing: Set<number> | undefined;
    let current = machine.frame();
    const parameterSlots = current.locals.length;
    for (const block of blocks) {
      this.block = block;
      this.pc = block.start;
      if (block.startsLoop) changing ??= changingLocals(this.code.bytes, parameterSlots);
      block.firstMerge = writer.size;
      const frame = this.arrive(block, current, block.startsLoop ? changing : undefined);
      for (const each of block.handlers) this.handled[each.block.index] ??= { locals: frame.locals, stack: [0] };
      machine.restore(frame);
      this.readSteps(block);
      current = machine.frame();
      this.exits[block.index] = current;
    }
    for (const { merge, block, place } of this.open) {
      block.previous.forEach(({ index }, i) => {
        if (index >= block.index) writer.setInput(merge, i, original(slotOf(this.exits[index] as Frame, place)));
      });
    }
  }

  /** The frame that a block hands to one of its successors, with what a null test tells on that side. */
  private frameFrom(from: Block, to: Block): Frame | undefined {
    const frame = from.index < to.index ? this.exits[from.index] : undefined;
    const op = this.code.bytes[from.last];
    if (!frame || (op !== OP.ifnull && op !== OP.ifnonnull) || from.next[op === OP.ifnull ? 1 : 0] === to) return frame;
    const tested = writer.firstInput(from.endStep - 1);
    if (!tested || opOf(tested) === STEP.notNull) return frame;
    const known = this.value(STEP.notNull, [tested]);
    const refine = (slots: Step[]): Step[] => slots.map((slot) => (slot === tested ? known : slot));
    return { locals: refine(frame.locals), stack: refine(frame.stack) };
  }

  /** `current` is the frame after the block that was read last. */
  private arrive(block: Block, current: Frame, changing: Set<number> | undefined): Frame {
    const { previous } = block;
    const unreached = this.handled[block.index] ?? current;
    if (previous.length < 2 && !changing) return (previous[0] && this.frameFrom(previous[0], block)) ?? unreached;
    const frames = previous.map((from) => this.frameFrom(from, block));
    const first = frames.find(Boolean) ?? unreached;
    // A loop that starts the method has no block before it to merge with.
    const isAtStart = first === current && !frames.includes(first);
    const merged = (place: number): Step =>
      isAtStart && changing?.has(place) ? 0 : this.merged(frames, first, place, changing);
    return { locals: first.locals.map((_, i) => merged(i)), stack: first.stack.map((_, i) => merged(~i)) };
  }

  private merged(frames: (Frame | undefined)[], first: Frame, place: number, changing?: Set<number>): Step {
    const one = slotOf(first, place);
    if (!changing?.has(place)) {
      let isSame = true;
      let isSameButTested = true;
      for (const frame of frames) {
        const other = frame ? slotOf(frame, place) : one;
        isSame &&= other === one;
        isSameButTested &&= other === one || original(other) === original(one);
      }
      if (isSameButTested) return isSame ? one : original(one);
    }
    const inputs: Step[] = [];
    for (const frame of frames) inputs.push(frame ? slotOf(frame, place) : 0);
    const merge = this.value(STEP.merge, inputs);
    if (changing) this.open = appended(this.open, { merge, block: this.block, place });
    return merge;
  }

  private value(op: number, inputs: readonly Step[] = NO_INPUTS, operand = 0): Step {
    return writer.add(op, this.pc, this.block.index, operand, inputs);
  }

  private emit(op: number, inputs: readonly Step[] = NO_INPUTS, operand = 0): Step {
    // Whoever is handed a builder may add to it.
    if (this.parts) for (const input of inputs) this.parts.get(input)?.push(0);
    return this.value(op, inputs, operand);
  }

  private text(text: string): Step {
    return this.value(STEP.text, NO_INPUTS, writer.addText(text));
  }

  private take(slots: number): Step[] {
    const taken = slots === 1 ? [0] : slots === 2 ? [0, 0] : [0, 0, 0];
    for (let i = slots - 1; i >= 0; i--) taken[i] = this.machine.pop();
    return taken;
  }

  private takeLong(): Step {
    this.machine.pop();
    return this.machine.pop();
  }

  private giveLong(value: Step): void {
    this.machine.push(value);
    this.machine.push(0);
  }

  private execute(op: number): void {
    const { machine } = this;
    if (isConditional(op)) this.emit(op, this.take(op >= OP.ifIcmpeq && op <= OP.ifAcmpne ? 2 : 1));
    else if (isSwitch(op) || op === OP.ireturn) this.emit(op, this.take(1));
    else if (op === OP.lreturn) this.emit(op, [this.takeLong()]);
    else if (op === OP.aconstNull) machine.push(this.value(STEP.null));
    else if (op === OP.lconst0 || op === OP.lconst1) this.giveLong(this.integer(op - OP.lconst0));
    else if (op === OP.ldc2W) this.giveLong(this.constant(this.index));
    else if (op === OP.i2l) machine.push(0);
    else if (op === OP.l2i) machine.pop();
    else if (op === OP.lcmp) {
      const right = this.takeLong();
      machine.push(this.emit(op, [this.takeLong(), right]));
    } else if (op === OP.instanceof) machine.push(this.emit(op, this.take(1), this.index));
    else if (op === OP.arraylength) machine.push(this.emit(op, this.take(1)));
    else if (op === OP.aaload || op === OP.iaload) machine.push(this.emit(op, this.take(2)));
    else if (op === OP.iastore) this.emit(op, this.take(3));
    else if (!isGoto(op) && op !== OP.jsr && op !== OP.jsrW) machine.execute(op, this.pc);
  }

  private get op(): number {
    return this.code.bytes[this.pc] as number;
  }

  private get index(): number {
    return constantIndex(this.code.bytes, this.pc);
  }

  /** Jumps and arrays do not come to the machine, so it asks for none of these three. */
  merge(): Step {
    return 0;
  }

  arrayLoad(): Step {
    return 0;
  }

  caught(): Step {
    return 0;
  }

  parameter(position: number): Step {
    return this.value(STEP.parameter, NO_INPUTS, position);
  }

  integer(value: number): Step {
    return this.value(STEP.integer, NO_INPUTS, value);
  }

  constant(index: number): Step {
    const { file } = this;
    const tag = file.tagOf(index);
    if (tag === TAG.class) return this.emit(OP.ldc, NO_INPUTS, index);
    // Checked now, so that reading the text later cannot fail.
    if (tag === TAG.string) file.constantAt(file.u2(file.constantAt(index)), TAG.utf8);
    if (tag === TAG.string || tag === TAG.long) return this.value(STEP.pooled, NO_INPUTS, index);
    return tag === TAG.integer ? this.integer(file.integer(index)) : 0;
  }

  create(index: number): Step {
    if (!isBuilder(this.file.className(index))) return this.emit(OP.new, NO_INPUTS, index);
    const builder = this.value(STEP.builder);
    this.parts ??= new Map();
    this.parts.set(builder, []);
    return builder;
  }

  newArray(index: number): Step {
    return this.emit(OP.anewarray, NO_INPUTS, index);
  }

  cast(value: Step, index: number): Step {
    return this.emit(this.op, [value], index);
  }

  arrayStore(array: Step, position: Step, value: Step): void {
    this.emit(OP.aastore, [array, position, value]);
  }

  getField(index: number, receiver: Step): Step {
    const { stored } = this;
    if (stored?.index === index && stored.receiver === receiver && (receiver || this.op === OP.getstatic))
      return stored.value;
    this.file.checkMemberRef(index);
    return this.emit(this.op, NO_INPUTS, index);
  }

  putField(index: number, receiver: Step, value: Step): void {
    this.stored = { index, receiver, value };
    this.file.checkMemberRef(index);
    this.emit(this.op, [value], index);
  }

  leave(op: number, value: Step): void {
    if (op === OP.areturn) this.emit(op, [value]);
  }

  invoke(op: number, index: number, args: readonly Step[]): Step {
    if (op === OP.invokedynamic) return this.invokeDynamic(index, args);
    this.stored = undefined;
    this.file.checkMemberRef(index);
    const builder = args.length > 0 ? (args[0] as Step) : 0;
    const parts = this.parts?.get(builder);
    const ref = parts && this.file.memberRef(index);
    if (!parts || !ref || !isBuilder(ref.owner)) return this.emit(op, args, index);
    const part = args[1] ?? 0;
    if (ref.name === 'toString') return this.emit(STEP.concat, [...parts]);
    const isAppend = ref.name === 'append' || (ref.name === '<init>' && ref.descriptor.includes('L'));
    if (ref.name === '<init>' && !isAppend) return builder;
    // What is appended after a branch may or may not be there.
    const isSure = isAppend && args.length === 2 && writer.field(builder, OF_STEP.block) === this.block.index;
    const isChar = ref.descriptor.startsWith('(C)') && opOf(part) === STEP.integer;
    const text = isChar ? this.text(String.fromCharCode(writer.field(part, OF_STEP.operand))) : part;
    parts.push(isSure ? text : 0);
    return ref.descriptor.includes(')Ljava/lang/StringB') ? builder : this.value(STEP.ofBuilder);
  }

  private invokeDynamic(index: number, args: readonly Step[]): Step {
    const { name, arguments: constants } = this.file.callSite(index);
    const [recipe] = constants;
    if (name !== 'makeConcatWithConstants' || recipe === undefined) return this.emit(OP.invokedynamic, args, index);
    // In a recipe, 1 stands for the next argument and 2 for a constant that holds one of these marks.
    const parts = this.file
      .textOf(recipe)
      .replaceAll('\u0002', '')
      .split('\u0001')
      .flatMap((text, i) => [...(i > 0 ? [args[i - 1] ?? 0] : []), ...(text ? [this.text(text)] : [])]);
    return this.emit(STEP.concat, parts);
  }
}

/** The variables that are written more than once, so that a loop may change them. */
function changingLocals(bytes: Buffer, parameterSlots: number): Set<number> {
  const [written, changing] = [new Set<number>(), new Set<number>()];
  for (let pc = 0; pc < bytes.length; pc = nextInstruction(bytes, pc)) {
    const local = storedLocal(bytes, pc);
    if (local >= 0) (local < parameterSlots || written.has(local) ? changing : written).add(local);
  }
  return changing;
}

const reader = new BodyReader();

/** Undefined for a method with no code. */
export function bodyOf(method: FileMember): MethodBody | undefined {
  if (!method.body) {
    const code = method.code();
    method.body = code && reader.read(method, code);
  }
  return method.body as MethodBody | undefined;
}
