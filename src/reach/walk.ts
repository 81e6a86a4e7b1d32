import type { FileMember } from '../bytecode/class-file.js';
import { ACC, type Member } from '../bytecode/class-shape.js';
import { classesInDescriptor, methodType } from '../bytecode/descriptors.js';
import { remember } from '../files/collections.js';
import type { Jar } from '../jar/jar.js';
import { BrokenReference, type Holder } from '../jvm/broken-reference.js';
import type { Linker } from '../jvm/linker.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import type { Loader } from '../jvm/loader.js';
import { isAbstract } from '../jvm/resolution.js';
import { Table } from '../jvm/table.js';
import { Breaks } from './breaks.js';
import { anonymousCallbacksOf, callbacksOf } from './callbacks.js';
import { Casts } from './casts.js';
import { type Cell, cellOf } from './cells.js';
import { Collections } from './collections.js';
import { Dispatcher, Returning } from './dispatch.js';
import { DOUBT, doubtOf, NEVER } from './doubt.js';
import { Enums } from './enums.js';
import { Escapes } from './escapes.js';
import { Fields } from './fields.js';
import { Flow } from './flow.js';
import { Members } from './members.js';
import { Mentions } from './mentions.js';
import { missingMembers } from './missing-members.js';
import { callOutside } from './outside-calls.js';
import type { Parts } from './parts.js';
import { Probes } from './probes.js';
import { Reflection } from './reflection.js';
import { DEEPEST_FRAMEWORK_CALL, FRAMEWORK_DOUBT, Runs } from './runs.js';
import { type BrokenUse, calledBackFrom, moreDoubtful, type Site } from './site.js';
import { UNKNOWN, type Value, ValueTable } from './values.js';
import { NO_CALL } from './virtual-call.js';
import type { Framework, Invocation, Observer, ReachedCall, Walker } from './walker.js';

export interface WalkOptions {
  framework: Framework;
  contextLoader: Loader;
  /** The job's own classes, as against its libraries. */
  isOwnCode?: (type: Holder) => boolean;
  /** Functions run in another process under other loaders: collect them in `shipped` and do not follow them. */
  shipsFunctions?: boolean;
  /** This is that other process. */
  afterShipping?: boolean;
  /** Objects are created, and the framework does nothing with them. */
  onlyCreates?: boolean;
  maxDoubt?: number;
  observe?: Observer;
}

const GIVEN = cellOf(UNKNOWN.given);

/** Follows the code that can run from some roots, with the values that it handles, and notes what would fail. */
export class Walk implements Walker {
  readonly framework: Framework;
  readonly contextLoader: Loader;
  readonly isOwnCode: (type: Holder) => boolean;
  readonly flow: Flow;
  readonly values = new ValueTable();
  readonly reflection: Reflection;
  readonly parts: Parts;
  readonly keysOfJob = new Set<string>();
  readonly wordsOfJob = new Set<string>();
  readonly defaults = new Set<string>();
  /** Where each reached method is entered, at its least doubtful. */
  readonly methods: ReadonlyMap<LoadedMember, Site>;
  readonly instances = new Map<LoadedClass, Site>();
  /** The least doubt at which each class gets loaded. */
  readonly loaded = new Map<LoadedClass, number>();
  readonly loadedAt = new Map<LoadedClass, Site>();
  /** For each jar, the classes of other jars that its reached code links to. */
  readonly uses = new Map<Jar, Set<LoadedClass>>();
  /** The native methods of jars that reached code calls, each at its least doubtful. */
  readonly natives = new Map<LoadedMember, Site>();
  readonly shipped: NonNullable<Parts['shipped']> = { objects: [], methods: [] };
  private readonly observe: Observer | undefined;
  private readonly onlyCreates: boolean;
  private readonly runs: Runs;
  /** The last jar that was seen to use each class. */
  private readonly lastUser = new Table<LoadedClass, Jar>();
  private readonly settings = new Map<string, Cell>();
  private readonly onlyByReflection = new Set<LoadedClass>();
  private readonly trusted = new Table<LoadedClass, boolean>();
  private readonly breaks = new Breaks(this);
  private readonly best = {
    loaded: new Table<LoadedClass, number>(),
    fromOutside: new Table<LoadedMember, number>(),
    linked: new Table<LoadedClass, number>(),
    initialized: new Table<LoadedClass, number>(),
    instantiated: new Table<LoadedClass, number>(),
    constructed: new Table<LoadedClass, number>(),
    reflected: new Table<LoadedClass, number>(),
  };

