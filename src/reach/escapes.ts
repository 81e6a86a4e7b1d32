import { methodType } from '../bytecode/descriptors.js';
import { remember } from '../files/collections.js';
import { BrokenReference } from '../jvm/broken-reference.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import { Table } from '../jvm/table.js';
import { type Callback, callbacksOf } from './callbacks.js';
import { type Cell, cellOf, isFixed } from './cells.js';
import type { Collections } from './collections.js';
import type { Dispatcher } from './dispatch.js';
import { DOUBT } from './doubt.js';
import type { Best, Reader } from './flow.js';
import { kindOfFunction } from './functions.js';
import { calledBackFrom, type Site, withDoubt } from './site.js';
import { type Instance, type Lambda, UNKNOWN, type Value } from './values.js';
import type { Walker } from './walker.js';

/** An object that is not seen to leave the followed code may still have, by a way that the walk does not know. */
const NOT_SEEN_TO_ESCAPE = 8;
const UNSEEN_CALL = 4;
const GIVEN = cellOf(UNKNOWN.given);

class Escaping implements Reader {
  constructor(
    private readonly escapes: Escapes,
    private readonly site: Site,
    private readonly declared: string | undefined,
  ) {}

  receive(value: Value, doubt: number): void {
    this.escapes.one(value, this.site, this.declared, Math.max(doubt, this.site.doubt));
  }
}

/** Objects that go where they are not followed: to the JDK, to the framework, or into an array. */
export class Escapes {
  private readonly origins = new Table<Value, Site>();
  /** By the class that a value was taken as. */
  private readonly best = new Map<string | undefined, Best<Value>>([[undefined, new Table<Value, number>()]]);
  /** By the doubt of the call. */
  private readonly presumed = new Map<number, Cell>();
  private readonly callbacks = new Map<LoadedClass, Callback[]>();

  constructor(
    private readonly walk: Walker,
    private readonly dispatcher: Dispatcher,
    private readonly collections: Collections,
  ) {}

  created(value: Instance | Lambda, site: Site): void {
    this.origins.set(value, site);
    this.dispatcher.pool(value, site.doubt + NOT_SEEN_TO_ESCAPE);
  }

  /** A cell had no room for the value. */
  lost(value: Value, doubt: number): void {
    this.collections.fill(value, doubt);
    const site = this.origins.get(value) ?? (value.kind === 'object' ? this.walk.instances.get(value.type) : undefined);
    if (site) this.one(value, site, undefined, doubt);
  }

  /** `declared` is the class that the receiving method takes it as, where that says which methods it will call. */
  all(cell: Cell, site: Site, declared?: string): void {
    if (isFixed(cell)) this.one(this.walk.flow.valueAt(cell, 0), site, declared);
    else this.walk.flow.read(cell, new Escaping(this, site, declared));
  }

  one(value: Value, site: Site, declared?: string, doubt = site.doubt): void {
    if (value.kind === 'collection') this.collections.fill(value, doubt);
    if (value.kind !== 'object' && value.kind !== 'lambda') return;
    const wanted = declared === undefined ? undefined : value.type.supertypeNamed(declared);
    const key = wanted?.name;
    const best = this.best.get(key) ?? remember(this.best, key, () => new Map<Value, number>());
    if (this.walk.flow.improves(best, value, doubt)) this.offer(best, value, wanted, withDoubt(site, doubt));
  }

  private offer(best: Best<Value>, value: Instance | Lambda, wanted: LoadedClass | undefined, site: Site): void {
    const { walk } = this;
    walk.flow.offer(best, value, site.doubt, () => {
      this.dispatcher.pool(value, site.doubt);
      if (value.kind === 'lambda') {
        // A library's own interface can be called only by code that knows it, and that is followed.
        if (value.type.jar) return;
        const kind = wanted ? 'callback lambda handed' : 'callback lambda';
        this.callLambda(value, calledBackFrom(site, walk.weigh(kind, site, this.dispatcher.bodyOf(value))));
        return;
      }
      const callbacks = remember(this.callbacks, value.type, () => callbacksOf(value.type, walk.framework, 'jdk'));
      for (const callback of callbacks) {
        const isHanded = wanted?.isSubtypeOf(callback.declared.owner) && callback.declared.owner.superclass;
        this.callBack(value, isHanded ? { ...callback, kind: `${callback.kind} handed` } : callback, site, 0);
      }
    });
  }

  callBack(object: Instance, { target, kind }: Callback, site: Site, extra: number): void {
    const { walk } = this;
    if (target instanceof BrokenReference)
      walk.report(target, calledBackFrom(site, DOUBT.unimplementedCallback + extra));
    else
      walk.enter(
        target,
        calledBackFrom(site, extra + walk.weigh(kind, site, extra === 0 ? target : undefined)),
        object,
      );
  }

  /** The unknown argument of a call that is only presumed comes behind the known ones of a call that is seen. */
  private presumedArgument({ doubt }: Site): Cell {
    const { flow } = this.walk;
    return remember(this.presumed, doubt, () => {
      const cell = flow.cell();
      flow.put(cell, UNKNOWN.given, Math.min(flow.maxDoubt, doubt + UNSEEN_CALL));
      return cell;
    });
  }

  /** Calls a method of an anonymous class, which no code is seen to call. */
  presumeCall(object: Instance, { target, kind }: Callback & { target: LoadedMember }, site: Site): void {
    const { walk } = this;
    const from = calledBackFrom(site, walk.weigh(kindOfFunction(kind, site), site, target), true);
    const args = new Array(methodType(target.info.descriptor).parameters.length + 1).fill(this.presumedArgument(from));
    walk.invoke(target, from, { args, result: this.escaping(from) }, object);
  }

  callLambda(lambda: Lambda, from: Site, isPresumed = false): void {
    const argument = isPresumed ? this.presumedArgument(from) : GIVEN;
    const args = new Array(this.dispatcher.arityOf(lambda) + 1).fill(argument);
    this.dispatcher.callLambda(lambda, from, { args, result: this.escaping(from) });
  }

  private escaping(from: Site): Cell {
    const result = this.walk.flow.cell();
    this.all(result, from);
    return result;
  }
}
