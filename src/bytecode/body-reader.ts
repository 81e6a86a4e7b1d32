import { NONE } from '../files/collections.js';
import { BodyWriter } from './body-writer.js';
import { type ClassFile, type Code, type FileMember, TAG } from './class-file.js';
import { type Block, blocksOf } from './flow-graph.js';
import { type Domain, type Frame, FrameMachine, type Slot } from './frame-machine.js';
import { type MethodBody, OF_STEP, STEP, type Step } from './method-body.js';
import { constantIndex, isConditional, isGoto, isSwitch, nextInstruction, OP, storedLocal } from './opcodes.js';

type Input = Slot<Step>;

const writer = new BodyWriter();

function isBuilder(className: string): boolean {
  return className === 'java/lang/StringBuilder' || className === 'java/lang/StringBuffer';
}

function opOf(input: Input): number {
  return writer.field(input, OF_STEP.op);
}

function original(input: Input): Input {
  return input && opOf(input) === STEP.notNull ? writer.firstInput(input) : input;
}

/** A variable, or below 0 a place on the stack. */
function slotOf({ locals, stack }: Frame<Step>, place: number): Input {
  return place < 0 ? stack[~place] : locals[place];
}

class BodyReader implements Domain<Step> {
  private readonly machine: FrameMachine<Step>;
  private readonly file: ClassFile;
  private readonly blocks: Block[];
  /** By block: the frame at its end, and for a handler the frame in which its range starts. */
  private readonly exits: Frame<Step>[] = [];
  private readonly handled: Frame<Step>[] = [];
  /** Merges whose inputs from the end of a loop are still to come. */
  private readonly open: { merge: Step; block: Block; place: number }[] = [];
  /** By builder: what was added to it. */
  private parts: Map<Input, Input[]> | undefined = undefined;
  /** The last write of a field in this block, unless a call has come since. */
  private stored: { index: number; receiver: Input; value: Input } | undefined = undefined;
  private block: Block;
  private pc = 0;

  constructor(
    method: FileMember,
    private readonly code: Code,
  ) {
    this.file = method.file;
    this.blocks = blocksOf(this.file, code);
    this.block = this.blocks[0] as Block;
    this.machine = new FrameMachine(method, code, this);
  }

  read(): MethodBody {
    const { machine, blocks } = this;
    const { bytes, handlers } = this.code;
    writer.start();
    machine.loadParameters();
    let changing: Set<number> | undefined;
    const parameterSlots = machine.locals.length;
    for (const block of blocks) {
      this.block = block;
      this.pc = block.start;
      this.stored = undefined;
      const isLoop = block.previous.some(({ index }) => index >= block.index);
      if (isLoop) changing ??= changingLocals(bytes, parameterSlots);
      block.firstMerge = writer.size;
      if (blocks.length > 1 || isLoop) this.arrive(block, isLoop ? changing : undefined);
      for (const each of block.handlers)
        this.handled[each.block.index] ??= { locals: [...machine.locals], stack: [undefined] };
      block.firstStep = writer.size;
      for (; this.pc <= block.last; this.pc = nextInstruction(bytes, this.pc)) this.execute(bytes[this.pc] as number);
      block.endStep = writer.size;
      this.exits[block.index] = { locals: machine.locals, stack: machine.stack };
    }
    for (const { merge, block, place } of this.open) {
      block.previous.forEach(({ index }, i) => {
        if (index >= block.index) writer.setInput(merge, i, original(slotOf(this.exits[index] as Frame<Step>, place)));
      });
    }
    return writer.finish(this.file, blocks, handlers.length > 0);
  }

  /** The frame that a block hands to one of its successors, with what a null test tells on that side. */
  private frameFrom(from: Block, to: Block): Frame<Step> | undefined {
    const frame = from.index < to.index ? this.exits[from.index] : undefined;
    const op = this.code.bytes[from.last];
    if (!frame || (op !== OP.ifnull && op !== OP.ifnonnull) || from.next[op === OP.ifnull ? 1 : 0] === to) return frame;
    const tested = writer.firstInput(from.endStep - 1);
    if (!tested || opOf(tested) === STEP.notNull) return frame;
    const known = this.value(STEP.notNull, [tested]);
    const refine = (slots: Input[]): Input[] => slots.map((slot) => (slot === tested ? known : slot));
    return { locals: refine(frame.locals), stack: refine(frame.stack) };
  }

