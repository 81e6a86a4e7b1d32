import { FileMember } from '../bytecode/class-file.js';
import { ACC, type Member } from '../bytecode/class-shape.js';
import { classesInDescriptor } from '../bytecode/descriptors.js';
import { remember } from '../files/collections.js';
import type { Jar } from '../jar/jar.js';
import { BrokenReference, type Holder } from '../jvm/broken-reference.js';
import type { Linker } from '../jvm/linker.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import type { Definition, Loader } from '../jvm/loader.js';
import { isAbstract } from '../jvm/resolution.js';
import { callbacksOf, type Framework } from './callbacks.js';
import { Dispatcher } from './dispatch.js';
import { DOUBT } from './doubt.js';
import { MethodScan } from './method-scan.js';
import { Reflection } from './reflection.js';
import { type BrokenUse, moreDoubtful, type Site } from './site.js';
import { Worklist } from './worklist.js';

export interface WalkOptions {
  framework: Framework;
  contextLoader: Loader;
  /** The job's own classes, as against its libraries. */
  isOwnCode?: (type: Holder) => boolean;
  /** Functions run in another process under other loaders: collect them in `shipped` and do not follow them. */
  shipsFunctions?: boolean;
  maxDoubt?: number;
}

/** A framework of which no class is replaced is entered only this far: enough to see what it needs from outside itself. */
const DEEPEST_FRAMEWORK_CALL = 4;

/**
 * Once so many methods are reached, library code is followed and verified only up to these doubts. What lies beyond
 * is most of a large job, and with so many types instantiated, a long path says little. Trusted methods do not count,
 * so that the limit falls in the same place where their code was left out of stored data.
 */
const LARGE_JOB = { methods: 14_000, follows: 10, verifies: 6 };

/** Follows the code that can run from some roots, method by method, and notes each reference that would fail. */
export class Walk {
  readonly framework: Framework;
  readonly contextLoader: Loader;
  readonly maxDoubt: number;
  readonly isOwnCode: (type: Holder) => boolean;
  readonly reflection: Reflection;
  /** Where each reached method is entered, at its least doubtful. */
  readonly methods = new Map<LoadedMember, Site>();
  readonly instances = new Map<LoadedClass, Site>();
  /** The least doubt at which each class gets loaded. */
  readonly loaded = new Map<LoadedClass, number>();
  /** For each jar, the classes of other jars that its reached code links to. */
  readonly uses = new Map<Jar, Set<LoadedClass>>();
  readonly shipped = {
    objects: [] as { type: LoadedClass; site: Site }[],
    methods: [] as { method: LoadedMember; site: Site }[],
  };
  /** Some code within the limit of doubt was left out, because so much was reached. */
  hasSkipped = false;
  private readonly shipsFunctions: boolean;
  private readonly worklist: Worklist;
  private readonly dispatcher: Dispatcher;
  private readonly seen = new Map<BrokenReference, Site>();
  private untrustedMethods = 0;
  private readonly best = {
    entered: new Map<LoadedMember, number>(),
    linked: new Map<LoadedClass, number>(),
    initialized: new Map<LoadedClass, number>(),
    instantiated: new Map<LoadedClass, number>(),
    reflected: new Map<LoadedClass, number>(),
    calledUnseen: new Map<LoadedMember, number>(),
  };

  constructor(
    readonly linker: Linker,
    options: WalkOptions,
  ) {
    this.framework = options.framework;
    this.contextLoader = options.contextLoader;
    this.maxDoubt = options.maxDoubt ?? DOUBT.max;
    this.isOwnCode = options.isOwnCode ?? (() => false);
    this.shipsFunctions = options.shipsFunctions ?? false;
    this.worklist = new Worklist(this.maxDoubt);
    this.reflection = new Reflection(this);
    this.dispatcher = new Dispatcher((target, from) =>
      target instanceof BrokenReference ? this.report(target, from) : this.enter(target, from),
    );
  }

  /** Follows everything that was given so far. More roots may be added afterwards. */
  run(): this {
    this.worklist.drain();
    return this;
  }

