import { lineAt } from '../../files/text.js';

/**
 * Flink's YAML scanner, SnakeYAML Engine, departs from the specification. It takes any indentation inside quotes and
 * brackets, and a comment with no space before it. It refuses a tab wherever a token may start.
 */

const QUOTED = /'(?:[^']|'')*'|"(?:[^"\\]|\\[\s\S])*"/y;
const COMMENT = /#.*/y;
const PROPERTY = /[&*!][^\s,[\]{}]*/y;
const INDICATOR = /[-?:](?=\s|$)/y;
const MARKER = /(?:---|\.\.\.)(?=\s|$)/y;
const WORD_IN_BLOCK = /(?:[^\s:]|[^\S \t\n]|:(?=\S))+/y;
const WORD_IN_FLOW = /(?:[^\s:,[\]{}]|[^\S \t\n]|:(?=[^\s,[\]{}]))+/y;
const GAP = /[ \t]*(?:\n[ \n]*)?/y;
/** Deeper than any key of a real file, and few enough that padding every line costs little. */
const MOST_PADDING = 256;

class Scanner {
  private at = 0;
  private readonly parts: string[] = [];
  private brackets = 0;
  /** The column of the key or dash that the current value belongs to. */
  private indent = -1;
  /** The column of the first token on this line that may turn out to be a key. */
  private keyColumn: number | undefined;
  private lineStart = 0;

  constructor(private readonly text: string) {}

  scan(): { text: string; tabLine?: number } {
    const { text } = this;
    while (this.at < text.length && text[this.at] !== '\t') this.token(text[this.at] as string);
    const tabLine = this.at < text.length ? lineAt(text, this.at) : undefined;
    return { text: this.parts.join('') + text.slice(this.at), tabLine };
  }

  private peek(pattern: RegExp, at = this.at): string {
    pattern.lastIndex = at;
    return pattern.exec(this.text)?.[0] ?? '';
  }

  /** `padded`: its further lines are indented, as the specification wants. */
  private take(length: number, padded = this.brackets > 0): void {
    const part = this.text.slice(this.at, this.at + length);
    const padding = ' '.repeat(Math.min(this.indent + 1, MOST_PADDING));
    this.parts.push(padded ? part.replaceAll('\n', `\n${padding}`) : part);
    if (part.includes('\n')) {
      this.lineStart = this.at + part.lastIndexOf('\n') + 1;
      this.keyColumn = undefined;
    }
    this.at += part.length;
  }

  private token(char: string): void {
    const column = this.at - this.lineStart;
    if (char === ' ' || char === '\n' || (column === 0 && this.peek(MARKER))) this.take(char > ' ' ? 3 : 1);
    else if (char === '#') {
      if (column > 0) this.parts.push(' ');
      this.take(this.peek(COMMENT).length);
    } else if (this.peek(INDICATOR) || (this.brackets > 0 && /[:,]/.test(char))) {
      if (this.brackets === 0) this.indent = char === ':' ? (this.keyColumn ?? column) : column;
      this.keyColumn = undefined;
      this.take(1);
    } else {
      this.keyColumn ??= column;
      this.node(char);
    }
  }

  private node(char: string): void {
    if (/[[\]{}]/.test(char)) {
      this.brackets = Math.max(0, this.brackets + (/[[{]/.test(char) ? 1 : -1));
      this.take(1);
    } else if (char === '"' || char === "'") this.take(this.peek(QUOTED).length || Infinity, true);
    else if (/[&*!]/.test(char)) this.take(this.peek(PROPERTY).length);
    else if (/[|>]/.test(char) && this.brackets === 0) this.blockScalar();
    else this.plainScalar();
  }

  private blockScalar(): void {
    this.take(this.peek(new RegExp(`.*(?:\\n(?: {${this.indent + 1}}.*| *(?=\\n)))*`, 'y')).length);
  }

  private plainScalar(): void {
    const word = this.brackets > 0 ? WORD_IN_FLOW : WORD_IN_BLOCK;
    for (let length = this.peek(word).length || 1; length > 0; length = this.peek(word).length) {
      this.take(length);
      this.take(this.peek(GAP).length);
      const isOutside = this.brackets === 0 && this.at - this.lineStart <= this.indent;
      if (isOutside || this.text[this.at] === '#') return;
    }
  }
}

/** The text as the specification would have it written, line for line, and the line of a tab that stops Flink. */
export function asSpecifiedYaml(text: string): { text: string; tabLine?: number } {
  return new Scanner(text.replace(/\r\n?/g, '\n')).scan();
}
