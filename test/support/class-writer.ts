/**
 * Assembles class files from a few lines of text, so that tests need no compiler.
 *
 *   classFile('com/example/Job', { methods: { 'static main([Ljava/lang/String;)V': ['invokestatic a/B.run()V'] } })
 *
 * A member is `[modifiers] name descriptor`, public unless it says `private`, `protected` or `package`. Instructions:
 * `new a/B`, `invokevirtual a/B.m()V`, `getstatic a/B.f:I`, `ldc "text"`, `ldc a/B`, `ifeq end`, `end:`,
 * `try start end handler java/lang/Error`, `line 7`, `lambda java/lang/Runnable a/B.body()V`, `concat "a\u0001"`.
 * A return is appended. The stack is not checked, and no frames are written.
 */
export interface ClassSpec {
  modifiers?: string;
  extends?: string;
  implements?: string[];
  java?: number;
  /** Classes of annotations with no elements, which reflection can see. */
  annotations?: string[];
  fields?: string[];
  /** `null` for an abstract or a native method. A class gets a constructor of no arguments unless it has one. */
  methods?: Record<string, string[] | null>;
}

const FLAGS = {
  public: 1,
  private: 2,
  protected: 4,
  package: 0,
  static: 8,
  final: 0x10,
  interface: 0x600,
  native: 0x100,
  abstract: 0x400,
  annotation: 0x2600,
  enum: 0x4000,
};
const PLAIN = {
  aconst_null: 1,
  iconst_0: 3,
  iconst_1: 4,
  iload_0: 26,
  iload_1: 27,
  aload_0: 42,
  aload_1: 43,
  aload_2: 44,
  astore_0: 75,
  astore_1: 76,
  astore_2: 77,
  aastore: 83,
  pop: 87,
  dup: 89,
  aaload: 50,
  ireturn: 172,
  areturn: 176,
  return: 177,
  athrow: 191,
};
const JUMPS = { ifeq: 153, ifne: 154, if_acmpne: 166, goto: 167, ifnull: 198, ifnonnull: 199 };
const WITH_CLASS = { new: 187, anewarray: 189, checkcast: 192, instanceof: 193 };
const WITH_MEMBER = {
  getstatic: 178,
  putstatic: 179,
  getfield: 180,
  putfield: 181,
  invokevirtual: 182,
  invokespecial: 183,
  invokestatic: 184,
  invokeinterface: 185,
};

const u2 = (value) => [(value >> 8) & 0xff, value & 0xff];
const u4 = (value) => [...u2(value >>> 16), ...u2(value)];
const table = (items) => [...u2(items.length), ...items.flat()];

function flagsOf(words) {
  const flags = words.reduce((all, word) => all | FLAGS[word], 0);
  return words.some((word) => /^(private|protected|package)$/.test(word)) ? flags : flags | FLAGS.public;
}

class Pool {
  entries = [];
  indexes = new Map();
  bootstraps = [];

  add(bytes) {
    const key = bytes.join();
    if (!this.indexes.has(key)) this.indexes.set(key, this.entries.push(bytes));
    return u2(this.indexes.get(key));
  }

  utf8 = (text) => this.add([1, ...u2(Buffer.byteLength(text)), ...Buffer.from(text)]);
  class = (name) => this.add([7, ...this.utf8(name)]);
  string = (text) => this.add([8, ...this.utf8(text)]);
  nameAndType = (name, descriptor) => this.add([12, ...this.utf8(name), ...this.utf8(descriptor)]);
  attribute = (name, body) => [...this.utf8(name), ...u4(body.length), ...body];

