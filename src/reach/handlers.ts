import type { ClassFile, Code, Handler, MemberRef } from '../bytecode/class-file.js';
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
} from '../bytecode/opcodes.js';

/** Whether the straight line of code from `pc` ends in a throw. */
function endsInThrow(bytes: Buffer, start: number): boolean {
  for (let pc = start; pc >= 0 && pc < bytes.length; pc = nextInstruction(bytes, pc)) {
    const op = bytes[pc] as number;
    if (op === OP.athrow) return true;
    if (isConditional(op) || isGoto(op) || isSwitch(op) || isReturn(op)) return false;
  }
  return false;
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

/**
 * Where the `try` block's own `goto` joins a handler, or a jump that passes over the whole `try`. A throw right after
 * the latter is the method's answer to the failure, so it still belongs to the handler.
 */
function joinAfter(bytes: Buffer, { start, end, target }: Handler): number {
  let join = isGoto(bytes[end] as number) && jumpTarget(bytes, end) > target ? jumpTarget(bytes, end) : bytes.length;
  for (let pc = 0; pc < start; pc = nextInstruction(bytes, pc)) {
    const to = isConditional(bytes[pc] as number) ? jumpTarget(bytes, pc) : 0;
    if (to > target && to < join && !endsInThrow(bytes, to)) join = to;
  }
  return join;
}

function handlerInstructions(bytes: Buffer, handler: Handler): number[] {
  const { target } = handler;
  const last = Math.min(joinAfter(bytes, handler), handlerEnd(bytes, target));
  const offsets: number[] = [];
  for (let pc = target; pc < last; pc = nextInstruction(bytes, pc)) offsets.push(pc);
  return offsets;
}

const LINKAGE_ERRORS =
  /^java\/(lang\/(Linkage|NoClassDefFound|NoSuchMethod|NoSuchField|AbstractMethod|IncompatibleClassChange|IllegalAccess|UnsupportedClassVersion|Verify|ExceptionInInitializer)|util\/ServiceConfiguration)Error$/;
const ANY_ERROR = /^java\/lang\/(Throwable|Error)$/;
const FAILED_LOOKUP = /^java\/lang\/(ReflectiveOperationException|RuntimeException|Exception|Throwable)$/;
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

/** The code under `if (e instanceof X)`, where no linkage error is an X. */
function forOtherThrowables(file: ClassFile, bytes: Buffer, reads: number[]): (pc: number) => boolean {
  const ranges = reads.flatMap((read) => {
    const test = nextInstruction(bytes, read);
    const jump = nextInstruction(bytes, test);
    if (bytes[test] !== OP.instanceof || bytes[jump] !== OP.ifeq) return [];
    const name = file.className(constantIndex(bytes, test));
    return ANY_ERROR.test(name) || LINKAGE_ERRORS.test(name) ? [] : { start: jump, end: jumpTarget(bytes, jump) };
  });
  return (pc) => ranges.some(({ start, end }) => pc > start && pc < end);
}

/** `catchesAll`: the handler is not written for this failure, so it must do no more than note it. */
function swallows(file: ClassFile, bytes: Buffer, handler: Handler, catchesAll: boolean): boolean {
  const reads = readsOfCaught(bytes, handler);
  // An empty handler runs into the code after it, whose throws are not its own.
  if (reads.length === 0 && !endsInThrow(bytes, handler.target)) return true;
  const isForOthers = catchesAll && catchesAnyError(handler) ? forOtherThrowables(file, bytes, reads) : () => false;
  const offsets = handlerInstructions(bytes, handler).filter((pc) => !isForOthers(pc));
  const has = (test: (op: number) => boolean): boolean => offsets.some((pc) => test(bytes[pc] as number));
  const throws = has((op) => op === OP.athrow);
  // A handler that rethrows only some of what it catches still means to go on after the rest.
  if (!catchesAll)
    return !throws || has((op) => isGoto(op) || isReturn(op)) || bytes[offsets.at(-1) ?? 0] !== OP.athrow;
  const passesOn = (pc: number): boolean =>
    isInvoke(bytes[pc] as number) && PASSES_ON.test(file.memberRef(constantIndex(bytes, pc)).name);
  // A try-with-resources throws it again further on, after its clean-up.
  const isRethrown = reads.some((pc) => !isForOthers(pc) && bytes[nextInstruction(bytes, pc)] === OP.athrow);
  return !throws && !offsets.some(passesOn) && !isRethrown;
}

/**
 * The handlers under which the code goes on after a linkage error. With `catchAllCounts` false, a handler for
 * Throwable is taken as reporting the failure, as one around a job's own code does.
 */
export function linkageGuards(file: ClassFile, { bytes, handlers }: Code, catchAllCounts = true): Handler[] {
  return handlers.filter((handler) => {
    const anyError = catchesAnyError(handler);
    return (
      (anyError ? catchAllCounts : LINKAGE_ERRORS.test(handler.catches ?? '')) &&
      swallows(file, bytes, handler, anyError)
    );
  });
}

/** The handler under which the code goes on when a look-up by name at `pc` finds nothing. */
export function failedLookupHandler(
  file: ClassFile,
  { bytes, handlers }: Code,
  pc: number,
  thrown = 'ClassNotFoundException',
): Handler | undefined {
  const exact = `java/lang/${thrown}`;
  const handler = handlers.find(
    (each) => covers(each, pc) && (each.catches === exact || FAILED_LOOKUP.test(each.catches ?? '')),
  );
  return handler && swallows(file, bytes, handler, handler.catches !== exact) ? handler : undefined;
}

const WRAPPED_ERROR =
  /^java\/lang\/(reflect\/InvocationTargetException|ReflectiveOperationException|Exception|Throwable)$/;

/** `Method.invoke` and `Constructor.newInstance` turn whatever their target throws into a checked exception. */
export function wrapsErrors({ owner, name }: MemberRef): boolean {
  return owner === 'java/lang/reflect/Method'
    ? name === 'invoke'
    : owner === 'java/lang/reflect/Constructor' && name === 'newInstance';
}

/** Whether the code goes on when the target of a reflective call at `pc` fails. */
export function swallowsWrapped(file: ClassFile, { bytes, handlers }: Code, pc: number): boolean {
  const handler = handlers.find((each) => covers(each, pc) && WRAPPED_ERROR.test(each.catches ?? ''));
  return handler !== undefined && swallows(file, bytes, handler, true);
}

export function covers(handler: Handler, pc: number): boolean {
  return pc >= handler.start && pc < handler.end;
}

/** Whether a handler catches every error, and so may not be written for a linkage error at all. */
export function catchesAnyError({ catches }: Handler): boolean {
  return ANY_ERROR.test(catches ?? '');
}

/** Whether any handler around an offset takes a linkage error, whatever it does then. */
export function meetsLinkageError({ handlers }: Code, pc: number): boolean {
  return handlers.some(
    (each) => covers(each, pc) && (catchesAnyError(each) || LINKAGE_ERRORS.test(each.catches ?? '')),
  );
}
