import { type ClassFile, FileMember } from '../bytecode/class-file.js';
import { unlessDamaged } from '../bytecode/class-files.js';
import type { SourceLocation } from '../files/not-checked.js';
import { packageOf, simpleName } from '../jar/names.js';
import type { LoadedMember } from '../jvm/loaded-class.js';
import type { Cell } from '../reach/cells.js';
import { type Call, factsOf, HOLE, textsOf } from '../reach/constants.js';
import type { Walk } from '../reach/walk.js';
import type { SqlReader } from './sql/reader.js';
import type { Declaration, Option } from './sql/script.js';
import { looksLikeSql } from './sql/statement-start.js';

/** A string in the job's own reached code. */
export interface JobString {
  /** Unknown parts are HOLE. */
  text: string;
  location: SourceLocation;
  method: LoadedMember;
  /** The call that it is an argument of. */
  call?: Call;
}

export function sourceLocation(method: LoadedMember, pc: number): SourceLocation {
  const { owner, info } = method;
  const name = unlessDamaged(() => owner.file?.sourceFile) ?? `${simpleName(owner.name)}.class`;
  const file = `${packageOf(owner.name)}/${name}`.replace(/^\//, '');
  const line = info instanceof FileMember ? unlessDamaged(() => info.lineAt(pc)) : undefined;
  return line === undefined ? { file } : { file, line };
}

/** What the walk carried to an argument through parameters, results and fields, where that says more. */
function carriedTexts({ flow }: Walk, local: string[], cell: Cell | undefined): string[] {
  if (local.length > 0 && !local.some((text) => text.includes(HOLE))) return local;
  const known = (text: string): number => text.replaceAll(HOLE, '').length;
  const least = Math.max(0, ...local.map(known));
  const carried = (cell ? flow.valuesOf(cell) : []).flatMap((value) => (value.kind === 'text' ? value.text : []));
  // The parts of one statement may have come from different calls.
  const isMixed = carried.length > 1 && carried.some(looksLikeSql);
  const better = isMixed ? [] : carried.filter((text) => known(text) > least);
  return better.length > 0 ? better : local;
}

function stringsOf(walk: Walk, method: LoadedMember, info: FileMember): JobString[] {
  const { calls, stores, returns } = factsOf(info);
  const reached = new Map(walk.callsIn(method).map(({ pc, args }) => [pc, args]));
  const passed = calls.flatMap((call) =>
    call.args
      .flatMap((arg, index) =>
        arg?.kind === 'array'
          ? arg.items.flatMap((item) => textsOf(info.file, item))
          : carriedTexts(walk, textsOf(info.file, arg), reached.get(call.pc)?.[index]),
      )
      .map((text) => ({ text, call, pc: call.pc })),
  );
  const kept = [...returns, ...stores.map(({ value }) => value)].flatMap((value) =>
    textsOf(info.file, value).map((text) => ({ text, pc: 0 })),
  );
  return [...passed, ...kept].map(({ pc, ...found }) => ({ ...found, method, location: sourceLocation(method, pc) }));
}

/** Calls and strings of the job's own reached methods. */
export function readJobCode(walk: Walk): {
  strings: JobString[];
  calls: { method: LoadedMember; file: ClassFile; call: Call }[];
} {
  const read = [...walk.methods.keys()].flatMap((method) => {
    const { info } = method;
    if (!(info instanceof FileMember) || !walk.isOwnCode(method.owner)) return [];
    const { file } = info;
    return (
      walk.linker.space.guarding(file, () => ({
        strings: stringsOf(walk, method, info),
        calls: factsOf(info).calls.map((call) => ({ method, file, call })),
      })) ?? []
    );
  });
  return { strings: read.flatMap(({ strings }) => strings), calls: read.flatMap(({ calls }) => calls) };
}

type JobCode = ReturnType<typeof readJobCode>;

const TABLE_API = /^org\/apache\/flink\/table\/api\//;
const TAKES_SQL = /^(executeSql|sqlQuery|sqlUpdate|addInsertSql|explainSql|compilePlanSql)$/;

function readSqlStrings({ strings }: JobCode, reader: SqlReader): void {
  const seen = new Set<string>();
  for (const { text, location, method, call } of strings) {
    const resource = /\.sql$/i.test(text) ? text.replace(/^\//, '') : undefined;
    const script = resource && method.owner.jar?.text(resource);
    if (seen.has(text)) continue;
    if (script)
      reader.read({
        text: script,
        location: { file: `${method.owner.jar?.path}!/${resource}`, line: 1 },
        verbatim: true,
      });
    // Strings for other databases, and for the log, are not Flink SQL.
    else if (looksLikeSql(text) && (!call || !/^(java\/(sql|io)|org\/slf4j)\//.test(call.ref.owner)))
      reader.read({ text, location, verbatim: false });
    else continue;
    seen.add(text);
  }
}

/** `TableDescriptor.forConnector("x").format("y").option("k", "v")`, and maps that are filled with the same keys. */
function readDescriptors({ calls }: JobCode, reader: SqlReader): void {
  const open = new Map<LoadedMember, Declaration>();
  for (const { method, file, call } of calls) {
    const { owner, name } = call.ref;
    const texts = call.args.map((arg) => textsOf(file, arg)[0] ?? HOLE);
    const option = (key: string, value = HOLE): Option => ({ key, value, location: sourceLocation(method, call.pc) });
    const start = (kind: Declaration['kind'], first: Option, used: boolean): void => {
      const declaration: Declaration = {
        kind,
        name: first.value,
        options: [first],
        location: first.location,
        read: used,
        written: used,
      };
      reader.script.declarations.push(declaration);
      open.set(method, declaration);
    };
    const isPut = /^(put|setString|setProperty)$/.test(name) && texts.length === 3;
    if (TABLE_API.test(owner) && name === 'forConnector') start('table', option('connector', texts[0]), true);
    else if (isPut && texts[1] === 'connector') start('table', option('connector', texts[2]), false);
    else if (TABLE_API.test(owner) && (name === 'forFormat' || (name === 'format' && texts[1] !== HOLE))) {
      open.get(method)?.options.push(option('format', texts.at(-1)));
    } else if (isPut || (owner.endsWith('/TableDescriptor$Builder') && name === 'option'))
      open.get(method)?.options.push(option(texts[1] as string, texts[2]));
    else if (
      TABLE_API.test(owner) &&
      /^(from|scan)$/.test(name) &&
      call.ref.descriptor.startsWith('(Ljava/lang/String;')
    )
      reader.use(texts[1] as string, 'read');
    else if (
      TABLE_API.test(owner) &&
      /^(executeInsert|insertInto|addInsert)$/.test(name) &&
      call.ref.descriptor.startsWith('(Ljava/lang/String;')
    )
      reader.use(texts[1] as string, 'written');
  }
}

/** Gives the reader the SQL and the descriptors in a job's code. */
export function readJobTables(code: JobCode, reader: SqlReader): void {
  readSqlStrings(code, reader);
  readDescriptors(code, reader);
  const hasScriptResource = code.strings.some(
    ({ text, method }) => /\.sql$/i.test(text) && method.owner.jar?.archive.has(text.replace(/^\//, '')),
  );
  for (const { method, file, call } of hasScriptResource ? [] : code.calls) {
    const [, statement] = call.args;
    if (
      !TABLE_API.test(call.ref.owner) ||
      !TAKES_SQL.test(call.ref.name) ||
      textsOf(file, statement).some((text) => !text.startsWith(HOLE))
    )
      continue;
    const { file: source, line } = sourceLocation(method, call.pc);
    reader.script.notChecked.push({
      what: `the SQL passed to ${call.ref.name} at ${source}${line ? `:${line}` : ''}`,
      why: 'it is not a constant at that call',
    });
  }
}

/** Settings that the job makes in code, by a key that is a string. */
export function settingsInCode({ calls }: JobCode): Option[] {
  return calls.flatMap(({ method, file, call }) => {
    const [, key, value] = call.args.map((arg) => textsOf(file, arg)[0]);
    const sets =
      /^org\/apache\/flink\/(configuration\/Configuration|table\/api\/TableConfig)$/.test(call.ref.owner) &&
      /^set(String)?$/.test(call.ref.name);
    return sets && key !== undefined && value !== undefined
      ? [{ key, value, location: sourceLocation(method, call.pc) }]
      : [];
  });
}
