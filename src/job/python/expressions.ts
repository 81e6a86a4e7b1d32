import { HOLE } from '../../reach/constants.js';
import { joinPaths, MOST_ITEMS, pathAttribute, percentFormat } from './builtins.js';
import type { ClientModules } from './modules.js';
import type { PyNode } from './syntax.js';
import { literalText, splitNodes } from './syntax.js';
import type { Maybe, Scope } from './values.js';
import { pyText, spelled, truthOf } from './values.js';

/** What an expression needs of the interpreter that meets it. */
interface Statements {
  readonly modules: ClientModules;
  step<T>(work: () => T): T | undefined;
  perhaps(work: () => unknown): void;
  undeclared(name: string, scope: Scope): Maybe;
  assign(targets: readonly PyNode[], value: Maybe, scope: Scope): void;
  call(node: PyNode, scope: Scope): Maybe;
}

/** Evaluates expressions as far as constants go. Calls and statements are the interpreter's. */
export class Expressions {
  constructor(private readonly run: Statements) {}

  /** Several nodes with commas between them are a tuple. */
  ofNodes(nodes: readonly PyNode[], scope: Scope): Maybe {
    return nodes.some(({ type }) => type === ',' || type === 'for')
      ? this.sequence(nodes, scope)
      : this.of(nodes.at(-1), scope);
  }

  of(node: PyNode | undefined, scope: Scope): Maybe {
    return node && this.run.step(() => this.evaluate(node, scope));
  }

  private evaluate(node: PyNode, scope: Scope): Maybe {
    const { children } = node;
    const fill = (field: PyNode): string => spelled(this.of(field.children[1], scope));
    switch (node.type) {
      case 'String':
      case 'FormatString':
        return {
          kind: 'text',
          text: literalText(node, fill),
          origin: node.text.includes('\\n') ? undefined : node.location,
        };
      case 'ContinuedString':
        return pyText(children.map((part) => literalText(part, fill)).join(''));
      case 'Number':
        return { kind: 'constant', value: Number(node.text) };
      case 'Boolean':
      case 'None':
        return { kind: 'constant', value: node.type === 'None' ? null : node.text === 'True' };
      case 'VariableName': {
        const holder = scope.holderOf(node.text);
        return holder ? holder.names.get(node.text) : this.run.undeclared(node.text, scope);
      }
      case 'ParenthesizedExpression':
      case 'AwaitExpression':
        return this.of(children[1], scope);
      case 'ArrayExpression':
      case 'TupleExpression':
      case 'SetExpression':
      case 'ArrayComprehensionExpression':
      case 'ComprehensionExpression':
        return this.sequence(children, scope);
      case 'DictionaryExpression':
        return this.dictionary(children, scope);
      case 'LambdaExpression':
        return { kind: 'function', node, scope };
      case 'MemberExpression':
        return this.member(node, scope);
      case 'CallExpression':
        return this.run.call(node, scope);
      case 'BinaryExpression':
        return combine(
          this.of(children[0], scope),
          children
            .slice(1, -1)
            .map(({ text }) => text)
            .join(' '),
          this.of(children.at(-1), scope),
        );
      case 'UnaryExpression': {
        const truth = truthOf(this.of(children[1], scope));
        return children[0]?.type === 'not' && truth !== undefined ? { kind: 'constant', value: !truth } : undefined;
      }
      case 'ConditionalExpression': {
        const truth = truthOf(this.of(children[2], scope));
        if (truth !== undefined) return this.of(children[truth ? 0 : 4], scope);
        this.run.perhaps(() => [children[0], children[4]].map((side) => this.of(side, scope)));
        return undefined;
      }
      default:
        return undefined;
    }
  }

  private sequence(nodes: readonly PyNode[], scope: Scope): Maybe {
    if (nodes.some(({ type }) => type === 'for')) return this.comprehension(nodes, scope);
    const items = splitNodes(nodes).flatMap((part) => {
      const value = this.of(part.at(-1), scope);
      return part[0]?.type !== '*' ? [value] : value?.kind === 'list' ? value.items : [undefined];
    });
    return { kind: 'list', items: items.slice(0, MOST_ITEMS) };
  }

