import { type ClassFile, TAG } from '../bytecode/class-file.js';
import { ACC } from '../bytecode/class-shape.js';
import { elementClass } from '../bytecode/descriptors.js';
import { OP } from '../bytecode/opcodes.js';
import { NONE, remember } from '../files/collections.js';
import { dotted, simpleName } from '../jar/names.js';
import { BrokenReference, THROWS } from './broken-reference.js';
import type { ClassSpace } from './class-space.js';
import type { LoadedClass, LoadedMember } from './loaded-class.js';
import { constraintViolations, findMethod, isAbstract, resolveMember } from './resolution.js';
import { Table } from './table.js';
import { verify } from './verifier.js';

/** What one constant pool entry resolves to. */
export class Link {
  /** The instruction that it was resolved for, and the link of the same constant for another. */
  op = 0;
  other: Link | undefined = undefined;

  /** `type` is the class that the reference names. */
  constructor(
    readonly type: LoadedClass | undefined,
    readonly broken: BrokenReference | undefined = undefined,
    readonly member: LoadedMember | undefined = undefined,
    readonly constraints: readonly BrokenReference[] = NONE,
  ) {}
}

/** What linking a class (JVMS 5.4) comes to. */
export interface Linking {
  broken: BrokenReference | undefined;
  /** The classes that the verifier loaded. */
  loaded: LoadedClass[];
  constraints: BrokenReference[];
}

/** Resolves references and links classes, each once, for all walks over one JVM. */
export class Linker {
  /** By class, then by constant. */
  private readonly links = new Table<LoadedClass, (Link | undefined)[]>();
  private readonly linkings = new Map<LoadedClass, Linking>();

  constructor(readonly space: ClassSpace) {}

  /** A constant of a class that has a file, for one instruction. */
  resolve(holder: LoadedClass, op: number, index: number): Link {
    const file = holder.file as ClassFile;
    const links = this.links.get(holder) ?? this.links.set(holder, new Array(file.constantCount));
    for (let link = links[index]; link; link = link.other) if (link.op === op) return link;
    const link = this.resolveAnew(holder, file, op, index);
    link.op = op;
    link.other = links[index];
    links[index] = link;
    return link;
  }

  resolveClass(holder: LoadedClass, name: string): Link {
    const element = elementClass(name);
    if (element === undefined) return new Link(undefined);
    const type = this.space.load(holder, element);
    if (type instanceof BrokenReference) return new Link(undefined, type);
    const broken = this.space.denial(holder, type);
    return new Link(broken ? undefined : type, broken);
  }

  private resolveAnew(holder: LoadedClass, file: ClassFile, op: number, index: number): Link {
    if (file.tagOf(index) === TAG.class) {
      const link = this.resolveClass(holder, file.className(index));
      const { type } = link;
      if (op !== OP.new || !type || type.isConcrete) return link;
      const problem = `\`${simpleName(holder.name)}\` creates a \`${dotted(type.name)}\`, which is now ${type.isInterface ? 'an interface' : 'abstract'}`;
      return new Link(
        undefined,
        new BrokenReference({
          kind: 'incompatible-change',
          throws: THROWS.instantiation,
          holder,
          target: type.name,
          found: type,
          problem,
        }),
      );
    }
    const ref = file.memberRef(index);
    const named = this.resolve(holder, OP.ldc, file.ownerIndexOf(index));
    // Each broken use is a reference of its own.
    const owner = named.type && ref.owner[0] !== '[' ? named : this.resolveClass(holder, ref.owner);
    // An array has only the methods of Object.
    if (!owner.type || ref.owner[0] === '[') return owner;
    const { type } = owner;
    const member = resolveMember(holder, type, ref, op);
    if (member instanceof BrokenReference) return new Link(type, member);
    return new Link(type, undefined, member, member && constraintViolations(holder, member));
  }

  link(type: LoadedClass): Linking {
    return remember(this.linkings, type, () => {
      const loaded: LoadedClass[] = [];
      const broken = verify(this.space, type, (other) => loaded.push(other));
      return { broken, loaded, constraints: overridingConstraints(type) };
    });
  }
}

/** An override binds the types in its descriptor across the two loaders, as a call does (JVMS 5.4.2). */
function overridingConstraints(type: LoadedClass): BrokenReference[] {
  const foreign = type.supertypes.filter((supertype) => supertype.jar && supertype.loader !== type.loader);
  if (foreign.length === 0) return [];
  const own = type.virtualMethods().flatMap(({ info }) =>
    foreign.flatMap((supertype) => {
      const overridden = supertype.member(info);
      return overridden && isOverridableAcrossLoaders(overridden) ? constraintViolations(type, overridden) : [];
    }),
  );
  return [...own, ...inheritedConstraints(type)];
}

function isOverridableAcrossLoaders({ info }: LoadedMember): boolean {
  return (info.access & (ACC.public | ACC.protected)) !== 0 && !(info.access & ACC.static);
}

/** The same holds where a class meets an interface of its own with a method that it inherits. */
function inheritedConstraints(type: LoadedClass): BrokenReference[] {
  const { superclass } = type;
  if (!superclass?.jar) return [];
  const added = type.supertypes.filter((each) => each.isInterface && each.jar && !superclass.isSubtypeOf(each));
  return added.flatMap((implemented) =>
    implemented.virtualMethods().flatMap(({ info }) => {
      const inherited = type.member(info) ? undefined : findMethod(superclass, info);
      const isBound =
        inherited && !inherited.owner.isInterface && !isAbstract(inherited) && isOverridableAcrossLoaders(inherited);
      return isBound ? constraintViolations(implemented, inherited) : [];
    }),
  );
}
