import { bodyOf } from '../bytecode/body-reader.js';
import { type Code, FileMember } from '../bytecode/class-file.js';
import { sureBlocks } from '../bytecode/flow-graph.js';
import type { MethodBody, Step } from '../bytecode/method-body.js';
import { OP } from '../bytecode/opcodes.js';
import { remember } from '../files/collections.js';
import type { BrokenReference } from '../jvm/broken-reference.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import { covers, linkageGuards } from './handlers.js';
import { namesClass } from './link-only.js';
import type { Walker } from './walker.js';

const DEEPEST_PROBE = 4;

/** Code tests for an optional library by using it under a handler. This tells whether such a test fails. */
export class Probes {
  private readonly failures = new Map<LoadedMember, BrokenReference | undefined>();

  /** `onFailure` hears of each class that such a test misses. */
  constructor(
    private readonly walk: Walker,
    private readonly onFailure: (name: string, by: LoadedClass) => void,
  ) {}

  /** What a step surely fails on, in itself or in what it calls. */
  failureOf(method: LoadedMember, body: MethodBody, step: Step): BrokenReference | undefined {
    const failure = this.failureOfStep(method, body, step, 0);
    if (failure?.kind === 'missing-class') this.onFailure(failure.target, method.owner);
    return failure;
  }

  private failureOfStep(
    { owner }: LoadedMember,
    body: MethodBody,
    step: Step,
    depth: number,
  ): BrokenReference | undefined {
    const op = body.op(step);
    if (!namesClass(op)) return undefined;
    const { broken, type, member } = this.walk.linker.resolve(owner, op, body.operand(step));
    if (broken || depth >= DEEPEST_PROBE) return broken;
    const isStatic = op === OP.getstatic || op === OP.putstatic || op === OP.invokestatic;
    const initialised = op === OP.new ? type : isStatic ? member?.owner : undefined;
    return (
      (initialised && this.failureOfClass(initialised, depth)) ??
      (member && op >= OP.invokevirtual ? this.failureOfMethod(member, depth + 1) : undefined)
    );
  }

  /** What linking and initialising a class surely meets. */
  failureOfClass(type: LoadedClass, depth = 0): BrokenReference | undefined {
    if (!type.file || this.walk.isTrusted(type)) return undefined;
    const initializer = type.method('<clinit>', '()V');
    return (
      this.walk.linker.link(type).broken ??
      (type.superclass && this.failureOfClass(type.superclass, depth)) ??
      (initializer && this.failureOfMethod(initializer, depth + 1))
    );
  }

  /** Only the blocks that every call runs count. */
  private failureOfMethod(method: LoadedMember, depth: number): BrokenReference | undefined {
    const { info, owner } = method;
    if (!(info instanceof FileMember) || this.walk.isTrusted(owner)) return undefined;
    return remember(this.failures, method, () => {
      this.failures.set(method, undefined);
      return this.walk.linker.space.guarding(info.file, () => {
        const body = bodyOf(info);
        if (!body) return undefined;
        const guards = body.hasHandlers ? linkageGuards(info.file, info.code() as Code) : [];
        for (const step of body.stepsIn(sureBlocks(body.blocks))) {
          const isGuarded = guards.some((guard) => covers(guard, body.pc(step)));
          const failure = isGuarded ? undefined : this.failureOfStep(method, body, step, depth);
          if (failure) return failure;
        }
        return undefined;
      });
    });
  }
}
