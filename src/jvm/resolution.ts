import { type MemberRef, TAG } from '../bytecode/class-file.js';
import { unlessDamaged } from '../bytecode/class-files.js';
import { ACC } from '../bytecode/class-shape.js';
import { classesInDescriptor, shortMember } from '../bytecode/descriptors.js';
import { OP } from '../bytecode/opcodes.js';
import { NONE } from '../files/collections.js';
import { dotted, packageOf, simpleName } from '../jar/names.js';
import { type BrokenKind, BrokenReference, THROWS } from './broken-reference.js';
import { inSameRuntimePackage, type LoadedClass, type LoadedMember, type MemberName } from './loaded-class.js';
import { sameDefinition } from './loader.js';

/** JVMS 5.4.3.2: the class, then its interfaces, then its superclass. */
function findField(type: LoadedClass, wanted: MemberName): LoadedMember | undefined {
  for (let current: LoadedClass | undefined = type; current; current = current.superclass) {
    const own = current.member(wanted);
    if (own) return own;
    for (const implemented of current.interfaces) {
      for (const inherited of implemented.supertypes) {
        const field = inherited.member(wanted);
        if (field) return field;
      }
    }
  }
  return undefined;
}

/** The interface methods of this signature that no other one overrides (JVMS 5.4.3.3). */
function maximallySpecific(type: LoadedClass, wanted: MemberName): LoadedMember[] {
  const candidates: LoadedMember[] = [];
  for (const supertype of type.supertypes) {
    const method = supertype.isInterface ? supertype.member(wanted) : undefined;
    if (method && !(method.info.access & (ACC.private | ACC.static))) candidates.push(method);
  }
  return candidates.filter(
    (method) => !candidates.some((other) => other !== method && other.owner.isSubtypeOf(method.owner)),
  );
}

/** The JDK's one family of interfaces that libraries implement, and that has gained methods with no default. */
export function isDriverInterface({ name, isInterface }: LoadedClass): boolean {
  return isInterface && name.startsWith('java/sql/') && name !== 'java/sql/Driver';
}

export function isAbstract({ access }: LoadedMember): boolean {
  return (access & ACC.abstract) !== 0;
}

/** JVMS 5.4.3.3 and 5.4.3.4. */
export function findMethod(type: LoadedClass, wanted: MemberName): LoadedMember | undefined {
  for (let current: LoadedClass | undefined = type; current; current = current.superclass) {
    const method = current.member(wanted);
    // An interface inherits only the public methods of Object.
    if (method && (current === type || !type.isInterface || method.info.access & ACC.public)) return method;
  }
  const inherited = maximallySpecific(type, wanted);
  return inherited.find((method) => !isAbstract(method)) ?? inherited[0];
}

/** `MethodHandle.invoke` and its like take any descriptor (JVMS 2.9.3). */
function findPolymorphic(type: LoadedClass, name: string): LoadedMember | undefined {
  if (type.name !== 'java/lang/invoke/MethodHandle' && type.name !== 'java/lang/invoke/VarHandle') return undefined;
  return type
    .declaredMethods()
    .find(({ info }) => info.name === name && info.descriptor.startsWith('([Ljava/lang/Object;)'));
}

export function findMember(type: LoadedClass, wanted: MemberName): LoadedMember | undefined {
  if (wanted.descriptor[0] !== '(') return findField(type, wanted);
  if (wanted.name === '<init>') return type.member(wanted);
  return findMethod(type, wanted) ?? findPolymorphic(type, wanted.name);
}

function areNestMates(a: LoadedClass, b: LoadedClass): boolean {
  return a.loader === b.loader && unlessDamaged(() => a.file?.nestHost === b.file?.nestHost) !== false;
}

/** JVMS 5.4.4. */
function mayAccess(holder: LoadedClass, named: LoadedClass, { owner, info }: LoadedMember): boolean {
  if (info.access & ACC.public || holder === owner) return true;
  if (info.access & ACC.private) {
    return areNestMates(holder, owner);
  }
  if (inSameRuntimePackage(holder, owner)) return true;
  if (!(info.access & ACC.protected) || !holder.isSubtypeOf(owner)) return false;
  return (info.access & ACC.static) !== 0 || holder.isSubtypeOf(named) || named.isSubtypeOf(holder);
}

/**
 * Resolves a field or method of the class `named` for one instruction, with that instruction's own checks.
 * Undefined when an opaque class may hold the member.
 */
export function resolveMember(
  holder: LoadedClass,
  named: LoadedClass,
  ref: MemberRef,
  op: number,
): LoadedMember | BrokenReference | undefined {
  const broken = (kind: BrokenKind, throws: string, problem?: string, at: LoadedClass = named): BrokenReference =>
    new BrokenReference({ kind, throws, holder, target: at.name, member: ref, found: at, problem });
  const isField = ref.tag === TAG.field;
  if (named.shape.opaque) return undefined;
  if (!isField && named.isInterface !== (ref.tag === TAG.interfaceMethod)) {
    const [now, before] = named.isInterface ? ['an interface', 'a class'] : ['a class', 'an interface'];
    const problem = `\`${dotted(named.name)}\` is ${now}, and \`${simpleName(holder.name)}\` was compiled against ${before}`;
    return broken('incompatible-change', THROWS.incompatibleChange, problem);
  }
  const member = findMember(named, ref);
  if (!member) {
    if (named.partlyOpaque && ref.name !== '<init>') return undefined;
    return isField ? broken('missing-field', THROWS.noSuchField) : broken('missing-method', THROWS.noSuchMethod);
  }
  const { owner, info } = member;
  const label = (): string => `\`${shortMember(owner.name, info)}\``;
  if (!mayAccess(holder, named, member)) {
    const level = info.access & ACC.private ? 'private' : info.access & ACC.protected ? 'protected' : 'package-private';
    const split = level !== 'private' && packageOf(holder.name) === packageOf(owner.name);
    const problem = `${label()} is ${level}, and \`${simpleName(holder.name)}\` ${split ? 'comes from another loader' : 'may not use it'}`;
    return broken('illegal-access', THROWS.illegalAccess, problem, owner);
  }
  const wantsStatic = op === OP.getstatic || op === OP.putstatic || op === OP.invokestatic;
  if (wantsStatic !== ((info.access & ACC.static) !== 0)) {
    const problem = `${label()} is ${wantsStatic ? 'no longer' : 'now'} static`;
    return broken('incompatible-change', THROWS.incompatibleChange, problem, owner);
  }
  if ((op === OP.putfield || op === OP.putstatic) && info.access & ACC.final && owner !== holder) {
    return broken(
      'illegal-access',
      THROWS.illegalAccess,
      `${label()} is final, and \`${simpleName(holder.name)}\` assigns it`,
      owner,
    );
  }
  const selected = op === OP.invokespecial && owner.jar ? selectInherited(holder, named, member) : undefined;
  return selected instanceof BrokenReference ? selected : member;
}