  constructor(
    readonly linker: Linker,
    options: WalkOptions,
  ) {
    this.framework = options.framework;
    this.contextLoader = options.contextLoader;
    this.isOwnCode = options.isOwnCode ?? (() => false);
    this.observe = options.observe;
    this.onlyCreates = options.onlyCreates ?? false;
    this.flow = new Flow(this.values, options.maxDoubt ?? DOUBT.max, (value, doubt) => escapes.lost(value, doubt));
    const members = new Members(this);
    this.reflection = new Reflection(this, members);
    // An object that a call is made on was created, however unlikely that had seemed.
    const dispatcher = new Dispatcher(this, ({ type }, from) => {
      if (this.onlyByReflection.has(type)) this.construct(type, from);
    });
    const collections = new Collections(this);
    const escapes: Escapes = new Escapes(this, dispatcher, collections);
    const enums = new Enums(linker.space, this.values);
    this.parts = {
      dispatcher,
      escapes,
      enums,
      fields: new Fields(this, enums, options.afterShipping ?? false),
      casts: new Casts(this.flow),
      collections,
      reflection: this.reflection,
      members,
      mentions: new Mentions(this, this.reflection),
      probes: new Probes(this, (name, by) => this.reflection.probes.push({ name, by, isByUse: true })),
      shipped: options.shipsFunctions ? this.shipped : undefined,
    };
    this.runs = new Runs(this, this.parts);
    this.methods = this.runs.entries;
  }

  get hasSkipped(): boolean {
    return this.runs.hasSkipped;
  }

  /** Follows everything that was given so far. More roots may be added afterwards. */
  run(): this {
    this.flow.drain();
    return this;
  }

  /** Least doubtful first. */
  brokenUses(): BrokenUse[] {
    const { casts, members } = this.parts;
    return [...this.breaks.uses(), ...casts.impossible(), ...missingMembers(this, members.notFound())].sort(
      (a, b) => a.site.doubt - b.site.doubt,
    );
  }

  callsIn(method: LoadedMember): ReachedCall[] {
    const run = this.runs.of(method);
    return (run && this.linker.space.guarding((method.info as FileMember).file, () => run.calls())) ?? [];
  }

  doubtAt(method: LoadedMember, pc: number): number {
    return this.runs.of(method)?.doubtAt(pc) ?? Number.POSITIVE_INFINITY;
  }

  /** Takes it as known that a site runs, with no more than this doubt. */
  confirm({ method, pc }: Site, doubt: number): void {
    if (method) this.runs.of(method)?.confirm(pc, doubt);
  }

  isConfirmed({ method, pc }: Site): boolean {
    return method !== undefined && this.runs.of(method)?.isConfirmed(pc) === true;
  }

  weigh(kind: string, from: Site, to: LoadedMember | undefined, pc = 0): number {
    this.observe?.(kind, from, to, pc);
    return doubtOf(kind);
  }

  report(reference: BrokenReference, site: Site): void {
    this.breaks.report(reference, site);
  }

