import { remember } from '../files/collections.js';
import { BrokenReference } from '../jvm/broken-reference.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import { isDriverInterface, selectMethod } from '../jvm/resolution.js';
import { dispatchDoubt } from './doubt.js';
import { moreDoubtful, type Site } from './site.js';

interface VirtualCall {
  site: Site;
  targets: Set<LoadedMember | BrokenReference>;
}

/** Rapid type analysis: a virtual call goes to the classes that reached code has instantiated, whichever came first. */
export class Dispatcher {
  /** By the type that a call names. */
  private readonly calls = new Map<LoadedClass, Map<LoadedMember, VirtualCall>>();
  /** By supertype: the instantiated classes, each with its doubt. */
  private readonly instances = new Map<LoadedClass, Map<LoadedClass, number>>();

  constructor(private readonly reach: (target: LoadedMember | BrokenReference, from: Site) => void) {}

  hasInstances(type: LoadedClass): boolean {
    return this.instances.has(type);
  }

  call(named: LoadedClass, resolved: LoadedMember, site: Site): void {
    const calls = remember(this.calls, named, () => new Map<LoadedMember, VirtualCall>());
    const earlier = calls.get(resolved);
    if (earlier && earlier.site.doubt <= site.doubt) return;
    const call: VirtualCall = { site, targets: new Set() };
    calls.set(resolved, call);
    const selected = [...(this.instances.get(named) ?? [])]
      .map(([receiver, doubt]) => ({ target: selectMethod(receiver, resolved, named.isInterface), doubt }))
      .sort((a, b) => a.doubt - b.doubt);
    // Rivals are the targets that exist at least as surely as the call, or as the target in hand.
    let counted = 0;
    for (const { target, doubt } of selected) {
      for (
        let rival = selected[counted];
        rival && rival.doubt <= Math.max(doubt, site.doubt);
        rival = selected[++counted]
      ) {
        if (rival.target) call.targets.add(rival.target);
      }
      if (target) this.send(call, target, doubt);
    }
  }

  instantiate(receiver: LoadedClass, doubt: number): void {
    for (const supertype of receiver.supertypes) {
      if (!supertype.jar && !isDriverInterface(supertype)) continue;
      remember(this.instances, supertype, () => new Map<LoadedClass, number>()).set(receiver, doubt);
      for (const [resolved, call] of this.calls.get(supertype) ?? []) {
        const target = selectMethod(receiver, resolved, supertype.isInterface);
        if (!target) continue;
        call.targets.add(target);
        this.send(call, target, doubt);
      }
    }
  }

  private send({ site, targets }: VirtualCall, target: LoadedMember | BrokenReference, instanceDoubt: number): void {
    const rivals = target instanceof BrokenReference ? targets.size + 1 : targets.size;
    this.reach(target, moreDoubtful(site, Math.max(0, instanceDoubt - site.doubt) + dispatchDoubt(rivals)));
  }
}
