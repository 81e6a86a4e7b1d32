import type { SourceLocation } from '../../files/not-checked.js';
import { describeLocation } from '../../files/not-checked.js';
import { type Declaration, emptyScript, isPlaceholder, type Option, type Script, type SqlText } from './script.js';
import { splitStatements, type Token, tokenize } from './tokens.js';

const QUERIES =
  /^(SELECT|INSERT|WITH|VALUES|EXECUTE|EXPLAIN|COMPILE|UPDATE|DELETE|TRUNCATE|CALL|ANALYZE|TABLE|BEGIN|\()$/;
const HARMLESS = /^(DROP|SHOW|DESC|DESCRIBE|RESET|END|UNLOAD|REMOVE|HELP|QUIT|EXIT|CLEAR|STOP|ALTER|USE)$/;
const STARTS_LIKE_SQL =
  /^(\s|--.*\n|\/\*[^*]*\*\/)*(CREATE\s+((OR\s+REPLACE|TEMPORARY|SYSTEM)\s+)*(TABLE|CATALOG|FUNCTION|VIEW)\s|INSERT\s+(INTO|OVERWRITE)\s|SELECT\s|WITH\s+\S+\s+AS\s|ADD\s+JAR\s|LOAD\s+MODULE\s|USE\s+CATALOG\s|SET\s+'|EXECUTE\s+(STATEMENT|INSERT)\s)/i;

export function looksLikeSql(text: string): boolean {
  return STARTS_LIKE_SQL.test(text.slice(0, 2000));
}

/** One statement's tokens, read from left to right. */
class Cursor {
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

  /** `'key' = 'value', ...)`. Undefined when the list holds anything else. */
  options(): Option[] | undefined {
    const options: Option[] = [];
    while (!this.take(')')) {
      const location = this.locate(this.tokens[this.at]);
      const key = this.string();
      const value = this.take('=') ? this.string() : undefined;
      if (key === undefined || value === undefined) return undefined;
      options.push({ key, value, location });
      this.take(',');
    }
    return options;
  }
}

/** Reads the statements that bear on the class path, in the order that they run. */
export class SqlReader {
  readonly script: Script = emptyScript();
  private readonly tables = new Map<string, Declaration>();
  private readonly views = new Map<string, Cursor>();
  private readonly queries: Cursor[] = [];
  private readonly customCatalogs = new Set<string>();
  private currentCatalog = '';

  read({ text, location, verbatim }: SqlText): this {
    const locate = (token: Token | undefined): SourceLocation =>
      verbatim ? { file: location.file, line: (location.line ?? 1) + (token?.line ?? 0) } : location;
    for (const tokens of splitStatements(tokenize(text))) {
      const cursor = new Cursor(tokens, locate);
      const why = tokens.some(({ kind }) => kind === 'broken')
        ? 'a quote or comment is not closed'
        : this.statement(cursor);
      if (why)
        this.script.notChecked.push({ what: `the SQL statement at ${describeLocation(locate(tokens[0]))}`, why });
    }
    return this;
  }

  /** A table that the job declares or uses through the Table API, outside any SQL. */
  declare(declaration: Declaration): void {
    this.script.declarations.push(declaration);
    if (declaration.kind === 'table') this.tables.set(declaration.name, declaration);
  }

  use(tableName: string, how: 'read' | 'written'): void {
    const name = tableName.replaceAll('`', '').split('.').at(-1) as string;
    const view = this.views.get(name);
    if (view) this.queries.push(view);
    this.views.delete(name);
    // A name that is computed may be any table's.
    for (const table of isPlaceholder(name) ? this.tables.values() : [this.tables.get(name)])
      if (table) table[how] = true;
  }

  /** Call once, after all of the text: a job's strings are not met in the order that they run. */
  finish(): Script {
    for (const query of this.queries) this.followQuery(query);
    return this.script;
  }

  /** Gives the reason when the statement cannot be read. */
  private statement(cursor: Cursor): string | undefined {
    const location = cursor.locate(cursor.tokens[0]);
    if (cursor.take('CREATE') || cursor.take('REPLACE')) return this.create(cursor, location);
    if (cursor.take('ADD', 'JAR')) return this.jar(cursor, location);
    if (cursor.take('LOAD', 'MODULE')) return this.named('module', cursor, location);
    if (cursor.take('SET')) this.set(cursor, location);
    else if (cursor.take('USE', 'CATALOG')) this.currentCatalog = cursor.identifier().join('.');
    else if (cursor.take('ALTER', 'TABLE')) this.alter(cursor);
    else if (QUERIES.test(cursor.keyword())) this.queries.push(cursor);
    else if (!HARMLESS.test(cursor.keyword())) return 'it is not a statement that Flink SQL has';
    return undefined;
  }

  private create(cursor: Cursor, location: SourceLocation): string | undefined {
    if (!cursor.take('OR', 'REPLACE')) cursor.take('OR', 'ALTER');
    const temporary = cursor.take('TEMPORARY');
    if (!cursor.take('SYSTEM')) cursor.take('MATERIALIZED');
    const kind = cursor.keyword(cursor.at++);
    cursor.take('IF', 'NOT', 'EXISTS');
    if (kind === 'TABLE') return this.table(cursor, location, temporary);
    if (kind === 'CATALOG') return this.named('catalog', cursor, location);
    if (kind === 'FUNCTION') return this.function(cursor, location, temporary);
    if (kind === 'VIEW') this.views.set(cursor.identifier().at(-1) as string, cursor);
    return kind === 'VIEW' || kind === 'DATABASE' ? undefined : `\`CREATE ${kind}\` is not modelled`;
  }

  private withClause(cursor: Cursor): Option[] | undefined {
    return cursor.skipTo('WITH', '(') ? cursor.options() : [];
  }

  private table(cursor: Cursor, location: SourceLocation, temporary: boolean): string | undefined {
    const parts = cursor.identifier();
    const name = parts.at(-1) as string;
    const own = this.withClause(cursor);
    if (!own) return 'its options are not all constant';
    const afterOptions = cursor.at;
    const base = cursor.skipTo('LIKE') ? this.tables.get(cursor.identifier().at(-1) as string) : undefined;
    const inherits = !cursor.tokens.some(
      (_, i) => cursor.keyword(i) === 'EXCLUDING' && /^(ALL|OPTIONS)$/.test(cursor.keyword(i + 1)),
    );
    cursor.at = afterOptions;
    const fromQuery = cursor.skipTo('AS');
    if (fromQuery) this.queries.push(cursor);
    const inCustomCatalog =
      !temporary && this.customCatalogs.has(parts.length === 3 ? (parts[0] as string) : this.currentCatalog);
    const options = [...(inherits ? (base?.options ?? []) : []), ...own];
    this.declare({ kind: 'table', name, options, location, inCustomCatalog, written: fromQuery });
    return undefined;
  }

  private named(kind: 'catalog' | 'module', cursor: Cursor, location: SourceLocation): string | undefined {
    const name = cursor.identifier().join('.');
    const options = this.withClause(cursor);
    if (!options) return 'its options are not all constant';
    if (kind === 'catalog' && !options.some(({ key, value }) => key === 'type' && value === 'generic_in_memory'))
      this.customCatalogs.add(name);
    this.declare({ kind, name, options, location });
    return undefined;
  }

  private function(cursor: Cursor, location: SourceLocation, temporary: boolean): string | undefined {
    const name = cursor.identifier().at(-1) as string;
    const identifier = cursor.take('AS') ? cursor.string() : undefined;
    if (identifier === undefined || isPlaceholder(identifier)) return 'its class name is not constant';
    const named = cursor.take('LANGUAGE') ? cursor.keyword(cursor.at++) : '';
    const language = named === 'PYTHON' ? 'python' : named === 'SCALA' ? 'scala' : 'java';
    this.script.functions.push({ name, identifier, language, loaded: temporary, location });
    for (let more = cursor.take('USING'); more && cursor.take('JAR'); more = cursor.take(',')) {
      const why = this.jar(cursor, location);
      if (why) return why;
    }
    return undefined;
  }

  private jar(cursor: Cursor, location: SourceLocation): string | undefined {
    const uri = cursor.string();
    if (uri === undefined || isPlaceholder(uri)) {
      this.script.hasUnknownJars = true;
      return 'the path of its jar is not constant';
    }
    this.script.jars.push({ uri, location });
    return undefined;
  }

  /** Older scripts leave out the quotes. */
  private set(cursor: Cursor, location: SourceLocation): void {
    const texts = cursor.tokens.slice(cursor.at).map((token) => token.text);
    const equals = texts.indexOf('=');
    if (equals > 0)
      this.script.settings.push({
        key: texts.slice(0, equals).join(''),
        value: texts.slice(equals + 1).join(''),
        location,
      });
  }

  private alter(cursor: Cursor): void {
    cursor.take('IF', 'EXISTS');
    const table = this.tables.get(cursor.identifier().at(-1) as string);
    if (table && cursor.take('SET', '(')) table.options.push(...(cursor.options() ?? []));
    else if (table && cursor.take('RENAME', 'TO')) this.tables.set(cursor.identifier().at(-1) as string, table);
  }

  private followQuery(cursor: Cursor): void {
    /** For each open parenthesis: whether a comma there continues a list of tables. */
    const inFrom = [false];
    while (cursor.at < cursor.tokens.length) {
      const token = cursor.tokens[cursor.at] as Token;
      const word = cursor.keyword(cursor.at++);
      const called = cursor.keyword() === '(' && token.text.toLowerCase();
      for (const declared of this.script.functions) if (declared.name.toLowerCase() === called) declared.loaded = true;
      if (word === 'SYSTEM_TIME') this.script.hasLookupJoin = true;
      if (word === '(') inFrom.push(false);
      else if (word === ')' && inFrom.length > 1) inFrom.pop();
      else if (/^(FROM|SELECT|WHERE|GROUP|ORDER|HAVING|WINDOW)$/.test(word))
        inFrom[inFrom.length - 1] = word === 'FROM';
      const writes = /^(INTO|OVERWRITE|UPDATE)$/.test(word);
      const reads = /^(FROM|JOIN|TABLE)$/.test(word) || (word === ',' && inFrom.at(-1));
      if (writes) cursor.take('TABLE');
      if ((writes || reads) && !/^(\(|TABLE|LATERAL)$/.test(cursor.keyword()))
        this.tableReference(cursor, writes ? 'written' : 'read');
    }
  }

  private tableReference(cursor: Cursor, how: 'read' | 'written'): void {
    const name = cursor.identifier().at(-1) as string;
    this.use(name, how);
    const hint = cursor.tokens[cursor.at];
    if (hint?.kind !== 'hint') return;
    const inside = new Cursor(tokenize(hint.text), () => cursor.locate(hint));
    const options = inside.skipTo('OPTIONS', '(') ? inside.options() : undefined;
    const table = this.tables.get(name);
    // A hint holds for one query only, so the table is declared again with it.
    if (table && options)
      this.script.declarations.push({
        ...table,
        options: [...table.options, ...options],
        read: false,
        written: false,
        [how]: true,
      });
  }
}
