import { ClassFile } from '../bytecode/class-file.js';
import { readClassFile, unlessDamaged } from '../bytecode/class-files.js';
import { ACC, type ClassShape, javaReleaseOf, opaqueShape } from '../bytecode/class-shape.js';
import { shortMember } from '../bytecode/descriptors.js';
import { appended, NONE, remember } from '../files/collections.js';
import { InputError } from '../files/input-error.js';
import { dotted, packageOf, simpleName } from '../jar/names.js';
import { BrokenReference, type Holder, THROWS } from './broken-reference.js';
import { Jdk } from './jdk.js';
import { inSameRuntimePackage, LoadedClass, Numbering } from './loaded-class.js';
import type { Definition, Loader } from './loader.js';

/** The JVM overflows its own stack long before this. */
const DEEPEST_HIERARCHY = 500;
const FIRST_ENCAPSULATING_JAVA = 16;
const FIRST_PREVIEW_JAVA = 12;
const PREVIEW_MINOR = 0xffff;
const LOADING = Symbol('loading');

/** The classes of one JVM: loading and deriving them, as JVMS 5.3 says. */
export class ClassSpace {
  /** Class files that could not be read, by path, with the reason. Each stands in as an opaque class. */
  readonly damaged = new Map<string, string>();
  readonly tooNew = new Map<LoadedClass, BrokenReference>();
  private readonly defined = new Map<Loader, Map<string, LoadedClass | BrokenReference | typeof LOADING>>();
  /** By the loader that was asked. */
  private readonly given = new Map<Loader, Map<string, LoadedClass>>();
  private readonly numbering = new Numbering();
  private depth = 0;

  /**
   * `openedPackages`: the JDK's internal packages that the JVM's options export or open; undefined if unknown.
   * `mayBeNewer`: the Java is only assumed, so a class that needs a later one loads all the same, and is in `tooNew`.
   */
  constructor(
    private readonly openedPackages?: ReadonlySet<string>,
    private readonly enablesPreview = false,
    private readonly mayBeNewer = false,
  ) {}

  /** What `holder` gets when it asks a loader, its own by default, for a class. */
  load(holder: Holder, name: string, loader: Loader = holder.loader): LoadedClass | BrokenReference {
    const given = this.given.get(loader) ?? remember(this.given, loader, () => new Map<string, LoadedClass>());
    const known = given.get(name);
    if (known) return known;
    const type = this.search(holder, name, loader);
    if (type instanceof LoadedClass) given.set(name, type);
    return type;
  }

  private search(holder: Holder, name: string, loader: Loader): LoadedClass | BrokenReference {
    const definition = loader.find(name);
    if (!definition)
      return new BrokenReference({ kind: 'missing-class', throws: THROWS.noClassDef, holder, target: name });
    const classes = this.defined.get(definition.loader) ?? remember(this.defined, definition.loader, () => new Map());
    const known = classes.get(name);
    if (known === LOADING) {
      const problem = `\`${dotted(name)}\` is its own supertype`;
      return new BrokenReference({
        kind: 'incompatible-change',
        throws: THROWS.circularity,
        holder,
        target: name,
        found: definition,
        problem,
      });
    }
    if (known) return known;
    classes.set(name, LOADING);
    this.depth++;
    const result = this.define(name, definition);
    this.depth--;
    classes.set(name, result);
    return result;
  }

  /** The class, or undefined when it cannot be loaded. */
  tryLoad(loader: Loader, name: string): LoadedClass | undefined {
    const result = this.load({ name, loader, jar: undefined }, name);
    return result instanceof LoadedClass ? result : undefined;
  }

