import { bodyOf } from '../bytecode/body-reader.js';
import type { ClassFile, Code, FileMember, Handler } from '../bytecode/class-file.js';
import type { Block } from '../bytecode/flow-graph.js';
import { type MethodBody, STEP, type Step } from '../bytecode/method-body.js';
import { isInvoke, OP } from '../bytecode/opcodes.js';
import { appended, NONE } from '../files/collections.js';
import { dotted } from '../jar/names.js';
import type { Link } from '../jvm/linker.js';
import type { LoadedMember } from '../jvm/loaded-class.js';
import { type Cell, cellOf, isFixed } from './cells.js';
import { NEVER } from './doubt.js';
import { catchesAnyError, covers, linkageGuards, swallowsWrapped, wrapsErrors } from './handlers.js';
import type { Functions } from './helpers.js';
import type { Parts } from './parts.js';
import { ALL_CALLS, type Site } from './site.js';
import { execute, type StepContext } from './steps.js';
import { NULL, SOME, UNKNOWN } from './values.js';
import type { Invocation, ReachedCall, Walker } from './walker.js';

/** A handler for every error is written for the calls right below it, if for a linkage error at all. */
const CATCH_ALL_REACH = 4;
const NOT_KNOWN = cellOf(UNKNOWN.computed);
const SOME_OBJECT = cellOf(SOME);

/** Twice the position of the parameter that a value is, plus 1 if it was tested for null; -1 for any other value. */
function parameterBehind(body: MethodBody, input: Step): number {
  let source = input;
  let isTested = false;
  for (; body.op(source) === STEP.notNull || body.op(source) === OP.checkcast; source = body.input(source))
    isTested ||= body.op(source) === STEP.notNull;
  return body.op(source) === STEP.parameter ? 2 * body.operand(source) + Number(isTested) : -1;
}

/** One reached method: its parameters and results, and how surely each of its blocks runs. */
export class MethodRun implements StepContext {
  readonly returns: Cell;
  /** Where it is entered, at its least doubtful. */
  entry: Site | undefined = undefined;
  /** The least doubt at which it has been called. */
  offered = NEVER;
  /** Those among its parameters, where it is followed for one caller alone. */
  functions: Functions | undefined = undefined;
  readonly isTrusted: boolean;
  readonly isOwn: boolean;
  /** There from the start of its first block. */
  body = undefined as unknown as MethodBody;
  /** By block. */
  private doubts: number[] = NONE;
  /** By step. */
  private cells: (Cell | 0)[] = NONE;
  private parameters: Cell[] = NONE;
  private guards: Handler[] = NONE;
  private confirmed: Block[] = NONE;

  constructor(
    readonly walk: Walker,
    readonly parts: Parts,
    readonly method: LoadedMember,
  ) {
    this.returns = walk.flow.cell();
    this.isTrusted = walk.isTrusted(method.owner);
    this.isOwn = walk.isOwnCode(method.owner);
  }

  private get file(): ClassFile {
    return this.method.owner.file as ClassFile;
  }

  get code(): Code {
    return (this.method.info as FileMember).code() as Code;
  }

  parameter(position: number): Cell {
    while (this.parameters.length <= position) this.parameters = appended(this.parameters, this.walk.flow.cell());
    return this.parameters[position] as Cell;
  }

  /** Says whether the method has code. */
  private prepare(): boolean {
    const body = this.walk.linker.space.guarding(this.file, () => {
      const read = bodyOf(this.method.info as FileMember);
      if (read?.hasHandlers) this.guards = linkageGuards(this.file, this.code, !this.isOwn);
      return read;
    });
    if (!body) return false;
    this.body = body;
    this.cells = new Array<Cell | 0>(body.size).fill(0);
    this.doubts = new Array<number>(body.blocks.length).fill(NEVER);
    return true;
  }

  start(entry: Site): void {
    this.entry = entry;
    this.walk.flow.schedule(entry.doubt, MethodRun.runFirstBlock, this);
  }

