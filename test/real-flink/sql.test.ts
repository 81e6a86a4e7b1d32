import { expect, it } from 'vitest';
import { SqlReader } from '../../src/job/sql/reader.js';
import { optionOf } from '../../src/job/sql/script.js';
import { askFlink } from './support/judge.js';
import { randomInputs, times } from './support/random.js';

/** Few names, so that they clash, hide each other and come back after a DROP. */
function randomScript(pick) {
  let tags = 0;
  const tag = () => `'tag' = 't${tags++}'`;
  const place = () => pick('', '', '', '', '', 'd.', 'default_database.', 'c.d.');
  const table = () => place() + pick('a', 'a', 'a', 'b', 'b', '`b`', 'v');
  const routine = () => pick('', '', '', 'd.') + pick('f', 'F', 'g');
  const hint = () => pick('', '', '', '', () => ` /*+ OPTIONS(${tag()}) */`);
  const temporary = () => pick('', '', 'TEMPORARY ');
  const unless = () => pick('', 'IF NOT EXISTS ');
  const column = () =>
    pick(
      'a',
      'a',
      'a',
      () => `${routine()}(a)`,
      'CHAR_LENGTH(SUBSTRING(CAST(a AS STRING) FROM a))',
      'IF(1 IS DISTINCT FROM a, 1, 2)',
    );
  const source = (depth) => (depth > 0 && pick(true, false, false) ? `(${query(depth - 1)})` : table() + hint());
  const select = (depth) =>
    pick(
      () => `SELECT ${column()} AS a FROM ${source(depth)}`,
      () => `SELECT ${column()} AS a FROM ${source(depth)}`,
      () => `SELECT x.a FROM ${source(depth)} x ${pick('JOIN', 'LEFT JOIN')} ${source(0)} AS y ON x.a = y.a`,
      () => `SELECT x.a FROM ${source(0)} x, ${source(depth)} b WHERE x.a = b.a`,
      () => `SELECT a FROM ${source(0)} WHERE a IN (SELECT a FROM ${source(0)})`,
      () => `SELECT a FROM ${source(0)} UNION ALL SELECT a FROM ${source(0)}`,
      'SELECT 1 AS a',
    );
  const common = (depth) => `${pick('a', 'b', 'w')}${pick('', ' (a)')} AS (${select(depth)})`;
  const query = (depth) =>
    pick(
      () => select(depth),
      () => select(depth),
      () => `WITH ${times(pick(1, 2), () => common(0)).join(', ')} ${select(depth)}`,
    );
  const create = (name = table()) =>
    `CREATE ${temporary()}TABLE ${unless()}${name} (a INT) WITH ('connector' = 'probe', ${tag()})`;
  const like = () =>
    pick(
      '',
      ' (EXCLUDING OPTIONS)',
      ' (EXCLUDING ALL)',
      ' (EXCLUDING ALL INCLUDING OPTIONS)',
      ' (OVERWRITING OPTIONS)',
    );
  const implementation = () => `AS 'PlannerJudge$F${pick(0, 1, 2, 3, 4, 5)}'`;
  const scope = () => pick('', '', '', 'TEMPORARY ', 'TEMPORARY SYSTEM ');
  const statement = () =>
    pick(
      create,
      create,
      () =>
        `CREATE ${temporary()}TABLE ${table()} ${pick('', "WITH ('connector' = 'probe') ", () => `WITH (${tag()}) `)}LIKE ${table()}${like()}`,
      () => `CREATE ${temporary()}VIEW ${unless()}${table()} AS ${query(1)}`,
      () => `DROP ${temporary()}${pick('TABLE', 'TABLE', 'VIEW')} ${pick('', 'IF EXISTS ')}${table()}`,
      () =>
        `ALTER TABLE ${table()} ${pick(
          () => `SET (${tag()})`,
          "RESET ('tag')",
          () => `RENAME TO ${pick('a', 'b', 'v')}`,
        )}`,
      () => pick('USE d', 'USE default_database', 'USE c.d', 'USE CATALOG c', 'USE CATALOG default_catalog'),
      () => pick('DROP DATABASE d CASCADE', 'CREATE DATABASE d', () => `ALTER VIEW ${table()} AS ${query(0)}`),
      () => `CREATE ${scope()}FUNCTION ${unless()}${routine()} ${implementation()}`,
      () =>
        pick(
          () => `DROP ${scope()}FUNCTION ${routine()}`,
          () => `ALTER FUNCTION ${routine()} ${implementation()}`,
        ),
      () => `INSERT INTO ${table()}${hint()} ${query(1)}`,
      () => query(1),
    );
  return [
    "CREATE CATALOG c WITH ('type' = 'generic_in_memory', 'default-database' = 'd')",
    'CREATE DATABASE d',
    ...['a', 'b', 'v', 'd.a', 'd.b', 'c.d.a', 'c.d.b'].map((name) => create(name)),
    `CREATE FUNCTION f ${implementation()}`,
    ...times(20, statement),
  ];
}

function needsOf(statements: string[]): string[] {
  const text = statements.join(';\n');
  const script = new SqlReader().read({ text, location: { file: 'q.sql' }, verbatim: true, inOrder: true }).finish();
  const tables = script.declarations.flatMap((table) =>
    ['read', 'written'].filter((how) => table[how]).map((how) => `${how} ${optionOf(table, 'tag')?.value ?? null}`),
  );
  const functions = script.functions.filter(({ loaded }) => loaded).map(({ identifier }) => `loaded ${identifier}`);
  return [...new Set([...tables, ...functions])].sort();
}

it("needs the factories and functions that Flink's planner asks for", () => {
  const scripts = randomInputs(25, randomScript);
  const files = { 'META-INF/services/org.apache.flink.table.factories.Factory': 'PlannerJudge$Probe' };
  const answers = askFlink('PlannerJudge', scripts, { files });
  const differences = scripts.flatMap((script, i) => {
    // A statement that Flink refuses has no effect.
    const accepted = script.filter((_, at) => Array.isArray(answers[i][at]));
    const asked = answers[i].filter(Array.isArray);
    const flink = (length) => [...new Set(asked.slice(0, length).flat())].sort();
    const at = accepted.findIndex((_, n) => String(needsOf(accepted.slice(0, n + 1))) !== String(flink(n + 1)));
    const upToThere = accepted.slice(0, at + 1);
    return at < 0
      ? []
      : { script: upToThere.join('; '), flink: String(flink(at + 1)), ours: String(needsOf(upToThere)) };
  });
  const planned = answers.flat().filter((asked) => Array.isArray(asked) && asked.length > 0).length;
  console.log(
    `${scripts.length} scripts, ${planned} statements that need something, ${differences.length} differences`,
  );
  expect(planned).toBeGreaterThan(scripts.length);
  expect(differences.toSorted((a, b) => a.script.length - b.script.length).slice(0, 4)).toEqual([]);
});
