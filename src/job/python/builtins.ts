import { posix } from 'node:path';
import type { FileTree } from '../../files/file-tree.js';
import { isFile, joinPath, readText } from '../../files/file-tree.js';
import { expandPattern } from '../../files/glob.js';
import { HOLE } from '../../reach/constants.js';
import type { Maybe, PyCall, PyValue } from './values.js';
import { pyText, spelled } from './values.js';

/** The parts of Python's own library that people build paths and SQL with. */

export interface Surroundings {
  /** The absolute form of a path on the client. */
  absolute(path: string): string;
  tree: FileTree;
}

type Arguments = Pick<PyCall, 'args' | 'named'>;

const isKnown = (text: string): boolean => !text.includes(HOLE);
const list = (items: Maybe[]): PyValue => ({ kind: 'list', items });

function joined(parts: string[]): string {
  return parts.reduce((path, part) => (part.startsWith('/') ? part : joinPath(path, part)), '');
}

function absolute(path: string, around: Surroundings): string {
  return path.startsWith(HOLE) ? path : around.absolute(path);
}

function parentText(path: string): string {
  return path.endsWith(HOLE) ? HOLE : path.includes('/') ? posix.dirname(path) : '';
}

function exists(path: string, { tree }: Surroundings): Maybe {
  return isKnown(path) ? { kind: 'constant', value: tree.stat(path) !== undefined } : undefined;
}

function matching(pattern: string, { tree }: Surroundings, isPath: boolean): Maybe {
  const paths = isKnown(pattern) && !pattern.includes('**') ? expandPattern(tree, pattern) : [];
  // A folder that is empty or absent here may well be filled where the script runs.
  return paths.length > 0 ? list(paths.map((path) => pyText(path, isPath))) : undefined;
}

export function joinPaths(parts: Maybe[]): PyValue {
  return pyText(joined(parts.map(spelled)), true);
}