  private static runFirstBlock(run: MethodRun, _: number, doubt: number): void {
    const { walk, method } = run;
    if (run.entry?.doubt !== doubt) return;
    if (!run.body && !run.prepare()) {
      walk.flow.put(run.returns, UNKNOWN.computed, doubt);
      return;
    }
    walk.linker.space.guarding(run.file, () => {
      if (method.name === '<init>' && !run.isTrusted) run.parts.fields.construct(method.owner, run.body, doubt);
      if (doubt >= (run.doubts[0] as number)) return;
      run.doubts[0] = doubt;
      run.run(run.body.blocks[0] as Block, doubt);
    });
  }

  private blockAt(pc: number): Block | undefined {
    return this.body?.blocks.find(({ start, last }) => start <= pc && pc <= last);
  }

  doubtAt(pc: number): number | undefined {
    const block = this.blockAt(pc);
    return block && this.doubts[block.index];
  }

  confirm(pc: number, doubt: number): void {
    const block = this.blockAt(pc);
    if (!block) return;
    this.confirmed = appended(this.confirmed, block);
    this.reach(block, doubt);
  }

  isConfirmed(pc: number): boolean {
    return this.confirmed.length > 0 && this.confirmed.includes(this.blockAt(pc) as Block);
  }

  calls(): ReachedCall[] {
    const { body } = this;
    return (body?.stepsIn(body.blocks.filter(({ index }) => this.doubts[index] !== NEVER)) ?? []).flatMap((step) => {
      const ref = isInvoke(body.op(step)) && body.ref(step);
      return ref ? { ref, pc: body.pc(step), args: body.inputs(step).map((input) => this.cell(input)) } : [];
    });
  }

  isStale(block: Block, doubt: number): boolean {
    return (this.doubts[block.index] as number) < doubt;
  }

  follow(from: Block, to: Block, doubt: number): void {
    const { body, walk } = this;
    const end = this.isTrusted || doubt > walk.flow.maxDoubt ? 0 : to.firstStep;
    for (let merge = to.firstMerge; merge < end; merge++) {
      if (body.op(merge) !== STEP.merge || !body.isUsed(merge)) continue;
      const input = body.input(merge, to.previous.indexOf(from));
      if (this.isReturnedAtOnce(merge)) this.giveBack(input, doubt);
      else walk.flow.connect(this.cell(input), this.cell(merge), doubt);
    }
    this.reach(to, doubt);
  }

  private reach({ index }: Block, doubt: number): void {
    const { flow } = this.walk;
    if (doubt >= (this.doubts[index] as number) || doubt > flow.maxDoubt) return;
    this.doubts[index] = doubt;
    flow.schedule(doubt, MethodRun.runBlock, this, index);
  }

  private static runBlock(run: MethodRun, index: number, doubt: number): void {
    if (run.doubts[index] === doubt)
      run.walk.linker.space.guarding(run.file, () => run.run(run.body.blocks[index] as Block, doubt));
  }

  private siteAt(pc: number, doubt: number, guard: number): Site {
    const { root, caller, frameworkDepth, calledBack, presumed } = this.entry as Site;
    return { root, method: this.method, pc, caller, doubt, frameworkDepth, calledBack, presumed, guard };
  }

  private run(block: Block, doubt: number): void {
    const { walk, guards, body } = this;
    const inherited = (this.entry as Site).guard;
    for (const { block: handler } of block.handlers) {
      const from = this.siteAt(block.start, doubt, inherited);
      this.reach(handler, doubt + walk.weigh('handler', from, this.method, handler.start));
    }
    let branches = false;
    for (let step = block.firstStep; step < block.endStep; step++) {
      if (body.op(step) > STEP.concat) continue;
      const pc = body.pc(step);
      const guard = guards.length > 0 ? this.guardAt(pc) : undefined;
      const catchesAll = guard ? catchesAnyError(guard) : block.handlers.length > 0 && this.survivesTarget(step);
      const own = catchesAll ? CATCH_ALL_REACH : guard ? ALL_CALLS : 0;
      const site = this.siteAt(pc, doubt, Math.max(own, inherited));
      const failure = site.guard > 1 ? this.parts.probes.failureOf(this.method, body, step) : undefined;
      // The method may also be called from where nothing catches the error.
      if (failure && !guard) walk.report(failure, site);
      branches = pc === block.last && block.next.length > 1;
      const failed = failure ? (guard ?? true) : execute(this, step, site, branches);
      if (failed) {
        const handler = failed === true ? undefined : this.blockAt(failed.target);
        if (handler) this.reach(handler, doubt);
        return;
      }
    }
    if (!branches) for (const next of block.next) this.follow(block, next, doubt);
    else if (block.join) this.reach(block.join, doubt);
  }

