import { FileMember } from '../bytecode/class-file.js';
import { fromClassFile } from '../bytecode/class-files.js';
import { ACC } from '../bytecode/class-shape.js';
import { declaredIdentifier } from '../flink/services.js';
import { slashed } from '../jar/names.js';
import { BrokenReference, type Holder } from '../jvm/broken-reference.js';
import type { Linker } from '../jvm/linker.js';
import type { LoadedClass } from '../jvm/loaded-class.js';
import type { Loader } from '../jvm/loader.js';
import { loadProvider, type ProviderEntry, providerEntries } from '../jvm/providers.js';
import { findMember } from '../jvm/resolution.js';
import { alternatives, factsOf, initialStores, textsOf, type Value } from '../reach/constants.js';
import { type BrokenUse, rootSite } from '../reach/site.js';
import { Walk } from '../reach/walk.js';
import type { Framework } from '../reach/walker.js';

/** A provider that one of Flink's discoveries meets. */
export interface Provider {
  entry: ProviderEntry;
  /** Undefined when it cannot be loaded. */
  type: LoadedClass | undefined;
  /** What its identifying method returns; undefined when that is not a constant. */
  identifier: string | undefined;
  /** Why it cannot be created. `load` comes as a LinkageError, the others as a ServiceConfigurationError. */
  failure?: { stage: 'listing' | 'load' | 'creation'; brokenUse: BrokenUse };
}

const DEEPEST_DELEGATION = 3;

/** The constant string that a method of no arguments returns, through fields and other such methods. */
function constantResult(linker: Linker, type: LoadedClass, methodName: string, depth = 0): string | undefined {
  const method = findMember(type, { name: methodName, descriptor: '()Ljava/lang/String;' });
  if (!(method?.info instanceof FileMember) || depth > DEEPEST_DELEGATION) return undefined;
  const { info, owner } = method;
  const evaluate = (value: Value): string | undefined => {
    const [text, ...others] = textsOf(info.file, value);
    if (text !== undefined) return others.length === 0 ? text : undefined;
    if (value.kind !== 'field' && value.kind !== 'result') return undefined;
    const holder = linker.space.tryLoad(owner.loader, value.ref.owner);
    if (value.kind === 'result')
      return holder && constantResult(linker, type.isSubtypeOf(holder) ? type : holder, value.ref.name, depth + 1);
    const file = holder && findMember(holder, value.ref)?.owner.file;
    return file && initialStores(file, value.ref).flatMap((stored) => textsOf(file, stored))[0];
  };
  const results = linker.space.guarding(info.file, () => factsOf(info).returns.flatMap(alternatives).map(evaluate));
  return results?.length === 1 && !results[0]?.includes('\uE000') ? results[0] : undefined;
}

/** What surely fails when ServiceLoader creates a class: linking it, reading its public constructors, running one. */
function creationFailure(
  linker: Linker,
  framework: Framework,
  loader: Loader,
  type: LoadedClass,
  label: string,
): BrokenUse | undefined {
  if (framework.owns(type) && !framework.hasReplacedClasses) return undefined;
  const walk = new Walk(linker, { framework, contextLoader: loader, maxDoubt: 0, onlyCreates: true });
  const site = rootSite({ label, stage: 'planning' });
  walk.reflectOn(
    type,
    type.shape.methods.filter(({ name, access }) => name === '<init>' && access & ACC.public),
    site,
  );
  walk.construct(type, site);
  return walk
    .run()
    .brokenUses()
    .find(
      ({ reference }) =>
        !framework.hasReplacedClasses || reference.kind !== 'missing-class' || reference.holder.jar === type.jar,
    );
}

/** Runs a ServiceLoader discovery on the model. `identifiedBy` is the method that names a provider. */
export function discover(
  linker: Linker,
  framework: Framework,
  loader: Loader,
  service: string,
  identifiedBy: string,
): Provider[] {
  const serviceType = linker.space.tryLoad(loader, slashed(service));
  if (!serviceType) return [];
  const label = `Flink's discovery of ${service.slice(service.lastIndexOf('.') + 1)} providers`;
  return providerEntries(loader, service).map((entry): Provider => {
    const asker: Holder = { name: serviceType.name, loader, jar: entry.jar };
    const type = loadProvider(linker.space, loader, serviceType, entry, asker);
    if (type instanceof BrokenReference) {
      const jar = loader.find(entry.name)?.jar;
      const stage = type.kind === 'broken-provider' || type.kind === 'class-cast' ? 'listing' : 'load';
      const identifier = jar && fromClassFile(jar, entry.name, (file) => declaredIdentifier(file, identifiedBy));
      return {
        entry,
        type: undefined,
        identifier,
        failure: { stage, brokenUse: { reference: type, site: rootSite({ label, stage: 'planning' }) } },
      };
    }
    const brokenUse = creationFailure(linker, framework, loader, type, label);
    return {
      entry,
      type,
      // The planner loader's factories ask their twins behind it, which all answer so.
      identifier: type.name.startsWith('org/apache/flink/table/planner/loader/')
        ? 'default'
        : constantResult(linker, type, identifiedBy),
      failure: brokenUse && { stage: 'creation', brokenUse },
    };
  });
}
