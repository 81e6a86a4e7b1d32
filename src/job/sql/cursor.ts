import type { SourceLocation } from '../../files/not-checked.js';
import type { Option } from './script.js';
import type { Token } from './tokens.js';

/** One statement's tokens, read from left to right. */
export class Cursor {
  at = 0;

  constructor(
    readonly tokens: readonly Token[],
    readonly locate: (token: Token | undefined) => SourceLocation,
  ) {}

  /** The keyword or symbol at an index, in upper case; empty for anything quoted. */
  keyword(index = this.at): string {
    const token = this.tokens[index];
    return token?.kind === 'word' || token?.kind === 'symbol' ? token.text.toUpperCase() : '';
  }

  take(...words: string[]): boolean {
    if (!words.every((word, i) => this.keyword(this.at + i) === word)) return false;
    this.at += words.length;
    return true;
  }

  string(): string | undefined {
    return this.tokens[this.at]?.kind === 'string' ? this.tokens[this.at++]?.text : undefined;
  }

  /** `catalog.db.name`, in parts. */
  identifier(): string[] {
    const parts: string[] = [];
    do parts.push(this.tokens[this.at++]?.text ?? '');
    while (this.take('.'));
    return parts;
  }

  /** Moves past the next of these keywords that is outside all parentheses. */
  skipTo(...words: string[]): boolean {
    for (let index = this.at, depth = 0; index < this.tokens.length; index++) {
      if (depth === 0 && words.every((word, i) => this.keyword(index + i) === word)) {
        this.at = index + words.length;
        return true;
      }
      depth += this.keyword(index) === '(' ? 1 : this.keyword(index) === ')' ? -1 : 0;
    }
    return false;
  }

  /** `'key' = 'value', ...)`. Whatever else stands in the list is computed, and may set any further option. */
  options(): { options: Option[]; isPartial: boolean } {
    const found = { options: [] as Option[], isPartial: false };
    while (this.at < this.tokens.length && !this.take(')')) {
      const [key, , value] = this.tokens.slice(this.at, this.at + 3);
      if (key?.kind === 'string' && this.keyword(this.at + 1) === '=' && value?.kind === 'string') {
        found.options.push({ key: key.text, value: value.text, location: this.locate(key) });
        this.at += 3;
      } else if (!this.take(',')) {
        found.isPartial = true;
        this.at++;
      }
    }
    return found;
  }
}
