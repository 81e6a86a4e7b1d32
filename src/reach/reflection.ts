import { FileMember, type Handler, type MemberRef } from '../bytecode/class-file.js';
import { ACC } from '../bytecode/class-shape.js';
import { methodType } from '../bytecode/descriptors.js';
import { remember } from '../files/collections.js';
import { dotted, projectOf, slashed } from '../jar/names.js';
import { BrokenReference, THROWS } from '../jvm/broken-reference.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import { Loader } from '../jvm/loader.js';
import { loadProvider, providerEntries } from '../jvm/providers.js';
import { type Cell, cellOf, isFixed } from './cells.js';
import { HOLE } from './constants.js';
import { DOUBT, sizeWord } from './doubt.js';
import { failedLookupHandler, meetsLinkageError } from './handlers.js';
import { LookupTracer, type Sink } from './lookups.js';
import type { Members } from './members.js';
import { ALL_CALLS, moreDoubtful, type Site, withDoubt } from './site.js';
import { FALSE, NULL, SOME, type Text, TRUE, UNKNOWN, type Value } from './values.js';
import type { OutsideCall, Walker } from './walker.js';

export interface ServiceUse {
  service: LoadedClass;
  loader: Loader;
  site: Site;
}

/** What a call comes to that looks a class up by a constant name. */
export interface Lookup {
  /** It fails, and this handler takes over; true for one further up. */
  failure?: Handler | true;
  result?: Value;
}

/** A name that came through fields and parameters may be meant for another look-up than the one that it reaches. */
const FLOWED_NAME = 5;
const HANDED_OVER = 10;
const NAMES_A_PROBE = /forName|loadClass|present|available|exists|^(has|get|find)Class/i;

/** The handler under which code goes on when a look-up at a site fails. */
export function handlerAt({ method, pc }: Site, thrown?: string): Handler | undefined {
  const info = method?.info;
  const code = info instanceof FileMember ? info.code() : undefined;
  return code && failedLookupHandler((info as FileMember).file, code, pc, thrown);
}

function callerCatchesErrors({ caller }: Site): boolean {
  return [caller, caller?.caller].some((site) => {
    const info = site?.method?.info;
    const code = info instanceof FileMember ? info.code() : undefined;
    return site && code && meetsLinkageError(code, site.pc);
  });
}

/** The part of a walk that follows classes and services looked up by name. */
export class Reflection {
  /** Absent classes that reached code asks for and does without, with who asks: signs of an optional dependency. */
  readonly probes: { name: string; by: LoadedClass; isByUse?: boolean }[] = [];
  /** Look-ups whose name is computed, with the part of it that is constant. */
  readonly computed: { prefix: string; tolerant: boolean; site: Site }[] = [];
  readonly services: ServiceUse[] = [];
  /** The services whose class reached code holds, and may look up with a finder of its own. */
  readonly heldServices: ServiceUse[] = [];
  private readonly tracer: LookupTracer;
  private readonly serviceNames = new Map<Loader, Set<string>>();
  private readonly contextUsers = new Map<string, boolean>();
  /** The services whose look-up was found from the call that names them, which knows more than the helper below it. */
  private readonly traced = new Set<LoadedClass>();

  constructor(
    private readonly walk: Walker,
    private readonly members: Members,
  ) {
    this.tracer = new LookupTracer(walk.linker.space);
  }

  /** Follows the constant arguments of a call to the look-ups that they end in. It takes a name out of `args`. */
  atCall(site: Site, ref: MemberRef, args: Cell[]): Lookup | undefined {
    const method = site.method as LoadedMember;
    for (let index = 0; index < args.length; index++) {
      const value = this.walk.flow.constantOf(args[index]);
      if (value?.kind === 'class' && (ref.owner === 'java/util/ServiceLoader' || this.isService(value.type, site))) {
        const sink = this.tracer.sinkAt(method, site.pc, index);
        if (sink?.kind !== 'service') continue;
        this.traced.add(value.type);
        this.loadService(value.type, sink, site);
      } else if (value?.kind === 'text' && value.isClassName) {
        const sink = this.tracer.sinkAt(method, site.pc, index);
        if (sink?.kind !== 'class') continue;
        args[index] = cellOf(SOME);
        const service = sink.isFallback ? this.providedServiceIn(args, site) : undefined;
        if (service) {
          this.loadService(service, { ...sink, loader: 'context', tolerant: true }, site);
          return {};
        }
        return this.lookUpConstant(value, sink, site, methodType(ref.descriptor).returns);
      }
    }
    return undefined;
  }

  /** Finders, as those of the Jakarta APIs, take a service and the name of a class to use if it has no provider. */
  private providedServiceIn(args: Cell[], { method }: Site): LoadedClass | undefined {
    const loader = this.contextFor((method as LoadedMember).owner);
    const names = args.flatMap((arg) => {
      const value = this.walk.flow.constantOf(arg);
      return value?.kind === 'class' ? dotted(value.type.name) : value?.kind === 'text' ? value.text : [];
    });
    const name = names.find((each) => providerEntries(loader, each).length > 0);
    return name === undefined ? undefined : this.walk.linker.space.tryLoad(loader, slashed(name));
  }

