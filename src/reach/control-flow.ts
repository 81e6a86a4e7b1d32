import type { ClassFile, Code, Handler } from '../bytecode/class-file.js';
import {
  constantIndex,
  isConditional,
  isGoto,
  isInvoke,
  isReturn,
  isSwitch,
  jumpTarget,
  nextInstruction,
  OP,
  switchTargets,
} from '../bytecode/opcodes.js';
import { DOUBT } from './doubt.js';

/** Whether the straight line of code from `pc` ends in a throw. */
function endsInThrow(bytes: Buffer, start: number): boolean {
  for (let pc = start; pc >= 0 && pc < bytes.length; pc = nextInstruction(bytes, pc)) {
    const op = bytes[pc] as number;
    if (op === OP.athrow) return true;
    if (isConditional(op) || isGoto(op) || isSwitch(op) || isReturn(op)) return false;
  }
  return false;
}

/** The doubt of a condition, from the instruction that computed what it tests. */
function conditionDoubt(file: ClassFile, bytes: Buffer, pc: number, previous: number): number {
  const op = bytes[pc] as number;
  const source = bytes[previous] as number;
  if (op === OP.ifAcmpeq || op === OP.ifAcmpne) return DOUBT.choice;
  if (op !== OP.ifeq && op !== OP.ifne) return DOUBT.dataCondition;
  if (source === OP.instanceof) return DOUBT.typeTest;
  if (source !== OP.getstatic && source !== OP.getfield && !isInvoke(source)) return DOUBT.flag;
  const { name, descriptor } = file.memberRef(constantIndex(bytes, previous));
  if (!descriptor.endsWith('Z') || /^(hasNext|hasMoreElements|isEmpty|nonEmpty|compareAndSet)$/.test(name))
    return DOUBT.dataCondition;
  if (/^(is(Debug|Trace)Enabled|isLoggable|\$assertionsDisabled)$/.test(name)) return DOUBT.debugLogging;
  if (/^(booleanValue|getBoolean|parseBoolean)$/.test(name)) return DOUBT.setting;
  if (source === OP.getstatic || (source === OP.invokestatic && descriptor === '()Z')) return DOUBT.staticFlag;
  return /^(equals(IgnoreCase)?|startsWith|endsWith)$/.test(name) ? DOUBT.choice : DOUBT.flag;
}

/**
 * The doubt that a method's own conditions put on each of its instructions, by offset; undefined when there is none.
 *
 * Compilers lay code out as the source nests it, so an instruction depends on a condition when a forward jump or an
 * early return can pass over it. That takes one pass, where post-dominators would take a graph for every method.
 */
export function doubtByOffset(file: ClassFile, { bytes, handlers }: Code): Uint8Array | undefined {
  let steps: Int32Array | undefined;
  /** The doubt of the condition that leads to an offset, for the `else` that starts there. */
  const entered = new Map<number, number>();
  const loopEnds = new Set<number>();
  const conditions: [from: number, to: number, doubt: number][] = [];
  const failures: [from: number, to: number][] = [];
  const isHandler = (pc: number): boolean => handlers.some((handler) => handler.target === pc);

  for (let pc = 0, previous = 0, blockStart = 0; pc < bytes.length; previous = pc, pc = nextInstruction(bytes, pc)) {
    const op = bytes[pc] as number;
    if (op < OP.ifeq || (op > OP.return && op !== OP.athrow && op < OP.ifnull)) continue;
    const next = nextInstruction(bytes, pc);
    if (isConditional(op)) {
      const target = jumpTarget(bytes, pc);
      const doubt = conditionDoubt(file, bytes, pc, previous);
      if (target > pc) entered.set(target, Math.max(doubt, entered.get(target) ?? 0));
      if (target > pc && !endsInThrow(bytes, target)) conditions.push([next, target, doubt]);
    } else if (isSwitch(op)) {
      // Every case is as doubtful as the first; those before it do not add to it.
      const targets = switchTargets(bytes, pc);
      const last = targets.reduce((a, b) => Math.max(a, b));
      for (const target of targets) entered.set(target, target === last ? DOUBT.choice : 0);
      conditions.push([next, last, DOUBT.choice]);
    } else if (op === OP.athrow) {
      // A method that only throws is no failure path of its own.
      if (blockStart > 0) failures.push([blockStart, next]);
    } else if (isGoto(op) || isReturn(op)) {
      const target = isGoto(op) ? jumpTarget(bytes, pc) : bytes.length;
      if (target <= pc) loopEnds.add(next);
      else if (isHandler(next)) failures.push([next, isGoto(op) ? target : handlerEnd(bytes, next)]);
      else if (!endsInThrow(bytes, next)) conditions.push([next, target, entered.get(next) ?? 0]);
    }
    blockStart = next;
    for (const target of entered.keys()) if (target < next) entered.delete(target);
  }
  if (conditions.length === 0 && failures.length === 0) return undefined;

  const add = (from: number, to: number, amount: number): void => {
    steps ??= new Int32Array(bytes.length + 1);
    const end = Math.min(to, bytes.length);
    if (from >= end) return;
    steps[from] = (steps[from] as number) + amount;
    steps[end] = (steps[end] as number) - amount;
  };
  const FAILURE = 1 << 20;
  // The test that leaves a loop is no condition on its body: loops mostly run.
  for (const [from, to, doubt] of conditions) add(from, to, loopEnds.has(to) && doubt <= DOUBT.flag ? 0 : doubt);
  for (const [from, to] of failures) add(from, to, FAILURE);
  const doubts = new Uint8Array(bytes.length);
  for (let pc = 0, sum = 0; pc < bytes.length; pc++) {
    sum += steps?.[pc] ?? 0;
    doubts[pc] = Math.min(sum % FAILURE, DOUBT.mostPerMethod) + (sum >= FAILURE ? DOUBT.failurePath : 0);
  }
  return doubts;
}

