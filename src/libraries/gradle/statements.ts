import type { SourceLocation } from '../../files/not-checked.js';

/** A line of a Groovy or Kotlin script, with the lines that continue it, and the block that it opens. */
export interface Statement {
  text: string;
  location: SourceLocation;
  block: Statement[];
}

const TOKEN =
  /"""[\s\S]*?"""|"(?:\$\{[^}\n]{0,200}\}|[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|[^"'/{}()[\];\n]+|[\s\S]/g;
const DEEPEST_BLOCK = 50;
const LONGEST_STATEMENT = 20_000;

/** Splits a script at line ends, semicolons and braces. Comments are dropped, and nothing is run. */
export function statementsOf(script: string, file: string): Statement[] {
  const top: Statement[] = [];
  const open: { block: Statement[]; brackets: number }[] = [];
  let [block, text, brackets, line, start] = [top, '', 0, 1, 1];
  const end = (always = false): Statement => {
    const statement = { text: text.trim().slice(0, LONGEST_STATEMENT), location: { file, line: start }, block: [] };
    if (statement.text || always) block.push(statement);
    text = '';
    return statement;
  };
  for (const [token] of script.matchAll(TOKEN)) {
    if (text === '') start = line;
    if (token === '{') {
      const { block: inner } = end(true);
      open.push({ block, brackets });
      if (open.length <= DEEPEST_BLOCK) block = inner;
      brackets = 0;
    } else if (token === '}') {
      end();
      ({ block, brackets } = open.pop() ?? { block, brackets });
    } else if (token === ';' || (token === '\n' && brackets <= 0 && !/[,+=]$/.test(text.slice(-80).trimEnd()))) end();
    else if (!/^\/[/*]/.test(token) && (text !== '' || token.trim() !== '')) text += token;
    if (token === '(' || token === '[') brackets++;
    if (token === ')' || token === ']') brackets = Math.max(0, brackets - 1);
    line += token.split('\n').length - 1;
  }
  end();
  return top;
}

/** Statements with all that their blocks hold. */
export function flattened(statements: readonly Statement[]): Statement[] {
  return statements.flatMap((statement) => [statement, ...flattened(statement.block)]);
}

/** The contents of the string literals in a text. */
export function stringsIn(text: string): string[] {
  return [...text.matchAll(/"((?:\$\{[^}\n]{0,200}\}|[^"\n])*)"|'([^'\n]*)'/g)].map(
    ([, double, single]) => double ?? single ?? '',
  );
}

/** The value of a named argument, as in `group: 'a'` or `group = "a"`. A variable comes back as `$name`. */
export function argumentOf(text: string, name: string): string | undefined {
  const [, quoted, variable] =
    new RegExp(`\\b${name}["']?\\s*(?:[:=]|to)\\s*(?:["']([^"']*)["']|([\\w.]+))`).exec(text) ?? [];
  return quoted ?? (variable && `\${${variable}}`);
}
