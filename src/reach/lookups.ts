import { bodyOf } from '../bytecode/body-reader.js';
import { FileMember } from '../bytecode/class-file.js';
import { unlessDamaged } from '../bytecode/class-files.js';
import { STEP, type Step } from '../bytecode/method-body.js';
import { remember } from '../files/collections.js';
import type { ClassSpace } from '../jvm/class-space.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import type { Loader } from '../jvm/loader.js';
import { findMember } from '../jvm/resolution.js';
import { alternatives, type Call, factsOf, initialStores, type Value } from './constants.js';
import { covers, failedLookupHandler, linkageGuards, meetsLinkageError } from './handlers.js';

/** The loader that a look-up names: a known one, the thread's context loader, or one of the method's parameters. */
type LoaderChoice = Loader | 'context' | number | undefined;

/** Where a name ends up being looked up. */
export interface Sink {
  kind: 'class' | 'service';
  loader: LoaderChoice;
  /** The code goes on when the look-up fails. */
  tolerant: boolean;
  /** It does so inside the method that is called, which then returns as usual. */
  swallowed: boolean;
  /** It also catches the error for a class that is there and cannot be loaded. */
  catchesErrors: boolean;
  /** A helper on the way may give an answer with no regard to the name, which is then only its last resort. */
  isFallback: boolean;
  /** The class that makes the look-up. */
  maker: LoadedClass;
}

const DEEPEST_HELPER = 4;
const CLASS_LOADER = 'Ljava/lang/ClassLoader;';

/** For a JDK method that looks a name up: which argument is the name, and which is the loader. */
function jdkLookup({
  ref,
}: Call): { kind: Sink['kind']; name: number; loader: number | 'own' | 'context' } | undefined {
  const { owner, name, descriptor } = ref;
  if (owner === 'java/util/ServiceLoader' && name === 'load' && descriptor.startsWith('(Ljava/lang/Class;')) {
    return { kind: 'service', name: 0, loader: descriptor.includes(CLASS_LOADER) ? 1 : 'context' };
  }
  if (!descriptor.startsWith('(Ljava/lang/String;') || !descriptor.endsWith(')Ljava/lang/Class;')) return undefined;
  if (owner === 'java/lang/Class' && name === 'forName') {
    return { kind: 'class', name: 0, loader: descriptor.includes(CLASS_LOADER) ? 2 : 'own' };
  }
  if (owner === 'java/lang/invoke/MethodHandles$Lookup') return { kind: 'class', name: 1, loader: 'own' };
  return name === 'loadClass' && owner.startsWith('java/') ? { kind: 'class', name: 1, loader: 0 } : undefined;
}

/** A helper may catch the failure to try another loader or spelling, and still throw it in the end. */
function throwsNotFound({ info }: LoadedMember): boolean {
  const table = info instanceof FileMember ? info.attribute('Exceptions') : undefined;
  for (let at = 2; table && at + 2 <= table.length; at += 2)
    if ((info as FileMember).file.className(table.readUInt16BE(at)) === 'java/lang/ClassNotFoundException') return true;
  return false;
}

/** Whether a method can return with no use of a parameter. */
function mayIgnore(method: FileMember, parameter: number): boolean {
  const body = unlessDamaged(() => bodyOf(method));
  if (!body) return false;
  const isParameter = (step: Step): boolean => body.op(step) === STEP.parameter && body.operand(step) === parameter;
  const steps = Array.from({ length: body.size - 1 }, (_, i) => i + 1).filter(isParameter);
  const using = new Set(steps.flatMap((step) => body.users(step)).map((user) => body.block(user)));
  const reached = new Set(body.blocks.slice(0, 1));
  for (const block of reached) {
    if (using.has(block)) continue;
    if (block.next.length === 0 && !block.onlyThrows) return true;
    for (const next of block.next) reached.add(next);
  }
  return false;
}

/** Follows names from the constants in a method, through helper methods, to the look-ups that the JDK makes. */
export class LookupTracer {
  private readonly sinks = new Map<LoadedMember, Map<number, Sink | undefined>>();
  private readonly tolerantClasses = new Map<LoadedClass, boolean>();

  constructor(private readonly space: ClassSpace) {}

  /** Where an argument of the call at `pc` ends up being looked up, if it does. */
  sinkAt(method: LoadedMember, pc: number, index: number): Sink | undefined {
    const { info } = method;
    if (!(info instanceof FileMember)) return undefined;
    return this.space.guarding(info.file, () => {
      const call = factsOf(info).calls.find((each) => each.pc === pc);
      return call && this.sinkOfArgument(method, call, index, 0);
    });
  }

  private callee(holder: LoadedClass, { ref }: Call): LoadedMember | undefined {
    const owner = ref.owner.startsWith('java/') ? undefined : this.space.tryLoad(holder.loader, ref.owner);
    return owner && findMember(owner, ref);
  }

