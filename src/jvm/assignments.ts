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
import { type Domain, FrameMachine } from '../bytecode/frame-machine.js';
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

class TypeDomain implements Domain {
  readonly assignments: Assignment[] = [];
  private readonly machine = new FrameMachine(this);
  private readonly check = (actual: Type, stated: Type): void => this.assign(actual, stated);
  private readonly types: ClassTypes;
  private readonly own: Type;
  /** By Class constant: whether it names one of the superclasses. */
  private readonly inherited = new Map<number, boolean>();
  private method!: FileMember;
  private signature: Type[] = [];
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
    const frames = statedFrames(method, code, this.types);
    this.machine.run(method, code, frames && { frames, check: this.check });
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

  private assign(from: Type, to: Type): void {
    if (!from || !to || from === to || to === OBJECT) return;
    if (isArray(from) || isArray(to)) this.assign(elementOf(from), elementOf(to));
    else if (!(this.types.isInJavaPackages(from) && this.types.isInJavaPackages(to))) this.note(from, to);
  }

  private receive(from: Type, member: number): void {
    const { file, superclasses, own } = this;
    if (!from || from === own || isArray(from) || superclasses.length === 0) return;
    const owner = file.ownerIndexOf(member);
    let isInherited = this.inherited.get(owner);
    if (isInherited === undefined) {
      isInherited = superclasses.includes(file.className(owner));
      this.inherited.set(owner, isInherited);
    }
    if (isInherited) this.note(from, own, member);
  }

  private ownerOf(member: number): Type {
    return this.types.ofClass(this.file.ownerIndexOf(member));
  }

  private typeOfField(index: number): Type {
    return this.types.ofDescriptor(this.file.descriptorIndexOf(index))[0] as Type;
  }

  private call(index: number, args: readonly Type[]): Type {
    const types = this.types.ofDescriptor(this.file.descriptorIndexOf(index));
    const count = types.length - 1;
    for (let i = 0; i < count; i++) this.assign(args[args.length - count + i] as Type, types[i] as Type);
    return types[count] as Type;
  }

  merge(): Type {
    return 0;
  }

  integer(): Type {
    return 0;
  }

  arrayStore(): void {
    // The JVM checks what goes into an array only when it runs.
  }

  parameter(position: number): Type {
    if (this.method.access & ACC.static) return this.signature[position] as Type;
    return position === 0 ? this.own : (this.signature[position - 1] as Type);
  }

  constant(index: number): Type {
    return this.file.tagOf(index) === TAG.string ? STRING : 0;
  }

  create(index: number): Type {
    return this.types.ofClass(index);
  }

  newArray(index: number): Type {
    return arrayOf(this.types.ofClass(index));
  }

  cast(_: Type, index: number): Type {
    return this.types.ofClass(index);
  }

  arrayLoad(array: Type): Type {
    return elementOf(array);
  }

  getField(index: number, receiver: Type): Type {
    if (receiver) this.assign(receiver, this.ownerOf(index));
    this.receive(receiver, index);
    return this.typeOfField(index);
  }

  putField(index: number, receiver: Type, value: Type): void {
    this.assign(value, this.typeOfField(index));
    this.getField(index, receiver);
  }

  invoke(op: number, index: number, args: readonly Type[]): Type {
    const isConstructor = op === OP.invokespecial && this.file.isConstructor(index);
    if (op === OP.invokevirtual || op === OP.invokeinterface) this.assign(args[0] as Type, this.ownerOf(index));
    else if (op === OP.invokespecial && !isConstructor) this.assign(this.own, this.ownerOf(index));
    if (op === OP.invokevirtual || isConstructor) this.receive(args[0] as Type, index);
    return this.call(index, args);
  }

  leave(op: number, value: Type): void {
    this.assign(value, op === OP.athrow ? THROWABLE : (this.signature[this.signature.length - 1] as Type));
  }

  caught({ catchType }: Handler): Type {
    const type = catchType === 0 ? THROWABLE : this.types.ofClass(catchType);
    this.assign(type, THROWABLE);
    return type;
  }
}

/** Each once, in the order in which the verifier meets them. `superclasses` leaves out the JDK's. */
export function assignmentsIn(file: ClassFile, superclasses: string[]): Assignment[] {
  const domain = new TypeDomain(file, superclasses);
  for (const method of file.methods) domain.read(method);
  return domain.assignments;
}
