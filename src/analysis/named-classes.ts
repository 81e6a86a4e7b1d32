import { FileMember } from '../bytecode/class-file.js';
import { unlessDamaged } from '../bytecode/class-files.js';
import { sureOffsets } from '../bytecode/flow-graph.js';
import type { Deployment } from '../deployment/deployment.js';
import { groupBy } from '../files/collections.js';
import type { SourceLocation } from '../files/not-checked.js';
import type { Jar } from '../jar/jar.js';
import { looksLikeClassName, slashed } from '../jar/names.js';
import type { JobString } from '../job/job-strings.js';
import type { Option, Script } from '../job/sql/script.js';
import type { Loader } from '../jvm/loader.js';
import { DOUBT } from '../reach/doubt.js';
import type { Walk } from '../reach/walk.js';
import { chosenFactories, type FactoryNeed } from './factories.js';

/** A class that an option, a setting or a statement names. */
export interface NamedClass {
  /** Internal form. */
  name: string;
  /** Such as "the option `sink.partitioner`". */
  via: string;
  location?: SourceLocation;
  loader: Loader;
  /** It is sure to be loaded, and the job fails without it. */
  required: boolean;
  /** The type that it must have, where that is known by name. */
  mustExtend?: string;
  /** The jar of the connector that will use it. */
  usedBy?: Jar;
}

/** The most doubt of a method of the job's that is taken to run, such as a function that Flink calls. */
const SURELY_RUNS = 4;
const SURELY_A_CLASS = /(class(es|-?name)?|driver(-name)?|impl|jaas\.config|partitioner)$/i;
const PERHAPS_A_CLASS = /(serializer|factory|provider|handler|strategy|assignor|converter|interceptor|reporter)s?$/i;

/** The classes among some options, for a library to load by name. */
function classesIn(
  options: Option[],
): (Pick<NamedClass, 'name' | 'location' | 'mustExtend' | 'required'> & { key: string })[] {
  return options.flatMap(({ key, value, location }) => {
    if (!SURELY_A_CLASS.test(key) && !PERHAPS_A_CLASS.test(key)) return [];
    // Hadoop loads the class for a scheme only when it meets a path of that scheme.
    const scheme = /\bfs\.(\w+)\.impl$/.exec(key)?.[1];
    const isIdle = scheme && !options.some((other) => other.value.startsWith(`${scheme}:`));
    const names = key.endsWith('jaas.config') ? value.trim().split(/\s/, 1) : value.split(/\s*[,;]\s*/);
    return names.filter(looksLikeClassName).map((name) => ({
      key,
      name: slashed(name),
      location,
      required: SURELY_A_CLASS.test(key) && !isIdle,
      mustExtend: /driver/i.test(key) ? 'java/sql/Driver' : undefined,
    }));
  });
}

function optionClasses(need: FactoryNeed, loader: Loader): NamedClass[] {
  const [factory] = chosenFactories(need);
  if (!factory || need.kind === 'format') return [];
  return classesIn(need.declaration.options).map(({ key, required, ...named }) => ({
    ...named,
    via: `the option \`${key}\``,
    loader,
    required: required && need.certain,
    usedBy: factory.jar,
  }));
}

/** Classes that the job puts into `Properties`, or sets on a builder, under a key that asks for one. */
function propertyClasses(strings: JobString[], walk: Walk, loader: Loader): NamedClass[] {
  const puts = strings.filter(({ call }) => /^(put|setProperty|setConfig|set)$/.test(call?.ref.name ?? ''));
  return [...groupBy(puts, ({ call }) => call).values()].flatMap(([key, value, ...others]) => {
    if (!value || others.length > 0 || key.call?.ref.owner.startsWith('org/apache/flink/configuration/')) return [];
    const isSure = (walk.methods.get(key.method)?.doubt ?? DOUBT.max) <= SURELY_RUNS && isAlwaysMade(key);
    return classesIn([{ key: key.text, value: value.text, location: key.location }]).map(({ key: name, ...named }) => ({
      ...named,
      via: `the property \`${name}\``,
      loader,
      required: named.required && isSure,
    }));
  });
}

function isAlwaysMade({ method: { info }, call }: JobString): boolean {
  const code = info instanceof FileMember ? info.code() : undefined;
  return Boolean(code && call && unlessDamaged(() => sureOffsets((info as FileMember).file, code)(call.pc)));
}