  private comprehension(nodes: readonly PyNode[], scope: Scope): Maybe {
    const [[element] = [], clause = [], ...further] = splitNodes(nodes, 'for');
    const [targets = [], rest = []] = splitNodes(clause, 'in');
    const source = this.of(rest[0], scope);
    const known = source?.kind === 'list' && further.length === 0;
    const items = (known ? source.items : [undefined]).flatMap((item) => {
      const inner = scope.inner();
      this.run.assign(targets, item, inner);
      return rest[1]?.type === 'if' && truthOf(this.of(rest[2], inner)) === false ? [] : [this.of(element, inner)];
    });
    return known ? { kind: 'list', items } : undefined;
  }

  private dictionary(nodes: readonly PyNode[], scope: Scope): Maybe {
    const pairs = splitNodes(nodes).flatMap(([key, , value]): [string, Maybe][] =>
      value ? [[spelled(this.of(key, scope)), this.of(value, scope)]] : [],
    );
    return { kind: 'dict', entries: new Map(pairs) };
  }

  private member({ children }: PyNode, scope: Scope): Maybe {
    const owner = this.of(children[0], scope);
    const last = children.at(-1) as PyNode;
    if (last.type === 'PropertyName') return this.attribute(owner, last.text);
    const index = this.of(last.children[1], scope);
    if (owner?.kind === 'dict') return owner.entries.get(spelled(index));
    return owner?.kind === 'list' && index?.kind === 'constant' ? owner.items[Number(index.value)] : undefined;
  }

  attribute(owner: Maybe, name: string): Maybe {
    switch (owner?.kind) {
      case 'outside':
        return /^os\.(path\.)?sep$/.test(`${owner.name}.${name}`)
          ? pyText('/')
          : { ...owner, name: `${owner.name}.${name}`.slice(-LONGEST_NAME) };
      case 'module':
        return owner.names.has(name) ? owner.names.get(name) : this.run.modules.submodule(owner, name);
      case 'text':
        return owner.isPath ? pathAttribute(owner.text, name) : undefined;
      case 'class':
        return owner.members?.has(name)
          ? owner.members.get(name)
          : this.attribute(
              owner.bases?.find((base) => base?.kind === 'class'),
              name,
            );
      case 'instance': {
        const value = owner.fields.has(name) ? owner.fields.get(name) : this.attribute(owner.of, name);
        return value?.kind === 'function' && !owner.fields.has(name) ? { ...value, self: owner } : value;
      }
      default:
        return undefined;
    }
  }
}

const LONGEST_NAME = 2000;

export function combine(left: Maybe, operator: string, right: Maybe): Maybe {
  const text = left?.kind === 'text' ? left : undefined;
  if (operator === '+' && left?.kind === 'list' && right?.kind === 'list')
    return { kind: 'list', items: [...left.items, ...right.items].slice(0, MOST_ITEMS) };
  if (operator === '+' && (text || right?.kind === 'text')) return pyText(spelled(left) + spelled(right));
  if (operator === '%' && text) return percentFormat(text.text, right);
  if (operator === '/' && (text?.isPath || right?.kind === 'text')) return joinPaths([left, right]);
  if (operator === 'or' || operator === 'and') {
    const truth = truthOf(left);
    return truth === undefined ? undefined : truth === (operator === 'or') ? left : right;
  }
  const [a, b] = [left, right].map((side) =>
    side?.kind === 'constant' ? side.value : side?.kind === 'text' && !side.text.includes(HOLE) ? side.text : undefined,
  );
  if (a === undefined || b === undefined || !/^([=!]=|is( not)?)$/.test(operator)) return undefined;
  return { kind: 'constant', value: (a === b) === /^(==|is)$/.test(operator) };
}
