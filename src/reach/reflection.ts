import { FileMember } from '../bytecode/class-file.js';
import { remember } from '../files/collections.js';
import { SERVICES } from '../jar/jar.js';
import { dotted, projectOf, slashed } from '../jar/names.js';
import { BrokenReference, THROWS } from '../jvm/broken-reference.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import { Loader } from '../jvm/loader.js';
import { loadProvider, providerEntries } from '../jvm/providers.js';
import { HOLE } from './constants.js';
import { toleratesFailedLookup } from './control-flow.js';
import { DOUBT, dispatchDoubt } from './doubt.js';
import { LookupTracer, type NamedUse, type Sink } from './lookups.js';
import { moreDoubtful, type Site } from './site.js';
import type { Walker } from './walker.js';

export interface ServiceUse {
  service: LoadedClass;
  loader: Loader;
  site: Site;
}

function namesItself(provider: LoadedClass): boolean {
  const naming = /^(get)?(\w*[iI]dentifier|[nN]ame|[sS]cheme|[tT]ype|shortName)$/;
  return provider.shape.methods.some(
    ({ name, descriptor }) => descriptor === '()Ljava/lang/String;' && naming.test(name),
  );
}

/** The part of a walk that follows classes and services looked up by name. */
export class Reflection {
  /** Absent classes that reached code asks for and does without, with who asks: signs of an optional dependency. */
  readonly probes: { name: string; by: LoadedClass }[] = [];
  /** Look-ups whose name is computed, with the part of it that is constant. */
  readonly computed: { prefix: string; tolerant: boolean; site: Site }[] = [];
  readonly services: ServiceUse[] = [];
  private readonly tracer: LookupTracer;
  private readonly serviceNames = new Map<Loader, Set<string>>();
  private readonly contextUsers = new Map<string, boolean>();

  constructor(private readonly walk: Walker) {
    this.tracer = new LookupTracer(walk.linker.space);
  }

  follow(method: LoadedMember, siteAt: (pc: number) => Site | undefined): void {
    const isService = (name: string): boolean =>
      this.servicesOf(this.walk.contextLoader).has(name) || this.servicesOf(method.owner.loader).has(name);
    for (const use of this.tracer.usesIn(method, isService)) {
      const site = siteAt(use.pc);
      if (!site) this.probes.push({ name: slashed(use.name), by: method.owner });
      else if (use.sink?.kind === 'service') this.loadService(method.owner, use.name, use.sink, site);
      else if (use.name.includes(HOLE))
        this.computed.push({
          prefix: use.name.slice(0, use.name.indexOf(HOLE)),
          tolerant: use.sink?.tolerant ?? true,
          site,
        });
      else this.loadClass(method.owner, use, site);
    }
  }

  private servicesOf(loader: Loader): Set<string> {
    return remember(this.serviceNames, loader, () => {
      const own = loader.jars.flatMap((jar) => jar.resources.filter((entry) => entry.startsWith(SERVICES)));
      return new Set([
        ...own.map((entry) => slashed(entry.slice(SERVICES.length))),
        ...(loader.parent ? this.servicesOf(loader.parent) : []),
      ]);
    });
  }

  /** The thread's context loader, for code in `holder`. Flink runs a plugin's code under the plugin's own loader. */
  private contextFor(holder: LoadedClass): Loader {
    return holder.loader.order === 'isolated' ? holder.loader : this.walk.contextLoader;
  }

  private knownLoader(holder: LoadedClass, sink: Sink | undefined): Loader | undefined {
    return sink?.loader === 'context'
      ? this.contextFor(holder)
      : sink?.loader instanceof Loader
        ? sink.loader
        : undefined;
  }