  private arrive(block: Block, changing: Set<number> | undefined): void {
    const { machine } = this;
    const frames = block.previous.map((from) => this.frameFrom(from, block));
    const first = frames.find(Boolean) ?? this.handled[block.index] ?? machine;
    const [locals, stack] = [first.locals.slice(), first.stack.slice()];
    if (frames.length > 1 || changing) {
      for (let i = 0; i < locals.length; i++) if (i in locals) locals[i] = this.merged(frames, first, i, changing);
      for (let i = 0; i < stack.length; i++) stack[i] = this.merged(frames, first, ~i, changing);
    }
    machine.locals = locals;
    machine.stack = stack;
  }

  private merged(frames: Slot<Frame<Step>>[], first: Frame<Step>, place: number, changing?: Set<number>): Input {
    const one = slotOf(first, place);
    if (!changing?.has(place)) {
      let [isSame, isSameButTested] = [true, true];
      for (const frame of frames) {
        const other = frame ? slotOf(frame, place) : one;
        isSame &&= other === one;
        isSameButTested &&= other === one || original(other) === original(one);
      }
      if (isSameButTested) return isSame ? one : original(one);
    }
    // A loop that starts the method has no block before it to merge with.
    else if (first === this.machine) return undefined;
    const merge = this.value(
      STEP.merge,
      frames.map((frame) => frame && slotOf(frame, place)),
    );
    if (changing) this.open.push({ merge, block: this.block, place });
    return merge;
  }

  private value(op: number, inputs: Input[] = NONE, operand = 0): Step {
    return writer.add(op, this.pc, this.block.index, operand, inputs);
  }

  private emit(op: number, inputs: Input[] = NONE, operand = 0): Step {
    // Whoever is handed a builder may add to it.
    if (this.parts) for (const input of inputs) this.parts.get(input)?.push(undefined);
    return this.value(op, inputs, operand);
  }

  private text(text: string): Step {
    return this.value(STEP.text, NONE, writer.addText(text));
  }

  private take(slots: number): Input[] {
    const { stack } = this.machine;
    const taken = new Array<Input>(slots);
    for (let i = slots - 1; i >= 0; i--) taken[i] = stack.pop();
    return taken;
  }

  private execute(op: number): void {
    const { stack } = this.machine;
    if (isConditional(op)) this.emit(op, this.take(op >= OP.ifIcmpeq && op <= OP.ifAcmpne ? 2 : 1));
    else if (isSwitch(op) || op === OP.ireturn) this.emit(op, this.take(1));
    else if (op === OP.lreturn) this.emit(op, this.take(2).slice(0, 1));
    else if (op === OP.aconstNull) stack.push(this.value(STEP.null));
    else if (op === OP.lconst0 || op === OP.lconst1) stack.push(this.integer(op - OP.lconst0), undefined);
    else if (op === OP.ldc2W) stack.push(this.constant(this.index), undefined);
    else if (op === OP.i2l) stack.push(undefined);
    else if (op === OP.l2i) stack.pop();
    else if (op === OP.lcmp) {
      const [left, , right] = this.take(4);
      stack.push(this.emit(op, [left, right]));
    } else if (op === OP.instanceof) stack.push(this.emit(op, this.take(1), this.index));
    else if (op === OP.arraylength) stack.push(this.emit(op, this.take(1)));
    else if (op === OP.aaload || op === OP.iaload) stack.push(this.emit(op, this.take(2)));
    else if (op === OP.iastore) this.emit(op, this.take(3));
    else if (!isGoto(op) && op !== OP.jsr && op !== OP.jsrW) this.machine.execute(op, this.pc);
  }

  private get op(): number {
    return this.code.bytes[this.pc] as number;
  }

