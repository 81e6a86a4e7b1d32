import { packageOf } from '../jar/names.js';
import { BrokenReference } from '../jvm/broken-reference.js';
import type { LoadedClass } from '../jvm/loaded-class.js';
import type { MemberLookup } from './members.js';
import { handlerAt } from './reflection.js';
import type { BrokenUse, Site } from './site.js';
import { typeOfValue } from './values.js';
import type { Walker } from './walker.js';

/** The class that stands beside the name where the name is written: in the look-up itself, or in a call of a helper. */
function askedAt(walk: Walker, { name, asked, site }: MemberLookup): { type: LoadedClass; at: Site } | undefined {
  const holder = site.method?.owner as LoadedClass;
  for (const method of holder.declaredMethods()) {
    for (const { pc, args } of walk.callsIn(method)) {
      const constants = args.map((arg) => walk.flow.constantOf(arg));
      if (!constants.some((constant) => constant?.kind === 'text' && constant.text === name)) continue;
      const beside = args.flatMap((arg) =>
        walk.flow.valuesOf(arg).flatMap((value) => (value.kind === 'class' ? value.type : (typeOfValue(value) ?? []))),
      );
      const types = [...new Set(beside)].filter((type) => asked.has(type) && type !== holder);
      const [type] = types.toSorted((a, b) => likeness(b, name) - likeness(a, name));
      if (type) return { type, at: { ...site, method, pc, doubt: Math.max(site.doubt, walk.doubtAt(method, pc)) } };
    }
  }
  return undefined;
}

/** A helper mixes the objects of all its callers. A renamed member mostly keeps a word of its name. */
function likeness({ shape }: LoadedClass, name: string): number {
  const words = name.toLowerCase().match(/.{5}/g) ?? [];
  const names = [...shape.fields, ...shape.methods].map((member) => member.name.toLowerCase());
  return words.filter((word) => names.some((each) => each.includes(word))).length;
}

/** Fields and methods that reached code asks for by name, cannot do without, and that no class in question has. */
export function missingMembers(walk: Walker, lookups: MemberLookup[]): BrokenUse[] {
  return lookups.flatMap((lookup) => {
    const { name, isField, site } = lookup;
    const thrown = isField ? 'NoSuchFieldException' : 'NoSuchMethodException';
    if (site.guard > 0 || handlerAt(site, thrown) || walk.reflection.callerTolerates(site, thrown)) return [];
    const { type, at } = askedAt(walk, lookup) ?? {};
    if (!type?.jar || !at?.method || handlerAt(at, thrown)) return [];
    // The object may be of a class that the walk did not see it to have.
    const neighbours = type.jar
      .classesIn(packageOf(type.name))
      .map((each) => walk.linker.space.tryLoad(type.loader, each));
    if (
      neighbours.some((each) => (isField ? each?.shape.fields : each?.shape.methods)?.some((one) => one.name === name))
    )
      return [];
    const reference = new BrokenReference({
      kind: isField ? 'missing-field' : 'missing-method',
      throws: `java.lang.${thrown}`,
      holder: at.method.owner,
      target: type.name,
      member: { name, descriptor: isField ? 'Ljava/lang/Object;' : '()V' },
      found: type,
      isByName: true,
    });
    return { reference, site: at };
  });
}