  private lookUpConstant(name: Text, sink: Sink, site: Site, returns: string): Lookup {
    const type = this.loadClass(name, sink, site, 0);
    if (type === 'unknown') return {};
    const givesClass = returns === 'Ljava/lang/Class;';
    if (type) {
      this.mention(type, givesClass || returns.length === 1 ? 'lookedUp' : 'lookedUp object', site);
      return {
        result: givesClass ? this.walk.values.class(type) : returns === 'Z' && sink.swallowed ? TRUE : undefined,
      };
    }
    if (sink.swallowed) return { result: returns === 'Z' ? FALSE : givesClass ? NULL : undefined };
    return { failure: handlerAt(site) ?? (this.callerTolerates(site) || undefined) };
  }

  /** A look-up of the JDK's whose argument is no constant at the call. */
  atSink({ args, result, site }: OutsideCall, index: number): void {
    const { walk } = this;
    const cell = args[index];
    const sink = site.method && this.tracer.sinkAt(site.method, site.pc, index);
    if (!cell || !sink || (sink.kind === 'service' && isFixed(cell))) return;
    walk.flow.read(cell, {
      receive: (value, valueDoubt) => {
        const from = withDoubt(site, Math.max(site.doubt, valueDoubt));
        if (sink.kind === 'service') {
          if (value.kind === 'class' && !this.traced.has(value.type)) this.loadService(value.type, sink, from);
          return;
        }
        const isComputed = value.kind !== 'text' || value.text.includes(HOLE);
        const prefix = value.kind === 'text' ? value.text.slice(0, value.text.indexOf(HOLE)) : '';
        if (isComputed && value.kind !== 'null' && !isFixed(cell))
          this.computed.push({ prefix, tolerant: sink.tolerant, site: from });
        const type = isComputed || !value.isClassName ? 'unknown' : this.loadClass(value, sink, from, FLOWED_NAME);
        if (type && type !== 'unknown') this.mention(type, 'lookedUp flowed', from);
        if (type && result)
          walk.flow.put(result, type === 'unknown' ? UNKNOWN.unseen : walk.values.class(type), from.doubt);
      },
    });
  }

  private isService({ name }: LoadedClass, { method }: Site): boolean {
    return [this.walk.contextLoader, method?.owner.loader].some(
      (loader) => loader && this.servicesOf(loader).has(name),
    );
  }

  private servicesOf(loader: Loader): Set<string> {
    return remember(this.serviceNames, loader, () => {
      const own = loader.jars.flatMap((jar) => jar.services());
      return new Set([...own.map(slashed), ...(loader.parent ? this.servicesOf(loader.parent) : [])]);
    });
  }

  /** The thread's context loader, for code in `holder`. Flink runs a plugin's code under the plugin's own loader. */
  contextFor(holder: LoadedClass): Loader {
    return holder.loader.order === 'isolated' ? holder.loader : this.walk.contextLoader;
  }

  private knownLoader(holder: LoadedClass, sink: Pick<Sink, 'loader'> | undefined): Loader | undefined {
    return sink?.loader === 'context'
      ? this.contextFor(holder)
      : sink?.loader instanceof Loader
        ? sink.loader
        : undefined;
  }

  /** When the loader cannot be told, the code is given the benefit of whichever finds the class. */
  private likelyLoader(holder: LoadedClass, name: string): Loader {
    return holder.loader.find(name) ? holder.loader : this.contextFor(holder);
  }

