import { uniqueBy } from '../files/collections.js';
import { type Jar, SERVICES } from '../jar/jar.js';
import { dotted, slashed } from '../jar/names.js';
import { BrokenReference, type Holder, THROWS } from './broken-reference.js';
import type { ClassSpace } from './class-space.js';
import type { LoadedClass } from './loaded-class.js';
import type { Loader } from './loader.js';

/** One line of a service file. */
export interface ProviderEntry {
  /** Internal name. */
  name: string;
  /** The jar whose service file lists it, and that jar's loader. */
  jar: Jar;
  loader: Loader;
}

/** What ServiceLoader finds through a loader, in order. It drops a repeated class name. */
export function providerEntries(loader: Loader, dottedService: string): ProviderEntry[] {
  const entries = loader
    .resourceJars(SERVICES + dottedService)
    .flatMap((place) => place.jar.providers(dottedService).map((name) => ({ ...place, name: slashed(name) })));
  return uniqueBy(entries, ({ name }) => name);
}

/** Loads a provider as ServiceLoader does, short of creating it. */
export function loadProvider(
  space: ClassSpace,
  loader: Loader,
  service: LoadedClass,
  entry: ProviderEntry,
  asker: Holder,
): LoadedClass | BrokenReference {
  const common = { throws: THROWS.serviceConfiguration, holder: asker, askedOf: loader };
  const listed = `the service file for \`${dotted(service.name)}\` lists \`${dotted(entry.name)}\``;
  if (!loader.find(entry.name)) {
    return new BrokenReference({
      ...common,
      kind: 'broken-provider',
      target: entry.name,
      partner: entry,
      problem: `${listed}, which does not exist`,
    });
  }
  const provider = space.load(asker, entry.name, loader);
  if (provider instanceof BrokenReference || provider.isSubtypeOf(service) || provider.partlyOpaque) return provider;
  const twin = provider.supertypeNamed(service.name);
  return twin
    ? new BrokenReference({
        ...common,
        kind: 'class-cast',
        target: service.name,
        found: service,
        other: twin,
        partner: provider,
      })
    : new BrokenReference({
        ...common,
        kind: 'broken-provider',
        target: entry.name,
        found: provider,
        partner: entry,
        problem: `${listed}, which is not a subtype of it`,
      });
}
