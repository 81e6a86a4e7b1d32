import type { ClassFile, Handler, MemberRef } from '../bytecode/class-file.js';
import { ACC } from '../bytecode/class-shape.js';
import { STEP, type Step } from '../bytecode/method-body.js';
import { isInvoke, OP } from '../bytecode/opcodes.js';
import { NONE } from '../files/collections.js';
import type { Link } from '../jvm/linker.js';
import type { LoadedMember } from '../jvm/loaded-class.js';
import { Branch, type BranchContext } from './branches.js';
import { linkCallSite } from './call-sites.js';
import { type Cell, isFixed } from './cells.js';
import { compute } from './computed.js';
import { DOUBT } from './doubt.js';
import { type Functions, MOST_POSITIONS } from './helpers.js';
import { namesClass } from './link-only.js';
import type { Parts } from './parts.js';
import { moreDoubtful, type Site } from './site.js';
import { isNull, UNKNOWN, type Value } from './values.js';
import type { Invocation } from './walker.js';

/** What a step may ask of the reached method that it is in. */
export interface StepContext extends BranchContext {
  readonly parts: Parts;
  readonly method: LoadedMember;
  readonly isTrusted: boolean;
  readonly isOwn: boolean;
  readonly returns: Cell;
  readonly functions: Functions | undefined;
  cell(step: Step): Cell;
  /** Undefined when nothing uses it, or when it is a constant. */
  resultOf(step: Step): Cell | undefined;
  linkOf(step: Step): Link;
  namesArray(step: Step): boolean;
  isReturnedAtOnce(step: Step): boolean;
  giveBack(input: Step, doubt: number): void;
  giverFor(call: Step, args: Cell[]): Invocation['giveBack'];
}

/** The handler that takes over when a step surely fails, or true when one further up does. */
type Failure = Handler | true | undefined;

function isKnownObject(value: Value): boolean {
  return !isNull(value) && value.kind !== 'unknown';
}

function use({ walk, method }: StepContext, link: Link, site: Site): void {
  if (link.broken) walk.report(link.broken, site);
  if (link.type) walk.touch(link.type, site, method.owner);
  if (link.constraints.length > 0) for (const violation of link.constraints) walk.report(violation, site);
}

/** What an instruction does to a walk. */
export function execute(run: StepContext, step: Step, site: Site, branches: boolean): Failure {
  const { walk, parts, body } = run;
  const op = body.op(step);
  const count = body.inputCount(step);
  const cells: Cell[] = count > 0 ? new Array(count) : NONE;
  let hasConstant = false;
  for (let i = 0; i < count; i++) {
    const cell = run.cell(body.input(step, i));
    const constant = walk.flow.constantOf(cell);
    cells[i] = cell;
    hasConstant ||= constant?.kind === 'text' || constant?.kind === 'class';
    if (constant?.kind === 'text' && !run.isTrusted) parts.mentions.noteConstant(constant, body.ref(step), site);
  }
  if (isInvoke(op)) return call(run, step, site, cells, hasConstant);
  if (op >= OP.ireturn && op <= OP.areturn) {
    const input = body.input(step);
    const isDone = (body.op(input) === STEP.merge || isInvoke(body.op(input))) && run.isReturnedAtOnce(input);
    if (!run.isTrusted && (!isDone || isFixed(cells[0] as Cell))) run.giveBack(input, site.doubt);
  } else if (branches) new Branch(run, step, site, cells).start();
  else if (op === OP.invokedynamic) callSite(run, step, site, cells);
  else if (op >= OP.getstatic && op <= OP.putfield) accessField(run, step, site, cells[0]);
  else operate(run, step, site, cells);
  return undefined;
}

function operate(run: StepContext, step: Step, site: Site, args: Cell[]): void {
  const { walk, parts, body } = run;
  const op = body.op(step);
  const link = namesClass(op) ? run.linkOf(step) : undefined;
  // Null passes a cast without its class, and no other value can be of a class that does not load.
  const isIdle = op === OP.checkcast && link?.broken && !walk.flow.valuesOf(args[0] as Cell).some(isKnownObject);
  if (link) use(run, link, isIdle ? moreDoubtful(site, DOUBT.failurePath) : site);
  const type = link?.type;
  if (op === OP.new && type) walk.instantiate(type, site);
  else if (run.isTrusted) return;
  else if (op === OP.ldc && type) parts.mentions.noteLiteral(type, body, step, site);
  else {
    const isArray = link && run.namesArray(step);
    compute(walk, parts, { body, step, site, args, result: run.resultOf(step), type: isArray ? undefined : type });
  }
}