  private loadClass(holder: LoadedClass, { name: dottedName, sink, inHand, isProbe }: NamedUse, site: Site): void {
    const { walk } = this;
    const name = slashed(dottedName);
    // Reflection can reach the JDK's private classes, of which there is no data.
    if (/^(java|sun|jdk|com\/sun)\//.test(name)) return;
    const known = this.knownLoader(holder, sink);
    // When the loader cannot be told, the code is given the benefit of whichever finds the class.
    const loader = known ?? (holder.loader.find(name) ? holder.loader : this.contextFor(holder));
    const required = sink !== undefined && (inHand || !(sink.tolerant || this.callerTolerates(site)));
    const type = walk.linker.space.load(holder, name, loader);
    if (type instanceof BrokenReference) {
      const notFound = type.target === name && type.kind === 'missing-class';
      if (!required && (sink || isProbe)) this.probes.push({ name: notFound ? name : type.target, by: holder });
      if (required)
        walk.report(
          notFound ? new BrokenReference({ ...type, throws: THROWS.classNotFound, askedOf: loader }) : type,
          site,
        );
      return;
    }
    if (required && known) this.checkCast(holder, type, known, site);
    if (inHand && !sink) this.checkHandedOver(holder, type, site);
    if (!walk.framework.owns(type))
      walk.construct(type, moreDoubtful(site, required || inHand ? DOUBT.namedClass : DOUBT.mentionedClass));
  }

  /** ClassNotFoundException is checked, so a library often leaves it to a caller a little further up. */
  private callerTolerates({ caller }: Site): boolean {
    return [caller, caller?.caller].some((site) => {
      const { info, owner } = site?.method ?? {};
      if (!site || !owner || !(info instanceof FileMember) || this.walk.isOwnCode(owner)) return false;
      const code = info.code();
      return code !== undefined && toleratesFailedLookup(info.file, code, site.pc);
    });
  }

  /** Whoever looks a class up goes on to use it as one of its supertypes, which it must then know as the same class. */
  private checkCast(holder: LoadedClass, type: LoadedClass, askedOf: Loader, site: Site): void {
    for (const supertype of type.supertypes) {
      const own = supertype === type ? undefined : holder.loader.find(supertype.name);
      if (!own || own.loader === supertype.loader) continue;
      const isItsApi = supertype.isInterface && projectOf(supertype.name) === projectOf(type.name);
      if (!isItsApi && !holder.file?.mentions(supertype.name)) continue;
      const fields = { holder, target: supertype.name, found: own, other: supertype, partner: type, askedOf };
      this.walk.report(new BrokenReference({ kind: 'class-cast', throws: THROWS.classCast, ...fields }), site);
      return;
    }
  }

  /**
   * Code that turns a class into its name hands it to a library as a setting. If that library loads settings through
   * the context loader, and the job has its own copy, it gets the job's.
   */
  private checkHandedOver(holder: LoadedClass, type: LoadedClass, site: Site): void {
    const context = this.contextFor(holder);
    const twin = this.walk.linker.space.tryLoad(context, type.name);
    if (twin && twin !== type && this.usesContextLoader(type))
      this.checkCast(holder, twin, context, moreDoubtful(site, DOUBT.mentionedClass));
  }

  private usesContextLoader({ name, jar }: LoadedClass): boolean {
    const project = projectOf(name);
    return remember(this.contextUsers, project, () =>
      [...this.walk.loaded.keys()].some(
        (type) => type.jar === jar && type.name.startsWith(project) && type.file?.mentions('getContextClassLoader'),
      ),
    );
  }

  private loadService(holder: LoadedClass, name: string, sink: Sink, site: Site): void {
    const { walk } = this;
    const { space } = walk.linker;
    const service = space.tryLoad(holder.loader, slashed(name));
    if (!service) return;
    const known = this.knownLoader(holder, sink);
    const managed = walk.framework.managesService(name);
    const loader = known ?? (managed ? this.contextFor(holder) : holder.loader);
    const entries = providerEntries(loader, dotted(service.name));
    this.services.push({ service, loader, site });
    if (managed && (sink.tolerant || walk.framework.discoversServices(sink.maker))) return;
    for (const entry of entries) {
      const provider = loadProvider(space, loader, service, entry, holder);
      if (provider instanceof BrokenReference) {
        if (!sink.tolerant) walk.report(provider, site);
      } else if (!managed) {
        // Every provider is created, unless the caller stops at the first that suits it.
        walk.construct(
          provider,
          moreDoubtful(
            site,
            (sink.tolerant ? DOUBT.mentionedClass : 0) +
              dispatchDoubt(entries.length) +
              (entries.length > 2 && namesItself(provider) ? DOUBT.namedProvider : 0),
          ),
        );
      }
    }
  }
}