  private guardAt(pc: number): Handler | undefined {
    return this.guards.find((each) => covers(each, pc));
  }

  /** Whether a step of a library is a reflective call that goes on whatever its target throws. */
  private survivesTarget(step: Step): boolean {
    const { body } = this;
    const ref = !this.isOwn && body.op(step) === OP.invokevirtual ? body.ref(step) : undefined;
    return ref !== undefined && wrapsErrors(ref) && swallowsWrapped(this.file, this.code, body.pc(step));
  }

  linkOf(step: Step): Link {
    return this.walk.linker.resolve(this.method.owner, this.body.op(step), this.body.operand(step));
  }

  namesArray(step: Step): boolean {
    return this.file.className(this.body.operand(step))[0] === '[';
  }

  cell(step: Step): Cell {
    if (!step || (this.isTrusted && this.body.op(step) < STEP.null && this.body.op(step) !== OP.ldc)) return NOT_KNOWN;
    this.cells[step] ||= this.createCell(step);
    return this.cells[step];
  }

  private createCell(step: Step): Cell {
    const { walk, body } = this;
    const op = body.op(step);
    if (op === STEP.parameter) return this.parameter(body.operand(step));
    if (op >= STEP.null) {
      const literal = body.literal(step);
      if (typeof literal !== 'string') return cellOf(literal === undefined ? NULL : walk.values.number(literal));
      // A library's sentences are for people.
      return !this.isOwn && /\s/.test(literal) ? SOME_OBJECT : cellOf(walk.values.text(literal));
    }
    if (op === STEP.builder || op === OP.anewarray || op === OP.multianewarray) return SOME_OBJECT;
    if (op === OP.getstatic || op === OP.getfield) {
      const { member } = this.linkOf(step);
      return member ? walk.field(member) : NOT_KNOWN;
    }
    if (op === OP.new || op === OP.ldc) {
      const { type } = this.linkOf(step);
      if (!type) return NOT_KNOWN;
      if (op === OP.new && !type.file) return cellOf(this.parts.collections.create(type.name) ?? SOME);
      if (op === OP.new) return walk.isTrusted(type) ? SOME_OBJECT : cellOf(walk.values.object(type));
      return this.namesArray(step) ? SOME_OBJECT : cellOf(walk.values.class(type));
    }
    if (op === OP.invokevirtual && body.op(body.input(step)) === OP.ldc && body.ref(step)?.name === 'getName') {
      const named = walk.flow.constantOf(this.cell(body.input(step)));
      if (named?.kind === 'class') return cellOf(walk.values.text(dotted(named.type.name), true));
    }
    const cell = walk.flow.cell();
    if (op === STEP.notNull) walk.flow.connect(this.cell(body.input(step)), cell, 0, true);
    return cell;
  }

  resultOf(step: Step): Cell | undefined {
    const cell = this.body.isUsed(step) ? this.cell(step) : undefined;
    return cell && isFixed(cell) ? undefined : cell;
  }

  isReturnedAtOnce(step: Step): boolean {
    const { body } = this;
    const user = body.onlyUser(step);
    return body.op(user) >= OP.ireturn && body.op(user) <= OP.areturn && body.block(user) === body.block(step);
  }

  /** A parameter that is returned stays each caller's own argument, so that `checkNotNull` mixes nothing up. */
  giveBack(input: Step, doubt: number, notNull = false, cell?: Cell): void {
    const { flow, values } = this.walk;
    const passed = parameterBehind(this.body, input);
    if (passed < 0) flow.connect(cell ?? this.cell(input), this.returns, doubt, notNull);
    else flow.put(this.returns, values.argument(passed >> 1, notNull || (passed & 1) === 1), doubt);
  }

  /** The same for the arguments of a call whose result is returned at once. */
  giverFor(call: Step, args: Cell[]): Invocation['giveBack'] {
    return (index, notNull, doubt) => this.giveBack(this.body.input(call, index), doubt, notNull, args[index]);
  }
}
