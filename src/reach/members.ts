import { ACC } from '../bytecode/class-shape.js';
import { methodType } from '../bytecode/descriptors.js';
import { remember } from '../files/collections.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import { type Cell, cellOf, isFixed } from './cells.js';
import { HOLE } from './constants.js';
import { narrowed, sizeWord } from './doubt.js';
import { type Site, withDoubt } from './site.js';
import { UNKNOWN, type Value } from './values.js';
import type { OutsideCall, Walker } from './walker.js';

const GIVEN = cellOf(UNKNOWN.given);
const MOST_OVERLOADS = 3;
const PUBLIC_STATIC = ACC.public | ACC.static;

/** A field or method that reached code asks for by name. */
export interface MemberLookup {
  name: string;
  isField: boolean;
  site: Site;
  /** The classes that were asked, if none of them has it. */
  asked: Set<LoadedClass>;
  isFound: boolean;
}

/** Fields and methods that are reached by reflection. */
export class Members {
  private readonly lookups = new Map<LoadedMember | undefined, Map<string, MemberLookup>>();
  /** By name: the public static methods of the classes that reached code names. */
  private readonly factories = new Map<string, Cell>();
  private readonly listed = { fields: new Map<LoadedClass, number>(), methods: new Map<LoadedClass, number>() };

  constructor(private readonly walk: Walker) {}

  notFound(): MemberLookup[] {
    return [...this.lookups.values()].flatMap((byName) => [...byName.values()]).filter(({ isFound }) => !isFound);
  }

  /** To give even one field or method, the JVM loads the types of all that the class declares. */
  private list(type: LoadedClass, isField: boolean, isDeclared: boolean, site: Site): void {
    const { walk } = this;
    if (!type.file || walk.isTrusted(type)) return;
    walk.flow.offer(isField ? this.listed.fields : this.listed.methods, type, site.doubt, () => {
      const members = (isField ? type.shape.fields : type.shape.methods).filter(
        ({ access, name }) => name[0] !== '<' && (isDeclared || access & ACC.public),
      );
      walk.reflectOn(type, members, site);
    });
  }

  /** Reached code names a class, and may hand it to a look-up by a way that is not followed. */
  noteNamed(type: LoadedClass, doubt: number): void {
    const { flow, values } = this.walk;
    for (const info of type.shape.methods)
      if ((info.access & PUBLIC_STATIC) === PUBLIC_STATIC)
        flow.put(this.factoriesNamed(info.name), values.member(type.member(info) as LoadedMember), doubt);
  }

  private factoriesNamed(name: string): Cell {
    return remember(this.factories, name, () => this.walk.flow.cell());
  }

  /** A finder, as JAXB's is, calls a static method of a fixed name on whichever class a setting or a default names. */
  private readCandidates(name: string, site: Site, give: (value: Value, doubt: number) => void): void {
    const owners = new Set<LoadedClass>();
    this.walk.flow.read(this.factoriesNamed(name), {
      receive: (value, doubt) => {
        if (value.kind !== 'member') return;
        const from = withDoubt(site, Math.max(site.doubt, doubt));
        const kind = narrowed('finder', sizeWord(owners.add(value.member.owner).size));
        give(value, from.doubt + this.walk.weigh(kind, from, value.member));
      },
    });
  }

  /** `getMethods`, `getDeclaredField` and their like. */
  lookUp({ ref, args, result, site }: OutsideCall): void {
    const { walk } = this;
    const isField = ref.name.includes('Field');
    const isDeclared = ref.name.includes('Declared');
    const give = (value: Value, doubt: number): void => result && walk.flow.put(result, value, doubt);
    const byName = ref.descriptor.startsWith('(Ljava/lang/String;');
    walk.flow.combine(args.slice(0, byName ? 2 : 1), site.doubt, ([owner, name], doubt) => {
      const from = withDoubt(site, doubt);
      if (owner?.kind === 'class') this.list(owner.type, isField, isDeclared, from);
      if (owner?.kind === 'unknown' && !isField && name?.kind === 'text') this.readCandidates(name.text, from, give);
      if (owner?.kind !== 'class' || name?.kind !== 'text' || name.text.includes(HOLE) || !owner.type.file) {
        if (owner?.kind !== 'null') give(UNKNOWN.unseen, doubt);
        return;
      }
      const found = owner.type.supertypes.flatMap((type) =>
        (isField ? type.shape.fields : type.shape.methods).flatMap((each) =>
          each.name === name.text ? (type.member(each) ?? []) : [],
        ),
      );
      const known = remember(this.lookups, site.method, () => new Map<string, MemberLookup>());
      const lookup = remember(known, name.text, () => ({
        name: name.text,
        isField,
        site: from,
        asked: new Set<LoadedClass>(),
        isFound: false,
      }));
      lookup.asked.add(owner.type);
      lookup.isFound ||= found.length > 0 || owner.type.partlyOpaque;
      if (doubt < lookup.site.doubt) lookup.site = from;
      for (const member of found.slice(0, MOST_OVERLOADS)) give(walk.values.member(member), doubt);
    });
  }

  /** `Method.invoke`, and the `get` and `set` of a Field. */
  use({ ref, args: [handle, receiver = GIVEN, stored], result, site }: OutsideCall): void {
    const { walk } = this;
    walk.flow.combine([handle as Cell], site.doubt, ([value], doubt) => {
      const from = withDoubt(site, doubt);
      if (value?.kind !== 'member') {
        if (result && value?.kind !== 'null') walk.flow.put(result, UNKNOWN.unseen, doubt);
        return;
      }
      const { member } = value;
      const isStatic = (member.info.access & ACC.static) !== 0;
      if (isStatic) walk.initialize(member.owner, from);
      if (member.info.descriptor[0] !== '(') {
        const field = walk.field(member);
        if (ref.name.startsWith('set') && stored && !isFixed(field)) walk.flow.connect(stored, field, doubt);
        else if (result) walk.flow.connect(field, result, doubt);
        return;
      }
      const given = methodType(member.info.descriptor).parameters.map(() => GIVEN);
      if (isStatic) walk.invoke(member, from, { args: given, result });
      else walk.invokeVirtual(member.owner, member, from, { args: [receiver, ...given], result });
    });
  }
}
