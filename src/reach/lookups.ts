import { FileMember } from '../bytecode/class-file.js';
import type { Slot } from '../bytecode/frame-machine.js';
import { remember } from '../files/collections.js';
import { looksLikeClassName } from '../jar/names.js';
import type { ClassSpace } from '../jvm/class-space.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import type { Loader } from '../jvm/loader.js';
import { findMember } from '../jvm/resolution.js';
import { alternatives, type Call, factsOf, HOLE, initialStores, textsOf, type Value } from './constants.js';
import { covers, linkageGuards, toleratesFailedLookup } from './control-flow.js';

/** The loader that a look-up names: a known one, the thread's context loader, or one of the method's parameters. */
type LoaderChoice = Loader | 'context' | number | undefined;

/** Where a name ends up being looked up. */
export interface Sink {
  kind: 'class' | 'service';
  loader: LoaderChoice;
  /** The code goes on when the look-up fails. */
  tolerant: boolean;
  /** The class that makes the look-up. */
  maker: LoadedClass;
}

/** A class or a service that a method names by a constant. With no sink, it is only mentioned. */
export interface NamedUse {
  /** Dotted. A computed name holds HOLE. */
  name: string;
  pc: number;
  sink: Sink | undefined;
  /** The name is that of a class which the code has in hand, so it is meant to be found. */
  inHand: boolean;
  /** It goes to a helper that cannot be followed, and whose name says that it looks classes up. */
  isProbe?: boolean;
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

/** Whether a method is worth asking `usesIn` about because of one of its calls. */
export function mayLookUp(methodName: string): boolean {
  return methodName === 'forName' || methodName === 'loadClass' || methodName === 'findClass';
}

/** Follows names from the constants in a method, through helper methods, to the look-ups that the JDK makes. */
export class LookupTracer {
  private readonly sinks = new Map<LoadedMember, Map<number, Sink | undefined>>();
  private readonly tolerantClasses = new Map<LoadedClass, boolean>();

  constructor(private readonly space: ClassSpace) {}

  /** `isService` tells the class constants that are worth following. */
  usesIn(method: LoadedMember, isService: (internalName: string) => boolean): NamedUse[] {
    if (!(method.info instanceof FileMember)) return [];
    const { file } = method.info;
    const facts = factsOf(method.info);
    const uses: NamedUse[] = [];
    for (const call of facts.calls) {
      const direct = jdkLookup(call);
      call.args.forEach((arg, index) => {
        const sinkOfKind = (kind: Sink['kind']): Sink | undefined => {
          const sink = this.sinkOfArgument(method, call, index, 0);
          return sink?.kind === kind ? sink : undefined;
        };
        for (const value of alternatives(arg)) {
          if (value.kind === 'class' && (direct?.name === index || isService(value.name))) {
            const sink = sinkOfKind('service');
            if (sink) uses.push({ name: value.name.replaceAll('/', '.'), pc: call.pc, sink, inHand: true });
          }
          for (const name of textsOf(file, value)) {
            if (!looksLikeClassName(name) && !(direct?.name === index && name.includes(HOLE))) continue;
            uses.push({
              name,
              pc: call.pc,
              sink: sinkOfKind('class'),
              isProbe: /forName|loadClass|present|available|exists|^(has|get|find)Class/i.test(call.ref.name),
              inHand: value.kind === 'text' && value.ofClass === true,
            });
          }
        }
      });
    }
    for (const value of [...facts.returns, ...facts.stores.map((store) => store.value)]) {
      for (const name of value.kind === 'text' ? value.options.filter(looksLikeClassName) : []) {
        uses.push({ name, pc: 0, sink: undefined, inHand: false });
      }
    }
    return uses;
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
            maker: owner,
          }
        : callee && this.sinkOfParameter(callee, index, depth + 1);
    if (!inner || !code || !owner.file) return undefined;
    const tolerant =
      inner.kind === 'service' ? this.skipsBrokenProviders(owner) : toleratesFailedLookup(owner.file, code, call.pc);
    // A builder that is handed a loader no longer uses the one that it was made with.
    const replaced =
      callee &&
      typeof inner.loader !== 'number' &&
      factsOf(info as FileMember).calls.some(
        ({ ref }) => ref.owner === call.ref.owner && ref.descriptor.startsWith(`(${CLASS_LOADER})`),
      );
    const loader = typeof inner.loader === 'number' ? this.loaderOf(owner, call.args[inner.loader], 0) : inner.loader;
    return { ...inner, loader: replaced ? undefined : loader, tolerant: inner.tolerant || tolerant };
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
        if (sink) return sink;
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
  private loaderOf(holder: LoadedClass, value: Slot<Value>, depth: number): LoaderChoice {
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
