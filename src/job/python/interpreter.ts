import { HOLE } from '../../reach/constants.js';
import type { Surroundings } from './builtins.js';
import { callLibrary, callMethod, MOST_ITEMS } from './builtins.js';
import { combine, Expressions } from './expressions.js';
import type { ClientModules } from './modules.js';
import type { PlacedImport, PyNode } from './syntax.js';
import { importsOf, splitNodes } from './syntax.js';
import type { Maybe, Outside, PyCall, PyDefinition, PyModule, PyValue } from './values.js';
import { pyText, Scope, spelled, truthOf } from './values.js';

const MOST_STEPS = 300_000;
const DEEPEST_NESTING = 200;
const DEEPEST_CALL = 12;
const STATEMENT = /Statement$|Definition$|^StatementGroup$/;
const BUILT_IN = /^(str|list|tuple|sorted|set|open)$/;

interface Frame {
  results: Maybe[];
  /** How many unknown conditions stood around the call. */
  doubts: number;
  returned: boolean;
}

/**
 * Follows a script as its client would run it, on constants alone, and lists the calls that leave the job's own code.
 * Both sides of an unknown condition are followed. Nothing is executed.
 */
export class Interpreter {
  readonly calls: PyCall[] = [];
  /** The imports that surely run, and whose failure nothing catches. */
  readonly imports: PlacedImport[] = [];
  private readonly expressions: Expressions = new Expressions(this);
  private readonly frames: Frame[] = [];
  private readonly starImports = new Map<PyModule, string>();
  private steps = 0;
  private nesting = 0;
  private doubts = 0;

  constructor(
    readonly modules: ClientModules,
    private readonly around: Surroundings,
  ) {}

  get gaveUp(): boolean {
    return this.steps > MOST_STEPS;
  }

  step<T>(work: () => T): T | undefined {
    if (this.nesting > DEEPEST_NESTING) this.steps = MOST_STEPS;
    if (++this.steps > MOST_STEPS) return undefined;
    this.nesting++;
    const result = work();
    this.nesting--;
    return result;
  }

  perhaps(work: () => unknown): void {
    this.doubts++;
    work();
    this.doubts--;
  }

  runModule(module: PyModule): void {
    module.names.set('__name__', pyText(module.name)).set('__file__', pyText(this.around.absolute(module.file)));
    this.block(module.node, new Scope(module));
  }

  undeclared(name: string, { module }: Scope): Maybe {
    const from = BUILT_IN.test(name) ? 'builtins' : this.starImports.get(module);
    return from === undefined ? undefined : { kind: 'outside', name: `${from}.${name}`, calls: [] };
  }

  private block(body: PyNode | undefined, scope: Scope): void {
    for (const node of body?.children ?? []) {
      if (STATEMENT.test(node.type) && !this.frames.at(-1)?.returned) this.step(() => this.statement(node, scope));
    }
  }

  private statement(node: PyNode, scope: Scope): void {
    const { type, children } = node;
    const evaluate = (nodes: readonly PyNode[]): Maybe => this.expressions.ofNodes(nodes, scope);
    if (type === 'StatementGroup') this.block(node, scope);
    else if (type === 'ExpressionStatement') evaluate(children);
    else if (type === 'ImportStatement')
      for (const each of importsOf(node)) this.import({ ...each, location: node.location }, scope);
    else if (type === 'AssignStatement') {
      const parts = splitNodes(
        children.filter((child) => child.type !== 'TypeDef'),
        'AssignOp',
      );
      const value = evaluate(parts.pop() ?? []);
      for (const targets of parts) this.assign(targets, value, scope);
    } else if (type === 'UpdateStatement') {
      const value = combine(
        evaluate(children.slice(0, 1)),
        children[1]?.text.slice(0, -1) ?? '',
        evaluate(children.slice(2)),
      );
      this.assign(children.slice(0, 1), value, scope);
    } else if (type === 'ReturnStatement') {
      const frame = this.frames.at(-1);
      frame?.results.push(evaluate(children.slice(1)));
      if (frame) frame.returned = frame.doubts === this.doubts;
    } else if (type === 'IfStatement') this.branches(children, scope);
    else if (type === 'ForStatement') this.loop(node, scope);
    else if (type === 'TryStatement') this.attempt(children, scope);
    else if (type === 'WithStatement') {
      for (const item of splitNodes(children.filter((child) => !/^(async|with|Body)$/.test(child.type))))
        this.assign(item.slice(2), evaluate(item.slice(0, 1)), scope);
      this.block(node.child('Body'), scope);
    } else if (/^Decorated|Definition$/.test(type)) this.define(node, scope);
    else this.perhaps(() => this.block(node.child('Body'), scope));
  }

