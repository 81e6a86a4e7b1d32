import { remember } from '../files/collections.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import { Table } from '../jvm/table.js';
import { DOUBT } from './doubt.js';
import { Helpers } from './helpers.js';
import { MethodRun } from './method-run.js';
import type { Parts } from './parts.js';
import type { Site } from './site.js';
import type { Invocation, Walker } from './walker.js';

/** A framework of which no class is replaced is entered only this far: enough to see what it needs from outside. */
export const DEEPEST_FRAMEWORK_CALL = 2;
/** One with replaced classes is followed up to this doubt: it has many more branches than a job takes. */
export const FRAMEWORK_DOUBT = 10;
/** From the job it is followed only so deep. Below that lies the cluster, whose start is a root of its own. */
const DEEPEST_CALL_FROM_JOB = 8;
/** A last guard, for inputs past real sizes: beyond so many methods, library code is followed ever less far. */
const LARGE_JOB = { methods: 100_000, follows: 10, methodsPerDoubt: 5000 };

/** Which methods a walk follows, and the run of each. */
export class Runs {
  /** Where each reached method is entered, at its least doubtful. */
  readonly entries = new Map<LoadedMember, Site>();
  /** Some code within the limit of doubt was left out, because so much was reached. */
  hasSkipped = false;
  private readonly shared = new Table<LoadedMember, MethodRun>();
  private count = 0;
  private readonly helpers = new Helpers();
  /** For a call that hands over functions: its own run of each helper that it goes to. */
  private readonly runners = new Map<Invocation, MethodRun[]>();

  constructor(
    private readonly walk: Walker,
    private readonly parts: Parts,
  ) {}

  /** The one that all callers share. */
  of(method: LoadedMember): MethodRun | undefined {
    return this.shared.get(method);
  }

  /** The run that a call of a method with code goes to; undefined where that code is not followed. */
  forCall(method: LoadedMember, from: Site, call: Invocation): MethodRun | undefined {
    const { helpers } = this;
    const run = this.shared.get(method);
    const isRunner = call.functions !== undefined && helpers.runs(method, call.functions);
    const isTest = call.result !== undefined && helpers.isTest(method, from);
    if ((isRunner || isTest) && !this.walk.framework.owns(method.owner))
      return this.startApart(method, from, call, run);
    return !run || run.offered > from.doubt ? this.start(method, from, run, false) : run;
  }

  isSkipped(type: LoadedClass, { doubt }: Site): boolean {
    if (this.count <= LARGE_JOB.methods || this.walk.flow.maxDoubt > DOUBT.max) return false;
    const follows = LARGE_JOB.follows - (this.count - LARGE_JOB.methods) / LARGE_JOB.methodsPerDoubt;
    const isSkipped = doubt > Math.max(0, follows) && !this.walk.isOwnCode(type);
    this.hasSkipped ||= isSkipped;
    return isSkipped;
  }

  private start(
    method: LoadedMember,
    from: Site,
    known: MethodRun | undefined,
    isExtra: boolean,
  ): MethodRun | undefined {
    const { walk } = this;
    const { owner } = method;
    const frameworkDepth = walk.framework.owns(owner) ? from.frameworkDepth + 1 : 0;
    const isDeep = frameworkDepth > DEEPEST_CALL_FROM_JOB && from.root.stage !== 'cluster-start';
    const isTooFar = walk.isTrusted(owner)
      ? frameworkDepth > DEEPEST_FRAMEWORK_CALL
      : isDeep || from.doubt > FRAMEWORK_DOUBT;
    if ((frameworkDepth > 0 && isTooFar) || this.isSkipped(owner, from)) return undefined;
    const run = known ?? new MethodRun(walk, this.parts, method);
    if (!this.shared.get(method)) this.count++;
    if (!isExtra) this.shared.set(method, run);
    run.offered = from.doubt;
    walk.flow.schedule(from.doubt, () => {
      if (run.offered !== from.doubt) return;
      const { root, doubt, calledBack, presumed } = from;
      const guard = from.guard > 1 ? from.guard - 1 : from.guard;
      const entry: Site = { root, method, pc: 0, caller: from, doubt, frameworkDepth, calledBack, presumed, guard };
      if (this.shared.get(method) === run) this.entries.set(method, entry);
      run.start(entry);
    });
    return run;
  }

  private startApart(method: LoadedMember, from: Site, call: Invocation, shared?: MethodRun): MethodRun | undefined {
    const runners = call.functions && remember(this.runners, call, () => []);
    const known = runners?.find((each) => each.method === method);
    if (known && known.offered <= from.doubt) return known;
    const run = this.start(method, from, known, shared !== undefined && shared.offered <= from.doubt);
    if (!run || known) return run;
    run.functions = call.functions;
    runners?.push(run);
    return run;
  }
}
