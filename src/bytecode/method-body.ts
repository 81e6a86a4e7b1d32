import { type ClassFile, type MemberRef, TAG } from './class-file.js';
import type { Block } from './flow-graph.js';
import { OP } from './opcodes.js';

/** Steps that are no instruction of their own. Their numbers lie beyond the JVM's. */
export const STEP = {
  /** Its inputs, joined as text. Those after this one are values, and do nothing. */
  concat: 256,
  /** The operand is its position, with `this` at 0. */
  parameter: 257,
  /** One input for each of the block's `previous`. */
  merge: 258,
  /** Its input, where a test has shown that it is not null. */
  notNull: 259,
  /** A StringBuilder that is being filled. */
  builder: 260,
  /** What such a builder tells of itself, such as its length. */
  ofBuilder: 261,
  /** This one and those after it are constants: see `literal`. */
  null: 262,
  integer: 263,
  pooled: 264,
  text: 265,
} as const;

/**
 * The number of an instruction in its method, which also stands for the value that it gives (static single
 * assignment). 0 is a value of which nothing is known, such as the result of arithmetic.
 */
export type Step = number;

/** A step's inputs end where those of the next one start. Each input is chained to the last use of the same value. */
export const OF_STEP = { op: 0, pc: 1, block: 2, operand: 3, inputs: 4, lastUse: 5, size: 6 } as const;
export const OF_INPUT = { source: 0, user: 1, useBefore: 2, size: 3 } as const;

/** A method's code as steps over values, with no stack and no variables. A large job has a million steps. */
export class MethodBody {
  /** Steps are numbered from 1, and below `size`. */
  constructor(
    readonly file: ClassFile,
    readonly blocks: Block[],
    readonly size: number,
    readonly hasHandlers: boolean,
    private readonly texts: string[],
    private readonly numbers: Int32Array,
    private readonly stepsAt: number,
    private readonly inputsAt: number,
  ) {}

  private ofStep(step: Step, field: number): number {
    return this.numbers[this.stepsAt + step * OF_STEP.size + field] as number;
  }

  private ofInput(input: number, field: number): number {
    return this.numbers[this.inputsAt + input * OF_INPUT.size + field] as number;
  }

  op(step: Step): number {
    return this.ofStep(step, OF_STEP.op);
  }

  pc(step: Step): number {
    return this.ofStep(step, OF_STEP.pc);
  }

  block(step: Step): Block {
    return this.blocks[this.ofStep(step, OF_STEP.block)] as Block;
  }

  /** For an instruction that names a class, a member or a call site: the index of that constant. */
  operand(step: Step): number {
    return this.ofStep(step, OF_STEP.operand);
  }

  ref(step: Step): MemberRef | undefined {
    const op = this.op(step);
    return op >= OP.getstatic && op <= OP.invokeinterface ? this.file.memberRef(this.operand(step)) : undefined;
  }

  /** The value of a constant; undefined for null. */
  literal(step: Step): number | string | undefined {
    const { file } = this;
    const op = this.op(step);
    const operand = this.operand(step);
    if (op !== STEP.pooled) return op === STEP.integer ? operand : op === STEP.text ? this.texts[operand] : undefined;
    return file.tagOf(operand) === TAG.string ? file.textOf(operand) : file.long(operand);
  }

  inputCount(step: Step): number {
    return this.ofStep(step + 1, OF_STEP.inputs) - this.ofStep(step, OF_STEP.inputs);
  }

  input(step: Step, position = 0): Step {
    if (position < 0 || position >= this.inputCount(step)) return 0;
    return this.ofInput(this.ofStep(step, OF_STEP.inputs) + position, OF_INPUT.source);
  }

  inputs(step: Step): Step[] {
    return Array.from({ length: this.inputCount(step) }, (_, position) => this.input(step, position));
  }

  /** The step that gave a value, before any cast or test for null. */
  source(step: Step): Step {
    let source = step;
    while (this.op(source) === STEP.notNull || this.op(source) === OP.checkcast) source = this.input(source);
    return source;
  }

  isUsed(step: Step): boolean {
    return this.ofStep(step, OF_STEP.lastUse) !== 0;
  }

  /** 0 unless just one step takes its value. */
  onlyUser(step: Step): Step {
    const use = this.ofStep(step, OF_STEP.lastUse);
    return use && !this.ofInput(use, OF_INPUT.useBefore) ? this.ofInput(use, OF_INPUT.user) : 0;
  }

  users(step: Step): Step[] {
    const users: Step[] = [];
    for (let use = this.ofStep(step, OF_STEP.lastUse); use; use = this.ofInput(use, OF_INPUT.useBefore))
      users.push(this.ofInput(use, OF_INPUT.user));
    return users;
  }

  /** The steps that do something, with any condition or switch last in its block. */
  stepsIn(blocks: readonly Block[] = this.blocks): Step[] {
    const steps: Step[] = [];
    for (const { firstStep, endStep } of blocks)
      for (let step = firstStep; step < endStep; step++) if (this.op(step) <= STEP.concat) steps.push(step);
    return steps;
  }
}