  /** Least doubtful first. A loader constraint breaks only once both loaders have loaded the class. */
  brokenUses(): BrokenUse[] {
    const loadDoubt = (definition: Definition | undefined, name: string, site: Site): number => {
      const type = definition && this.linker.space.tryLoad(definition.loader, name);
      // The framework's own code is not followed, and loads its own classes.
      if (type && this.isTrusted(type)) return site.doubt;
      return (type && this.loaded.get(type)) ?? site.doubt + DOUBT.neverLoaded;
    };
    return [...this.seen]
      .map(([reference, site]) => {
        const { kind, found, other, target } = reference;
        const doubt =
          kind === 'loader-constraint'
            ? Math.max(site.doubt, loadDoubt(found, target, site), loadDoubt(other, target, site))
            : site.doubt;
        return { reference, site: moreDoubtful(site, doubt - site.doubt) };
      })
      .sort((a, b) => a.site.doubt - b.site.doubt);
  }

  report(reference: BrokenReference, site: Site): void {
    if (site.doubt <= this.maxDoubt && site.doubt < (this.seen.get(reference)?.doubt ?? Number.POSITIVE_INFINITY))
      this.seen.set(reference, site);
  }

  touch(type: LoadedClass, site: Site, user?: LoadedClass): void {
    if (!type.jar) return;
    if (user?.jar && user.jar !== type.jar) remember(this.uses, user.jar, () => new Set<LoadedClass>()).add(type);
    if (!this.worklist.improves(this.loaded, type, site.doubt)) return;
    for (const supertype of type.supertypes) {
      if (this.worklist.improves(this.loaded, supertype, site.doubt)) this.loaded.set(supertype, site.doubt);
    }
  }

  private isSkipped(type: LoadedClass, { doubt }: Site, most: number): boolean {
    const isSkipped =
      doubt > most && this.untrustedMethods > LARGE_JOB.methods && this.maxDoubt <= DOUBT.max && !this.isOwnCode(type);
    this.hasSkipped ||= isSkipped;
    return isSkipped;
  }

  private isTrusted(type: LoadedClass): boolean {
    return !this.framework.hasReplacedClasses && this.framework.owns(type);
  }

  enter(method: LoadedMember, from: Site): void {
    const { owner, info } = method;
    if (!(info instanceof FileMember) || !this.worklist.improves(this.best.entered, method, from.doubt)) return;
    const frameworkDepth = this.framework.owns(owner) ? from.frameworkDepth + 1 : 0;
    if (frameworkDepth > DEEPEST_FRAMEWORK_CALL && !this.framework.hasReplacedClasses) return;
    this.worklist.offer(this.best.entered, method, from.doubt, () => {
      if (this.isSkipped(owner, from, LARGE_JOB.follows)) return;
      const entry: Site = {
        root: from.root,
        method,
        pc: 0,
        caller: from,
        doubt: from.doubt,
        frameworkDepth,
        calledBack: from.calledBack,
      };
      if (!this.methods.has(method) && !this.isTrusted(owner)) this.untrustedMethods++;
      this.methods.set(method, entry);
      this.linker.space.guarding(info.file, () => {
        const code = info.code();
        if (code) new MethodScan(this, this.reflection, method, info.file).run(code, entry);
      });
    });
  }

  callVirtual(named: LoadedClass, resolved: LoadedMember, site: Site): void {
    const isExact = ((resolved.info.access & (ACC.private | ACC.final)) | (named.shape.access & ACC.final)) !== 0;
    // No instance of a trusted class is tracked, so a call on one goes to the method that it names.
    if (isExact || this.isTrusted(named)) this.enter(resolved, site);
    if (isExact) return;
    this.dispatcher.call(named, resolved, site);
    if (isAbstract(resolved) || this.dispatcher.hasInstances(named)) return;
    const unseen = moreDoubtful(site, DOUBT.unseenReceiver);
    this.worklist.offer(this.best.calledUnseen, resolved, unseen.doubt, () => {
      if (!this.dispatcher.hasInstances(named)) this.enter(resolved, unseen);
    });
  }