  member(text, isInterface) {
    const [, owner, name, descriptor] = /^(.+)\.([^.:(]+):?(.+)$/.exec(text);
    const tag = descriptor[0] !== '(' ? 9 : isInterface ? 11 : 10;
    return this.add([tag, ...this.class(owner), ...this.nameAndType(name, descriptor)]);
  }

  callSite(bootstrap, args, name, descriptor) {
    const handle = this.add([15, 6, ...this.member(`java/lang/invoke/${bootstrap}()V`)]);
    const index = this.bootstraps.push([...handle, ...table(args)]) - 1;
    return [186, ...this.add([18, ...u2(index), ...this.nameAndType(name, descriptor)]), 0, 0];
  }
}

function instruction(pool, op, operand) {
  if (op in PLAIN) return [PLAIN[op]];
  if (op in WITH_CLASS) return [WITH_CLASS[op], ...pool.class(operand)];
  if (op === 'ldc') return [19, ...(operand[0] === '"' ? pool.string(operand.slice(1, -1)) : pool.class(operand))];
  if (op === 'concat') {
    const recipe = operand.slice(1, -1);
    const descriptor = `(${'Ljava/lang/String;'.repeat(recipe.split('\u0001').length - 1)})Ljava/lang/String;`;
    return pool.callSite(
      'StringConcatFactory.makeConcatWithConstants',
      [pool.string(recipe)],
      'makeConcatWithConstants',
      descriptor,
    );
  }
  if (op === 'lambda') {
    const [implemented, body] = operand.split(' ');
    return pool.callSite(
      'LambdaMetafactory.metafactory',
      [pool.add([15, 6, ...pool.member(body)])],
      'run',
      `()L${implemented};`,
    );
  }
  if (!(op in WITH_MEMBER)) throw new Error(`unknown instruction ${op}`);
  // `invokestatic interface a/B.m()V` calls a static method of an interface.
  const reference = pool.member(
    operand.replace(/^interface /, ''),
    op === 'invokeinterface' || operand.startsWith('interface '),
  );
  return [WITH_MEMBER[op], ...reference, ...(op === 'invokeinterface' ? [1, 0] : [])];
}

function codeOf(pool, lines, descriptor) {
  const code = [];
  const [labels, jumps, handlers, lineNumbers] = [new Map(), [], [], []];
  for (const line of [...lines, descriptor.endsWith('V') ? 'return' : 'areturn']) {
    const [, op, operand] = /^(\S+) ?(.*)$/s.exec(line);
    if (op.endsWith(':')) labels.set(op.slice(0, -1), code.length);
    else if (op === 'try') handlers.push(operand.split(' '));
    else if (op === 'line') lineNumbers.push([...u2(code.length), ...u2(Number(operand))]);
    else if (op in JUMPS) jumps.push([code.push(JUMPS[op], 0, 0) - 3, operand]);
    else code.push(...instruction(pool, op, operand));
  }
  for (const [at, label] of jumps) code.splice(at + 1, 2, ...u2(labels.get(label) - at));
  const exceptions = handlers.map((words) => [
    ...words.slice(0, 3).flatMap((label) => u2(labels.get(label))),
    ...pool.class(words[3]),
  ]);
  const attributes = lineNumbers.length > 0 ? [pool.attribute('LineNumberTable', table(lineNumbers))] : [];
  return pool.attribute('Code', [
    ...u2(16),
    ...u2(16),
    ...u4(code.length),
    ...code,
    ...table(exceptions),
    ...table(attributes),
  ]);
}

function memberOf(pool, declaration, body) {
  const words = declaration.split(' ');
  const [, name, descriptor] = /^([^:(]+):?(.+)$/.exec(words.pop());
  const flags = flagsOf(words) | (body === null && !words.includes('native') ? FLAGS.abstract : 0);
  return [
    ...u2(flags),
    ...pool.utf8(name),
    ...pool.utf8(descriptor),
    ...table(body ? [codeOf(pool, body, descriptor)] : []),
  ];
}

export function classFile(name: string, spec: ClassSpec = {}): Buffer {
  const pool = new Pool();
  const superName = spec.extends ?? 'java/lang/Object';
  const needsConstructor =
    !spec.modifiers?.includes('interface') && !Object.keys(spec.methods ?? {}).some((key) => key.includes('<init>'));
  const methods = {
    ...(needsConstructor && { '<init>()V': ['aload_0', `invokespecial ${superName}.<init>()V`] }),
    ...spec.methods,
  };
  const body = [
    ...u2(flagsOf(spec.modifiers?.split(' ') ?? [])),
    ...pool.class(name),
    ...pool.class(superName),
    ...table((spec.implements ?? []).map(pool.class)),
    ...table((spec.fields ?? []).map((field) => memberOf(pool, field, undefined))),
    ...table(Object.entries(methods).map(([declaration, lines]) => memberOf(pool, declaration, lines))),
    ...table([
      pool.attribute('SourceFile', pool.utf8(`${name.split('/').pop()}.java`)),
      pool.attribute('BootstrapMethods', table(pool.bootstraps)),
      ...(spec.annotations
        ? [
            pool.attribute(
              'RuntimeVisibleAnnotations',
              table(spec.annotations.map((each) => [...pool.utf8(`L${each};`), 0, 0])),
            ),
          ]
        : []),
    ]),
  ];
  return Buffer.from([
    ...u4(0xcafebabe),
    0,
    0,
    ...u2(44 + (spec.java ?? 8)),
    ...u2(pool.entries.length + 1),
    ...pool.entries.flat(),
    ...body,
  ]);
}

/** The instructions that create an object with its constructor of no arguments. */
export function create(name: string): string[] {
  return [`new ${name}`, 'dup', `invokespecial ${name}.<init>()V`];
}
