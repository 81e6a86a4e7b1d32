import { appended, NONE } from '../files/collections.js';
import type { ClassFile } from './class-file.js';
import type { Block } from './flow-graph.js';
import { MethodBody, OF_INPUT, OF_STEP, type Step } from './method-body.js';

/** Many bodies share one table: a typed array of its own would cost each more than it holds. */
const SLAB_SIZE = 1 << 16;

function withRoom(numbers: Int32Array, length: number): Int32Array {
  if (length <= numbers.length) return numbers;
  const larger = new Int32Array(2 * length);
  larger.set(numbers);
  return larger;
}

/** Writes the steps of one method after another, in the form that MethodBody reads. */
export class BodyWriter {
  /** The number that the next step gets. */
  size = 0;
  private steps: Int32Array = new Int32Array(0);
  private inputs: Int32Array = new Int32Array(0);
  private inputCount = 0;
  private texts: string[] = NONE;
  private slab = new Int32Array(0);
  private slabUsed = 0;

  start(): void {
    this.size = 0;
    this.inputCount = 1;
    this.texts = NONE;
    this.add(0, 0, 0, 0, []);
  }

  add(op: number, pc: number, block: number, operand: number, inputs: readonly Step[]): Step {
    const step = this.size++;
    const first = this.inputCount;
    const at = step * OF_STEP.size;
    this.inputCount += inputs.length;
    this.inputs = withRoom(this.inputs, this.inputCount * OF_INPUT.size);
    this.steps = withRoom(this.steps, at + 2 * OF_STEP.size);
    const { steps } = this;
    steps[at + OF_STEP.op] = op;
    steps[at + OF_STEP.pc] = pc;
    steps[at + OF_STEP.block] = block;
    steps[at + OF_STEP.operand] = operand;
    steps[at + OF_STEP.inputs] = first;
    steps[at + OF_STEP.lastUse] = 0;
    for (let i = 0; i < inputs.length; i++) this.setInput(step, i, inputs[i] as Step);
    return step;
  }

  /** The operand for a step of this text. */
  addText(text: string): number {
    this.texts = appended(this.texts, text);
    return this.texts.length - 1;
  }

  setInput(step: Step, position: number, source: Step): void {
    const { steps, inputs } = this;
    const input = this.field(step, OF_STEP.inputs) + position;
    const at = input * OF_INPUT.size;
    inputs[at + OF_INPUT.source] = source;
    inputs[at + OF_INPUT.user] = step;
    inputs[at + OF_INPUT.useBefore] = this.field(source, OF_STEP.lastUse);
    if (source) steps[source * OF_STEP.size + OF_STEP.lastUse] = input;
  }

  field(step: Step, field: number): number {
    return this.steps[step * OF_STEP.size + field] as number;
  }

  /** Of a step that has inputs. */
  firstInput(step: Step): Step {
    return this.inputs[this.field(step, OF_STEP.inputs) * OF_INPUT.size + OF_INPUT.source] as Step;
  }

  finish(file: ClassFile, blocks: Block[], hasHandlers: boolean): MethodBody {
    const { steps, inputs, size } = this;
    steps[size * OF_STEP.size + OF_STEP.inputs] = this.inputCount;
    const ofSteps = (size + 1) * OF_STEP.size;
    const ofInputs = this.inputCount * OF_INPUT.size;
    if (this.slabUsed + ofSteps + ofInputs > this.slab.length) {
      this.slab = new Int32Array(Math.max(SLAB_SIZE, ofSteps + ofInputs));
      this.slabUsed = 0;
    }
    const { slab, slabUsed: at } = this;
    for (let i = 0; i < ofSteps; i++) slab[at + i] = steps[i] as number;
    for (let i = 0; i < ofInputs; i++) slab[at + ofSteps + i] = inputs[i] as number;
    this.slabUsed += ofSteps + ofInputs;
    return new MethodBody(file, blocks, size, hasHandlers, this.texts, slab, at, at + ofSteps);
  }
}
