import { Cursor } from './cursor.js';
import type { Option } from './script.js';
import { tokenize } from './tokens.js';

export interface TableUse {
  name: string[];
  how: 'read' | 'written';
  /** The options of an `OPTIONS` hint. */
  hints?: Option[];
}

/** What the planner looks up for a query. */
export interface Query {
  tables: TableUse[];
  calls: string[][];
  hasLookupJoin: boolean;
}

/** The text inside one pair of parentheses, or the whole statement. */
interface Level {
  /** Where its tables are noted. Those of a common table expression count only once a query names it. */
  uses: Set<TableUse>;
  /** The common table expressions that it has defined so far. */
  defined: Map<string, Set<TableUse>>;
  /** The common table expression that this level is the body of. */
  defines?: string;
  /** In `EXTRACT(a FROM b)` and its like, no SELECT comes first. */
  isSelect: boolean;
  /** What a comma continues here. */
  list?: 'FROM' | 'WITH';
}

const ENDS_FROM = /^(SELECT|WHERE|GROUP|ORDER|HAVING|WINDOW|QUALIFY|LIMIT|UNION|INTERSECT|EXCEPT|VALUES|SET)$/;
const NO_TABLE = /^(\(|TABLE|LATERAL|SELECT|WITH|VALUES)$/;

class QueryReader {
  readonly query: Query = { tables: [], calls: [], hasLookupJoin: false };
  private level: Level = { uses: new Set(), defined: new Map(), isSelect: false };
  private readonly outer: Level[] = [];

  constructor(private readonly cursor: Cursor) {}

  read(): Query {
    const { cursor, level: whole } = this;
    while (cursor.at < cursor.tokens.length) this.step();
    return { ...this.query, tables: [...whole.uses] };
  }

  private step(): void {
    const { cursor, level } = this;
    const word = cursor.keyword();
    if (cursor.take('DISTINCT', 'FROM')) return;
    if (cursor.take('DELETE', 'FROM') || cursor.take('UPDATE')) this.table('written', 'read');
    else if (cursor.take('TRUNCATE', 'TABLE')) this.table('written');
    else if (cursor.take('INTO') || cursor.take('OVERWRITE')) {
      cursor.take('TABLE');
      this.table('written');
    } else if (cursor.take('(')) this.open();
    else if (cursor.take(')')) this.close();
    else if (cursor.take('WITH') || (level.list === 'WITH' && cursor.take(','))) this.commonTable();
    else if (level.isSelect && cursor.take('FROM')) this.from();
    else if (cursor.take('JOIN') || (level.list === 'FROM' && cursor.take(','))) this.from();
    else if (cursor.take('TABLE')) this.table('read');
    else {
      if (ENDS_FROM.test(word)) level.list = undefined;
      level.isSelect ||= word === 'SELECT';
      this.query.hasLookupJoin ||= word === 'SYSTEM_TIME';
      const name = cursor.identifier();
      if (cursor.keyword() === '(') this.query.calls.push(name);
    }
  }

  private open(more: Partial<Level> = {}): void {
    this.outer.push(this.level);
    this.level = { uses: this.level.uses, defined: new Map(), isSelect: false, ...more };
  }

  private close(): void {
    const { defines, uses } = this.level;
    this.level = this.outer.pop() ?? this.level;
    if (defines !== undefined) this.level.defined.set(defines, uses);
  }

  /** `name [(columns)] AS (`. After `WITH` there may also stand `ORDINALITY` or `LOCAL TIME ZONE`. */
  private commonTable(): void {
    const { cursor } = this;
    let at = cursor.at + 1;
    if (cursor.keyword(at) === '(') while (at < cursor.tokens.length && cursor.keyword(at++) !== ')');
    if (cursor.keyword(at) !== 'AS' || cursor.keyword(at + 1) !== '(') return;
    this.level.list = 'WITH';
    this.open({ uses: new Set(), defines: cursor.tokens[cursor.at]?.text });
    cursor.at = at + 2;
  }

  private from(): void {
    this.level.list = 'FROM';
    // A join may stand in parentheses.
    while (this.cursor.take('(')) this.open();
    this.table('read');
  }

  private table(...ways: TableUse['how'][]): void {
    const { cursor, level } = this;
    if (NO_TABLE.test(cursor.keyword())) return;
    const name = cursor.identifier();
    if (ways[0] === 'read' && cursor.keyword() === '(') {
      this.query.calls.push(name);
      return;
    }
    const [own = ''] = name;
    const scope = level.defined.has(own) ? level : this.outer.findLast(({ defined }) => defined.has(own));
    const common = name.length === 1 && ways[0] === 'read' ? scope?.defined.get(own) : undefined;
    const hints = this.hints();
    for (const use of common ?? ways.map((how) => ({ name, how, hints }))) level.uses.add(use);
  }

  private hints(): Option[] | undefined {
    const { cursor } = this;
    const hint = cursor.tokens[cursor.at];
    if (hint?.kind !== 'hint') return undefined;
    cursor.at++;
    const inside = new Cursor(tokenize(hint.text), () => cursor.locate(hint));
    return inside.skipTo('OPTIONS', '(') ? inside.options().options : undefined;
  }
}

/** Reads from the cursor to the end of its statement. */
export function readQuery(cursor: Cursor): Query {
  return new QueryReader(cursor).read();
}
