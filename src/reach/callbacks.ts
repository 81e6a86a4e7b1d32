import { ACC } from '../bytecode/class-shape.js';
import { BrokenReference } from '../jvm/broken-reference.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import { isAbstract, selectMethod } from '../jvm/resolution.js';
import { DOUBT } from './doubt.js';

/** What a walk needs to know of the framework that runs the code. */
export interface Framework {
  /** Its classes are taken to be consistent with each other, and to call every override of their methods. */
  owns(type: LoadedClass): boolean;
  /** Something foreign replaces one of its classes, so its own code must be followed in full. */
  hasReplacedClasses: boolean;
  /** Extra doubt that it calls a method of its own interfaces on an object; undefined when it does not. */
  callDoubt(method: LoadedMember, receiver: LoadedClass): number | undefined;
  /** The methods of an object that it calls by reflection. */
  reflectsOn(type: LoadedClass): LoadedMember[];
  /** Whether it sends objects of this class to other processes by Java serialisation. */
  serialises(type: LoadedClass): boolean;
  /** Whether the rules know better than a walk what becomes of this service's providers. */
  managesService(dottedName: string): boolean;
  /** Whether a class makes the look-ups that those rules model. */
  discoversServices(type: LoadedClass): boolean;
}

export interface Callback {
  target: LoadedMember | BrokenReference;
  doubt: number;
}

const overridable = new WeakMap<LoadedClass, LoadedMember[]>();

function overridableMethods(type: LoadedClass): LoadedMember[] {
  let methods = overridable.get(type);
  if (!methods) {
    methods = type.virtualMethods().filter(({ info }) => !(info.access & ACC.final) && info.name !== 'finalize');
    overridable.set(type, methods);
  }
  return methods;
}

/** The methods that the JDK or the framework may call on an object of a foreign class. */
export function callbacksOf(type: LoadedClass, framework: Framework): Callback[] {
  const isOutside = (other: LoadedClass): boolean => !other.jar || framework.owns(other);
  const foreign = [...type.supertypes].filter((other) => !isOutside(other));
  const callbacks: Callback[] = framework.reflectsOn(type).map((target) => ({ target, doubt: DOUBT.requiredCallback }));
  for (const supertype of type.supertypes) {
    if (!isOutside(supertype)) continue;
    for (const method of overridableMethods(supertype)) {
      const required = isAbstract(method);
      // The JDK's interfaces grow, and old drivers and collections run on without the new methods.
      const mustExist = required && supertype.jar !== undefined;
      if (!mustExist && !foreign.some((other) => other.declared(method.signature))) continue;
      const extra = supertype.jar ? framework.callDoubt(method, type) : 0;
      const target = extra === undefined ? undefined : selectMethod(type, method);
      if (!target || (!(target instanceof BrokenReference) && isOutside(target.owner))) continue;
      callbacks.push({ target, doubt: baseDoubt(method, target) + (extra ?? 0) });
    }
  }
  return callbacks;
}

function baseDoubt(method: LoadedMember, target: LoadedMember | BrokenReference): number {
  const { owner } = method;
  if (target instanceof BrokenReference) return DOUBT.unimplementedCallback;
  if (!owner.superclass || /^(toString|equals|hashCode)$/.test(method.info.name)) return DOUBT.objectCallback;
  // Of a wide JDK interface, such as ResultSet or List, few methods are ever called.
  const breadth = owner.jar ? 0 : Math.floor(Math.log2(overridableMethods(owner).filter(isAbstract).length || 1));
  return (isAbstract(method) ? DOUBT.requiredCallback : DOUBT.optionalCallback) + breadth;
}
