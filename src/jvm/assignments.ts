import { type ClassFile, type FileMember, type Handler, type MemberRef, TAG } from '../bytecode/class-file.js';
import { ACC } from '../bytecode/class-shape.js';
import {
  arrayOf,
  ClassTypes,
  elementOf,
  isArray,
  OBJECT,
  STRING,
  THROWABLE,
  type Type,
} from '../bytecode/class-types.js';
import { type Domain, type Frame, FrameMachine, type Slot } from '../bytecode/frame-machine.js';
import { OP } from '../bytecode/opcodes.js';
import { statedFrames } from '../bytecode/stack-map.js';

/** The verifier must see that a value of one class may stand where another is wanted. */
export interface Assignment {
  from: string;
  to: string;
  method: FileMember;
  /** The value is the receiver of this member of a superclass, and must be a `to` only if the member is protected. */
  receiverOf: MemberRef | undefined;
}

class TypeDomain implements Domain<Type> {
  readonly assignments: Assignment[] = [];
  stated: (Frame<Type> | undefined)[] | undefined = undefined;
  private readonly types: ClassTypes;
  private readonly own: Type;
  private method!: FileMember;
  private signature: Slot<Type>[] = [];
  /** By the wanted type, or by minus the member's index: the types that were already seen to go there. */
  private readonly seen = new Map<number, Type[]>();

  constructor(
    private readonly file: ClassFile,
    private readonly superclasses: string[],
  ) {
    this.types = new ClassTypes(file);
    this.own = this.types.ofClass(file.thisIndex);
  }

  read(method: FileMember): void {
    const code = method.code();
    if (!code) return;
    this.method = method;
    this.signature = this.types.ofDescriptor(method.descriptorIndex);
    this.stated = statedFrames(method, code, this.types);
    new FrameMachine(method, code, this).run();
  }

  private note(from: Type, to: Type, member = 0): void {
    const { types, method } = this;
    const key = member ? -member : to;
    const known = this.seen.get(key);
    if (known?.includes(from)) return;
    if (known) known.push(from);
    else this.seen.set(key, [from]);
    const receiverOf = member ? this.file.memberRef(member) : undefined;
    this.assignments.push({ from: types.nameOf(from), to: types.nameOf(to), method, receiverOf });
  }

  private assign(from: Slot<Type>, to: Slot<Type>): void {
    if (from === undefined || to === undefined || from === to || to === OBJECT) return;
    if (isArray(from) || isArray(to)) this.assign(elementOf(from), elementOf(to));
    else if (!(this.types.isInJavaPackages(from) && this.types.isInJavaPackages(to))) this.note(from, to);
  }

  private receive(from: Slot<Type>, member: number): void {
    const { file, superclasses, own } = this;
    if (from === undefined || from === own || isArray(from) || superclasses.length === 0) return;
    if (superclasses.includes(file.className(file.ownerIndexOf(member)))) this.note(from, own, member);
  }

  private ownerOf(member: number): Type {
    return this.types.ofClass(this.file.ownerIndexOf(member));
  }

  private call(index: number, args: Slot<Type>[]): Slot<Type> {
    const types = this.types.ofDescriptor(this.file.descriptorIndexOf(index));
    const count = types.length - 1;
    for (let i = 0; i < count; i++) this.assign(args[args.length - count + i], types[i]);
    return types[count];
  }

  merge(): Slot<Type> {
    return undefined;
  }

  parameter(position: number): Slot<Type> {
    if (this.method.access & ACC.static) return this.signature[position];
    return position === 0 ? this.own : this.signature[position - 1];
  }

  constant(index: number): Slot<Type> {
    return this.file.tagOf(index) === TAG.string ? STRING : undefined;
  }

  create(index: number): Type {
    return this.types.ofClass(index);
  }

  newArray(index: number): Type {
    return arrayOf(this.types.ofClass(index));
  }

  cast(_: Slot<Type>, index: number): Type {
    return this.types.ofClass(index);
  }

  arrayLoad(array: Slot<Type>): Slot<Type> {
    return array === undefined ? undefined : elementOf(array);
  }

  getField(index: number, receiver: Slot<Type>): Slot<Type> {
    this.assign(receiver, this.ownerOf(index));
    this.receive(receiver, index);
    return this.types.ofDescriptor(this.file.descriptorIndexOf(index))[0];
  }

  putField(index: number, receiver: Slot<Type>, value: Slot<Type>): void {
    this.assign(value, this.types.ofDescriptor(this.file.descriptorIndexOf(index))[0]);
    this.getField(index, receiver);
  }

  invoke(op: number, index: number, args: Slot<Type>[]): Slot<Type> {
    const isConstructor = op === OP.invokespecial && this.file.isConstructor(index);
    if (op === OP.invokevirtual || op === OP.invokeinterface) this.assign(args[0], this.ownerOf(index));
    else if (op === OP.invokespecial && !isConstructor) this.assign(this.own, this.ownerOf(index));
    if (op === OP.invokevirtual || isConstructor) this.receive(args[0], index);
    return this.call(index, args);
  }

  invokeDynamic(index: number, args: Slot<Type>[]): Slot<Type> {
    return this.call(index, args);
  }

  leave(op: number, value: Slot<Type>): void {
    this.assign(value, op === OP.athrow ? THROWABLE : this.signature.at(-1));
  }

  caught({ catchType }: Handler): Type {
    const type = catchType === 0 ? THROWABLE : this.types.ofClass(catchType);
    this.assign(type, THROWABLE);
    return type;
  }

  flowsInto(actual: Frame<Type>, stated: Frame<Type>): void {
    for (let i = 0; i < stated.locals.length; i++) this.assign(actual.locals[i], stated.locals[i]);
    for (let i = 0; i < stated.stack.length; i++) this.assign(actual.stack[i], stated.stack[i]);
  }
}

/** Each once, in the order in which the verifier meets them. `superclasses` leaves out the JDK's. */
export function assignmentsIn(file: ClassFile, superclasses: string[]): Assignment[] {
  const domain = new TypeDomain(file, superclasses);
  for (const method of file.methods) domain.read(method);
  return domain.assignments;
}