function callSite(run: StepContext, step: Step, site: Site, args: Cell[]): void {
  const { body, method } = run;
  linkCallSite(run.walk, run.parts, {
    callSite: (method.owner.file as ClassFile).callSite(body.operand(step)),
    maker: run,
    takers: body.users(step).flatMap((user) => body.ref(user) ?? []),
    use: (link) => use(run, link, site),
    site,
    args,
    result: run.resultOf(step),
  });
}

function accessField(run: StepContext, step: Step, site: Site, stored: Cell | undefined): void {
  const { walk } = run;
  const link = run.linkOf(step);
  const { member } = link;
  use(run, link, site);
  if (!member) return;
  if (run.body.op(step) <= OP.putstatic) walk.initialize(member.owner, site);
  if (run.isOwn && member.access & ACC.enum) walk.wordsOfJob.add(member.name.toLowerCase());
  if (!stored || run.isTrusted) return;
  const field = walk.field(member);
  if (!isFixed(field)) walk.flow.connect(stored, field, site.doubt);
  else if (!(member.access & ACC.enum)) run.parts.escapes.all(stored, site);
}

/** A library's getter that is given a key is taken to give what was put under that key, however it keeps it. */
function readSetting({ walk }: StepContext, ref: MemberRef, args: Cell[], result: Cell, site: Site): void {
  if (!ref.name.startsWith('get') || !/\)Ljava\/lang\/(String|Object);$/.test(ref.descriptor)) return;
  const key = args.map((arg) => walk.flow.constantOf(arg)).find((constant) => constant?.kind === 'text');
  if (key && /\w[._-]\w/.test(key.text)) walk.flow.connect(walk.setting(key.text), result, site.doubt);
}

function isArgument({ body, method }: StepContext, value: Step): boolean {
  const source = body.source(value);
  return body.op(source) === STEP.parameter && (body.operand(source) > 0 || (method.access & ACC.static) !== 0);
}

function functionsIn({ walk, body, functions }: StepContext, step: Step, args: Cell[]): Functions | undefined {
  let [positions, depth] = [0, 0];
  for (let i = body.op(step) === OP.invokestatic ? 0 : 1; i < args.length && i < MOST_POSITIONS; i++) {
    const input = body.source(body.input(step, i));
    const op = body.op(input);
    const made = op === OP.new ? walk.flow.constantOf(args[i]) : undefined;
    const isHandedOn = functions && op === STEP.parameter && (functions.positions >> body.operand(input)) & 1;
    if (isHandedOn) depth = functions.depth + 1;
    if (isHandedOn || op === OP.invokedynamic || (made?.kind === 'object' && made.type.isAnonymous))
      positions |= 1 << i;
  }
  return positions ? { positions, depth } : undefined;
}

/** `hasConstant`: an argument is a text or a class. */
function call(run: StepContext, step: Step, site: Site, args: Cell[], hasConstant: boolean): Failure {
  const { walk, parts, body } = run;
  const op = body.op(step);
  const link = run.linkOf(step);
  use(run, link, site);
  let result = run.resultOf(step);
  let giveBack: Invocation['giveBack'];
  if (result && run.isReturnedAtOnce(step)) {
    result = run.returns;
    giveBack = run.giverFor(step, args);
  }
  const lookup = hasConstant ? parts.reflection.atCall(site, body.ref(step) as MemberRef, args) : undefined;
  if (lookup?.failure) return lookup.failure;
  if (lookup?.result && result) walk.flow.put(result, lookup.result, site.doubt);
  const { type, member } = link;
  const functions = type?.jar ? functionsIn(run, step, args) : undefined;
  const isOnArgument = args.length > 0 && isArgument(run, body.input(step));
  const invocation = lookup?.result
    ? { args, result: undefined, giveBack: undefined, functions, isOnArgument }
    : { args, result, giveBack, functions, isOnArgument };
  if (hasConstant && result && type?.jar) readSetting(run, body.ref(step) as MemberRef, args, result, site);
  if (!type || !member) {
    const value = /\).$/.test(body.ref(step)?.descriptor ?? '') ? UNKNOWN.computed : UNKNOWN.unseen;
    if (invocation.result) walk.flow.put(invocation.result, value, site.doubt);
    return undefined;
  }
  if (run.isOwn && type.jar && op !== OP.invokestatic && args.length > 1)
    parts.fields.noteCallByJob(member, site.doubt);
  if (op === OP.invokestatic) walk.initialize(member.owner, site);
  if (op === OP.invokestatic || op === OP.invokespecial) walk.invoke(member, site, invocation);
  else walk.invokeVirtual(type, member, site, invocation);
  return undefined;
}
