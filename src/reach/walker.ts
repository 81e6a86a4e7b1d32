import type { MemberRef } from '../bytecode/class-file.js';
import type { Member } from '../bytecode/class-shape.js';
import type { BrokenReference, Holder } from '../jvm/broken-reference.js';
import type { Linker } from '../jvm/linker.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import type { Loader } from '../jvm/loader.js';
import type { Cell } from './cells.js';
import type { Flow } from './flow.js';
import type { Functions } from './helpers.js';
import type { Site } from './site.js';
import type { Value, ValueTable } from './values.js';

/** The values that go into a call, and where those go that come out. */
export interface Invocation {
  /** The receiver first, if there is one. */
  readonly args: readonly Cell[];
  /** Undefined when nothing uses it. */
  readonly result: Cell | undefined;
  /** The callee returns one of its arguments. By default that argument flows to `result`. */
  readonly giveBack?: (index: number, notNull: boolean, doubt: number) => void;
  readonly functions?: Functions;
  /** The receiver is what the calling method was given, so each of its callers may bring another. */
  readonly isOnArgument?: boolean;
}

/** A call of a method whose code is not followed: the JDK's, or the framework's. */
export interface OutsideCall extends Invocation {
  readonly ref: Pick<MemberRef, 'owner' | 'name' | 'descriptor'>;
  readonly site: Site;
}

export interface ReachedCall {
  ref: MemberRef;
  pc: number;
  args: Cell[];
}

/** What a walk needs to know of the framework that runs the code. */
export interface Framework {
  /** Its classes are taken to be consistent with each other, and to call every override of their methods. */
  owns(type: LoadedClass): boolean;
  /** Something foreign replaces one of its classes, so its own code must be followed in full. */
  hasReplacedClasses: boolean;
  /** Whether `evaluate` stands in for a class's code, even where the framework is followed in full. */
  isModelled?(type: LoadedClass): boolean;
  /** Extra doubt that it calls a method of its own interfaces on an object; undefined when it does not. */
  callDoubt(method: LoadedMember, receiver: LoadedClass, isNamedByJob?: boolean): number | undefined;
  /** The methods of an object that it calls by reflection. */
  reflectsOn(type: LoadedClass): LoadedMember[];
  /** Whether it sends objects of this class to other processes by Java serialisation. */
  serialises(type: LoadedClass): boolean;
  /** Whether the rules know better than a walk what becomes of this service's providers. */
  managesService(dottedName: string): boolean;
  /** Whether a class makes the look-ups that those rules model. */
  discoversServices(type: LoadedClass): boolean;
  /** Whether it loads a lambda's class through the context loader, when one of its methods takes the lambda. */
  inspectsLambda?(implemented: LoadedClass, taker: MemberRef): boolean;
  /** Gives the result of a call that it knows the meaning of, and says whether it did. */
  evaluate?(walk: Walker, call: OutsideCall): boolean;
}

/** Hears of each step that a kind of doubt was put on, to fit the doubts to real runs. */
export type Observer = (kind: string, from: Site, to: LoadedMember | undefined, pc: number) => void;

/** What the parts of a walk may ask of it. */
export interface Walker {
  readonly linker: Linker;
  readonly framework: Framework;
  readonly contextLoader: Loader;
  readonly flow: Flow;
  readonly values: ValueTable;
  /** The keys of the job's options and of the configuration. */
  readonly keysOfJob: Set<string>;
  /** In lower case: the values of the job's options, and the strings and enum constants in its own code. */
  readonly wordsOfJob: Set<string>;
  /** The strings that reached code gives as the default of a setting, in lower case. */
  readonly defaults: Set<string>;
  readonly loaded: ReadonlyMap<LoadedClass, number>;
  readonly instances: ReadonlyMap<LoadedClass, Site>;
  readonly reflection: { callerTolerates(site: Site, thrown: string): boolean };
  /** Infinite for a place that is not reached. */
  doubtAt(method: LoadedMember, pc: number): number;
  /** The calls that a reached method is seen to make, with the values of their arguments. */
  callsIn(method: LoadedMember): ReachedCall[];
  isOwnCode(type: Holder): boolean;
  /** The first that the walk saw of its objects was made by reflection, as those of a registry are. */
  isMadeByReflection(type: LoadedClass): boolean;
  /** The framework's own, whose values are not tracked. */
  isTrusted(type: LoadedClass): boolean;
  /** The doubt of a kind of step, which leads from a site to a place in a method. */
  weigh(kind: string, from: Site, to: LoadedMember | undefined, pc?: number): number;
  report(reference: BrokenReference, site: Site): void;
  touch(type: LoadedClass, site: Site, user?: LoadedClass): void;
  /** Calls a method from outside, with arguments of which nothing is known. */
  enter(method: LoadedMember, from: Site, receiver?: Value): void;
  /** Calls exactly this method. With a `receiver`, that stands in for the first argument. */
  invoke(method: LoadedMember, from: Site, call: Invocation, receiver?: Value): void;
  invokeVirtual(named: LoadedClass, resolved: LoadedMember, from: Site, call: Invocation): void;
  /** The value goes where it is not followed, so it may come back anywhere. */
  escape(value: Value, site: Site, declared?: string): void;
  field(member: LoadedMember): Cell;
  /** What is stored under a key, in whichever map or configuration. */
  setting(key: string): Cell;
  initialize(type: LoadedClass, site: Site): void;
  instantiate(type: LoadedClass, site: Site): void;
  construct(type: LoadedClass, site: Site): void;
  reflectOn(type: LoadedClass, members: readonly Member[], site: Site): void;
}
