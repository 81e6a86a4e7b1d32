import { type ClassFile, type Code, type FileMember, type MemberRef, TAG } from '../bytecode/class-file.js';
import { ACC } from '../bytecode/class-shape.js';
import { type MethodType, methodType, shortMember, slotsOf } from '../bytecode/descriptors.js';
import { type Domain, type Frame, FrameMachine, type Slot } from '../bytecode/frame-machine.js';
import { OP } from '../bytecode/opcodes.js';
import { remember } from '../files/collections.js';
import { dotted, simpleName } from '../jar/names.js';
import { BrokenReference, THROWS } from './broken-reference.js';
import type { ClassSpace } from './class-space.js';
import { inSameRuntimePackage, type LoadedClass, type LoadedMember } from './loaded-class.js';
import { findMember } from './resolution.js';

/** The verifier must see that a value of one class may stand where another is wanted. */
interface Assignment {
  from: string;
  to: string;
  method: string;
  /** The value is the receiver of this member of a superclass, and must be a `to` only if the member is protected. */
  receiverOf?: MemberRef;
}

const OBJECT = 'java/lang/Object';
const THROWABLE = 'java/lang/Throwable';
const FIRST_VERSION_WITH_FRAMES = 50;

/** A reference type as the verifier names it: a class name, or an array's descriptor. */
function typeOf(descriptor: string): Slot<string> {
  return descriptor[0] === 'L' ? descriptor.slice(1, -1) : descriptor[0] === '[' ? descriptor : undefined;
}

/** The StackMapTable (JVMS 4.7.4), with only its reference types kept. */
function statedFrames(method: FileMember, code: Code): Map<number, Frame<string>> | undefined {
  const { file } = method;
  const table =
    file.majorVersion >= FIRST_VERSION_WITH_FRAMES ? file.attributeOffset(code.attributes, 'StackMapTable') : undefined;
  if (table === undefined) return undefined;
  let at = table;
  const u2 = (): number => {
    at += 2;
    return file.u2(at - 2);
  };
  const read = (count: number, slots: Slot<string>[], starts?: number[]): Slot<string>[] => {
    for (let left = count; left > 0; left--) {
      const tag = file.u2(at++) >> 8;
      starts?.push(slots.length);
      slots.push(tag === 7 ? file.className(u2()) : undefined);
      if (tag === 8) u2();
      if (tag === 3 || tag === 4) slots.push(undefined);
    }
    return slots;
  };
  let locals: Slot<string>[] = method.access & ACC.static ? [] : [file.name];
  // The table counts locals, and a long or a double takes two slots.
  let starts = locals.map(() => 0);
  for (const type of methodType(method.descriptor).parameters) {
    starts.push(locals.length);
    locals.push(typeOf(type));
    if (slotsOf(type) === 2) locals.push(undefined);
  }
  const frames = new Map<number, Frame<string>>();
  for (let left = u2(), pc = -1; left > 0; left--) {
    const kind = file.u2(at++) >> 8;
    pc += 1 + (kind < 128 ? kind & 63 : u2());
    if (kind > 247 && kind < 251) locals = locals.slice(0, starts.splice(kind - 251)[0] ?? 0);
    else if (kind > 251 && kind < 255) locals = read(kind - 251, locals.slice(), starts);
    else if (kind === 255) {
      starts = [];
      locals = read(u2(), [], starts);
    }
    const stack = read(kind === 255 ? u2() : (kind >= 64 && kind < 128) || kind === 247 ? 1 : 0, []);
    frames.set(pc, { locals, stack });
  }
  return frames;
}

