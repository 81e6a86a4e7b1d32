import { bodyOf } from '../bytecode/body-reader.js';
import type { FileMember } from '../bytecode/class-file.js';
import { ACC } from '../bytecode/class-shape.js';
import { type MethodBody, STEP } from '../bytecode/method-body.js';
import { OP } from '../bytecode/opcodes.js';
import { groupBy, remember } from '../files/collections.js';
import type { ClassSpace } from '../jvm/class-space.js';
import type { LoadedClass } from '../jvm/loaded-class.js';
import type { Instance, ValueTable } from './values.js';

function initializerOf({ file }: LoadedClass, space: ClassSpace): MethodBody | undefined {
  const initializer = file?.methods.find(({ name }) => name === '<clinit>');
  return file && initializer && space.guarding(file, () => bodyOf(initializer as FileMember));
}

/** The constants of enums, and the tables through which compilers switch over them. */
export class Enums {
  private readonly constants = new Map<LoadedClass, Map<string, Instance>>();
  private readonly tables = new Map<LoadedClass, Map<string, Map<number, number>>>();

  constructor(
    private readonly space: ClassSpace,
    private readonly values: ValueTable,
  ) {}

  /** By name. A constant with a body of its own has a class of its own. */
  constantsOf(type: LoadedClass): Map<string, Instance> {
    return remember(this.constants, type, () => {
      const body = initializerOf(type, this.space);
      const fields = type.shape.fields.filter(({ access }) => access & ACC.enum);
      const stores = groupBy(
        body?.stepsIn().filter((step) => body.op(step) === OP.putstatic) ?? [],
        (step) => body?.ref(step)?.name,
      );
      return new Map(
        fields.map(({ name }, ordinal) => {
          const made = body?.input(stores.get(name)?.[0] ?? 0) ?? 0;
          const className = body?.op(made) === OP.new ? body.file.className(body.operand(made)) : undefined;
          const own = (className && this.space.tryLoad(type.loader, className)) || type;
          return [name, this.values.create<Instance>({ kind: 'object', type: own, constant: { name, ordinal } })];
        }),
      );
    });
  }

  /** For a field such as `$SwitchMap$a$Color`: the case for each ordinal. Undefined for any other array. */
  switchTable(owner: LoadedClass, field: string): Map<number, number> | undefined {
    if (!/^\$(SwitchMap|EnumSwitchMapping)\$/.test(field)) return undefined;
    return remember(this.tables, owner, () => {
      const tables = new Map<string, Map<number, number>>();
      const body = initializerOf(owner, this.space);
      const steps = body?.stepsIn() ?? [];
      for (const step of steps) {
        if (body?.op(step) !== OP.iastore) continue;
        const [array = 0, index = 0, value = 0] = body.inputs(step);
        const constant = body.ref(body.input(index));
        if (!constant || body.op(value) !== STEP.integer) continue;
        // javac fills the field in place, and Kotlin stores the array once it is full.
        const isStore = (each: number): boolean => body.op(each) === OP.putstatic && body.pc(each) > body.pc(value);
        const store = body.ref(array) ?? body.ref(steps.find(isStore) ?? 0);
        const type = this.space.tryLoad(owner.loader, constant.owner);
        const ordinal = type && this.constantsOf(type).get(constant.name)?.constant?.ordinal;
        const table = remember(tables, store?.name ?? '', () => new Map<number, number>());
        if (ordinal !== undefined) table.set(ordinal, body.operand(value));
      }
      return tables;
    }).get(field);
  }
}
