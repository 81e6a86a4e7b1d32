import { ACC } from '../bytecode/class-shape.js';
import { remember } from '../files/collections.js';
import { BrokenReference } from '../jvm/broken-reference.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import { isAbstract, selectMethod } from '../jvm/resolution.js';
import { sizeWord } from './doubt.js';
import type { Framework } from './walker.js';

/** A method that the JDK or the framework may call on an object of a foreign class. */
export interface Callback {
  /** The method as its caller knows it. */
  declared: LoadedMember;
  target: LoadedMember | BrokenReference;
  /** For `doubtOf`. */
  kind: string;
}

const overridable = new WeakMap<LoadedClass, LoadedMember[]>();

function overridableMethods(type: LoadedClass): LoadedMember[] {
  return remember(overridable, type, () =>
    type.virtualMethods().filter(({ info }) => !(info.access & ACC.final) && info.name !== 'finalize'),
  );
}

function kindOf(method: LoadedMember): string {
  const { owner, info } = method;
  if (!owner.superclass || /^(toString|equals|hashCode)$/.test(info.name)) return 'callback object';
  if (!owner.jar && /^(run|call|invoke|initialValue)$/.test(info.name)) return 'callback task';
  // Of a wide interface, such as ResultSet or List, few methods are ever called.
  const breadth = sizeWord(overridableMethods(owner).filter(isAbstract).length || 1);
  return `callback ${owner.jar ? 'framework' : 'jdk'} ${isAbstract(method) ? breadth : 'optional'}`;
}

const MOST_METHODS_OF_FUNCTION = 2;

/** An anonymous class that implements a method or two is a lambda by another name, and mostly runs. */
export function anonymousCallbacksOf(type: LoadedClass, framework: Framework): (Callback & { target: LoadedMember })[] {
  if (!type.isAnonymous || type.shape.access & ACC.enum) return [];
  const callbacks = type.virtualMethods().flatMap((target) => {
    const declared = type.supertypes
      .flatMap((each) => (each !== type && !framework.owns(each) && each.member(target.info)) || [])
      .at(0);
    return declared && isAbstract(declared) ? { declared, target } : [];
  });
  const kind = callbacks.length > 1 ? 'anonymous pair' : 'anonymous single';
  return callbacks.length > MOST_METHODS_OF_FUNCTION ? [] : callbacks.map((callback) => ({ ...callback, kind }));
}

/** The overrides that `caller` may call: the framework those of its own types, and the JDK those of its. */
export function callbacksOf(type: LoadedClass, framework: Framework, caller: 'framework' | 'jdk'): Callback[] {
  const isOutside = (other: LoadedClass): boolean => !other.jar || framework.owns(other);
  const foreign = type.supertypes.filter((other) => !isOutside(other));
  const callbacks: Callback[] = [];
  for (const supertype of type.supertypes) {
    if (caller === 'jdk' ? supertype.jar : !framework.owns(supertype)) continue;
    for (const declared of overridableMethods(supertype)) {
      // The JDK's interfaces grow, and old drivers and collections run on without the new methods.
      const mustExist = isAbstract(declared) && supertype.jar !== undefined;
      if (!mustExist && !foreign.some((other) => other.member(declared.info))) continue;
      const target = selectMethod(type, declared);
      if (target && (target instanceof BrokenReference || !isOutside(target.owner)))
        callbacks.push({ declared, target, kind: kindOf(declared) });
    }
  }
  return callbacks;
}