/** Where a handler's code ends: at the first return, throw or `goto` that no earlier jump of its own passes over. */
function handlerEnd(bytes: Buffer, start: number): number {
  let reach = start;
  for (let pc = start; pc < bytes.length; pc = nextInstruction(bytes, pc)) {
    const op = bytes[pc] as number;
    if (isConditional(op)) reach = Math.max(reach, jumpTarget(bytes, pc));
    else if (pc >= reach && (op === OP.athrow || isGoto(op) || isReturn(op))) return nextInstruction(bytes, pc);
  }
  return bytes.length;
}

/** The code of a handler, which stops early where the `try` block's own `goto` joins it. */
function handlerInstructions(bytes: Buffer, { end, target }: Handler): number[] {
  const join = isGoto(bytes[end] as number) && jumpTarget(bytes, end) > target ? jumpTarget(bytes, end) : bytes.length;
  const last = Math.min(join, handlerEnd(bytes, target));
  const offsets: number[] = [];
  for (let pc = target; pc < last; pc = nextInstruction(bytes, pc)) offsets.push(pc);
  return offsets;
}

const LINKAGE_ERRORS =
  /^java\/(lang\/(Linkage|NoClassDefFound|NoSuchMethod|NoSuchField|AbstractMethod|IncompatibleClassChange|IllegalAccess|UnsupportedClassVersion|Verify|ExceptionInInitializer)|util\/ServiceConfiguration)Error$/;
const ANY_ERROR = /^java\/lang\/(Throwable|Error)$/;
const FAILED_LOOKUP = /^java\/lang\/(ClassNotFoundException|ReflectiveOperationException|Exception|Throwable)$/;
/** Calls that report a failure to whoever waits for it, or that end the process. */
const PASSES_ON =
  /^(exit|halt|completeExceptionally|setException|accept|sneakyThrow|propagate.*|rethrow.*|throw.*|fail.*|on(Fatal)?(Error|Failure).*|handle.*|uncaughtException)$/;

/** Where the caught throwable is read, until its variable is used for something else. */
function readsOfCaught(bytes: Buffer, { target }: Handler): number[] {
  const reads: number[] = [];
  const localOf = (pc: number, indexed: number, lastShort: number): number => {
    const op = bytes[pc] as number;
    return op === indexed ? (bytes[pc + 1] as number) : op <= lastShort && op > lastShort - 4 ? op - lastShort + 3 : -1;
  };
  const local = localOf(target, OP.astore, OP.astore3);
  for (let pc = nextInstruction(bytes, target); local >= 0 && pc < bytes.length; pc = nextInstruction(bytes, pc)) {
    if (localOf(pc, OP.astore, OP.astore3) === local) break;
    if (localOf(pc, OP.aload, OP.aload3) === local) reads.push(pc);
  }
  return reads;
}

/** `catchesAll`: the handler is not written for this failure, so it must do no more than note it. */
function swallows(file: ClassFile, bytes: Buffer, handler: Handler, catchesAll: boolean): boolean {
  const reads = readsOfCaught(bytes, handler);
  // An empty handler runs into the code after it, whose throws are not its own.
  if (reads.length === 0 && !endsInThrow(bytes, handler.target)) return true;
  const offsets = handlerInstructions(bytes, handler);
  const has = (test: (op: number) => boolean): boolean => offsets.some((pc) => test(bytes[pc] as number));
  const throws = has((op) => op === OP.athrow);
  // A handler that rethrows only some of what it catches still means to go on after the rest.
  if (!catchesAll)
    return !throws || has((op) => isGoto(op) || isReturn(op)) || bytes[offsets.at(-1) ?? 0] !== OP.athrow;
  const passesOn = (pc: number): boolean =>
    isInvoke(bytes[pc] as number) && PASSES_ON.test(file.memberRef(constantIndex(bytes, pc)).name);
  // A try-with-resources throws it again further on, after its clean-up.
  const isRethrown = reads.some((pc) => bytes[nextInstruction(bytes, pc)] === OP.athrow);
  return !throws && !offsets.some(passesOn) && !isRethrown;
}

/**
 * The handlers under which the code goes on after a linkage error. With `catchAllCounts` false, a handler for
 * Throwable is taken as reporting the failure, as one around a job's own code does.
 */
export function linkageGuards(file: ClassFile, { bytes, handlers }: Code, catchAllCounts = true): Handler[] {
  return handlers.filter((handler) => {
    const anyError = ANY_ERROR.test(handler.catches ?? '');
    return (
      (anyError ? catchAllCounts : LINKAGE_ERRORS.test(handler.catches ?? '')) &&
      swallows(file, bytes, handler, anyError)
    );
  });
}

/** Whether the code goes on when a look-up by name at `pc` finds nothing. */
export function toleratesFailedLookup(file: ClassFile, { bytes, handlers }: Code, pc: number): boolean {
  const handler = handlers.find((each) => covers(each, pc) && FAILED_LOOKUP.test(each.catches ?? ''));
  return (
    handler !== undefined && swallows(file, bytes, handler, handler.catches !== 'java/lang/ClassNotFoundException')
  );
}

export function covers(handler: Handler, pc: number): boolean {
  return pc >= handler.start && pc < handler.end;
}
