import type { Member } from '../bytecode/class-shape.js';
import type { Jar } from '../jar/jar.js';
import type { Definition, Loader } from './loader.js';

/** A class that holds a reference. It need not be loadable itself. */
export interface Holder {
  readonly name: string;
  readonly loader: Loader;
  readonly jar: Jar | undefined;
}

export type BrokenKind =
  | 'missing-class'
  | 'class-version'
  | 'missing-method'
  | 'missing-field'
  | 'abstract-method'
  /** Class against interface, static against instance, final, sealed, or a hierarchy that the verifier rejects. */
  | 'incompatible-change'
  | 'illegal-access'
  | 'loader-constraint'
  /** An object of one loader's class meets the same name as another loader defines it. */
  | 'class-cast'
  /** A service file lists a provider that is absent or is no provider. */
  | 'broken-provider';

/** One reference that the JVM would refuse. */
export class BrokenReference {
  declare readonly kind: BrokenKind;
  /** The dotted name of the throwable. */
  declare readonly throws: string;
  declare readonly holder: Holder;
  /** The class that is missing, or that has the wrong shape. */
  declare readonly target: string;
  declare readonly member?: Pick<Member, 'name' | 'descriptor'>;
  /** Where `target` came from, when it was found. */
  declare readonly found?: Definition;
  /** For a type that is defined twice: the other definition. */
  declare readonly other?: Definition;
  /** The class on the far side: the callee of a constraint, the object of a cast, a provider. */
  declare readonly partner?: Holder;
  /** What is wrong, as a clause with names in backticks, where the kind does not say it all. */
  declare readonly problem?: string;
  /** The loader that was asked, when that is not the holder's own: a look-up by name. */
  declare readonly askedOf?: Loader;
  /** The member is asked for by its name alone, through reflection. */
  declare readonly isByName?: boolean;
  /** The Java release that a class needs. */
  declare readonly needsJava?: number;

  constructor(fields: { [K in keyof BrokenReference]: BrokenReference[K] }) {
    Object.assign(this, fields);
  }
}

export const THROWS = {
  noClassDef: 'java.lang.NoClassDefFoundError',
  classNotFound: 'java.lang.ClassNotFoundException',
  classVersion: 'java.lang.UnsupportedClassVersionError',
  noSuchMethod: 'java.lang.NoSuchMethodError',
  noSuchField: 'java.lang.NoSuchFieldError',
  abstractMethod: 'java.lang.AbstractMethodError',
  incompatibleChange: 'java.lang.IncompatibleClassChangeError',
  instantiation: 'java.lang.InstantiationError',
  circularity: 'java.lang.ClassCircularityError',
  verify: 'java.lang.VerifyError',
  illegalAccess: 'java.lang.IllegalAccessError',
  linkage: 'java.lang.LinkageError',
  classCast: 'java.lang.ClassCastException',
  serviceConfiguration: 'java.util.ServiceConfigurationError',
} as const;
