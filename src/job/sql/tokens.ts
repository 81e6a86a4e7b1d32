export interface Token {
  /** `name` is a quoted identifier; `hint` holds the inside of a hint comment; `broken` an unclosed quote. */
  kind: 'word' | 'name' | 'string' | 'symbol' | 'hint' | 'broken';
  text: string;
  /** Counted from 0. */
  line: number;
}

const WORD = /[\p{L}\p{N}_$\uE000]+|\$\{[^}\n]{0,200}\}/uy;

/** Where a quoted token ends; a doubled quote stands for one. */
function closingQuote(text: string, start: number): number {
  const quote = text[start] as string;
  let end = text.indexOf(quote, start + 1);
  while (end !== -1 && text[end + 1] === quote) end = text.indexOf(quote, end + 2);
  return end;
}

/** Splits Flink SQL into tokens, without comments. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  let line = 0;
  for (let at = 0; at < text.length; ) {
    const char = text[at] as string;
    const pair = text.slice(at, at + 2);
    let end = at + 1;
    if (pair === '--' || pair === '//') {
      end = text.indexOf('\n', at);
    } else if (pair === '/*') {
      const close = text.indexOf('*/', at + 2);
      if (close === -1) tokens.push({ kind: 'broken', text: pair, line });
      else if (text[at + 2] === '+') tokens.push({ kind: 'hint', text: text.slice(at + 3, close), line });
      end = close === -1 ? -1 : close + 2;
    } else if (char === "'" || char === '`' || char === '"') {
      const close = closingQuote(text, at);
      const inside = text.slice(at + 1, close).replaceAll(char + char, char);
      tokens.push(
        close === -1
          ? { kind: 'broken', text: char, line }
          : { kind: char === "'" ? 'string' : 'name', text: inside, line },
      );
      end = close === -1 ? -1 : close + 1;
    } else if (!/\s/.test(char)) {
      WORD.lastIndex = at;
      const word = WORD.exec(text)?.[0];
      tokens.push({ kind: word ? 'word' : 'symbol', text: word ?? char, line });
      end = at + (word?.length ?? 1);
    }
    if (end === -1) break;
    for (; at < end; at++) if (text[at] === '\n') line++;
  }
  return tokens;
}

export function splitStatements(tokens: readonly Token[]): Token[][] {
  const statements: Token[][] = [[]];
  for (const token of tokens) {
    if (token.kind === 'symbol' && token.text === ';') statements.push([]);
    else statements.at(-1)?.push(token);
  }
  return statements.filter((statement) => statement.length > 0);
}
