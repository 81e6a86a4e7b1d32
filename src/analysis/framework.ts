import type { MemberRef } from '../bytecode/class-file.js';
import { ACC } from '../bytecode/class-shape.js';
import { type Deployment, isStock } from '../deployment/deployment.js';
import { sameBytes } from '../jar/jar.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import { isAbstract } from '../jvm/resolution.js';
import type { Framework, OutsideCall, Walker } from '../reach/walker.js';
import { Options } from './options.js';

export type Direction = 'source' | 'sink';

const FLINK = 'org/apache/flink/';
const CATALOG = `${FLINK}table/catalog/Catalog`;
const UNUSED_ABILITY = 8;
const WIDE_INTERFACE = { methods: 12, doubt: 3 };

/** The classes of stock jars that a different copy in a foreign jar replaces for Flink itself. */
export function replacedStockClasses(deployment: Deployment): string[] {
  const { system } = deployment.loaders;
  return system.jars
    .filter((jar) => !isStock(deployment, jar))
    .flatMap((foreign) =>
      [...foreign.packages()].flatMap((packageName) => {
        const jars = system.jarsWithPackage(packageName);
        const hidden = jars.slice(jars.indexOf(foreign) + 1).filter((jar) => isStock(deployment, jar));
        if (hidden.length === 0) return [];
        return foreign.classesIn(packageName).filter((name) => {
          const stock = hidden.find((jar) => jar.hasClass(name));
          return stock !== undefined && !sameBytes(name, foreign, stock) && system.find(name)?.jar === foreign;
        });
      }),
    );
}

/** How Flink treats the code that it runs. */
export class FlinkFramework implements Framework {
  /** For the factories that the job's tables name: which sides of them it uses. */
  readonly directions = new Map<LoadedClass, Set<Direction>>();
  readonly options: Options;
  usesLookupJoin = false;

  constructor(
    private readonly deployment: Deployment,
    readonly hasReplacedClasses: boolean,
  ) {
    this.options = new Options(deployment.workspace.inputs.jobArguments ?? []);
  }

  isModelled({ name }: LoadedClass): boolean {
    return /^org\/apache\/flink\/configuration\/(ConfigOption|Configuration$|ReadableConfig)/.test(name);
  }

  evaluate(walk: Walker, call: OutsideCall): boolean {
    return this.options.evaluate(walk, call);
  }

  owns(type: LoadedClass): boolean {
    return type.jar !== undefined && isStock(this.deployment, type.jar);
  }

  callDoubt(method: LoadedMember, receiver: LoadedClass, isNamedByJob = false): number | undefined {
    const { owner, info } = method;
    // A library that flink-dist holds, such as Kryo, calls an override only when the job asks it to do that work.
    if (!owner.name.startsWith(FLINK)) return isNamedByJob && isAbstract(method) ? 0 : UNUSED_ABILITY;
    const side = /^create(DynamicTableSource|DecodingFormat)$/.test(info.name)
      ? 'source'
      : /^create(DynamicTableSink|EncodingFormat)$/.test(info.name)
        ? 'sink'
        : undefined;
    if (side && this.directions.get(receiver)?.has(side) === false) return undefined;
    if (info.name === 'getLookupRuntimeProvider') return this.usesLookupJoin ? 0 : UNUSED_ABILITY;
    // The planner calls these for every table that a statement finds in the catalog.
    if (owner.name === CATALOG && /^(open|getTable|getFactory)$/.test(info.name)) return 0;
    // Only a job that restores from a snapshot comes here.
    if (/^(restore(Enumerator|Writer|Serializer)|readSnapshot|resolveSchemaCompatibility)$/.test(info.name))
      return UNUSED_ABILITY;
    return owner.virtualMethods().filter(isAbstract).length > WIDE_INTERFACE.methods ? WIDE_INTERFACE.doubt : 0;
  }

  /** Generated code calls `eval`, `accumulate` and their like, which override nothing. */
  reflectsOn(type: LoadedClass): LoadedMember[] {
    if (!type.supertypeNamed(`${FLINK}table/functions/UserDefinedFunction`)) return [];
    const called = /^(eval|accumulate|retract|merge|emitValue|emitUpdateWithRetract|onTimer)$/;
    return [...type.supertypes].flatMap((each) =>
      each.virtualMethods().filter(({ info }) => info.access & ACC.public && called.test(info.name)),
    );
  }

  serialises(type: LoadedClass): boolean {
    if (!type.supertypeNamed('java/io/Serializable') || type.supertypeNamed('java/lang/Throwable')) return false;
    return [...type.supertypes].some((supertype) => supertype.name.startsWith(FLINK) && this.owns(supertype));
  }

  /** TypeExtractor does so to learn a function's types, unless it is given them. */
  inspectsLambda(implemented: LoadedClass, { owner, name, descriptor }: MemberRef): boolean {
    const isTyped = descriptor.includes('/TypeInformation;') || name === 'filter';
    const isFunction = implemented.supertypeNamed(`${FLINK}api/common/functions/Function`) !== undefined;
    return isFunction && !isTyped && owner.startsWith(`${FLINK}streaming/api/datastream/`);
  }

  discoversServices({ name }: LoadedClass): boolean {
    return /^org\/apache\/flink\/(table\/(legacy\/)?factories|core\/(fs|plugin))\//.test(name);
  }

  managesService(dottedName: string): boolean {
    return /^org\.apache\.flink\.(table\.(legacy\.)?factories\.(Table)?Factory|core\.fs\.FileSystemFactory)$/.test(
      dottedName,
    );
  }
}
