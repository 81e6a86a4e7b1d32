import { present } from '../../files/collections.js';
import type { SourceLocation } from '../../files/not-checked.js';
import { HOLE } from '../../reach/constants.js';
import type { ClientModules } from './modules.js';
import type { PyNode } from './syntax.js';
import { importsOf, literalText } from './syntax.js';
import type { Maybe, PyCall, PyModule } from './values.js';
import { Scope } from './values.js';

/** A module that a worker imports to run one of the job's functions. */
export interface WorkerImport {
  name: string;
  /** Set when the client has it as one of the job's own files. */
  own?: PyModule;
  location: SourceLocation;
  /** No condition or handler stands around the import, or around the use of the function. */
  certain: boolean;
}

/** The methods of PyFlink that pickle what they are given. */
const TAKES_FUNCTION =
  /^(ud[ta]*f|map|flat_map|filter|key_by|process|reduce|aggregate|apply|partition_custom|with_timestamp_assigner|trigger|window|window_all|register_function|create_temporary(_system)?_function)$/;
const CONDITIONAL = /^(If|Try|While|Match)Statement$/;
const DEEPEST_NESTING = 300;

/**
 * Follows cloudpickle. What the script itself defines, and any lambda or nested function, travels by value with the
 * globals that it names. What another module defines at its top travels by name, and the worker imports that module.
 */
export class WorkerImports {
  readonly imports: WorkerImport[] = [];
  /** Texts in shipped code that may be paths of data files. */
  readonly texts: { text: string; location: SourceLocation; certain: boolean }[] = [];
  hasFunctions = false;
  private readonly seen = new Set<unknown>();

  constructor(private readonly modules: ClientModules) {}

  addCall({ method, callee, args, named, location, certain }: PyCall): void {
    if (!TAKES_FUNCTION.test(method) || (callee && !callee.name.startsWith('pyflink.'))) return;
    for (const value of [...args, ...named.values()]) {
      if (value?.kind !== 'function' && value?.kind !== 'instance' && value?.kind !== 'class') continue;
      this.hasFunctions = true;
      // A receiver that is not known to be PyFlink's may be a list or a data frame of the client's.
      this.pickle(value, location, certain && callee !== undefined, 0);
    }
  }

  private pickle(value: Maybe, location: SourceLocation, certain: boolean, depth: number): void {
    if (!value || depth > DEEPEST_NESTING || (value.kind !== 'text' && this.seen.has(value))) return;
    this.seen.add(value);
    const all = (values: Iterable<Maybe>): void => {
      for (const each of values) this.pickle(each, location, certain, depth + 1);
    };
    if (value.kind === 'text') this.texts.push({ text: value.text, location, certain });
    else if (value.kind === 'list') all(value.items);
    else if (value.kind === 'dict') all(value.entries.values());
    else if (value.kind === 'instance') all([value.of, ...value.fields.values()]);
    else if (value.kind === 'module') this.importOwn(value, location, certain, depth);
    // What a call gave, such as parsed arguments or a number, need not be of that library.
    else if (value.kind === 'outside' && value.calls.length === 0)
      this.imports.push({ name: value.name.split('.')[0] as string, location, certain });
    else if (value.kind === 'function' || value.kind === 'class') {
      const { scope, name, node, isWrapped, self, bases = [] } = value;
      const { module } = scope;
      all([self, ...bases]);
      if (module.name !== '__main__' && name !== undefined && !scope.parent && !isWrapped)
        this.importOwn(module, location, certain, depth);
      this.code(node.child('Body') ?? node.children.at(-1), scope, boundNames(node), certain, depth + 1);
    }
  }

  importOwn(module: PyModule, location: SourceLocation, certain: boolean, depth: number): void {
    this.imports.push({ name: module.name, own: module, location, certain });
    const parent = module.name.includes('.')
      ? this.modules.import(module.name.replace(/\.[^.]*$/, ''), module)
      : undefined;
    if (parent) this.pickle(parent, location, certain, depth + 1);
    if (!module.node || this.seen.has(module.node)) return;
    this.seen.add(module.node);
    this.code(module.node, new Scope(module), undefined, certain, depth + 1);
  }

  /** `bound` holds a function's own names; it is undefined for the top of a module, which names no global by value. */
  private code(
    node: PyNode | undefined,
    scope: Scope,
    bound: Set<string> | undefined,
    certain: boolean,
    depth: number,
  ): void {
    if (!node || depth > DEEPEST_NESTING) return;
    if (node.type === 'ImportStatement') {
      for (const { module, member } of importsOf(node)) {
        const own = this.modules.import(module, scope.module);
        const inner = own && member ? this.modules.submodule(own, member) : undefined;
        if (!own && !module.startsWith('.'))
          this.imports.push({ name: module.split('.')[0] as string, location: node.location, certain });
        for (const each of [own, inner].filter(present)) this.importOwn(each, node.location, certain, depth + 1);
      }
    } else if (node.type === 'VariableName') {
      // Unpickling needs every global that the code names, on whichever branch.
      if (bound && !bound.has(node.text))
        this.pickle(scope.holderOf(node.text)?.names.get(node.text), node.location, certain, depth + 1);
    } else if (node.type === 'String') {
      if (bound) this.texts.push({ text: literalText(node, () => HOLE), location: node.location, certain });
    } else if (
      bound ||
      !(node.type === 'FunctionDefinition' || /^if\s+(__name__|(\w+\.)?TYPE_CHECKING)/.test(node.text))
    ) {
      const isGuard = CONDITIONAL.test(node.type) && node.text.includes('import ');
      if (isGuard && node.type === 'TryStatement' && /except.*(ImportError|ModuleNotFoundError)/.test(node.text))
        return;
      node.children.forEach((child, i, all) => {
        const isKeyword = node.type === 'ArgList' && all[i + 1]?.type === 'AssignOp';
        if (!isKeyword) this.code(child, scope, bound, certain && !isGuard, depth + 1);
      });
    }
  }
}

/** Parameters, and names that are assigned or imported anywhere inside a definition. */
function boundNames(definition: PyNode): Set<string> {
  const names = new Set<string>();
  const pending = [definition];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const { type, children } = node;
    const until = children.findLastIndex((child) => child.type === (type === 'AssignStatement' ? 'AssignOp' : 'in'));
    const from = children.findIndex((child) => child.type === 'for');
    const binders =
      type === 'ParamList'
        ? children.filter((_, i) => children[i - 1]?.type !== 'AssignOp')
        : type === 'AssignStatement' || from >= 0
          ? children.slice(from + 1, Math.max(until, 0))
          : [];
    for (const binder of binders) if (binder.type === 'VariableName') names.add(binder.text);
    if (type === 'ImportStatement')
      for (const { module, member, alias } of importsOf(node))
        names.add(alias ?? member ?? (module.split('.')[0] as string));
    for (const child of children) pending.push(child);
  }
  return names;
}
