import type { FileMember, Handler } from '../bytecode/class-file.js';
import { type CallSite, type ClassFile, type Code, TAG } from '../bytecode/class-file.js';
import { ACC } from '../bytecode/class-shape.js';
import { classesInDescriptor, methodType } from '../bytecode/descriptors.js';
import { constantIndex, HANDLE_NEW, HANDLE_OPS, nextInstruction, OP } from '../bytecode/opcodes.js';
import { looksLikeClassName, slashed } from '../jar/names.js';
import type { Link } from '../jvm/linker.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import { isDriverInterface } from '../jvm/resolution.js';
import { factsOf, textsOf } from './constants.js';
import { covers, doubtByOffset, linkageGuards, toleratesFailedLookup } from './control-flow.js';
import { DOUBT } from './doubt.js';
import { mayLookUp } from './lookups.js';
import type { Reflection } from './reflection.js';
import { moreDoubtful, type Site } from './site.js';
import type { Walker } from './walker.js';

/** Passes what one reached method refers to on to its walk. */
export class MethodScan {
  private readonly holder: LoadedClass;
  private readonly resolve: (op: number, index: number) => Link;
  private namesSomething = false;

  constructor(
    private readonly walk: Walker,
    private readonly reflection: Reflection,
    private readonly method: LoadedMember,
    private readonly file: ClassFile,
  ) {
    this.holder = method.owner;
    this.resolve = walk.linker.resolverOf(this.holder, file);
  }

  run(code: Code, entry: Site): void {
    const { bytes } = code;
    const { file, walk } = this;
    const doubts = doubtByOffset(file, code);
    const guards = code.handlers.length > 0 ? linkageGuards(file, code, !walk.isOwnCode(this.holder)) : [];
    if (code.handlers.length > 0) guards.push(...this.afterFailedProbes(code));
    const siteAt = (pc: number): Site | undefined => {
      const doubt = entry.doubt + (doubts?.[pc] ?? 0);
      if (doubt > walk.maxDoubt || (guards.length > 0 && guards.some((guard) => covers(guard, pc)))) return undefined;
      const { root, method, caller, frameworkDepth, calledBack } = entry;
      return { root, method, pc, caller, doubt, frameworkDepth, calledBack };
    };
    for (let pc = 0; pc < bytes.length; pc = nextInstruction(bytes, pc)) {
      const op = bytes[pc] as number;
      const refersToClass =
        (op >= OP.getstatic && op <= OP.new) ||
        op === OP.anewarray ||
        op === OP.checkcast ||
        op === OP.instanceof ||
        op === OP.multianewarray;
      if (!refersToClass && op !== OP.ldc && op !== OP.ldcW) continue;
      const index = constantIndex(bytes, pc);
      if (!refersToClass && !this.noteConstant(index)) continue;
      const site = siteAt(pc);
      if (!site) continue;
      if (op === OP.invokedynamic) this.callSite(file.callSite(index), site);
      else this.instruction(op, index, site);
    }
    if (this.namesSomething) this.reflection.follow(this.method, siteAt);
  }

  /** In `try { Class.forName("a.B"); new B(); } catch (ClassNotFoundException e) {}`, nothing runs after the look-up. */
  private afterFailedProbes(code: Code): Handler[] {
    const { file, holder, walk, method } = this;
    if (!code.handlers.some(({ catches }) => catches?.endsWith('Exception')) || !file.mentions('forName')) return [];
    return factsOf(method.info as FileMember).calls.flatMap(({ ref, args, pc }) => {
      const [name] =
        ref.owner === 'java/lang/Class' && ref.name === 'forName'
          ? textsOf(file, args[0]).filter(looksLikeClassName)
          : [];
      if (!name || holder.loader.find(slashed(name)) || walk.contextLoader.find(slashed(name))) return [];
      const handler = toleratesFailedLookup(file, code, pc)
        ? code.handlers.find((each) => covers(each, pc))
        : undefined;
      return handler ? { ...handler, start: pc + 1 } : [];
    });
  }

  /** Whether a loaded constant is a class. */
  private noteConstant(index: number): boolean {
    const tag = this.file.tagOf(index);
    if (tag === TAG.class || (tag === TAG.string && looksLikeClassName(this.file.textOf(index))))
      this.namesSomething = true;
    return tag === TAG.class;
  }

  private use(link: Link, site: Site): void {
    if (link.broken) this.walk.report(link.broken, site);
    if (link.type) this.walk.touch(link.type, site, this.holder);
    if (link.constraints) for (const violation of link.constraints) this.walk.report(violation, site);
  }

  private instruction(op: number, index: number, site: Site): void {
    const { walk } = this;
    const link = this.resolve(op, index);
    const { type, member } = link;
    this.use(link, site);
    if (!type) return;
    if (!type.jar && !isDriverInterface(type)) {
      if (member && mayLookUp(member.info.name)) this.namesSomething = true;
      // The JDK calls back the objects that it is given, so its virtual calls need no dispatch.
      return;
    }
    if (op === OP.new) {
      const isEnumConstant = type.shape.access & ACC.enum && type !== this.holder;
      walk.instantiate(type, isEnumConstant ? moreDoubtful(site, DOUBT.enumConstant) : site);
    } else if (op === OP.ldc || op === OP.ldcW) walk.classLiteral(type, site);
    if (!member) return;
    if (op === OP.getstatic || op === OP.putstatic || op === OP.invokestatic) walk.initialize(member.owner, site);
    if (op === OP.invokestatic || op === OP.invokespecial) walk.enter(member, site);
    else if (op === OP.invokevirtual || op === OP.invokeinterface) walk.callVirtual(type, member, site);
  }

  /** Linking a call site loads every class in its method types, and resolves its method handles (JVMS 5.4.3.6). */
  private callSite({ descriptor, arguments: constants, bootstrap }: CallSite, site: Site): void {
    const { file, walk, holder } = this;
    const loadAll = (type: string): void => {
      for (const name of classesInDescriptor(type)) this.use(walk.linker.resolveClass(holder, name), site);
    };
    loadAll(descriptor);
    const isLambda = bootstrap.owner === 'java/lang/invoke/LambdaMetafactory';
    const [implemented] = isLambda ? classesInDescriptor(methodType(descriptor).returns) : [];
    const body = implemented ? walk.lambdaSite(holder, implemented, site) : site;
    for (const index of constants) {
      const tag = file.tagOf(index);
      if (tag === TAG.methodType) loadAll(file.textOf(index));
      if (tag !== TAG.methodHandle) continue;
      const { kind, member } = file.methodHandle(index);
      const op = HANDLE_OPS[kind] ?? OP.invokestatic;
      const link = this.resolve(op, member);
      this.use(link, site);
      loadAll(file.memberRef(member).descriptor);
      if (!body && link.member) walk.shipped.methods.push({ method: link.member, site });
      if (!body) continue;
      if (kind === HANDLE_NEW && link.type?.jar) walk.instantiate(link.type, body);
      this.instruction(op, member, body);
    }
  }
}