  private get index(): number {
    return constantIndex(this.code.bytes, this.pc);
  }

  merge(): Input {
    return undefined;
  }

  parameter(position: number): Step {
    return this.value(STEP.parameter, NONE, position);
  }

  integer(value: number): Step {
    return this.value(STEP.integer, NONE, value);
  }

  constant(index: number): Input {
    const { file } = this;
    const tag = file.tagOf(index);
    if (tag === TAG.class) return this.emit(OP.ldc, NONE, index);
    // Checked now, so that reading the text later cannot fail.
    if (tag === TAG.string) file.constantAt(file.u2(file.constantAt(index)), TAG.utf8);
    if (tag === TAG.string || tag === TAG.long) return this.value(STEP.pooled, NONE, index);
    return tag === TAG.integer ? this.integer(file.integer(index)) : undefined;
  }

  create(index: number): Step {
    if (!isBuilder(this.file.className(index))) return this.emit(OP.new, NONE, index);
    const builder = this.value(STEP.builder);
    this.parts ??= new Map();
    this.parts.set(builder, []);
    return builder;
  }

  newArray(index: number): Step {
    return this.emit(OP.anewarray, NONE, index);
  }

  cast(value: Input, index: number): Step {
    return this.emit(this.op, [value], index);
  }

  arrayStore(array: Input, position: Input, value: Input): void {
    this.emit(OP.aastore, [array, position, value]);
  }

  getField(index: number, receiver: Input): Input {
    const { stored } = this;
    if (stored?.index === index && stored.receiver === receiver && (receiver || this.op === OP.getstatic))
      return stored.value;
    this.file.checkMemberRef(index);
    return this.emit(this.op, NONE, index);
  }

  putField(index: number, receiver: Input, value: Input): void {
    this.stored = { index, receiver, value };
    this.file.checkMemberRef(index);
    this.emit(this.op, [value], index);
  }

  leave(op: number, value: Input): void {
    if (op === OP.areturn) this.emit(op, [value]);
  }

  invoke(op: number, index: number, args: Input[]): Input {
    this.stored = undefined;
    this.file.checkMemberRef(index);
    const builder = args[0];
    const parts = this.parts?.get(builder);
    const ref = parts && this.file.memberRef(index);
    if (!parts || !ref || !isBuilder(ref.owner)) return this.emit(op, args, index);
    const part = args[1];
    if (ref.name === 'toString') return this.emit(STEP.concat, [...parts]);
    const isAppend = ref.name === 'append' || (ref.name === '<init>' && ref.descriptor.includes('L'));
    if (ref.name === '<init>' && !isAppend) return builder;
    // What is appended after a branch may or may not be there.
    const isSure = isAppend && args.length === 2 && writer.field(builder, OF_STEP.block) === this.block.index;
    const isChar = ref.descriptor.startsWith('(C)') && opOf(part) === STEP.integer;
    const text = isChar ? this.text(String.fromCharCode(writer.field(part, OF_STEP.operand))) : part;
    parts.push(isSure ? text : undefined);
    return ref.descriptor.includes(')Ljava/lang/StringB') ? builder : this.value(STEP.ofBuilder);
  }

  invokeDynamic(index: number, args: Input[]): Step {
    const { name, arguments: constants } = this.file.callSite(index);
    const [recipe] = constants;
    if (name !== 'makeConcatWithConstants' || recipe === undefined) return this.emit(OP.invokedynamic, args, index);
    // In a recipe, 1 stands for the next argument and 2 for a constant that holds one of these marks.
    const parts = this.file
      .textOf(recipe)
      .replaceAll('\u0002', '')
      .split('\u0001')
      .flatMap((text, i) => [...(i > 0 ? [args[i - 1]] : []), ...(text ? [this.text(text)] : [])]);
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

/** Undefined for a method with no code. */
export function bodyOf(method: FileMember): MethodBody | undefined {
  if (!method.body) {
    const code = method.code();
    method.body = code && new BodyReader(method, code).read();
  }
  return method.body as MethodBody | undefined;
}
