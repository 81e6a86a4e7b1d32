import type { MethodBody, Step } from '../bytecode/method-body.js';
import { OP } from '../bytecode/opcodes.js';
import { dotted, simpleName } from '../jar/names.js';
import { BrokenReference, THROWS } from '../jvm/broken-reference.js';
import type { LoadedClass } from '../jvm/loaded-class.js';
import type { Cell } from './cells.js';
import type { Flow } from './flow.js';
import { type BrokenUse, moreDoubtful, type Site, withDoubt } from './site.js';
import { isNull, typeOfValue, type Value } from './values.js';

/** Whether a value is of a class; undefined when that is not known. */
export function isInstance(value: Value, type: LoadedClass): boolean | undefined {
  if (isNull(value)) return false;
  const own = typeOfValue(value);
  if (own) return own.isSubtypeOf(type) || !type.superclass ? true : own.partlyOpaque ? undefined : false;
  if (value.kind === 'text')
    return /^java\/(lang\/(String|CharSequence|Comparable|Object)|io\/Serializable)$/.test(type.name);
  return value.kind === 'class' && type.jar ? false : undefined;
}

/** A generic method mixes the results for all of its callers, and the walk may have seen only another's. */
const FROM_GENERIC_METHOD = 4;

/** A method that holds a class as a literal can test for it with no `instanceof`, as by `Class.isInstance`. */
function hasLiteral(body: MethodBody, { name }: LoadedClass): boolean {
  return body.stepsIn().some((step) => body.op(step) === OP.ldc && body.file.className(body.operand(step)) === name);
}

/** Casts in reached code that no value passes. */
export class Casts {
  private readonly seen: { body: MethodBody; operand: Cell; type: LoadedClass; site: Site }[] = [];

  constructor(private readonly flow: Flow) {}

  note(body: MethodBody, step: Step, operand: Cell, type: LoadedClass, site: Site): void {
    const input = body.input(step);
    if (!type.jar || body.users(input).some((user) => body.op(user) === OP.instanceof)) return;
    const ref = body.ref(input);
    const isGeneric = ref?.descriptor.endsWith(')Ljava/lang/Object;') && !ref.owner.startsWith('java/');
    this.seen.push({ body, operand, type, site: isGeneric ? moreDoubtful(site, FROM_GENERIC_METHOD) : site });
  }

  /** A cell mixes the values of all callers, so one that does not fit says little unless it is the only one. */
  impossible(): BrokenUse[] {
    return this.seen.flatMap(({ body, operand, type, site }) => {
      const values = this.flow.valuesOf(operand);
      const [value, ...others] = values.filter((each) => !isNull(each));
      const holder = site.method?.owner as LoadedClass;
      if (value?.kind !== 'object' || others.length > 0 || isInstance(value, type) !== false) return [];
      if (hasLiteral(body, type)) return [];
      const twin = value.type.supertypeNamed(type.name);
      const common = { throws: THROWS.classCast, holder };
      const reference = new BrokenReference(
        twin
          ? { ...common, kind: 'class-cast', target: type.name, found: type, other: twin, partner: value.type }
          : {
              ...common,
              kind: 'incompatible-change',
              target: value.type.name,
              found: value.type,
              problem: `\`${simpleName(holder.name)}\` casts a \`${simpleName(value.type.name)}\` to \`${dotted(type.name)}\`, which it is not`,
            },
      );
      return {
        reference,
        site: withDoubt(site, Math.max(site.doubt, this.flow.cells.doubtAt(operand, values.indexOf(value)))),
      };
    });
  }
}
