import type { MemberRef } from '../bytecode/class-file.js';
import { type CallSite, type ClassFile, TAG } from '../bytecode/class-file.js';
import { classesInDescriptor, methodType } from '../bytecode/descriptors.js';
import { HANDLE_NEW, HANDLE_OPS, OP } from '../bytecode/opcodes.js';
import { BrokenReference, THROWS } from '../jvm/broken-reference.js';
import type { Link } from '../jvm/linker.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import { type Cell, cellOf } from './cells.js';
import { DOUBT } from './doubt.js';
import { kindOfFunction } from './functions.js';
import type { Parts } from './parts.js';
import { calledBackFrom, moreDoubtful, type Site } from './site.js';
import { type Lambda, SOME, UNKNOWN } from './values.js';
import type { Invocation, Walker } from './walker.js';

export interface ReachedCallSite extends Invocation {
  callSite: CallSite;
  /** The run of the method that it is in, whose values a lambda captures. */
  maker: object;
  /** The methods that what it makes is handed to. */
  takers: MemberRef[];
  site: Site;
  use(link: Link): void;
}

interface Handle {
  kind: number;
  type: LoadedClass;
  member: LoadedMember;
}

/** Calls a lambda's body: its arguments are what it captured, then those of the call after the lambda itself. */
function callHandle(walk: Walker, handle: Handle, captured: readonly Cell[], from: Site, call: Invocation): void {
  const { kind, type, member } = handle;
  const args = [...captured, ...call.args.slice(1)];
  const op = HANDLE_OPS[kind];
  if (kind === HANDLE_NEW) {
    const made = type.file && !walk.isTrusted(type) ? walk.values.object(type) : SOME;
    walk.instantiate(type, from);
    walk.invoke(member, from, { args: [cellOf(made), ...args], result: undefined });
    if (call.result) walk.flow.put(call.result, made, from.doubt);
  } else if (op === OP.invokevirtual || op === OP.invokeinterface) {
    walk.invokeVirtual(type, member, from, { args, result: call.result });
  } else {
    if (op === OP.invokestatic) walk.initialize(member.owner, from);
    walk.invoke(member, from, { args, result: call.result });
  }
}

/** Linking a call site loads every class in its method types, and resolves its method handles (JVMS 5.4.3.6). */
function linkHandles(walk: Walker, { callSite, site, use }: ReachedCallSite): Handle[] {
  const holder = site.method?.owner as LoadedClass;
  const file = holder.file as ClassFile;
  const loadAll = (type: string): void => {
    for (const name of classesInDescriptor(type)) use(walk.linker.resolveClass(holder, name));
  };
  loadAll(callSite.descriptor);
  return callSite.arguments.flatMap((index) => {
    const tag = file.tagOf(index);
    if (tag === TAG.methodType) loadAll(file.textOf(index));
    if (tag !== TAG.methodHandle) return [];
    const { kind, member } = file.methodHandle(index);
    const link = walk.linker.resolve(holder, HANDLE_OPS[kind] ?? OP.invokestatic, member);
    use(link);
    loadAll(file.memberRef(member).descriptor);
    return link.type && link.member?.info.descriptor[0] === '(' ? { kind, type: link.type, member: link.member } : [];
  });
}

/** An `invokedynamic`, which mostly makes a lambda. */
export function linkCallSite(walk: Walker, parts: Parts, reached: ReachedCallSite): void {
  const { callSite, site, args, result } = reached;
  const holder = site.method?.owner as LoadedClass;
  const [handle] = linkHandles(walk, reached);
  const isLambda = callSite.bootstrap.owner === 'java/lang/invoke/LambdaMetafactory';
  const [implemented] = isLambda ? classesInDescriptor(methodType(callSite.descriptor).returns) : [];
  const type = implemented === undefined ? undefined : walk.linker.space.tryLoad(holder.loader, implemented);
  if (!type || !handle || walk.isTrusted(holder)) {
    if (result) walk.flow.put(result, isLambda ? SOME : UNKNOWN.computed, site.doubt);
    return;
  }
  const lambda = parts.dispatcher.lambdaAt(reached.maker, site.pc, () => ({
    lambda: walk.values.create<Lambda>({ kind: 'lambda', type, name: callSite.name }),
    method: handle.member,
    arity: methodType(handle.member.info.descriptor).parameters.length + 1,
    call: (from, call) => callHandle(walk, handle, args, from, call),
  }));
  if (result) walk.flow.put(result, lambda, site.doubt);
  const target = handle.member.owner.name;
  if (
    !walk.contextLoader.find(target) &&
    reached.takers.some((taker) => walk.framework.inspectsLambda?.(type, taker))
  ) {
    const asked = { holder, target, askedOf: walk.contextLoader };
    walk.report(new BrokenReference({ kind: 'missing-class', throws: THROWS.classNotFound, ...asked }), site);
  }
  if (walk.framework.serialises(type)) {
    // Deserialising a lambda asks its class for `$deserializeLambda$`, which loads the types of all its methods.
    if (!walk.framework.owns(holder))
      walk.reflectOn(holder, holder.shape.methods, moreDoubtful(site, DOUBT.serialisation));
    if (parts.shipped) {
      parts.shipped.methods.push({ method: handle.member, site });
      return;
    }
  }
  parts.escapes.created(lambda, site);
  // Most lambdas are run, even where the walk does not see by whom.
  const isFrameworks = type.supertypes.some((supertype) => walk.isTrusted(supertype));
  const doubt = isFrameworks
    ? walk.weigh('callback framework 1', site, handle.member)
    : walk.isOwnCode(holder)
      ? DOUBT.jobsFunction
      : walk.weigh(kindOfFunction('lambda', site), site, handle.member);
  const isPresumed = !isFrameworks && !walk.isOwnCode(holder);
  parts.escapes.callLambda(lambda, calledBackFrom(site, doubt, isPresumed || site.presumed), isPresumed);
}
