import { methodType } from '../bytecode/descriptors.js';
import type { Cell } from './flow.js';
import { modelOf } from './jdk-calls.js';
import type { Parts } from './parts.js';
import { SOME, UNKNOWN, type Value } from './values.js';
import type { OutsideCall, Walker } from './walker.js';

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

/** A call whose code is not followed. Unless its meaning is known, its arguments escape and its result is unknown. */
export function callOutside(walk: Walker, parts: Parts, call: OutsideCall): void {
  const { ref, args, result, site } = call;
  if (site.method && walk.isTrusted(site.method.owner) && !/^(forName|loadClass|load)$/.test(ref.name)) return;
  const model = ref.owner.startsWith('java') ? modelOf(ref) : undefined;
  if (model ? model(walk, call, parts) !== false : walk.framework.evaluate?.(walk, call)) return;
  if (result) walk.flow.put(result, resultOf(ref), site.doubt);
  // A logger only prints what it is given.
  if (ref.owner.startsWith('org/slf4j/')) return;
  const { parameters } = methodType(ref.descriptor);
  const first = args.length - parameters.length;
  args.forEach((cell: Cell, index) => {
    const type = index < first ? `L${ref.owner};` : (parameters[index - first] as string);
    if (!PLAIN_VALUE.test(type))
      parts.escapes.all(cell, site, type === 'Ljava/lang/Object;' ? undefined : type.slice(1, -1));
  });
}