  private import(statement: PlacedImport, scope: Scope): void {
    const { module, member, alias } = statement;
    if (this.doubts === 0) this.imports.push(statement);
    const load = (name: string): Maybe =>
      this.modules.import(name, scope.module) ?? { kind: 'outside', name, calls: [] };
    const whole = load(module);
    const top = module.split('.')[0] as string;
    if (member === undefined) scope.names.set(alias ?? top, alias ? whole : load(top));
    else if (member !== '*') scope.names.set(alias ?? member, this.expressions.attribute(whole, member));
    else if (whole?.kind !== 'module') this.starImports.set(scope.module, module);
    else for (const [name, value] of whole.names) if (name[0] !== '_') scope.names.set(name, value);
  }

  assign(targets: readonly PyNode[], value: Maybe, scope: Scope): void {
    const [target, ...others] = targets.filter(({ type }) => !/^[,()[\]]$/.test(type));
    if (!target) return;
    if (others.length > 0 || /^(Tuple|Array)Expression$/.test(target.type)) {
      const all = others.length > 0 ? [target, ...others] : splitNodes(target.children).flat();
      for (const [i, each] of all.entries())
        this.assign([each], value?.kind === 'list' ? value.items[i] : undefined, scope);
    } else if (target.type === 'VariableName') {
      // Under an unknown condition, the old text is as likely to stay as the new one is to come.
      const old = scope.names.get(target.text);
      const differs =
        this.doubts > (this.frames.at(-1)?.doubts ?? 0) && old?.kind === 'text' && spelled(value) !== old.text;
      scope.names.set(target.text, differs ? pyText(HOLE) : value);
    } else if (target.type === 'MemberExpression') {
      const owner = this.expressions.of(target.children[0], scope);
      const key = target.children.at(-1) as PyNode;
      if (owner?.kind === 'instance') owner.fields.set(key.text, value);
      if (owner?.kind === 'dict') owner.entries.set(spelled(this.expressions.of(key.children[1], scope)), value);
    }
  }

  private branches([keyword, ...rest]: readonly PyNode[], scope: Scope): void {
    if (!keyword) return;
    const end = rest.findIndex(({ type }) => type === 'Body');
    const truth = keyword.type === 'else' || truthOf(this.expressions.of(rest[0], scope));
    const follow = (): void => {
      if (truth !== false) this.block(rest[end], scope);
      if (truth !== true && end >= 0) this.step(() => this.branches(rest.slice(end + 1), scope));
    };
    if (truth === undefined) this.perhaps(follow);
    else follow();
  }

  private loop(node: PyNode, scope: Scope): void {
    const { children } = node;
    const [start, keyword, end] = ['for', 'in', 'Body'].map((name) =>
      children.findIndex(({ type }) => type === name),
    ) as [number, number, number];
    const source = this.expressions.ofNodes(children.slice(keyword + 1, end), scope);
    const pass = (item: Maybe): void => {
      for (const { text } of children.slice(start + 1, keyword)) scope.names.delete(text);
      this.assign(children.slice(start + 1, keyword), item, scope);
      this.block(children[end], scope);
    };
    const passes = (): void => (source?.kind === 'list' ? [...source.items] : [undefined]).forEach(pass);
    if (source?.kind === 'list' && !/\b(break|continue)\b/.test(node.text)) passes();
    else this.perhaps(passes);
  }

  /** A handler that only reports and raises again leaves a failure in the body as fatal as it was. */
  private attempt(children: readonly PyNode[], scope: Scope): void {
    const bodies = children.filter(({ type }) => type === 'Body');
    const handlers = bodies
      .slice(1)
      .filter((body) => !/^(else|finally)$/.test(children[children.indexOf(body) - 1]?.type ?? ''));
    const swallows = handlers.some(({ text }) => !/\b(raise|exit)\b/.test(text));
    const guarded = (): void => {
      for (const body of bodies) if (!handlers.includes(body)) this.block(body, scope);
    };
    if (swallows) this.perhaps(guarded);
    else guarded();
  }

  private define(statement: PyNode, scope: Scope): void {
    const node = statement.type === 'DecoratedStatement' ? (statement.children.at(-1) as PyNode) : statement;
    const name = node.child('VariableName')?.text ?? '';
    const definition: PyDefinition = {
      kind: node.type === 'ClassDefinition' ? 'class' : 'function',
      node,
      scope,
      name,
    };
    if (definition.kind === 'class') {
      const inner = scope.inner();
      definition.bases = this.argumentsOf(node.child('ArgList'), scope).args;
      definition.members = inner.names;
      this.block(node.child('Body'), inner);
    }
    for (const decorator of statement.children.filter(({ type }) => type === 'Decorator')) {
      const [first, ...rest] = decorator.children.filter(({ type }) => type === 'VariableName');
      const callee = rest.reduce(
        (owner, { text }) => this.expressions.attribute(owner, text),
        this.expressions.of(first, scope),
      );
      if (callee?.kind !== 'outside' || !callee.name.startsWith('pyflink.')) continue;
      definition.isWrapped = true;
      this.record(decorator, callee, callee.name.split('.').at(-1) as string, { args: [definition], named: new Map() });
    }
    scope.names.set(name, definition);
  }

