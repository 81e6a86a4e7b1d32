import { type ClassFile, type Code, type FileMember, type MemberRef, TAG } from '../bytecode/class-file.js';
import { ACC } from '../bytecode/class-shape.js';
import { FrameMachine } from '../bytecode/frame-machine.js';
import { NumberedDomain, type ObjectDomain } from '../bytecode/numbered-domain.js';
import { isConditional, isGoto, isSwitch, jumpTarget, nextInstruction, OP } from '../bytecode/opcodes.js';
import { remember, unique } from '../files/collections.js';
import { dotted, packageOf, simpleName } from '../jar/names.js';

/** Stands in a text for a part that is known only at run time. */
export const HOLE = '\uE000';

export interface Call {
  kind: 'result';
  pc: number;
  op: number;
  ref: MemberRef;
  /** The receiver first, if there is one. */
  args: (Value | undefined)[];
}

/** What can be known of a value without running the code. */
export type Value =
  /** One of a few strings. `ofClass`: it is the name of a class that the code has in hand. */
  | { kind: 'text'; options: string[]; ofClass?: boolean }
  | { kind: 'class'; name: string }
  | { kind: 'integer'; value: number }
  | { kind: 'parameter'; index: number }
  | { kind: 'field'; ref: MemberRef }
  | { kind: 'array'; items: (Value | undefined)[] }
  | { kind: 'builder'; text: string; pc: number }
  | { kind: 'either'; values: Value[] }
  | Call;

/** The constants that flow through one method. */
export interface MethodFacts {
  calls: Call[];
  stores: { ref: MemberRef; value: Value }[];
  returns: Value[];
}

const MOST_OPTIONS = 8;
const LONGEST_TEXT = 1 << 20;
const MOST_ITEMS = 256;

function text(value: string): Value {
  return { kind: 'text', options: [value.length > LONGEST_TEXT ? HOLE : value] };
}

export function alternatives(value: Value | undefined): Value[] {
  return value === undefined ? [] : value.kind === 'either' ? value.values : [value];
}

/** The value of a field of this class, when its initialisers store just one and nothing else stores any. */
function fieldValue(file: ClassFile, ref: MemberRef): Value | undefined {
  const field = ref.owner === file.name ? file.fields.find(({ name }) => name === ref.name) : undefined;
  const constant = file.indexIn(field?.attribute('ConstantValue'));
  if (constant !== undefined && file.tagOf(constant) === TAG.string) return text(file.textOf(constant));
  const stores = field && field.access & ACC.final ? initialStores(file, ref) : [];
  return stores.length === 1 ? stores[0] : undefined;
}

/** What a class's constructors and static initialiser store in a field. */
export function initialStores(file: ClassFile, ref: MemberRef): Value[] {
  return file.methods
    .filter(({ name }) => name[0] === '<')
    .flatMap((method) => factsOf(method).stores)
    .filter((store) => store.ref.name === ref.name)
    .map((store) => store.value);
}

/** The strings that a value may be, with HOLE for unknown parts; none when it is not known to be text. */
export function textsOf(file: ClassFile, value: Value | undefined): string[] {
  return alternatives(value).flatMap((each) => {
    const known =
      each.kind === 'field' && each.ref.descriptor === 'Ljava/lang/String;' ? fieldValue(file, each.ref) : each;
    return known?.kind === 'text' ? known.options : [];
  });
}

class ConstantDomain implements ObjectDomain<Value> {
  readonly facts: MethodFacts = { calls: [], stores: [], returns: [] };
  private jumps: number[] | undefined;

  constructor(
    private readonly file: ClassFile,
    private readonly code: Code,
  ) {}

  merge(a: Value, b: Value): Value | undefined {
    const values = unique([...alternatives(a), ...alternatives(b)]);
    return values.length > MOST_OPTIONS ? undefined : { kind: 'either', values };
  }

  parameter(index: number): Value {
    return { kind: 'parameter', index };
  }

  constant(index: number): Value | undefined {
    const tag = this.file.tagOf(index);
    if (tag === TAG.class) return { kind: 'class', name: this.file.className(index) };
    return tag === TAG.string ? text(this.file.textOf(index)) : undefined;
  }

  integer(value: number): Value {
    return { kind: 'integer', value };
  }

  create(index: number): Value | undefined {
    const className = this.file.className(index);
    return /^java\/lang\/StringB(uilder|uffer)$/.test(className) ? { kind: 'builder', text: '', pc: -1 } : undefined;
  }

  newArray(): Value {
    return { kind: 'array', items: [] };
  }

  cast(value: Value | undefined): Value | undefined {
    return value;
  }

  arrayStore(array: Value | undefined, index: Value | undefined, value: Value | undefined): void {
    if (array?.kind === 'array' && index?.kind === 'integer' && index.value < MOST_ITEMS)
      array.items[index.value] = value;
  }

  getField(index: number): Value {
    return { kind: 'field', ref: this.file.memberRef(index) };
  }

  putField(index: number, _receiver: Value | undefined, value: Value | undefined): void {
    if (value) this.facts.stores.push({ ref: this.file.memberRef(index), value });
  }