  touch(type: LoadedClass, site: Site, user?: LoadedClass): void {
    if (!type.jar || type === user) return;
    if (user?.jar && user.jar !== type.jar && this.lastUser.get(type) !== user.jar)
      remember(this.uses, this.lastUser.set(type, user.jar), () => new Set<LoadedClass>()).add(type);
    if (!this.flow.improves(this.best.loaded, type, site.doubt)) return;
    for (const supertype of type.supertypes) {
      if (!this.flow.improves(this.best.loaded, supertype, site.doubt)) continue;
      this.loaded.set(supertype, this.best.loaded.set(supertype, site.doubt));
      this.loadedAt.set(supertype, site);
      const tooNew = this.linker.space.tooNew.get(supertype);
      if (tooNew) this.report(tooNew, site);
    }
  }

  isTrusted(type: LoadedClass): boolean {
    const { framework, trusted } = this;
    let isTrusted = trusted.get(type);
    if (isTrusted === undefined) {
      isTrusted = framework.owns(type) && (!framework.hasReplacedClasses || framework.isModelled?.(type) === true);
      trusted.set(type, isTrusted);
    }
    return isTrusted;
  }

  isMadeByReflection(type: LoadedClass): boolean {
    return this.onlyByReflection.has(type);
  }

  field(member: LoadedMember): Cell {
    return this.parts.fields.cellOf(member);
  }

  setting(key: string): Cell {
    return remember(this.settings, key, () => this.flow.cell());
  }

  escape(value: Value, site: Site, declared?: string): void {
    this.parts.escapes.one(value, site, declared);
  }

  invoke(method: LoadedMember, from: Site, call: Invocation, receiver?: Value): void {
    const { flow } = this;
    if (from.doubt > flow.maxDoubt) return;
    const hasCode = method.owner.file !== undefined && !(method.access & (ACC.abstract | ACC.native));
    if (method.access & ACC.native && method.owner.jar && from.doubt < (this.natives.get(method)?.doubt ?? NEVER))
      this.natives.set(method, from);
    const run = hasCode ? this.runs.forCall(method, from, call) : undefined;
    if (!run || run.isTrusted) {
      if (call !== NO_CALL) callOutside(this, this.parts, method, from, call, receiver);
      else if (receiver) this.escape(receiver, from);
      return;
    }
    if (receiver) flow.put(run.parameter(0), receiver, from.doubt);
    for (let i = receiver ? 1 : 0; i < call.args.length; i++)
      flow.connect(call.args[i] as Cell, run.parameter(i), from.doubt, i === 0 && !(method.access & ACC.static));
    if (call.result) flow.read(run.returns, new Returning(this, call, from.doubt));
  }

  invokeVirtual(named: LoadedClass, resolved: LoadedMember, from: Site, call: Invocation): void {
    this.parts.dispatcher.call(named, resolved, from, call);
  }

  enter(method: LoadedMember, from: Site, receiver?: Value): void {
    const { info } = method;
    if (receiver) this.invoke(method, from, NO_CALL, receiver);
    if (!this.flow.improves(this.best.fromOutside, method, from.doubt)) return;
    this.best.fromOutside.set(method, from.doubt);
    const { parameters, returns } = methodType(info.descriptor);
    const args = new Array<Cell>(parameters.length + (info.access & ACC.static ? 0 : 1)).fill(GIVEN);
    const result = returns.length > 1 ? this.flow.cell() : undefined;
    if (result)
      this.parts.escapes.all(result, from, returns.startsWith('Ljava/lang/Object') ? undefined : returns.slice(1, -1));
    this.invoke(method, from, { args, result, giveBack: undefined }, receiver);
  }

  /** Linking a class verifies it and all of its supertypes. */
  link(type: LoadedClass, site: Site): void {
    if (!type.file || this.isTrusted(type)) return;
    this.flow.offer(this.best.linked, type, site.doubt, () => {
      if (this.runs.isSkipped(type, site) || (site.doubt > FRAMEWORK_DOUBT && this.framework.owns(type))) return;
      for (const supertype of [type.superclass, ...type.interfaces]) if (supertype) this.link(supertype, site);
      const { broken, loaded, constraints } = this.linker.link(type);
      for (const reference of broken ? [broken, ...constraints] : constraints) this.report(reference, site);
      for (const other of loaded) this.touch(other, site);
    });
  }