  /** Runs `read` on a class file, and records damage instead of throwing. */
  guarding<T>(file: ClassFile, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.damaged.set(file.path, error.why);
      return undefined;
    }
  }

  /** Why `holder` may not use a class (JVMS 5.4.4), if it may not. */
  denial(holder: Holder, type: LoadedClass): BrokenReference | undefined {
    if (type.shape.access & ACC.public && !type.shape.opaque) return undefined;
    const refuse = (problem: string): BrokenReference =>
      new BrokenReference({
        kind: 'illegal-access',
        throws: THROWS.illegalAccess,
        holder,
        target: type.name,
        found: type,
        problem,
      });
    if (type.shape.opaque && !type.jar && holder.jar) {
      const packageName = packageOf(type.name);
      const { jdk } = type.loader;
      const closed =
        jdk.release >= FIRST_ENCAPSULATING_JAVA &&
        jdk.encapsulates(packageName) &&
        this.openedPackages?.has(packageName) === false;
      return closed
        ? refuse(`\`${dotted(type.name)}\` is internal to the JDK, which does not export it on Java ${jdk.release}`)
        : undefined;
    }
    if (type.shape.access & ACC.public || !holder.jar || inSameRuntimePackage(holder, type)) return undefined;
    const why = packageOf(holder.name) === packageOf(type.name) ? 'comes from another loader' : 'is in another package';
    return refuse(`\`${dotted(type.name)}\` is package-private, and \`${dotted(holder.name)}\` ${why}`);
  }

  private shapeOf(name: string, { loader, jar }: Definition): ClassShape {
    if (!jar) return loader.jdk.shapeOf(name) as ClassShape;
    const file = readClassFile(jar, name);
    if (file instanceof ClassFile && this.depth < DEEPEST_HIERARCHY) return file;
    const why =
      file instanceof ClassFile ? `its supertypes nest deeper than the limit of ${DEEPEST_HIERARCHY}` : file.why;
    this.damaged.set(`${jar.path}!/${jar.entryNameOf(name)}`, why);
    return opaqueShape(name);
  }

  private define(name: string, definition: Definition): LoadedClass | BrokenReference {
    const { loader, jar } = definition;
    const holder: Holder = { name, loader, jar };
    const shape = this.shapeOf(name, definition);
    const needsJava = shape instanceof ClassFile ? javaReleaseOf(shape.majorVersion) : 0;
    // JVMS 4.1: a class that uses preview features runs only on its own release, and only with them enabled.
    const usesPreview = shape instanceof ClassFile && needsJava >= FIRST_PREVIEW_JAVA && shape.u2(4) === PREVIEW_MINOR;
    const refusesPreview = usesPreview && (needsJava < loader.jdk.release || !this.enablesPreview);
    const tooNew =
      (needsJava > loader.jdk.release || refusesPreview) &&
      new BrokenReference({
        kind: 'class-version',
        throws: THROWS.classVersion,
        holder,
        target: name,
        found: definition,
        needsJava,
      });
    if (tooNew && !this.mayBeNewer) return tooNew;
    let interfaces: LoadedClass[] = NONE;
    // HotSpot resolves the interfaces before the superclass.
    for (const interfaceName of shape.interfaceNames) {
      const type = this.loadSupertype(holder, interfaceName, true);
      if (type instanceof BrokenReference) return type;
      interfaces = appended(interfaces, type);
    }
    const superclass = shape.superName === undefined ? undefined : this.loadSupertype(holder, shape.superName, false);
    if (superclass instanceof BrokenReference) return superclass;
    const loaded = new LoadedClass(shape, loader, jar, superclass, interfaces, this.numbering);
    if (tooNew) this.tooNew.set(loaded, tooNew);
    return (jar && overriddenFinal(loaded)) ?? loaded;
  }

  private loadSupertype(holder: Holder, name: string, asInterface: boolean): LoadedClass | BrokenReference {
    const type = this.load(holder, name);
    // The JDK's data leaves out some of its own private supertypes.
    const isOfLaterJava = (): boolean =>
      this.mayBeNewer && (Jdk.releasesWith(name)[0] ?? 0) > holder.loader.jdk.release;
    if (type instanceof BrokenReference)
      return holder.jar && !isOfLaterJava()
        ? type
        : new LoadedClass(opaqueShape(name), holder.loader, undefined, undefined, [], this.numbering);
    if (!holder.jar) return type;
    const refuse = (problem: string, throws: string = THROWS.incompatibleChange): BrokenReference =>
      new BrokenReference({ kind: 'incompatible-change', throws, holder, target: name, found: type, problem });
    const [child, parent] = [`\`${simpleName(holder.name)}\``, `\`${dotted(name)}\``];
    if (!type.shape.opaque && type.isInterface !== asInterface) {
      return refuse(
        asInterface
          ? `${child} implements ${parent}, which is now a class`
          : `${child} extends ${parent}, which is now an interface`,
      );
    }
    if (type.shape.access & ACC.final)
      return refuse(`${child} extends ${parent}, which is now final`, finalViolation(holder));
    const permitted = unlessDamaged(() => type.file?.permittedSubclasses);
    if (permitted && !(permitted.includes(holder.name) && type.loader === holder.loader)) {
      return refuse(`${child} extends ${parent}, which is sealed against it`);
    }
    return this.denial(holder, type) ?? type;
  }
}

/** HotSpot threw VerifyError for these until Java 16 brought it in line with JVMS 5.3.5. */
function finalViolation({ loader }: Holder): string {
  return loader.jdk.release >= 16 ? THROWS.incompatibleChange : THROWS.verify;
}

function overriddenFinal(type: LoadedClass): BrokenReference | undefined {
  for (const method of type.superclass?.finalMethods ?? []) {
    const own = type.member(method.info);
    if (!own || own.info.access & (ACC.private | ACC.static)) continue;
    if (!(method.info.access & (ACC.public | ACC.protected)) && !inSameRuntimePackage(type, method.owner)) continue;
    return new BrokenReference({
      kind: 'incompatible-change',
      throws: finalViolation(type),
      holder: type,
      target: method.owner.name,
      member: method.info,
      found: method.owner,
      problem: `\`${simpleName(type.name)}\` overrides \`${shortMember(method.owner.name, method.info)}\`, which is now final`,
    });
  }
  return undefined;
}