  leave(op: number, value: Value | undefined): void {
    if (op === OP.areturn && value) this.facts.returns.push(value);
  }

  invokeDynamic(site: number, args: (Value | undefined)[]): Value | undefined {
    const { name, arguments: constants } = this.file.callSite(site);
    const [recipe, ...extras] = constants;
    if (name !== 'makeConcatWithConstants' || recipe === undefined) return undefined;
    const [values, literals] = [[...args], extras.map((index) => this.constant(index))];
    const parts = [...this.file.textOf(recipe)].map((char) =>
      char === '\u0001' ? this.spell(values.shift()) : char === '\u0002' ? this.spell(literals.shift()) : char,
    );
    return text(parts.join(''));
  }

  invoke(op: number, index: number, args: (Value | undefined)[], pc: number): Value | undefined {
    const ref = this.file.memberRef(index);
    const [receiver] = args;
    if (receiver?.kind === 'builder' && ref.owner.startsWith('java/lang/StringB'))
      return this.build(receiver, ref, args[1], pc);
    const folded = ref.owner.startsWith('java/lang/') ? this.fold(ref, args) : undefined;
    if (folded) return folded;
    for (const arg of args) if (arg?.kind === 'builder') arg.text += HOLE;
    const call: Call = { kind: 'result', pc, op, ref, args };
    this.facts.calls.push(call);
    return call;
  }

  private spell(value: Value | undefined): string {
    const texts = alternatives(value).length === 1 ? textsOf(this.file, value) : [];
    return texts.length === 1 ? (texts[0] as string) : HOLE;
  }

  private build(
    builder: Value & { kind: 'builder' },
    ref: MemberRef,
    part: Value | undefined,
    pc: number,
  ): Value | undefined {
    if (ref.name === 'toString') return text(builder.text);
    // The machine passes through both sides of a branch, so what is appended after one may or may not be there.
    const certain = builder.pc < 0 || !this.branchesBetween(builder.pc, pc);
    if (ref.name === 'append' || (ref.name === '<init>' && ref.descriptor.includes('L'))) {
      const char =
        ref.descriptor.startsWith('(C)') && part?.kind === 'integer' ? String.fromCharCode(part.value) : undefined;
      builder.text += certain && builder.text.length < LONGEST_TEXT ? (char ?? this.spell(part)) : HOLE;
    } else if (ref.name !== '<init>' && ref.name !== 'length') builder.text += HOLE;
    if (certain) builder.pc = pc;
    return builder;
  }

  private branchesBetween(from: number, to: number): boolean {
    if (!this.jumps) {
      const { bytes } = this.code;
      this.jumps = [];
      for (let pc = 0; pc < bytes.length; pc = nextInstruction(bytes, pc)) {
        const op = bytes[pc] as number;
        if (isSwitch(op)) this.jumps.push(pc);
        else if (isConditional(op) || isGoto(op)) this.jumps.push(pc, jumpTarget(bytes, pc));
      }
    }
    return this.jumps.some((pc) => pc > from && pc <= to);
  }

  /** The JDK's methods that make one constant from others. */
  private fold({ owner, name, descriptor }: MemberRef, [first, second]: (Value | undefined)[]): Value | undefined {
    if (first?.kind === 'class' && owner === 'java/lang/Class') {
      if (/^get(Canonical|Type)?Name$/.test(name))
        return { kind: 'text', options: [dotted(first.name)], ofClass: true };
      if (name === 'getSimpleName') return text(simpleName(first.name));
      if (name === 'getPackageName' || name === 'getPackage') return text(dotted(packageOf(first.name)));
    }
    if (owner === 'java/lang/Package' && name === 'getName' && first?.kind === 'text') return first;
    if (owner !== 'java/lang/String' || this.spell(first) === HOLE) return undefined;
    const head = this.spell(first);
    const items = second?.kind === 'array' ? Array.from(second.items, (item) => this.spell(item)) : undefined;
    if (name === 'format' || name === 'formatted') {
      let next = 0;
      return text(
        head.replace(/%(?:(\d+)\$)?[-#+ 0,(.\d]*([a-zA-Z%])/g, (_, position: string | undefined, kind: string) =>
          kind === '%' ? '%' : kind === 'n' ? '\n' : (items?.[position ? Number(position) - 1 : next++] ?? HOLE),
        ),
      );
    }
    if (name === 'join' && items) return text(items.join(head));
    if (name === 'concat') return text(head + this.spell(second));
    return /^(trim|strip|stripIndent|intern|toString|valueOf)$/.test(name) && descriptor.endsWith('String;')
      ? first
      : undefined;
  }
}

const factCache = new WeakMap<FileMember, MethodFacts>();
const NO_FACTS: MethodFacts = { calls: [], stores: [], returns: [] };

export function factsOf(method: FileMember): MethodFacts {
  return remember(factCache, method, () => {
    // An initialiser may read a field that it sets, which asks for these facts again.
    factCache.set(method, NO_FACTS);
    const code = method.code();
    if (!code) return NO_FACTS;
    const domain = new ConstantDomain(method.file, code);
    new FrameMachine(new NumberedDomain(domain)).run(method, code);
    return domain.facts;
  });
}