  private loadClass(
    { text, inHand }: Text,
    sink: Sink,
    site: Site,
    extra: number,
  ): LoadedClass | 'unknown' | undefined {
    const { walk } = this;
    const holder = site.method?.owner as LoadedClass;
    const name = slashed(text);
    const known = this.knownLoader(holder, sink);
    const loader = known ?? this.likelyLoader(holder, name);
    const type = walk.linker.space.load(holder, name, loader);
    const isBroken = type instanceof BrokenReference;
    // Reflection can reach the JDK's private classes, of which there is no data.
    if (/^(java|sun|jdk|com\/sun)\//.test(name) && (isBroken || !type.jar)) return isBroken ? 'unknown' : type;
    const required = (inHand && extra === 0) || !(sink.tolerant || this.callerTolerates(site));
    if (!isBroken) {
      if (required && known) this.checkCast(holder, type, known, moreDoubtful(site, extra));
      walk.touch(type, site, holder);
      return type;
    }
    const notFound = type.target === name && type.kind === 'missing-class';
    // A handler for ClassNotFoundException does not help where the class is found, and its supertype is not.
    if (!required && (notFound || sink.catchesErrors || site.guard > 0 || callerCatchesErrors(site)))
      this.probes.push({ name: notFound ? name : type.target, by: holder });
    else {
      const reference = notFound
        ? new BrokenReference({ ...type, throws: THROWS.classNotFound, askedOf: loader })
        : type;
      walk.report(reference, moreDoubtful(site, extra));
    }
    return undefined;
  }

  /** Reached code names a class, so something may create it by reflection. */
  mention(type: LoadedClass, how: string, site: Site): void {
    const { walk } = this;
    if (!type.file || walk.framework.owns(type) || type.shape.access & ACC.enum) return;
    if (type.supertypeNamed('java/lang/Throwable') || type.isInterface) return;
    if (!how.startsWith('literal')) this.members.noteNamed(type, site.doubt);
    const plain = type.method('<init>', '()V');
    const shape = !type.isConcrete
      ? 'abstract'
      : type.file.mentions('/Inject;')
        ? 'injected'
        : plain
          ? 'plain'
          : 'other';
    const witness = type.isConcrete
      ? (plain ?? type.declaredMethods().find(({ info }) => info.name === '<init>'))
      : undefined;
    if (shape === 'abstract' && !how.startsWith('lookedUp')) return;
    walk.construct(
      type,
      moreDoubtful(
        site,
        how.startsWith('job') ? DOUBT.namedClass : walk.weigh(`mention ${how} ${shape}`, site, witness),
      ),
    );
  }

  /** A constant that looks like a class's name, where `taker` is what it is handed to. */
  mentionName(name: Text, taker: MemberRef | undefined, site: Site): void {
    const { walk } = this;
    const holder = site.method?.owner as LoadedClass;
    if (taker?.owner.startsWith('java/lang/') || taker?.owner.startsWith('org/slf4j/')) return;
    const internal = slashed(name.text);
    const isJobs = walk.isOwnCode(holder);
    const type = walk.linker.space.load(holder, internal, this.likelyLoader(holder, internal));
    if (type instanceof BrokenReference) {
      if (taker && NAMES_A_PROBE.test(taker.name)) this.probes.push({ name: type.target, by: holder });
      return;
    }
    if (name.inHand) this.checkHandedOver(holder, type, site);
    this.mention(type, isJobs ? 'job' : name.inHand ? 'name inHand' : 'name', site);
  }

  /** ClassNotFoundException is checked, so a library often leaves it to a caller a little further up. */
  callerTolerates({ caller }: Site, thrown?: string): boolean {
    return [caller, caller?.caller].some(
      (site) => site?.method && !this.walk.isOwnCode(site.method.owner) && handlerAt(site, thrown),
    );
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
      this.checkCast(holder, twin, context, moreDoubtful(site, HANDED_OVER));
  }

  private usesContextLoader({ name, jar }: LoadedClass): boolean {
    const project = projectOf(name);
    return remember(this.contextUsers, project, () =>
      [...this.walk.loaded.keys()].some(
        (type) => type.jar === jar && type.name.startsWith(project) && type.file?.mentions('getContextClassLoader'),
      ),
    );
  }

  /** Code holds a class that has a service file. Many libraries read such files with a loader of their own making. */
  mayLoadService(service: LoadedClass, site: Site): void {
    const { walk } = this;
    const name = dotted(service.name);
    if (!site.method || !this.isService(service, site) || walk.framework.managesService(name)) return;
    const loader = this.contextFor(site.method.owner);
    const entries = providerEntries(loader, name);
    this.heldServices.push({ service, loader, site });
    for (const entry of entries) {
      const provider = walk.linker.space.tryLoad(loader, entry.name);
      if (provider?.isSubtypeOf(service)) this.mention(provider, `service ${sizeWord(entries.length)}`, site);
    }
  }

  loadService(service: LoadedClass, sink: Pick<Sink, 'loader' | 'tolerant' | 'maker'>, site: Site): void {
    const { walk } = this;
    const holder = site.method?.owner as LoadedClass;
    const name = dotted(service.name);
    const managed = walk.framework.managesService(name);
    const loader = this.knownLoader(holder, sink) ?? (managed ? this.contextFor(holder) : holder.loader);
    const entries = providerEntries(loader, name);
    this.services.push({ service, loader, site });
    if (managed && (sink.tolerant || walk.framework.discoversServices(sink.maker))) return;
    for (const entry of entries) {
      const provider = loadProvider(walk.linker.space, loader, service, entry, holder);
      if (provider instanceof BrokenReference) {
        if (!sink.tolerant) walk.report(provider, site);
      } else if (!managed) {
        // Every provider is created, unless the caller stops at the first that suits it.
        const doubt = walk.weigh(`provider ${sizeWord(entries.length)}`, site, provider.method('<init>', '()V'));
        const from = moreDoubtful(site, doubt);
        walk.construct(provider, sink.tolerant ? { ...from, guard: ALL_CALLS } : from);
      }
    }
  }
}
