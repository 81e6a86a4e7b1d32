import { ACC } from '../bytecode/class-shape.js';
import { BrokenReference } from '../jvm/broken-reference.js';
import { type LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import { isAbstract } from '../jvm/resolution.js';
import { DOUBT, doubtOf, givenSomeValue, NEVER, narrowed, sizeWord } from './doubt.js';
import type { Reader } from './flow.js';
import { Pairs } from './pairs.js';
import { type Site, withDoubt } from './site.js';
import { type Instance, isNull, type Lambda, type Origin, UNKNOWN, type Value } from './values.js';
import type { Invocation, Walker } from './walker.js';

type Target = LoadedMember | BrokenReference | Lambda;

type Key = Target | Origin | 'outside';

/** The first receiver counts as nearly sure, so one that is not waits for others that may be about as likely. */
const WAIT_FOR_RIVALS = 2;

/** The JDK's basic types, which nearly every class has. It is left to the JDK to call them back. */
const BASIC_PACKAGES = /^java\/(lang|util|io|nio|net|security|time|text)\//;

export function isPooled(type: LoadedClass): boolean {
  return type.jar !== undefined || !BASIC_PACKAGES.test(type.name);
}

/** What one call asks of the dispatcher that all share. */
export interface Dispatching {
  readonly walk: Walker;
  exists(object: Instance, from: Site): void;
  select(type: LoadedClass, resolved: LoadedMember, viaInterface: boolean): LoadedMember | BrokenReference | undefined;
  isNamedByJob(type: LoadedClass): boolean;
  bodyOf(lambda: Lambda): LoadedMember | undefined;
  callLambda(lambda: Lambda, from: Site, call: Invocation): void;
  guess(named: LoadedClass, resolved: LoadedMember, site: Site, call: Invocation, origin: Origin): void;
}

/** A lambda, or an object of an anonymous class, is made where it is needed. */
function isMadeForOneCall(value: Value): boolean {
  return value.kind === 'lambda' || (value.kind === 'object' && value.type.isAnonymous);
}

/** An object that is found again by its class is the constant that has that class for its body. */
function enumConstantOf(walk: Walker, value: Value): Instance['constant'] {
  if (value.kind !== 'object') return undefined;
  if (value.constant || !(value.type.shape.access & ACC.enum)) return value.constant;
  const owner = value.type.superclass;
  const constants = (owner?.shape.fields ?? []).flatMap((field) => {
    const member = field.access & ACC.enum ? owner?.member(field) : undefined;
    const constant = member && walk.flow.constantOf(walk.field(member));
    return constant?.kind === 'object' && constant.type === value.type ? (constant.constant ?? []) : [];
  });
  return constants[0];
}

/** A virtual call, which goes to the method that each of its receivers selects. */
export class VirtualCall implements Reader {
  /** The doubt at which each target was called. */
  readonly called = new Pairs<Key>();
  private readonly pending = new Pairs<Value>();
  private scheduled = NEVER;
  private least = NEVER;
  private rivals = 0;

  /** With an `origin`, the receivers are only a guess: all objects of the right type that were lost from sight. */
  constructor(
    private readonly dispatcher: Dispatching,
    private readonly named: LoadedClass,
    private readonly resolved: LoadedMember,
    private readonly site: Site,
    private readonly call: Invocation,
    private readonly origin?: Origin,
  ) {}

  receive(value: Value, doubt: number): void {
    if (isNull(value)) return;
    const isObject = value.kind === 'object' || value.kind === 'lambda';
    if (isObject && !value.type.isSubtypeOf(this.named) && this.named.superclass) return;
    this.pending.add(value, doubt);
    const turn =
      doubt > this.site.doubt && this.rivals === 0 ? doubt + WAIT_FOR_RIVALS : Math.max(doubt, this.site.doubt);
    if (turn >= this.scheduled) return;
    this.scheduled = turn;
    this.dispatcher.walk.flow.decide(turn, VirtualCall.takeTurn, this);
  }

  private static takeTurn(call: VirtualCall): void {
    call.decide();
  }

  static fallBack(call: VirtualCall): void {
    if (call.called.size === 0) call.callUnknown(UNKNOWN.unseen, call.site.doubt);
  }

  private targetOf(value: Value): Target | undefined {
    const { resolved, named } = this;
    if (value.kind === 'lambda' && value.name === resolved.name && isAbstract(resolved)) return value;
    if (value.kind !== 'object' && value.kind !== 'lambda') return undefined;
    const target = this.dispatcher.select(value.type, resolved, named.isInterface);
    // Only an interface's default methods can be selected on the interface itself.
    return value.kind === 'lambda' && target instanceof BrokenReference ? undefined : target;
  }

  /** Where a target is listed. A new one is listed as not yet called. */
  private placeOf(key: Key): number {
    const at = this.called.indexOf(key);
    return at === -1 ? this.called.add(key, NEVER) : at;
  }

  private improves(key: Key, doubt: number): boolean {
    if (doubt > this.dispatcher.walk.flow.maxDoubt) return false;
    const at = this.placeOf(key);
    if (doubt >= this.called.doubtAt(at)) return false;
    this.called.setDoubt(at, doubt);
    return true;
  }

  /** What tells a receiver from its rivals. */
  private roleOf(receiver: Value): string {
    if (isMadeForOneCall(receiver)) return 'single';
    const { walk } = this.dispatcher;
    if (this.rivals < 2 || receiver.kind !== 'object') return 'wide';
    if (this.dispatcher.isNamedByJob(receiver.type)) return 'named';
    if (walk.isMadeByReflection(receiver.type)) return 'listed';
    return this.call.isOnArgument ? 'passed' : 'wide';
  }

  private kindOf(receiver: Value): string {
    if (this.rivals === 1 && !this.origin)
      return isMadeForOneCall(receiver) ? 'call known 1 single' : 'call known 1 wide';
    const rivals = narrowed(this.origin ? 'call guessed' : 'call known', sizeWord(this.rivals));
    const kind = narrowed(rivals, this.roleOf(receiver));
    return this.origin ? narrowed(kind, this.origin) : kind;
  }

  private decide(): void {
    const { pending, called } = this;
    const count = pending.size;
    this.scheduled = NEVER;
    for (let i = 0; i < count; i++) {
      const target = this.targetOf(pending.keyAt(i));
      this.least = Math.min(this.least, pending.doubtAt(i));
      const known = called.size;
      if (target && this.placeOf(target) === known) this.rivals++;
    }
    for (let i = 0; i < count; i++) this.callOn(pending.keyAt(i), pending.doubtAt(i));
    pending.dropFirst(count);
  }

  private callOn(value: Value, valueDoubt: number): void {
    const { site, call, dispatcher } = this;
    const { walk } = dispatcher;
    const target = this.targetOf(value);
    const base = givenSomeValue(site.doubt, valueDoubt, this.least);
    if (!target) {
      this.callUnknown(value, base);
      return;
    }
    const isMethod = target instanceof LoadedMember;
    const body = isMethod ? target : target instanceof BrokenReference ? undefined : dispatcher.bodyOf(target);
    const kind = this.kindOf(value);
    // The code that makes an object and the code that calls it mostly depend on the same conditions.
    const gap = (base - site.doubt + 1) >> 1;
    const constant = this.rivals > 1 && this.origin !== 'element' ? enumConstantOf(walk, value) : undefined;
    // The first constant is mostly the default.
    const isChosen = constant && walk.wordsOfJob.has(constant.name.toLowerCase());
    const ofChoice = isChosen ? 0 : constant?.ordinal === 0 ? doubtOf(kind) : DOUBT.enumConstant;
    const doubt = site.doubt + gap + (constant ? ofChoice : walk.weigh(kind, site, gap === 0 ? body : undefined));
    const isNew = this.improves(target, doubt);
    const from = withDoubt(site, doubt);
    if (value.kind === 'object') dispatcher.exists(value, from);
    if (isMethod) walk.invoke(target, from, isNew || call.functions ? call : NO_CALL, value);
    else if (target instanceof BrokenReference) walk.report(target, from);
    else if (isNew) dispatcher.callLambda(target, from, call);
  }

  callUnknown(value: Value, doubt: number): void {
    const { dispatcher, named, resolved, call } = this;
    const { walk } = dispatcher;
    const from = withDoubt(this.site, doubt);
    const isOutside = !named.jar || walk.isTrusted(named);
    if ((isOutside || value.kind === 'object') && !this.origin && this.improves('outside', doubt))
      walk.invoke(resolved, from, call);
    if (value.kind === 'unknown' && isPooled(named) && this.improves(value.origin, doubt))
      dispatcher.guess(named, resolved, from, call, value.origin);
  }
}

/** Passes only the receiver on, to a method that has the other arguments already. */
export const NO_CALL: Invocation = { args: [], result: undefined, giveBack: undefined };
