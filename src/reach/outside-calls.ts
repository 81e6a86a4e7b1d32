import { methodType } from '../bytecode/descriptors.js';
import type { LoadedMember } from '../jvm/loaded-class.js';
import { type Cell, cellOf } from './cells.js';
import { addsNothing, collectionModelOf } from './collection-calls.js';
import { modelOf } from './jdk-calls.js';
import type { Parts } from './parts.js';
import type { Site } from './site.js';
import { SOME, UNKNOWN, type Value } from './values.js';
import type { Invocation, OutsideCall, Walker } from './walker.js';

/** Final classes of the JDK: no object that the walk tracks is one. */
const PLAIN_VALUE = /^(.|Ljava\/lang\/(String|Class|Integer|Long|Boolean);|\[.*)$/;
const NEVER_NULL =
  /^Ljava\/(util\/(List|Set|Map|Collection|Iterator|stream\/\w+)|time\/\w+|lang\/(StringBuilder|Thread|Integer|Long));$/;

function resultOf({ owner, name, descriptor }: OutsideCall['ref']): Value {
  const { returns } = methodType(descriptor);
  if (returns === 'Z') {
    if (/^(is(Debug|Trace)Enabled|isLoggable)$/.test(name)) return UNKNOWN.logLevel;
    if (/^(hasNext|hasMoreElements|compareAndSet|tryLock|offer|add)$/.test(name)) return UNKNOWN.element;
    return /^(equals|contains|matches|startsWith|endsWith)/.test(name) ? UNKNOWN.match : UNKNOWN.computed;
  }
  if (returns !== 'Ljava/lang/Object;') return NEVER_NULL.test(returns) ? SOME : UNKNOWN.computed;
  return /Map$/.test(owner)
    ? UNKNOWN.entry
    : /^(next|take|poll|getKey|getValue)/.test(name)
      ? UNKNOWN.element
      : UNKNOWN.computed;
}

/** What is the same for all calls of one method. */
interface OutsideMethod {
  ref: OutsideCall['ref'];
  model: ReturnType<typeof modelOf>;
  gives: Value;
  looksUp: boolean;
  /** For the receiver and each parameter: the class that it escapes as, or false where nothing escapes. */
  takes: (string | undefined | false)[];
}

const described = new WeakMap<LoadedMember, OutsideMethod>();

function describe({ owner, info: { name, descriptor } }: LoadedMember): OutsideMethod {
  const ref = { owner: owner.name, name, descriptor };
  // A logger only prints what it is given.
  const keepsNothing = ref.owner.startsWith('org/slf4j/');
  return {
    ref,
    model: ref.owner.startsWith('java') ? (collectionModelOf(ref) ?? modelOf(ref)) : undefined,
    gives: resultOf(ref),
    looksUp: /^(forName|loadClass|load)$/.test(name),
    takes: [`L${ref.owner};`, ...methodType(descriptor).parameters].map(
      (type, index) =>
        !keepsNothing &&
        !(index === 0 && addsNothing(ref)) &&
        !PLAIN_VALUE.test(type) &&
        (type === 'Ljava/lang/Object;' ? undefined : type.slice(1, -1)),
    ),
  };
}

/** A call whose code is not followed. Unless its meaning is known, its arguments escape and its result is unknown. */
export function callOutside(
  walk: Walker,
  parts: Parts,
  method: LoadedMember,
  site: Site,
  invocation: Invocation,
  receiver: Value | undefined,
): void {
  let known = described.get(method);
  if (!known) {
    known = describe(method);
    described.set(method, known);
  }
  const { ref, model, takes } = known;
  if (!known.looksUp && site.method && walk.isTrusted(site.method.owner)) return;
  const { result, giveBack } = invocation;
  const args = receiver ? [cellOf(receiver), ...invocation.args.slice(1)] : invocation.args;
  const call = { ref, site, args, result, giveBack };
  if (model ? model(walk, call, parts) !== false : method.owner.jar && walk.framework.evaluate?.(walk, call)) return;
  if (result) walk.flow.put(result, known.gives, site.doubt);
  for (let i = 0; i < args.length; i++) {
    const declared = takes[Math.max(0, i + takes.length - args.length)];
    if (declared !== false) parts.escapes.all(args[i] as Cell, site, declared);
  }
}