  private sinkOfArgument(method: LoadedMember, call: Call, index: number, depth: number): Sink | undefined {
    const { owner, info } = method;
    const code = (info as FileMember).code();
    const direct = jdkLookup(call);
    const callee = direct || depth >= DEEPEST_HELPER ? undefined : this.callee(owner, call);
    const inner: Sink | undefined =
      direct?.name === index
        ? {
            kind: direct.kind,
            loader: direct.loader === 'own' ? owner.loader : direct.loader,
            tolerant: false,
            swallowed: false,
            catchesErrors: false,
            isFallback: false,
            maker: owner,
          }
        : callee && this.sinkOfParameter(callee, index, depth + 1);
    if (!inner || !code || !owner.file) return undefined;
    const tolerant =
      inner.kind === 'service'
        ? this.skipsBrokenProviders(owner)
        : failedLookupHandler(owner.file, code, call.pc) !== undefined;
    // A builder that is handed a loader no longer uses the one that it was made with.
    const replaced =
      callee &&
      typeof inner.loader !== 'number' &&
      factsOf(info as FileMember).calls.some(
        ({ ref }) => ref.owner === call.ref.owner && ref.descriptor.startsWith(`(${CLASS_LOADER})`),
      );
    const loader = typeof inner.loader === 'number' ? this.loaderOf(owner, call.args[inner.loader], 0) : inner.loader;
    const swallowed = inner.tolerant && !(inner.kind === 'class' && callee && throwsNotFound(callee));
    const catchesErrors = inner.catchesErrors || meetsLinkageError(code, call.pc);
    return {
      ...inner,
      loader: replaced ? undefined : loader,
      swallowed,
      catchesErrors,
      tolerant: swallowed || tolerant,
    };
  }

  private sinkOfParameter(method: LoadedMember, parameter: number, depth: number): Sink | undefined {
    const { info } = method;
    if (!(info instanceof FileMember)) return undefined;
    const known = remember(this.sinks, method, () => new Map<number, Sink | undefined>());
    return remember(known, parameter, () => {
      known.set(parameter, undefined);
      for (const call of this.space.guarding(info.file, () => factsOf(info).calls) ?? []) {
        const index = call.args.findIndex((arg) =>
          alternatives(arg).some((value) => value.kind === 'parameter' && value.index === parameter),
        );
        const sink = index === -1 ? undefined : this.sinkOfArgument(method, call, index, depth);
        if (sink) return sink.kind === 'class' && mayIgnore(info, parameter) ? { ...sink, isFallback: true } : sink;
      }
      return undefined;
    });
  }

  /** Providers are often iterated in another method than the one that asks for them, so the whole class is read. */
  private skipsBrokenProviders(type: LoadedClass): boolean {
    return remember(this.tolerantClasses, type, () =>
      (type.file?.methods ?? []).some((method) => {
        const code = method.code();
        const guards = code ? linkageGuards(method.file, code) : [];
        const iterates = ({ ref, pc }: Call): boolean =>
          /^(hasNext|next|iterator|forEach)$/.test(ref.name) && guards.some((guard) => covers(guard, pc));
        return guards.length > 0 && factsOf(method).calls.some(iterates);
      }),
    );
  }

  /** Of several candidates the context loader wins: the others are mostly its fallbacks. */
  private loaderOf(holder: LoadedClass, value: Value | undefined, depth: number): LoaderChoice {
    if (depth > DEEPEST_HELPER) return undefined;
    const choices = alternatives(value).map((each) => this.loaderOfOne(holder, each, depth));
    return choices.includes('context') ? 'context' : choices.length === 1 ? choices[0] : undefined;
  }

  private loaderOfOne(holder: LoadedClass, value: Value, depth: number): LoaderChoice {
    const within = (type: LoadedClass, values: Value[]): LoaderChoice => {
      const choice = this.loaderOf(type, { kind: 'either', values: values.flatMap(alternatives) }, depth + 1);
      return typeof choice === 'number' ? undefined : choice;
    };
    if (value.kind === 'parameter') return depth === 0 ? value.index : undefined;
    if (value.kind === 'field') {
      const owner = this.space.tryLoad(holder.loader, value.ref.owner);
      return owner?.file && within(owner, initialStores(owner.file, value.ref));
    }
    if (value.kind !== 'result') return undefined;
    const [receiver] = value.args;
    if (value.ref.name === 'getContextClassLoader' && value.ref.owner === 'java/lang/Thread') return 'context';
    if (value.ref.name === 'getClassLoader' && receiver?.kind === 'class')
      return holder.loader.find(receiver.name)?.loader;
    const callee = this.callee(holder, value);
    return callee?.info instanceof FileMember ? within(callee.owner, factsOf(callee.info).returns) : undefined;
  }
}
