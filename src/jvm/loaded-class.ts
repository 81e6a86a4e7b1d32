import { ClassFile } from '../bytecode/class-file.js';
import { ACC, type ClassShape, type Member, signatureOf } from '../bytecode/class-shape.js';
import type { Jar } from '../jar/jar.js';
import { packageOf } from '../jar/names.js';
import type { Holder } from './broken-reference.js';
import type { Loader } from './loader.js';

/** A field or method of a class in one loader. There is one object for each, so it can be a key. */
export interface LoadedMember {
  readonly owner: LoadedClass;
  readonly info: Member;
  readonly signature: string;
}

/** A class is a name and a defining loader (JVMS 5.3). Its supertypes are loaded with it. */
export class LoadedClass implements Holder {
  readonly name: string;
  /** Whether it or a supertype has unknown members. */
  readonly partlyOpaque: boolean;
  private memberTable: Map<string, LoadedMember> | undefined;
  private supertypeSet: Set<LoadedClass> | undefined;
  private finals: LoadedMember[] | undefined;

  constructor(
    readonly shape: ClassShape,
    readonly loader: Loader,
    readonly jar: Jar | undefined,
    readonly superclass: LoadedClass | undefined,
    readonly interfaces: readonly LoadedClass[],
  ) {
    this.name = shape.name;
    this.partlyOpaque = Boolean(
      shape.opaque || superclass?.partlyOpaque || interfaces.some((type) => type.partlyOpaque),
    );
  }

  /** Undefined for the JDK's classes and for damaged ones. */
  get file(): ClassFile | undefined {
    return this.shape instanceof ClassFile ? this.shape : undefined;
  }

  get isInterface(): boolean {
    return (this.shape.access & ACC.interface) !== 0;
  }

  get isConcrete(): boolean {
    return (this.shape.access & (ACC.interface | ACC.abstract)) === 0;
  }

  private get members(): Map<string, LoadedMember> {
    if (!this.memberTable) {
      const table = new Map<string, LoadedMember>();
      for (const list of [this.shape.fields, this.shape.methods]) {
        for (const info of list) {
          const signature = signatureOf(info);
          table.set(signature, { owner: this, info, signature });
        }
      }
      this.memberTable = table;
    }
    return this.memberTable;
  }

  declared(signature: string): LoadedMember | undefined {
    return this.members.get(signature);
  }

  declaredMethods(): LoadedMember[] {
    return [...this.members.values()].filter(({ info }) => info.descriptor[0] === '(');
  }

  /** The methods that a subtype can override. */
  virtualMethods(): LoadedMember[] {
    return this.declaredMethods().filter(
      ({ info }) => !(info.access & (ACC.static | ACC.private)) && info.name[0] !== '<',
    );
  }

  /** Final instance methods, inherited ones too, but for those of Object, which no compiler lets through. */
  get finalMethods(): readonly LoadedMember[] {
    if (!this.finals) {
      const isFinal = ({ access }: Member): boolean => (access & (ACC.final | ACC.static | ACC.private)) === ACC.final;
      const own =
        this.superclass && this.shape.methods.some(isFinal)
          ? this.virtualMethods().filter(({ info }) => isFinal(info))
          : [];
      this.finals = [...(this.superclass?.finalMethods ?? []), ...own];
    }
    return this.finals;
  }

  /** Itself, its superclasses, then all of their interfaces. */
  get supertypes(): ReadonlySet<LoadedClass> {
    if (!this.supertypeSet) {
      const all = new Set<LoadedClass>();
      for (let type: LoadedClass | undefined = this; type; type = type.superclass) all.add(type);
      for (const type of all) for (const implemented of type.interfaces) all.add(implemented);
      this.supertypeSet = all;
    }
    return this.supertypeSet;
  }

  isSubtypeOf(type: LoadedClass): boolean {
    return this.supertypes.has(type);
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
