import type { BrokenReference, Holder } from '../jvm/broken-reference.js';
import type { Linker } from '../jvm/linker.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import type { Loader } from '../jvm/loader.js';
import type { Framework } from './callbacks.js';
import type { Site } from './site.js';

/** What the parts of a walk may ask of it. */
export interface Walker {
  readonly linker: Linker;
  readonly framework: Framework;
  readonly contextLoader: Loader;
  readonly maxDoubt: number;
  readonly loaded: ReadonlyMap<LoadedClass, number>;
  readonly shipped: { methods: { method: LoadedMember; site: Site }[] };
  isOwnCode(type: Holder): boolean;
  report(reference: BrokenReference, site: Site): void;
  touch(type: LoadedClass, site: Site, user?: LoadedClass): void;
  enter(method: LoadedMember, from: Site): void;
  callVirtual(named: LoadedClass, resolved: LoadedMember, site: Site): void;
  initialize(type: LoadedClass, site: Site): void;
  instantiate(type: LoadedClass, site: Site): void;
  construct(type: LoadedClass, site: Site): void;
  classLiteral(type: LoadedClass, site: Site): void;
  lambdaSite(holder: LoadedClass, implemented: string, site: Site): Site | undefined;
}
