import type { SyntaxNode, Tree } from '@lezer/common';
import type * as Lezer from '@lezer/python';
import { lazy } from '../../files/collections.js';
import { LIMITS } from '../../files/limits.js';
import type { SourceLocation } from '../../files/not-checked.js';
import { requirePackage } from '../../files/package-data.js';
import { lineAt } from '../../files/text.js';

/** A node of Lezer's tree for Python, with its text at hand. Keywords and punctuation are nodes too. */
export class PyNode {
  readonly type: string;
  private cached: PyNode[] | undefined;

  constructor(
    private readonly node: SyntaxNode,
    readonly source: { file: string; text: string },
  ) {
    this.type = node.name;
  }

  get text(): string {
    return this.source.text.slice(this.node.from, this.node.to);
  }

  get offset(): number {
    return this.node.from;
  }

  get location(): SourceLocation {
    return { file: this.source.file, line: lineAt(this.source.text, this.node.from) };
  }

  get children(): PyNode[] {
    if (!this.cached) {
      this.cached = [];
      for (let child = this.node.firstChild; child; child = child.nextSibling)
        if (child.name !== 'Comment') this.cached.push(new PyNode(child, this.source));
    }
    return this.cached;
  }

  child(type: string): PyNode | undefined {
    return this.children.find((each) => each.type === type);
  }
}

const grammar = lazy(() => (requirePackage('@lezer/python') as typeof Lezer).parser);

/** Undefined for a text that nests so deep that the parser runs out of stack. */
function treeOf(source: string): Tree | undefined {
  try {
    return grammar().parse(source);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** The grammar goes on past an error, so the rest of a broken file is still read. One that nests too deep has no root. */
export function parsePython(text: string, file: string): { root?: PyNode; errorLine?: number } {
  const source = `${text}\n`;
  const tree = treeOf(source);
  let [depth, deepest, errorAt] = [0, 0, -1];
  tree?.iterate({
    enter({ type, from }) {
      deepest = Math.max(deepest, ++depth);
      if (type.isError && errorAt < 0) errorAt = from;
    },
    leave: () => void depth--,
  });
  if (!tree || deepest > LIMITS.pythonDepth) return {};
  return {
    root: new PyNode(tree.topNode, { file, text: source }),
    errorLine: errorAt < 0 ? undefined : lineAt(text, errorAt),
  };
}

/** The runs of nodes between separators, without brackets. */
export function splitNodes(nodes: readonly PyNode[], separator = ','): PyNode[][] {
  const parts: PyNode[][] = [[]];
  for (const node of nodes) {
    if (node.type === separator) parts.push([]);
    else if (!/^[()[\]{}]$/.test(node.type)) parts.at(-1)?.push(node);
  }
  return parts.filter((part) => part.length > 0);
}

export interface Import {
  /** Dotted, with the leading dots of a relative import. */
  module: string;
  /** For `from module import member`; `*` for all. */
  member?: string;
  alias?: string;
}

export interface PlacedImport extends Import {
  location: SourceLocation;
}

export function importsOf(statement: PyNode): Import[] {
  const { children } = statement;
  const keyword = children.findIndex(({ type }) => type === 'import');
  const spell = (nodes: PyNode[]): string => nodes.map(({ text }) => text).join('');
  return splitNodes(children.slice(keyword + 1)).map((nodes) => {
    const [name = [], alias] = splitNodes(nodes, 'as');
    const named =
      keyword === 0 ? { module: spell(name) } : { module: spell(children.slice(1, keyword)), member: spell(name) };
    return { ...named, alias: alias && spell(alias) };
  });
}

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r', '\n': '', '\\': '\\', "'": "'", '"': '"' };

/** The text of a string literal. `fill` gives that of each replacement field of an f-string. */
export function literalText(node: PyNode, fill: (field: PyNode) => string): string {
  const [opening = '', prefix = '', quote = ''] = /^(\w*)("""|'''|["'])/.exec(node.text) ?? [];
  const decode = (raw: string): string => {
    const text = /f/i.test(prefix) ? raw.replace(/([{}])\1/g, '$1') : raw;
    return /r/i.test(prefix) ? text : text.replace(/\\(.)/gs, (whole, letter: string) => ESCAPES[letter] ?? whole);
  };
  let [result, at] = ['', opening.length];
  for (const field of node.children.filter(({ type }) => type === 'FormatReplacement')) {
    result += decode(node.text.slice(at, field.offset - node.offset)) + fill(field);
    at = field.offset - node.offset + field.text.length;
  }
  return result + decode(node.text.slice(at, node.text.length - quote.length));
}