export function percentFormat(template: string, values: Maybe): PyValue {
  const items = values?.kind === 'list' ? [...values.items] : [values];
  const fill = (whole: string, key: string | undefined): string =>
    whole === '%%' ? '%' : spelled(key && values?.kind === 'dict' ? values.entries.get(key) : items.shift());
  return pyText(template.replace(/%(?:\((\w{1,80})\))?[-#0 +\d.]{0,9}[a-z%]/g, fill));
}

function format(template: string, { args, named }: Arguments): PyValue {
  let next = 0;
  const fill = (whole: string, key: string | undefined): string =>
    key === undefined
      ? (whole[0] as string)
      : spelled(/^\d*$/.test(key) ? args[key === '' ? next++ : Number(key)] : named.get(key));
  return pyText(template.replace(/\{\{|\}\}|\{([^{}!:]*)[^{}]{0,40}\}/g, fill));
}

/** False when the name is not one that is modelled. */
export function callLibrary(name: string, { args }: Arguments, around: Surroundings): Maybe | false {
  const [first] = args;
  const text = spelled(first);
  const short = name.replace(/^(builtins|os\.path|os|pathlib|glob|textwrap|urllib\.request)\./, '');
  if (short === name) return false;
  if (/^(str|fspath|dedent|pathname2url)$/.test(short))
    return first?.kind === 'text' ? { ...first, isPath: false } : pyText(text);
  if (/^(list|tuple|sorted|set)$/.test(short)) return first?.kind === 'list' ? list([...first.items]) : undefined;
  if (/^(Pure)?(Posix)?Path$/.test(short)) return joinPaths(args.length > 0 ? args : [pyText('.')]);
  if (/^(abspath|realpath)$/.test(short)) return pyText(absolute(text, around));
  if (/^(getcwd|Path\.cwd)$/.test(short)) return pyText(around.absolute('.'), short !== 'getcwd');
  if (/^(exists|isfile|isdir)$/.test(short)) return exists(text, around);
  if (short === 'join') return pyText(joined(args.map(spelled)));
  if (short === 'dirname') return pyText(parentText(text));
  if (short === 'basename') return pyText(posix.basename(text));
  if (short === 'normpath') return pyText(posix.normalize(text));
  if (short === 'glob') return matching(text, around, false);
  if (short === 'open') return first?.kind === 'text' ? { ...first, isPath: true } : undefined;
  if (short !== 'listdir') return false;
  const paths = matching(joinPath(text, '*'), around, false);
  return paths?.kind === 'list' ? list(paths.items.map((path) => pyText(posix.basename(spelled(path))))) : undefined;
}

export function pathAttribute(path: string, name: string): Maybe {
  if (name === 'parent') return pyText(parentText(path) || '.', true);
  if (name === 'name') return pyText(posix.basename(path));
  if (name === 'suffix') return pyText(isKnown(path) ? posix.extname(path) : HOLE);
  if (name !== 'parents' || !isKnown(path)) return undefined;
  const parts = path.split('/');
  return list(parts.slice(1).map((_, up) => pyText(parts.slice(0, -1 - up).join('/') || '/', true)));
}

function callOnPath(path: string, method: string, { args }: Arguments, around: Surroundings): Maybe {
  if (/^(resolve|absolute)$/.test(method)) return pyText(absolute(path, around), true);
  if (/^(exists|is_file|is_dir)$/.test(method)) return exists(path, around);
  if (method === 'as_uri') return pyText(`file://${path.replaceAll('%', '%25').replaceAll(' ', '%20')}`);
  if (method === 'as_posix') return pyText(path);
  if (method === 'joinpath') return joinPaths([pyText(path), ...args]);
  if (method === 'with_name') return joinPaths([pyText(parentText(path)), args[0]]);
  if (method === 'glob' || method === 'iterdir')
    return matching(joinPath(path, args[0] ? spelled(args[0]) : '*'), around, true);
  if (!/^read(_text)?$/.test(method) || !/\.(sql|ddl)$/i.test(path) || !isFile(around.tree, path)) return undefined;
  return { kind: 'text', text: readText(around.tree, path), origin: { file: path, line: 1 } };
}

function callOnText(value: PyValue & { kind: 'text' }, method: string, given: Arguments): Maybe {
  const { text, origin } = value;
  const [first, second] = given.args;
  const sameLines = (result: PyValue): PyValue => (result.kind === 'text' ? { ...result, origin } : result);
  if (method === 'format') return sameLines(format(text, given));
  if (method === 'join') return pyText(first?.kind === 'list' ? first.items.map(spelled).join(text) : HOLE);
  if (method === 'strip' && !first) return pyText(text.trim());
  if (first?.kind !== 'text' || !isKnown(first.text) || first.text === '') return undefined;
  if (method === 'replace' && text.length * spelled(second).length < 1 << 26)
    return sameLines(pyText(text.split(first.text).join(spelled(second))));
  if (method === 'split' && !second) return list(text.split(first.text).map((part) => pyText(part)));
  if (method === 'endswith' && isKnown(text)) return { kind: 'constant', value: text.endsWith(first.text) };
  return method === 'startswith' && isKnown(text)
    ? { kind: 'constant', value: text.startsWith(first.text) }
    : undefined;
}

/** A method of a string, a path, a list or a dictionary. */
export function callMethod(value: PyValue, method: string, given: Arguments, around: Surroundings): Maybe {
  const [first, second] = given.args;
  if (value.kind === 'text')
    return value.isPath ? callOnPath(value.text, method, given, around) : callOnText(value, method, given);
  if (value.kind === 'list' && method === 'append') value.items.push(first);
  if (value.kind === 'list' && method === 'extend')
    value.items = [...value.items, ...(first?.kind === 'list' ? first.items : [undefined])].slice(0, MOST_ITEMS);
  if (value.kind !== 'dict') return undefined;
  if (method === 'items') return list([...value.entries].map(([key, item]) => list([pyText(key), item])));
  if (method === 'values') return list([...value.entries.values()]);
  return method === 'get' && first?.kind === 'text' && !second ? value.entries.get(first.text) : undefined;
}

export const MOST_ITEMS = 1000;