  /** JVMS 5.5. */
  initialize(type: LoadedClass, site: Site): void {
    if (type.file && this.flow.improves(this.best.initialized, type, site.doubt)) this.offerInitializer(type, site);
  }

  private offerInitializer(type: LoadedClass, site: Site): void {
    if (site.frameworkDepth >= DEEPEST_FRAMEWORK_CALL && this.isTrusted(type)) return;
    this.flow.offer(this.best.initialized, type, site.doubt, () => {
      this.touch(type, site);
      this.link(type, site);
      for (const supertype of type.isInterface ? [] : type.supertypes) {
        const hasDefaults = supertype.isInterface && supertype.file && !supertype.virtualMethods().every(isAbstract);
        if (supertype === type.superclass || hasDefaults) this.initialize(supertype, site);
      }
      const initializer = type.method('<clinit>', '()V');
      if (initializer) this.enter(initializer, site);
    });
  }

  /** An object of the class exists. Its constructor is entered by whoever calls it. */
  instantiate(type: LoadedClass, site: Site): void {
    this.initialize(type, site);
    if (!type.file || this.isTrusted(type)) return;
    this.flow.offer(this.best.instantiated, type, site.doubt, () => {
      if (this.runs.isSkipped(type, site)) return;
      this.instances.set(type, site);
      this.parts.escapes.created(this.values.object(type), site);
      if (!this.framework.owns(type) && !this.onlyCreates) this.callBack(type, site);
    });
  }

  /** Creates an object by reflection: with the constructor that takes nothing, or else with any. */
  construct(type: LoadedClass, site: Site): void {
    this.flow.offer(this.best.constructed, type, site.doubt, () => {
      this.parts.mentions.noteAnnotations(type, site);
      if (!type.isConcrete) {
        this.initialize(type, site);
        return;
      }
      const object = this.values.object(type);
      if (!this.instances.has(type)) this.onlyByReflection.add(type);
      this.instantiate(type, site);
      if (!this.isTrusted(type)) this.escape(object, site);
      const plain = type.method('<init>', '()V');
      const constructors = plain ? [plain] : type.declaredMethods().filter(({ info }) => info.name === '<init>');
      for (const method of constructors) this.enter(method, site, object);
    });
  }

  /** Reflection on a class's members loads every type in their descriptors. */
  reflectOn(type: LoadedClass, members: readonly Member[], site: Site): void {
    for (const { descriptor } of members) {
      for (const name of classesInDescriptor(descriptor)) {
        const loaded = this.linker.space.load(type, name);
        if (loaded instanceof BrokenReference) this.report(loaded, site);
        else this.touch(loaded, site);
      }
    }
  }

  private callBack(type: LoadedClass, site: Site): void {
    const { framework, parts } = this;
    if (framework.serialises(type)) {
      const serialised = moreDoubtful(site, DOUBT.serialisation);
      for (let each: LoadedClass | undefined = type; each?.file && !framework.owns(each); each = each.superclass) {
        const { fields, methods } = each.shape;
        const current = each;
        this.flow.offer(this.best.reflected, each, serialised.doubt, () =>
          this.reflectOn(current, [...fields, ...methods], serialised),
        );
      }
      if (parts.shipped) {
        parts.shipped.objects.push({ type, site });
        return;
      }
    }
    const object = this.values.object(type);
    for (const callback of anonymousCallbacksOf(type, framework))
      if (this.isOwnCode(type)) this.enter(callback.target, calledBackFrom(site, DOUBT.jobsFunction), object);
      else parts.escapes.presumeCall(object, callback, site);
    for (const method of framework.reflectsOn(type)) this.enter(method, calledBackFrom(site, 1), object);
    for (const callback of callbacksOf(type, framework, 'framework')) {
      const extra = framework.callDoubt(callback.declared, type, site.method && this.isOwnCode(site.method.owner));
      if (extra !== undefined) parts.escapes.callBack(object, callback, site, extra);
    }
  }
}
