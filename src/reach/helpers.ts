import { bodyOf } from '../bytecode/body-reader.js';
import type { FileMember } from '../bytecode/class-file.js';
import { unlessDamaged } from '../bytecode/class-files.js';
import { ACC } from '../bytecode/class-shape.js';
import { type MethodBody, STEP, type Step } from '../bytecode/method-body.js';
import { isInvoke, OP } from '../bytecode/opcodes.js';
import type { LoadedMember } from '../jvm/loaded-class.js';
import { Table } from '../jvm/table.js';
import type { Site } from './site.js';

/** In bytes of code. */
const LONGEST = { test: 48, runner: 160 };
/** How many helpers in a row may hand a function on. */
const DEEPEST_RUNNER = 4;
/** So many positions fit a number's bits. */
export const MOST_POSITIONS = 30;

/** The functions among the arguments of a call, which were written for that call. */
export interface Functions {
  /** A bit for each position. */
  positions: number;
  /** How many helpers have handed them on. */
  depth: number;
}

function lengthOf({ info }: LoadedMember): number {
  return (info as FileMember).code?.()?.bytes.length ?? Number.POSITIVE_INFINITY;
}

function usersOf(body: MethodBody, value: Step): Step[] {
  const isSame = (step: Step): boolean => body.op(step) === STEP.notNull || body.op(step) === OP.checkcast;
  return body.users(value).flatMap((user) => (isSame(user) ? usersOf(body, user) : user));
}

/** The parameters that a method calls or hands on, and does not keep. */
function passingParameters(body: MethodBody): number {
  let positions = 0;
  for (let step = 1; step < body.size && body.op(step) === STEP.parameter; step++) {
    const users = usersOf(body, step);
    const isKept = users.some((user) => body.op(user) === OP.putfield || body.ref(user)?.name === '<init>');
    const isPassed = users.some((user) => isInvoke(body.op(user)) && body.op(user) !== OP.invokedynamic);
    if (isPassed && !isKept && body.operand(step) < MOST_POSITIONS) positions |= 1 << body.operand(step);
  }
  return positions;
}

/**
 * Small methods that libraries use for everything, so that the values of all callers together decide nothing. Each call
 * of one gets values of its own.
 */
export class Helpers {
  private readonly tests = new Table<LoadedMember, boolean>();
  private readonly passing = new Table<LoadedMember, number>();

  private isSmallTest(method: LoadedMember): boolean {
    if (!(method.access & ACC.static)) return false;
    return (
      this.tests.get(method) ??
      this.tests.set(method, method.info.descriptor.endsWith(';)Z') && lengthOf(method) < LONGEST.test)
    );
  }

  /** As `isEmpty(text)` is, and a helper below it. */
  isTest(method: LoadedMember, from: Site): boolean {
    if (!this.isSmallTest(method)) return false;
    const further = from.caller?.method;
    return !(from.method && further && this.isSmallTest(from.method) && this.isSmallTest(further));
  }

  /** As `retry(() -> ...)` does. */
  runs(method: LoadedMember, { positions, depth }: Functions): boolean {
    let passing = this.passing.get(method);
    if (passing === undefined) {
      const body = lengthOf(method) < LONGEST.runner && unlessDamaged(() => bodyOf(method.info as FileMember));
      passing = this.passing.set(method, body ? passingParameters(body) : 0);
    }
    return depth < DEEPEST_RUNNER && (passing & positions) !== 0;
  }
}
