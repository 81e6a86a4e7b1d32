import type { FileRef } from '../../cluster/workspace.js';
import type { SourceLocation } from '../../files/not-checked.js';
import { HOLE } from '../../reach/constants.js';
import type { PyNode } from './syntax.js';

/** What can be known of a Python value without running the script. Undefined stands for anything. */
export type PyValue =
  /** Unknown parts are HOLE. `origin` is where a literal starts, for counting the lines of SQL. */
  | { kind: 'text'; text: string; isPath?: boolean; origin?: SourceLocation }
  | { kind: 'constant'; value: number | boolean | null }
  | { kind: 'list'; items: Maybe[] }
  | { kind: 'dict'; entries: Map<string, Maybe> }
  | Outside
  | PyModule
  | PyDefinition
  | { kind: 'instance'; of: PyDefinition; fields: Map<string, Maybe> };

export type Maybe = PyValue | undefined;

/** Something of a library, by the way that leads to it, such as `pyflink.table.TableEnvironment.create()`. */
export interface Outside {
  kind: 'outside';
  name: string;
  /** The calls on that way. */
  calls: PyCall[];
}

/** A function, lambda or class of the job's own code. */
export interface PyDefinition {
  kind: 'function' | 'class';
  node: PyNode;
  scope: Scope;
  name?: string;
  /** For a class. */
  members?: Map<string, Maybe>;
  bases?: Maybe[];
  /** For a method that was taken from an object. */
  self?: PyValue;
  /** A decorator has put something else under its name, so pickle cannot refer to it by that name. */
  isWrapped?: boolean;
}

export interface PyModule {
  kind: 'module';
  /** `__main__` for the script. */
  name: string;
  /** The package that relative imports start from, where the name does not tell. */
  package?: string;
  /** The folder or archive on the path that it was found under. */
  root: FileRef;
  file: string;
  node: PyNode | undefined;
  names: Map<string, Maybe>;
}

export class Scope {
  constructor(
    readonly module: PyModule,
    readonly names: Map<string, Maybe> = module.names,
    readonly parent?: Scope,
  ) {}

  holderOf(name: string): Scope | undefined {
    return this.names.has(name) ? this : this.parent?.holderOf(name);
  }

  inner(): Scope {
    return new Scope(this.module, new Map(), this);
  }
}

/** A call of something that is not the job's own. */
export interface PyCall {
  /** The last name of the callee. */
  method: string;
  callee: Outside | undefined;
  args: Maybe[];
  named: Map<string, Maybe>;
  location: SourceLocation;
  /** No unknown condition and no handler stands around it. */
  certain: boolean;
}

const LONGEST_TEXT = 1 << 20;

export function pyText(text: string, isPath = false): PyValue {
  return { kind: 'text', text: text.length > LONGEST_TEXT ? HOLE : text, isPath };
}

/** As `str` would give it. */
export function spelled(value: Maybe): string {
  if (value?.kind === 'text') return value.text;
  return value?.kind === 'constant' && typeof value.value === 'number' ? String(value.value) : HOLE;
}

export function truthOf(value: Maybe): boolean | undefined {
  if (value?.kind === 'constant') return Boolean(value.value);
  if (value?.kind === 'text') return value.text.replaceAll(HOLE, '') !== '' || (value.text === '' ? false : undefined);
  return value?.kind === 'list' && value.items.length > 0 ? true : undefined;
}

export function argumentOf({ args, named }: Pick<PyCall, 'args' | 'named'>, position: number, name: string): Maybe {
  return named.get(name) ?? args[position];
}