  private argumentsOf(list: PyNode | undefined, scope: Scope): Pick<PyCall, 'args' | 'named'> {
    const given: Pick<PyCall, 'args' | 'named'> = { args: [], named: new Map() };
    const nodes = list?.children ?? [];
    if (nodes.some(({ type }) => type === 'for')) return { ...given, args: [this.expressions.ofNodes(nodes, scope)] };
    for (const part of splitNodes(nodes)) {
      const [first, second] = part;
      const value = this.expressions.of(part.at(-1), scope);
      if (second?.type === 'AssignOp') given.named.set(first?.text ?? '', value);
      else if (first?.type === '**')
        for (const entry of value?.kind === 'dict' ? value.entries : []) given.named.set(...entry);
      else
        given.args.push(
          ...(first?.type === '*' && value?.kind === 'list' ? value.items : [first?.type === '*' ? undefined : value]),
        );
    }
    return given;
  }

  private record(
    node: PyNode,
    callee: Outside | undefined,
    method: string,
    given: Pick<PyCall, 'args' | 'named'>,
  ): Maybe {
    const call: PyCall = { method, callee, ...given, location: node.location, certain: this.doubts === 0 };
    this.calls.push(call);
    return callee && { kind: 'outside', name: `${callee.name}()`, calls: [...callee.calls.slice(-MOST_ITEMS), call] };
  }

  call(node: PyNode, scope: Scope): Maybe {
    const [target, list] = node.children as [PyNode, PyNode?];
    const property = target.type === 'MemberExpression' ? target.child('PropertyName') : undefined;
    const owner = property && this.expressions.of(target.children[0], scope);
    const callee = property ? this.expressions.attribute(owner, property.text) : this.expressions.of(target, scope);
    const given = this.argumentsOf(list, scope);
    if (property && owner && /^(text|list|dict)$/.test(owner.kind))
      return callMethod(owner, property.text, given, this.around);
    if (callee?.kind === 'function') return callee.isWrapped ? undefined : this.invoke(callee, given);
    if (callee?.kind === 'class') {
      const instance: PyValue = { kind: 'instance', of: callee, fields: new Map() };
      const initialiser = this.expressions.attribute(instance, '__init__');
      if (initialiser?.kind === 'function') this.invoke(initialiser, given);
      return instance;
    }
    const outside = callee?.kind === 'outside' ? callee : undefined;
    if (outside && /^sys\.path\.(append|insert)$/.test(outside.name)) this.modules.addRoot(spelled(given.args.at(-1)));
    const result = outside ? callLibrary(outside.name, given, this.around) : false;
    if (result !== false) return result;
    return this.record(property ?? target, outside, property?.text ?? outside?.name.split('.').at(-1) ?? '', given);
  }

  private invoke({ node, scope: outer, self }: PyDefinition, { args, named }: Pick<PyCall, 'args' | 'named'>): Maybe {
    if (this.frames.length >= DEEPEST_CALL) return undefined;
    const scope = outer.inner();
    const positional = self ? [self, ...args] : [...args];
    for (const part of splitNodes(node.child('ParamList')?.children ?? [])) {
      const name = part.find(({ type }) => type === 'VariableName')?.text;
      const fallback = part.some(({ type }) => type === 'AssignOp') ? part.at(-1) : undefined;
      if (name === undefined) continue;
      if (part[0]?.type === '*') scope.names.set(name, { kind: 'list', items: positional.splice(0) });
      else if (part[0]?.type === '**') scope.names.set(name, { kind: 'dict', entries: named });
      else if (named.has(name)) scope.names.set(name, named.get(name));
      else scope.names.set(name, positional.length > 0 ? positional.shift() : this.expressions.of(fallback, outer));
    }
    if (node.type === 'LambdaExpression') return this.expressions.of(node.children.at(-1), scope);
    const frame: Frame = { results: [], doubts: this.doubts, returned: false };
    this.frames.push(frame);
    this.block(node.child('Body'), scope);
    this.frames.pop();
    const [result, ...others] = frame.results;
    return others.length === 0 || result?.kind !== 'text' ? result : undefined;
  }
}
