import { describeLocation, type NotChecked } from '../../files/not-checked.js';
import { HOLE } from '../../reach/constants.js';
import type { Declaration, Option, SqlText } from '../sql/script.js';
import type { Outside, PyCall } from './values.js';
import { spelled } from './values.js';

export interface ScriptTables {
  sql: SqlText[];
  /** Tables made from descriptors. */
  declarations: Declaration[];
  /** Tables that the script names outside SQL, as in `from_path` and `execute_insert`. */
  tableUses: { name: string; how: 'read' | 'written' }[];
  settings: Option[];
  notChecked: NotChecked[];
}

const TAKES_SQL = /^(execute_sql|sql_query|sql_update|add_insert_sql|explain_sql)$/;
const SETS = /^(set|set_string)$/;

function optionsOf(descriptor: Outside): Option[] {
  return descriptor.calls.flatMap(({ method, args: [first, second], location }): Option[] => {
    if (method === 'for_connector') return [{ key: 'connector', value: spelled(first), location }];
    if (method === 'option') return [{ key: spelled(first), value: spelled(second), location }];
    if (method !== 'format') return [];
    const format = second ?? first;
    const named =
      format?.kind === 'outside' ? format.calls.find((call) => call.method === 'for_format')?.args[0] : format;
    return [{ key: 'format', value: spelled(named), location }];
  });
}

/** The SQL, descriptors and settings among a script's calls. */
export function tablesOf(calls: readonly PyCall[]): ScriptTables {
  const found: ScriptTables = { sql: [], declarations: [], tableUses: [], settings: [], notChecked: [] };
  for (const { method, callee, args, named, location, certain } of calls) {
    if (callee && !callee.name.startsWith('pyflink.')) continue;
    const [first, second] = [...args, ...named.values()];
    const descriptor = [first, second].find(
      (value): value is Outside =>
        value?.kind === 'outside' && value.calls.some((call) => call.method === 'for_connector'),
    );
    const how = /^(from_path|from_descriptor|scan)$/.test(method)
      ? 'read'
      : /^(execute_insert|add_insert|insert_into)$/.test(method)
        ? 'written'
        : undefined;
    if (TAKES_SQL.test(method)) {
      if (first?.kind === 'text' && !first.text.trimStart().startsWith(HOLE))
        found.sql.push({
          text: first.text,
          location: first.origin ?? location,
          verbatim: first.origin !== undefined,
          inOrder: certain,
        });
      else
        found.notChecked.push({
          what: `the SQL passed to ${method} at ${describeLocation(location)}`,
          why: 'it is not constant',
        });
    } else if (descriptor && (how || /^create_(temporary_)?table$/.test(method))) {
      const name = first?.kind === 'text' ? (first.text.split('.').at(-1) as string) : 'a descriptor';
      found.declarations.push({
        kind: 'table',
        name,
        options: optionsOf(descriptor),
        location,
        ...(how && { [how]: true }),
      });
    } else if (how) found.tableUses.push({ name: spelled(first), how });
    else if (SETS.test(method) && first?.kind === 'text' && args.length + named.size === 2)
      found.settings.push({ key: first.text, value: spelled(second), location });
  }
  return found;
}
