import { ClassFile, FileMember } from '../bytecode/class-file.js';
import { ACC, type ClassShape, type Member, methodNamed, signatureOf } from '../bytecode/class-shape.js';
import { NONE } from '../files/collections.js';
import { hashOf } from '../files/hash.js';
import type { Jar } from '../jar/jar.js';
import { isAnonymousName, packageOf } from '../jar/names.js';
import type { Holder } from './broken-reference.js';
import type { Loader } from './loader.js';

/** Counts the classes and the members of one JVM, so that what is known of each can be kept in an array. */
export class Numbering {
  classes = 0;
  members = 0;
}

/** A field or method of a class in one loader. There is one object for each, so it can be a key. */
export class LoadedMember {
  readonly name: string;
  readonly access: number;

  constructor(
    readonly owner: LoadedClass,
    readonly info: Member,
    readonly id: number,
  ) {
    this.name = info.name;
    this.access = info.access;
  }

  get signature(): string {
    return signatureOf(this.info);
  }
}

export type MemberName = Pick<Member, 'name' | 'descriptor'>;

let lastName = '';
let lastHash = hashOf(lastName);

/** A search asks one supertype after another for the same name. */
function hashOfName(name: string): number {
  if (name !== lastName) {
    lastName = name;
    lastHash = hashOf(name);
  }
  return lastHash;
}

/** The fields or the methods of a class. Most are never asked for, so their names are never decoded. */
class MemberTable {
  private readonly loaded: (LoadedMember | undefined)[];
  private readonly hashes: number[];

  constructor(
    private readonly owner: LoadedClass,
    private readonly members: readonly Member[],
    private readonly numbering: Numbering,
  ) {
    this.loaded = new Array(members.length);
    this.hashes = members.map((member) => (member instanceof FileMember ? member.nameHash : hashOf(member.name)));
  }

  private at(index: number): LoadedMember {
    this.loaded[index] ??= new LoadedMember(this.owner, this.members[index] as Member, this.numbering.members++);
    return this.loaded[index];
  }

  find(name: string, descriptor: string): LoadedMember | undefined {
    const { hashes, members } = this;
    const hash = hashes.length > 0 ? hashOfName(name) : 0;
    for (let i = 0; i < hashes.length; i++) {
      if (hashes[i] !== hash) continue;
      const member = members[i] as Member;
      if (member.descriptor === descriptor && member.name === name) return this.at(i);
    }
    return undefined;
  }

  where(test: (member: Member) => boolean): LoadedMember[] {
    const found: LoadedMember[] = [];
    for (let i = 0; i < this.members.length; i++) if (test(this.members[i] as Member)) found.push(this.at(i));
    return found;
  }
}

function isVirtual({ access, name }: Member): boolean {
  return !(access & (ACC.static | ACC.private)) && name[0] !== '<';
}

/** A class is a name and a defining loader (JVMS 5.3). Its supertypes are loaded with it. */
export class LoadedClass implements Holder {
  readonly id: number;
  readonly name: string;
  /** Whether it or a supertype has unknown members. */
  readonly partlyOpaque: boolean;
  /** Undefined for the JDK's classes and for damaged ones. */
  readonly file: ClassFile | undefined;
  readonly isInterface: boolean;
  readonly isAnonymous: boolean;
  private fieldTable: MemberTable | undefined = undefined;
  private methodTable: MemberTable | undefined = undefined;
  private virtuals: LoadedMember[] | undefined = undefined;
  private allSupertypes: LoadedClass[] | undefined = undefined;
  private finals: readonly LoadedMember[] | undefined = undefined;

  constructor(
    readonly shape: ClassShape,
    readonly loader: Loader,
    readonly jar: Jar | undefined,
    readonly superclass: LoadedClass | undefined,
    readonly interfaces: readonly LoadedClass[],
    private readonly numbering: Numbering,
  ) {
    this.id = numbering.classes++;
    this.name = shape.name;
    this.file = shape instanceof ClassFile ? shape : undefined;
    this.isInterface = (shape.access & ACC.interface) !== 0;
    this.isAnonymous = isAnonymousName(shape.name);
    this.partlyOpaque = Boolean(
      shape.opaque || superclass?.partlyOpaque || interfaces.some((type) => type.partlyOpaque),
    );
  }

  get isConcrete(): boolean {
    return (this.shape.access & (ACC.interface | ACC.abstract)) === 0;
  }

  private get methods(): MemberTable {
    this.methodTable ??= new MemberTable(this, this.shape.methods, this.numbering);
    return this.methodTable;
  }

  member({ name, descriptor }: MemberName): LoadedMember | undefined {
    return descriptor[0] === '(' ? this.method(name, descriptor) : this.field(name, descriptor);
  }

  method(name: string, descriptor: string): LoadedMember | undefined {
    return this.methods.find(name, descriptor);
  }

  field(name: string, descriptor: string): LoadedMember | undefined {
    this.fieldTable ??= new MemberTable(this, this.shape.fields, this.numbering);
    return this.fieldTable.find(name, descriptor);
  }

  /** A method by its signature, such as `open(I)V`. */
  declared(signature: string): LoadedMember | undefined {
    return this.member(methodNamed(signature));
  }

  declaredMethods(): LoadedMember[] {
    return this.methods.where(() => true);
  }

  /** The methods that a subtype can override. */
  virtualMethods(): readonly LoadedMember[] {
    this.virtuals ??= this.methods.where(isVirtual);
    return this.virtuals;
  }

  /** Final instance methods, inherited ones too, but for those of Object, which no compiler lets through. */
  get finalMethods(): readonly LoadedMember[] {
    if (!this.finals) {
      const isFinal = ({ access }: Member): boolean => (access & (ACC.final | ACC.static | ACC.private)) === ACC.final;
      const inherited = this.superclass?.finalMethods ?? NONE;
      const hasOwn = this.superclass && this.shape.methods.some(isFinal);
      this.finals = hasOwn ? [...inherited, ...this.methods.where(isFinal)] : inherited;
    }
    return this.finals;
  }

  /** Itself, its superclasses, then all of their interfaces. */
  get supertypes(): readonly LoadedClass[] {
    if (!this.allSupertypes) {
      const all: LoadedClass[] = [];
      for (let type: LoadedClass | undefined = this; type; type = type.superclass) all.push(type);
      for (const type of all)
        for (const implemented of type.interfaces) if (!all.includes(implemented)) all.push(implemented);
      this.allSupertypes = all.slice();
    }
    return this.allSupertypes;
  }

  isSubtypeOf(type: LoadedClass): boolean {
    return this === type || this.supertypes.includes(type);
  }

  /** The supertype of this name, whichever loader defined it. */
  supertypeNamed(name: string): LoadedClass | undefined {
    for (const type of this.supertypes) if (type.name === name) return type;
    return undefined;
  }
}

/** Package-private access needs the same package and the same loader (JVMS 5.3). */
export function inSameRuntimePackage(a: Holder, b: Holder): boolean {
  return a.loader === b.loader && packageOf(a.name) === packageOf(b.name);
}