/** What `super.m()` runs (JVMS 6.5, invokespecial). The search starts at the caller's own superclass. */
function selectInherited(
  holder: LoadedClass,
  named: LoadedClass,
  resolved: LoadedMember,
): LoadedMember | BrokenReference | undefined {
  if (named === holder || resolved.info.name === '<init>') return resolved;
  const selected = selectMethod(named.isInterface ? named : (holder.superclass ?? named), resolved, false);
  if (!(selected instanceof BrokenReference) || selected.kind !== 'abstract-method') return selected;
  const problem = `\`${shortMember(resolved.owner.name, resolved.info)}\` is abstract, and \`${simpleName(holder.name)}\` calls it through \`super\``;
  return new BrokenReference({ ...selected, holder, problem });
}

/**
 * A class that once compiled can lack a method of the JDK's only where a supertype in a jar had it. And the JDK's data
 * has no bridge methods, so another of its types may implement the method under the same name.
 */
function mayBeImplemented(receiver: LoadedClass, { owner, name }: LoadedMember): boolean {
  if (owner.jar || isDriverInterface(owner)) return false;
  const between = receiver.supertypes.filter((type) => type !== receiver && type !== owner);
  return (
    receiver.isInterface ||
    !between.some((type) => type.jar && type.isSubtypeOf(owner)) ||
    between.some((type) => !type.jar && type.shape.methods.some((method) => method.name === name))
  );
}

/** The method that a virtual call runs on an object of a class (JVMS 5.4.6), or why there is none. */
export function selectMethod(
  receiver: LoadedClass,
  resolved: LoadedMember,
  throughInterface: boolean = resolved.owner.isInterface,
): LoadedMember | BrokenReference | undefined {
  const { owner, info } = resolved;
  if (info.access & ACC.private) return resolved;
  const broken = (kind: BrokenKind, throws: string, problem: string): BrokenReference =>
    new BrokenReference({ kind, throws, holder: receiver, target: owner.name, member: info, found: owner, problem });
  const label = (): string => `\`${shortMember(owner.name, info)}\``;
  const unimplemented = (): BrokenReference | undefined =>
    receiver.partlyOpaque
      ? undefined
      : broken('abstract-method', THROWS.abstractMethod, `\`${dotted(receiver.name)}\` does not implement ${label()}`);

  for (let current: LoadedClass | undefined = receiver; current; current = current.superclass) {
    const method = current.member(info);
    if (!method || method.info.access & (ACC.private | ACC.static)) continue;
    if (!(info.access & (ACC.public | ACC.protected)) && !inSameRuntimePackage(current, owner)) continue;
    if (throughInterface && !(method.info.access & ACC.public)) {
      return broken(
        'illegal-access',
        THROWS.illegalAccess,
        `\`${dotted(current.name)}\` implements ${label()} with a method that is not public`,
      );
    }
    // The JDK's data has no bridge methods, so what is abstract there may well be implemented.
    return isAbstract(method) ? (current.jar ? unimplemented() : undefined) : method;
  }
  const defaults = maximallySpecific(receiver, info).filter((method) => !isAbstract(method));
  if (defaults.length <= 1) return defaults[0] ?? (mayBeImplemented(receiver, resolved) ? undefined : unimplemented());
  const problem = `\`${dotted(receiver.name)}\` inherits ${defaults.length} default methods for ${label()}`;
  // JVMS asks for IncompatibleClassChangeError; HotSpot's interface tables give its subclass.
  return broken('incompatible-change', throughInterface ? THROWS.abstractMethod : THROWS.incompatibleChange, problem);
}

const NAMES_FOREIGN_CLASS = /[()[;BCDFIJSZ]L(?!java\/)|^L(?!java\/)/;

/** A type in a descriptor must be one class for the two loaders that share the member (JVMS 5.3.4). */
export function constraintViolations(user: LoadedClass, { owner, info }: LoadedMember): BrokenReference[] {
  if (user.loader === owner.loader || !NAMES_FOREIGN_CLASS.test(info.descriptor)) return NONE;
  return classesInDescriptor(info.descriptor).flatMap((target) => {
    if (target.startsWith('java/')) return [];
    const [found, other] = [user.loader.find(target), owner.loader.find(target)];
    if (!found || !other || sameDefinition(found, other)) return [];
    return new BrokenReference({
      kind: 'loader-constraint',
      throws: THROWS.linkage,
      holder: user,
      target,
      member: info,
      found,
      other,
      partner: owner,
    });
  });
}