  /** Linking a class verifies it and all of its supertypes. */
  link(type: LoadedClass, site: Site): void {
    if (!type.file || this.isTrusted(type)) return;
    this.worklist.offer(this.best.linked, type, site.doubt, () => {
      if (this.isSkipped(type, site, LARGE_JOB.verifies)) return;
      for (const supertype of [type.superclass, ...type.interfaces]) if (supertype) this.link(supertype, site);
      const { broken, loaded, constraints } = this.linker.link(type);
      for (const reference of broken ? [broken, ...constraints] : constraints) this.report(reference, site);
      for (const other of loaded) this.touch(other, site);
    });
  }

  /** JVMS 5.5. */
  initialize(type: LoadedClass, site: Site): void {
    if (!type.file || !this.worklist.improves(this.best.initialized, type, site.doubt)) return;
    if (site.frameworkDepth >= DEEPEST_FRAMEWORK_CALL && this.isTrusted(type)) return;
    this.worklist.offer(this.best.initialized, type, site.doubt, () => {
      this.touch(type, site);
      this.link(type, site);
      for (const supertype of type.isInterface ? [] : type.supertypes) {
        const hasDefaults = supertype.isInterface && supertype.file && !supertype.virtualMethods().every(isAbstract);
        if (supertype === type.superclass || hasDefaults) this.initialize(supertype, site);
      }
      const initializer = type.declared('<clinit>()V');
      if (initializer) this.enter(initializer, site);
    });
  }

  /** An object of the class exists. Its constructor is entered by whoever calls it. */
  instantiate(type: LoadedClass, site: Site): void {
    this.initialize(type, site);
    if (!type.file || this.isTrusted(type)) return;
    this.worklist.offer(this.best.instantiated, type, site.doubt, () => {
      if (this.isSkipped(type, site, LARGE_JOB.follows)) return;
      this.instances.set(type, site);
      this.dispatcher.instantiate(type, site.doubt);
      if (!this.framework.owns(type)) this.callBack(type, site);
    });
  }

  /** Creates an object by reflection: with the constructor that takes nothing, or else with any. */
  construct(type: LoadedClass, site: Site): void {
    if (!type.isConcrete) {
      this.initialize(type, site);
      return;
    }
    this.instantiate(type, site);
    const plain = type.declared('<init>()V');
    const constructors = plain ? [plain] : type.declaredMethods().filter(({ info }) => info.name === '<init>');
    for (const method of constructors) this.enter(method, site);
  }

  /** The job names a function by its class for the framework to create. */
  classLiteral(type: LoadedClass, site: Site): void {
    if (!type.isConcrete || !site.method || !this.isOwnCode(site.method.owner) || this.framework.owns(type)) return;
    const extendsFramework = [...type.supertypes].some((supertype) => this.framework.owns(supertype));
    if (extendsFramework) this.construct(type, moreDoubtful(site, DOUBT.namedClass));
  }

  /** Where the body of a lambda is reached from; undefined when it is shipped to another process. */
  lambdaSite(holder: LoadedClass, implemented: string, site: Site): Site | undefined {
    const type = this.linker.space.tryLoad(holder.loader, implemented);
    if (!type || !this.framework.serialises(type)) return moreDoubtful(site, DOUBT.requiredCallback);
    // Deserialising a lambda asks its class for `$deserializeLambda$`, which loads the types of all its methods.
    if (!this.framework.owns(holder))
      this.reflectOn(holder, holder.shape.methods, moreDoubtful(site, DOUBT.serialisation));
    return this.shipsFunctions ? undefined : moreDoubtful(site, DOUBT.requiredCallback, true);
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
    if (this.framework.serialises(type)) {
      const serialised = moreDoubtful(site, DOUBT.serialisation);
      for (
        let current: LoadedClass | undefined = type;
        current?.file && !this.framework.owns(current);
        current = current.superclass
      ) {
        const each = current;
        this.worklist.offer(this.best.reflected, each, serialised.doubt, () =>
          this.reflectOn(each, [...each.shape.fields, ...each.shape.methods], serialised),
        );
      }
      if (this.shipsFunctions) {
        this.shipped.objects.push({ type, site });
        return;
      }
    }
    for (const { target, doubt } of callbacksOf(type, this.framework)) {
      const from = moreDoubtful(site, doubt, true);
      if (target instanceof BrokenReference) this.report(target, from);
      else this.enter(target, from);
    }
  }
}