/** Keys whose value is a class, or a short name for one, that is loaded through the job's loader. */
const SETTINGS: { keys: string[]; mustExtend: string; shortNames: Record<string, string[]> }[] = [
  {
    keys: ['state.backend.type', 'state.backend'],
    mustExtend: 'org/apache/flink/runtime/state/StateBackendFactory',
    shortNames: {
      rocksdb: [
        'org/apache/flink/contrib/streaming/state/EmbeddedRocksDBStateBackendFactory',
        'org/apache/flink/state/rocksdb/EmbeddedRocksDBStateBackendFactory',
      ],
      forst: ['org/apache/flink/state/forst/ForStStateBackendFactory'],
    },
  },
  {
    keys: ['execution.checkpointing.storage', 'state.checkpoint-storage'],
    mustExtend: 'org/apache/flink/runtime/state/CheckpointStorageFactory',
    shortNames: {},
  },
];

function settingClasses({ config, loaders }: Deployment, settings: Option[]): NamedClass[] {
  const forJob = config.client.with(Object.fromEntries(settings.map(({ key, value }) => [key, value])));
  const ofJob = SETTINGS.flatMap(({ keys, mustExtend, shortNames }) => {
    const { key, value, location } = forJob.setting(...keys) ?? { key: '', value: '' };
    const text = String(value);
    const known = Object.hasOwn(shortNames, text.toLowerCase()) ? shortNames[text.toLowerCase()] : undefined;
    const name = known
      ? (known.find((each) => loaders.user.find(each)) ?? known[0])
      : looksLikeClassName(text)
        ? slashed(text)
        : undefined;
    return name
      ? [{ name, via: `the setting \`${key}\``, location, loader: loaders.user, required: true, mustExtend }]
      : [];
  });
  const listeners = (forJob.list('execution.job-listeners') ?? []).filter(looksLikeClassName).map((name) => ({
    name: slashed(name),
    via: 'the setting `execution.job-listeners`',
    loader: loaders.main,
    required: true,
  }));
  const backend = forJob.get('state.backend.type', 'state.backend')?.toLowerCase() ?? '';
  const tuners = ['rocksdb', 'forst'].flatMap((name) => {
    const { key, value = '', location } = forJob.setting(`state.backend.${name}.options-factory`) ?? {};
    const common = { via: `the setting \`${key}\``, location, loader: loaders.user, required: backend.includes(name) };
    return looksLikeClassName(String(value)) ? { ...common, name: slashed(String(value)) } : [];
  });
  const availability = config.cluster.setting('high-availability.type', 'high-availability');
  const ofCluster = availability && looksLikeClassName(String(availability.value)) ? [availability] : [];
  return [
    ...ofJob,
    ...listeners,
    ...tuners,
    ...ofCluster.map(({ key, value, location }) => ({
      name: slashed(String(value)),
      via: `the setting \`${key}\``,
      location,
      loader: loaders.system,
      required: true,
    })),
  ];
}

/** Connectors and connection pools take the name of a JDBC driver, and load it later on the workers. */
function driversInCode(strings: JobString[], walk: Walk, loader: Loader): NamedClass[] {
  return strings
    .filter(
      ({ text, call }) => /^(with|set)Driver(Class)?(Name)?$/i.test(call?.ref.name ?? '') && looksLikeClassName(text),
    )
    .map(({ text, call, method, location }) => ({
      name: slashed(text),
      via: `the call of \`${call?.ref.name}\``,
      location,
      loader,
      required: (walk.methods.get(method)?.doubt ?? DOUBT.max) <= SURELY_RUNS,
    }));
}

export function namedClasses(
  deployment: Deployment,
  script: Script,
  needs: FactoryNeed[],
  strings: JobString[],
  walk: Walk,
): NamedClass[] {
  const loader = deployment.loaders.main;
  // A module may bring functions of another kind, as Hive's does; a catalog too.
  const onlyFlinkFunctions = script.declarations.every(({ kind }) => kind === 'table');
  const functions = script.functions
    .filter(({ language }) => language !== 'python')
    .map(({ name, identifier, loaded, location }) => ({
      name: slashed(identifier),
      via: `the function \`${name}\``,
      location,
      loader,
      required: loaded,
      mustExtend: onlyFlinkFunctions ? 'org/apache/flink/table/functions/UserDefinedFunction' : undefined,
    }));
  return [
    ...functions,
    ...driversInCode(strings, walk, deployment.loaders.user),
    ...propertyClasses(strings, walk, deployment.loaders.user),
    ...needs.flatMap((need) => optionClasses(need, loader)),
    ...(deployment.release ? settingClasses(deployment, script.settings) : []),
  ];
}
