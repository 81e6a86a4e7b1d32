import { ACC } from '../bytecode/class-shape.js';
import { remember } from '../files/collections.js';
import type { BrokenReference } from '../jvm/broken-reference.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import { isAbstract, selectMethod } from '../jvm/resolution.js';
import { Table } from '../jvm/table.js';
import { type Cell, isFixed } from './cells.js';
import { NEVER } from './doubt.js';
import type { Reader } from './flow.js';
import { type Site, withDoubt } from './site.js';
import { type Instance, isNull, type Lambda, type Origin, UNKNOWN, type Value } from './values.js';
import { type Dispatching, isPooled, VirtualCall } from './virtual-call.js';
import type { Invocation, Walker } from './walker.js';

const FIRST_WORD = /[/$]([A-Z][a-z\d]+|[A-Z\d]+(?![a-z]))[^/$]*$/;

/** Hands what a method returns to one of its callers. */
export class Returning implements Reader {
  constructor(
    private readonly walk: Walker,
    private readonly call: Invocation,
    private readonly floor: number,
  ) {}

  receive(value: Value, valueDoubt: number): void {
    const { args, result, giveBack } = this.call;
    const doubt = Math.max(valueDoubt, this.floor);
    if (value.kind !== 'argument') this.walk.flow.put(result as Cell, value, doubt);
    else if (giveBack) giveBack(value.index, value.notNull, doubt);
    else if (args[value.index]) this.walk.flow.connect(args[value.index] as Cell, result as Cell, doubt, value.notNull);
  }
}

/** One call that stands for all calls of a method on unknown receivers. */
interface SharedCall {
  call: Invocation;
  doubt: number;
}

export interface LambdaBody {
  lambda: Lambda;
  method: LoadedMember;
  arity: number;
  call(from: Site, call: Invocation): void;
}

/** Virtual calls. Where the receiver is not known, it falls back on rapid type analysis. */
export class Dispatcher implements Dispatching {
  /** Calls on a type of which no object was seen. */
  readonly unanswered: { named: LoadedClass; site: Site }[] = [];
  private readonly lambdas = new Map<Lambda, LambdaBody>();
  private readonly lambdasByPlace = new Map<object, Map<number, LambdaBody>>();
  /** By supertype: the objects that may come back from where they are not followed. */
  private readonly pools = new Table<LoadedClass, Cell>();
  private readonly shared = new Table<LoadedClass, Map<LoadedMember, Partial<Record<Origin, SharedCall>>>>();
  private readonly firstWords = new Table<LoadedClass, string>();
  private readonly selections = new Table<LoadedMember, Map<number, LoadedMember | BrokenReference | undefined>>();

  /** `exists` hears that a call is made on an object. */
  constructor(
    readonly walk: Walker,
    readonly exists: (object: Instance, from: Site) => void,
  ) {}

  select(type: LoadedClass, resolved: LoadedMember, viaInterface: boolean): LoadedMember | BrokenReference | undefined {
    const known = this.selections.get(resolved) ?? this.selections.set(resolved, new Map());
    let selected = known.get(type.id);
    if (selected === undefined) {
      selected = selectMethod(type, resolved, viaInterface);
      known.set(type.id, selected);
    }
    return selected;
  }

  /** Whether a text or a constant of the job is the first word of a class's name, as `snappy` is of `SnappyCodec`. */
  isNamedByJob(type: LoadedClass): boolean {
    const word =
      this.firstWords.get(type) ?? this.firstWords.set(type, FIRST_WORD.exec(type.name)?.[1]?.toLowerCase() ?? '');
    return word !== '' && this.walk.wordsOfJob.has(word);
  }

  /** The lambda that an instruction makes: the same each time that the instruction is reached. */
  lambdaAt(maker: object, pc: number, define: () => LambdaBody): Lambda {
    const made = remember(this.lambdasByPlace, maker, () => new Map<number, LambdaBody>());
    const body = remember(made, pc, define);
    this.lambdas.set(body.lambda, body);
    return body.lambda;
  }

  /** At least as many arguments as a call of it has. */
  arityOf(lambda: Lambda): number {
    return this.lambdas.get(lambda)?.arity ?? 0;
  }

  bodyOf(lambda: Lambda): LoadedMember | undefined {
    return this.lambdas.get(lambda)?.method;
  }

  callLambda(lambda: Lambda, from: Site, call: Invocation): void {
    this.lambdas.get(lambda)?.call(from, call);
  }

  pool(value: Instance | Lambda, doubt: number): void {
    for (const supertype of value.type.supertypes)
      if (isPooled(supertype)) this.walk.flow.put(this.poolOf(supertype), value, doubt);
  }

  private poolOf(type: LoadedClass): Cell {
    return this.pools.get(type) ?? this.pools.set(type, this.walk.flow.pool());
  }

  call(named: LoadedClass, resolved: LoadedMember, site: Site, call: Invocation): void {
    const { walk } = this;
    const isExact = ((resolved.access & (ACC.private | ACC.final)) | (named.shape.access & ACC.final)) !== 0;
    const receiver = call.args[0];
    if (isExact || !receiver) {
      walk.invoke(resolved, site, call);
      return;
    }
    const virtual = new VirtualCall(this, named, resolved, site, call);
    walk.flow.read(receiver, virtual);
    if (!isFixed(receiver) || isNull(walk.flow.valueAt(receiver, 0)))
      walk.flow.atLast(site.doubt, VirtualCall.fallBack, virtual);
  }

  private sharedCall(arity: number): SharedCall {
    const { flow, values } = this.walk;
    const result = flow.cell();
    const giveBack = (index: number, notNull: boolean, doubt: number): void =>
      flow.put(result, values.argument(index, notNull), doubt);
    return { call: { args: Array.from({ length: arity }, () => flow.cell()), result, giveBack }, doubt: NEVER };
  }

  guess(named: LoadedClass, resolved: LoadedMember, site: Site, call: Invocation, origin: Origin): void {
    const { walk } = this;
    const { flow } = walk;
    const calls = this.shared.get(named) ?? this.shared.set(named, new Map());
    const byOrigin: Partial<Record<Origin, SharedCall>> = remember(calls, resolved, () => ({}));
    byOrigin[origin] ??= this.sharedCall(call.args.length);
    const shared = byOrigin[origin];
    const { args, result } = shared.call;
    for (let i = 1; i < args.length; i++)
      if (call.args[i]) flow.connect(call.args[i] as Cell, args[i] as Cell, site.doubt);
    if (call.result) flow.read(result as Cell, new Returning(walk, call, site.doubt));
    if (shared.doubt <= site.doubt) return;
    shared.doubt = site.doubt;
    const virtual = new VirtualCall(this, named, resolved, site, shared.call, origin);
    flow.read(this.poolOf(named), virtual);
    if (!named.jar || walk.isTrusted(named)) return;
    // With no object in sight, one was made by reflection, by deserialisation or as a proxy.
    flow.atLast(site.doubt, () => {
      if (virtual.called.size > 0) return;
      this.unanswered.push({ named, site });
      const doubt = site.doubt + (isAbstract(resolved) ? 0 : walk.weigh('call unseen', site, resolved));
      walk.invoke(resolved, withDoubt(site, doubt), shared.call, UNKNOWN.unseen);
    });
  }
}