function collectAssignments(
  method: FileMember,
  code: Code,
  superclasses: string[],
  into: Map<string, Assignment>,
): void {
  const { file } = method;
  const assign = (from: Slot<string>, to: Slot<string>): void => {
    if (from === undefined || to === undefined || from === to || to === OBJECT) return;
    if (from[0] === '[' && to[0] === '[') assign(typeOf(from.slice(1)), typeOf(to.slice(1)));
    else if (from[0] !== '[' && to[0] !== '[' && !(from.startsWith('java/') && to.startsWith('java/'))) {
      const key = `${from} ${to}`;
      if (!into.has(key)) into.set(key, { from, to, method: method.name });
    }
  };
  const receive = (from: Slot<string>, ref: MemberRef): void => {
    if (from === undefined || from === file.name || from[0] === '[' || !superclasses.includes(ref.owner)) return;
    const key = `${from} ${ref.owner} ${ref.name} ${ref.descriptor}`;
    if (!into.has(key)) into.set(key, { from, to: file.name, method: method.name, receiverOf: ref });
  };
  const call = ({ parameters, returns }: MethodType, args: Slot<string>[]): Slot<string> => {
    const first = args.length - parameters.length;
    for (let i = 0; i < parameters.length; i++) {
      if (args[first + i] !== undefined) assign(args[first + i], typeOf(parameters[i] as string));
    }
    return typeOf(returns);
  };
  const domain: Domain<string> = {
    merge: () => undefined,
    parameter: (_, descriptor) => typeOf(descriptor),
    constant: (index) => (file.tagOf(index) === TAG.string ? 'java/lang/String' : undefined),
    create: (name) => name,
    newArray: (element) => (element[0] === '[' ? `[${element}` : `[L${element};`),
    cast: (_, name) => name,
    arrayLoad: (array) => (array?.[0] === '[' ? typeOf(array.slice(1)) : undefined),
    getField(ref, receiver) {
      assign(receiver, ref.owner);
      receive(receiver, ref);
      return typeOf(ref.descriptor);
    },
    putField(ref, receiver, value) {
      assign(value, typeOf(ref.descriptor));
      assign(receiver, ref.owner);
      receive(receiver, ref);
    },
    invoke(op, ref, args) {
      if (op === OP.invokevirtual || op === OP.invokeinterface) assign(args[0], ref.owner);
      else if (op === OP.invokespecial && ref.name !== '<init>') assign(file.name, ref.owner);
      if (op === OP.invokevirtual || ref.name === '<init>') receive(args[0], ref);
      return call(ref.type, args);
    },
    invokeDynamic: (site, args) => call(methodType(site.descriptor), args),
    leave: (op, value) => assign(value, op === OP.athrow ? THROWABLE : typeOf(methodType(method.descriptor).returns)),
    caught(name) {
      assign(name, THROWABLE);
      return name ?? THROWABLE;
    },
    stated: statedFrames(method, code),
    flowsInto(actual, stated) {
      for (let i = 0; i < stated.locals.length; i++) assign(actual.locals[i], stated.locals[i]);
      for (let i = 0; i < stated.stack.length; i++) assign(actual.stack[i], stated.stack[i]);
    },
  };
  new FrameMachine(method, code, domain).run();
}

const assignmentCache = new WeakMap<ClassFile, Map<string, Assignment[]>>();

function assignmentsOf(type: LoadedClass, file: ClassFile): Assignment[] {
  const superclasses: string[] = [];
  for (let each = type.superclass; each?.jar; each = each.superclass) superclasses.push(each.name);
  const byHierarchy = remember(assignmentCache, file, () => new Map<string, Assignment[]>());
  return remember(byHierarchy, superclasses.join(), () => {
    const assignments = new Map<string, Assignment>();
    for (const method of file.methods) {
      const code = method.code();
      if (code) collectAssignments(method, code, superclasses, assignments);
    }
    return [...assignments.values()];
  });
}

/** A protected member of another package may be used only on objects of one's own class (JVMS 4.10.1.8). */
function protectedMember(type: LoadedClass, ref: MemberRef): LoadedMember | undefined {
  const named = type.supertypeNamed(ref.owner);
  const member = named && findMember(named, ref);
  const isGuarded =
    member?.owner.jar && member.info.access & ACC.protected && !inSameRuntimePackage(type, member.owner);
  return isGuarded ? member : undefined;
}

/**
 * Verifies a class as HotSpot does, and gives the first failure. The verifier reads every method, run or not, and
 * loads classes to compare them: the wanted type always, and the value's type unless the wanted one is an interface.
 */
export function verify(
  space: ClassSpace,
  type: LoadedClass,
  onLoad: (loaded: LoadedClass) => void,
): BrokenReference | undefined {
  const { file } = type;
  const assignments = (file && space.guarding(file, () => assignmentsOf(type, file))) ?? [];
  for (const { from, to, method, receiverOf } of assignments) {
    const guarded = receiverOf && protectedMember(type, receiverOf);
    if (receiverOf && !guarded) continue;
    const wanted = space.load(type, to);
    if (wanted instanceof BrokenReference) return wanted;
    onLoad(wanted);
    if (wanted.isInterface || wanted.shape.opaque) continue;
    const value = space.load(type, from);
    if (value instanceof BrokenReference) return value;
    onLoad(value);
    if (value.isSubtypeOf(wanted) || value.partlyOpaque) continue;
    const common = { throws: THROWS.verify, holder: type };
    if (guarded) {
      const { owner, info } = guarded;
      const problem = `\`${shortMember(owner.name, info)}\` is protected, and \`${simpleName(type.name)}.${method}\` uses it on a \`${simpleName(from)}\``;
      return new BrokenReference({
        ...common,
        kind: 'illegal-access',
        target: owner.name,
        member: info,
        found: owner,
        problem,
      });
    }
    const twin = value.supertypeNamed(to);
    const use = `\`${simpleName(type.name)}.${method}\` uses \`${simpleName(from)}\` as \`${dotted(to)}\``;
    return twin
      ? new BrokenReference({ ...common, kind: 'class-cast', target: to, found: wanted, other: twin, partner: value })
      : new BrokenReference({
          ...common,
          kind: 'incompatible-change',
          target: from,
          found: value,
          problem: `${use}, which it no longer extends`,
        });
  }
  return undefined;
}
