import { ACC } from '../bytecode/class-shape.js';
import { remember } from '../files/collections.js';
import type { LoadedMember } from '../jvm/loaded-class.js';
import { WAY_WEIGHTS } from './fitted-weights.js';
import { callPathOf, type Site } from './site.js';
import type { Walk } from './walk.js';

/** A step of this much doubt is a turn that most runs do not take. */
const UNLIKELY_STEP = 5;
/**
 * A function that nothing is seen to call mostly runs. But healthy jobs hold many references that are broken and idle,
 * and one that only such a function leads to is more often of those.
 */
const PRESUMED_CALL = 8;

/**
 * How unsure it is that a site runs, given the shape of its path. In real runs of the seeds, many small doubts on a
 * long path count for less than their sum, as other ways lead there too; one unlikely step counts for more.
 */
export function pathDoubt(site: Site): number {
  return shapedDoubt(site) + (site.presumed ? PRESUMED_CALL : 0);
}

function shapedDoubt(site: Site): number {
  const path = site.doubt > 1 ? callPathOf(site) : [];
  // The doubt of a root is a judgement of its own, and says nothing about the path.
  if ((path[0]?.caller ?? site).doubt === site.doubt) return site.doubt;
  const steps = path.map(({ doubt, caller }) => doubt - (caller?.method ? caller.doubt : 0));
  const largest = steps.reduce((most, added) => Math.max(most, added), 0);
  const unlikely = steps.filter((added) => added >= UNLIKELY_STEP).length;
  const shape = 3 + (largest - Math.min(steps.length, 36)) / 3 + 2 * unlikely;
  return Math.max(site.doubt >> 1, Math.round(site.doubt + Math.min(shape, site.doubt)));
}

/** One call on the way to a site. */
export interface Turn {
  /** The doubt that the caller's branches add, and that which the choice of the callee adds. */
  ofBranches: number;
  ofCall: number;
  /** How many methods have their surest way through the callee. */
  opened: number;
  isOwnCode: boolean;
}

export interface Way {
  turns: Turn[];
  /** See `doubtOfObject`. */
  ofObject: number;
  ofRoot: number;
}

export type Weights = typeof WAY_WEIGHTS;

/**
 * The fit only puts ways in order. This is set by judgement, so that about two in three libraries at the bound of an
 * error really load.
 */
const SCALE = 1.8;

/** For each method: how many of these have their surest way through it, itself included. */
export function codeBehind(entries: Iterable<Site>): Map<LoadedMember | undefined, number> {
  const behind = new Map<LoadedMember | undefined, number>();
  for (const entry of entries)
    for (let site: Site | undefined = entry; site?.method; site = site.caller)
      behind.set(site.method, (behind.get(site.method) ?? 0) + 1);
  return behind;
}

/**
 * How much less surely an object of a site's class is made than its method is called. The walk takes it that a call has
 * some receiver, even where each that it knows is unlikely.
 */
export function doubtOfObject(walk: Walk, { method }: Site): number {
  const entry = method && !(method.access & ACC.static) ? walk.methods.get(method) : undefined;
  const constructors = entry ? method?.owner.declaredMethods().filter(({ name }) => name === '<init>') : undefined;
  const made = constructors?.flatMap((each) => walk.methods.get(each)?.doubt ?? []) ?? [];
  return entry && made.length > 0 ? Math.max(0, Math.min(...made) - entry.doubt) : 0;
}

export function wayTo(walk: Walk, site: Site, behind: ReturnType<typeof codeBehind>): Way {
  const whole = callPathOf(site);
  // The way to a place that a real run has shown no longer matters.
  const path = whole.slice(whole.findLastIndex((each) => walk.isConfirmed(each)) + 1);
  const turns = path.flatMap(({ method, pc, doubt, caller }, i): Turn | [] => {
    const entered = caller?.doubt ?? 0;
    if (!method || doubt <= entered) return [];
    const atBlock = Math.max(entered, Math.min(doubt, walk.doubtAt(method, pc)));
    const opened = behind.get(path[i + 1]?.method) ?? 0;
    return { ofBranches: atBlock - entered, ofCall: doubt - atBlock, opened, isOwnCode: walk.isOwnCode(method.owner) };
  });
  return { turns, ofObject: doubtOfObject(walk, site), ofRoot: (path[0]?.caller ?? site).doubt };
}

/**
 * A step of little doubt is nearly always taken, and one that opens much code more often than its kind says. One
 * unlikely step counts for more than several likely ones.
 */
export function weighWay({ turns, ofObject, ofRoot }: Way, weights: Weights): number {
  const beyondFree = (doubt: number): number => Math.max(0, doubt - weights.free);
  const beyondLikely = (doubt: number): number => Math.max(0, doubt + 1 - UNLIKELY_STEP);
  const weighed = turns.map(
    ({ ofBranches, ofCall, opened, isOwnCode }) =>
      ((beyondFree(ofBranches) + beyondFree(ofCall)) * (1 - weights.lessPerDoubling * Math.log2(1 + opened)) +
        weights.unlikely * (beyondLikely(ofBranches) + beyondLikely(ofCall))) *
      (isOwnCode ? weights.ownCode : 1),
  );
  return ofRoot + SCALE * weighed.reduce((sum, turn) => sum + turn, weights.object * ofObject);
}

const counts = new WeakMap<Walk, ReturnType<typeof codeBehind>>();

/**
 * How unsure it is that a site in a library's required code runs. It does not suit optional code, where the large parts
 * are the unused ones. How many sites there are says nothing more: an unused library has as many as a used one.
 */
export function requiredDoubt(walk: Walk, site: Site): number {
  const behind = remember(counts, walk, () => codeBehind(walk.methods.values()));
  return Math.max(0, Math.round(weighWay(wayTo(walk, site, behind), WAY_WEIGHTS)));
}
