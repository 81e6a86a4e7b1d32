import { looksLikeClassName } from '../jar/names.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import { type Numbered, Table } from '../jvm/table.js';

/** Where an unknown value came from, which says how a test of it tends to come out. */
const ORIGINS = [
  /** Arithmetic, or a result of the JDK or of Flink. */
  'computed',
  /** An argument from outside, as when Flink calls a function. */
  'given',
  /** Taken in turn from an array or a collection. */
  'element',
  /** Taken from a map by a key that is not known. */
  'entry',
  /** Read by a constant key, as from a configuration. */
  'setting',
  /** One of more values than are kept apart. */
  'many',
  /** Made out of sight, as by a container or by deserialisation. */
  'unseen',
  'match',
  'typeTest',
  'logLevel',
] as const;
export type Origin = (typeof ORIGINS)[number];

export interface Text extends Numbered {
  kind: 'text';
  /** Unknown parts are HOLE. */
  text: string;
  isClassName: boolean;
  /** It is the name of a class that the code has in hand, so it is meant to be found. */
  inHand: boolean;
}

export interface Instance extends Numbered {
  kind: 'object';
  type: LoadedClass;
  constant?: { name: string; ordinal: number };
}

export interface Lambda extends Numbered {
  kind: 'lambda';
  /** The interface, and the name of its one method. */
  type: LoadedClass;
  name: string;
}

/** An object of the framework's that stands for a setting. */
export interface Option extends Numbered {
  kind: 'option';
  key: string;
  /** The type of its value, in the framework's words. */
  holds?: string;
  enumType?: LoadedClass;
  /** Its value when nothing sets it. */
  fallback?: Value;
}

/** The JDK's lists, sets, queues or maps that one instruction makes, with their views and iterators. */
export interface Collection extends Numbered {
  kind: 'collection';
}

/** What the walk knows of a value. There is one object for each, so they compare by identity. */
export type Value = Numbered & Contents;

type Contents =
  | { kind: 'null' }
  /** The null or zero of a field that nothing has written yet. */
  | { kind: 'unset' }
  /** An empty Optional. A full one is the value that it holds. */
  | { kind: 'empty' }
  /** Booleans, characters and boxed numbers too. */
  | { kind: 'number'; number: number }
  | Text
  /** A Class, or one of its constructors. */
  | { kind: 'class'; type: LoadedClass }
  /** A Method or a Field. */
  | { kind: 'member'; member: LoadedMember }
  | Instance
  | Lambda
  /** The array that `main` is given. */
  | { kind: 'words'; words: readonly string[] }
  | Option
  | Collection
  /** Some object of the JDK's or of the framework's. */
  | { kind: 'some' }
  | { kind: 'unknown'; origin: Origin }
  /** Among a method's results: whatever each caller passed at this position. */
  | { kind: 'argument'; index: number; notNull: boolean };

/** All values have all fields, so that V8 sees one shape where it reads them. */
class AnyValue {
  id = 0;
  kind = '';
  type: unknown = undefined;
  constant: unknown = undefined;
  number: unknown = undefined;
  origin: unknown = undefined;
  text: unknown = undefined;
  isClassName: unknown = undefined;
  inHand: unknown = undefined;
  index: unknown = undefined;
  notNull: unknown = undefined;
  name: unknown = undefined;
  member: unknown = undefined;
}

type Fields<T> = T extends unknown ? Omit<T, 'id'> : never;

function addTo<T extends Value>(all: Value[], fields: Fields<T>): T {
  const value = Object.assign(new AnyValue(), fields) as AnyValue;
  value.id = all.length;
  all.push(value as unknown as T);
  return value as unknown as T;
}

/** The values that all walks have, by their numbers. */
const SHARED: Value[] = [];

function newValue(fields: Fields<Value>): Value {
  return addTo<Value>(SHARED, fields);
}

// No cell may have number 0, so no value in use does.
newValue({ kind: 'null' });
export const NULL: Value = newValue({ kind: 'null' });
export const UNSET: Value = newValue({ kind: 'unset' });
export const EMPTY: Value = newValue({ kind: 'empty' });
export const SOME: Value = newValue({ kind: 'some' });
export const ALWAYS_EMPTY: Value = newValue({ kind: 'collection' });
export const FALSE: Value = newValue({ kind: 'number', number: 0 });
export const TRUE: Value = newValue({ kind: 'number', number: 1 });
export const UNKNOWN = Object.fromEntries(
  ORIGINS.map((origin) => [origin, newValue({ kind: 'unknown', origin })]),
) as Record<Origin, Value>;

export function isNull(value: Value): boolean {
  return value === NULL || value === UNSET;
}

export function truth(holds: boolean): Value {
  return holds ? TRUE : FALSE;
}

export function numberIn(value: Value): number | undefined {
  return value.kind === 'number' ? value.number : value.kind === 'unset' ? 0 : undefined;
}

/** The class of an object or a lambda. */
export function typeOfValue(value: Value): LoadedClass | undefined {
  return value.kind === 'object' || value.kind === 'lambda' ? value.type : undefined;
}

/** As `kotlin.Metadata` is. */
const IN_TOP_PACKAGE = /^[a-z][a-z\d]+\.[A-Z][a-z][\w$]*$/;

/** The one object for each value of a walk. */
export class ValueTable {
  /** By number. */
  readonly all = [...SHARED];
  private readonly numbers = new Map<number, Value>([
    [0, FALSE],
    [1, TRUE],
  ]);
  private readonly texts = new Map<string, Text>();
  private readonly classNames = new Map<string, Text>();
  private readonly objects = new Table<LoadedClass, Instance>();
  private readonly classes = new Table<LoadedClass, Value>();
  private readonly members = new Table<LoadedMember, Value>();
  private readonly argumentValues: Value[] = [];

  /** A value that is the same as no other. */
  create<T extends Value>(fields: Fields<T>): T {
    return addTo(this.all, fields);
  }

  private keep<K, V extends Value>(table: { set(key: K, value: V): unknown }, key: K, fields: Fields<V>): V {
    const value = this.create(fields);
    table.set(key, value);
    return value;
  }

  number(number: number): Value {
    return this.numbers.get(number) ?? this.keep(this.numbers, number, { kind: 'number', number });
  }

  text(text: string, inHand = false): Text {
    const texts = inHand ? this.classNames : this.texts;
    return (
      texts.get(text) ??
      this.keep(texts, text, {
        kind: 'text',
        text,
        isClassName: looksLikeClassName(text) || IN_TOP_PACKAGE.test(text),
        inHand,
      })
    );
  }

  object(type: LoadedClass): Instance {
    return this.objects.get(type) ?? this.keep(this.objects, type, { kind: 'object', type });
  }

  class(type: LoadedClass): Value {
    return this.classes.get(type) ?? this.keep(this.classes, type, { kind: 'class', type });
  }

  member(member: LoadedMember): Value {
    return this.members.get(member) ?? this.keep(this.members, member, { kind: 'member', member });
  }

  argument(index: number, notNull: boolean): Value {
    const at = 2 * index + Number(notNull);
    this.argumentValues[at] ??= this.create({ kind: 'argument', index, notNull });
    return this.argumentValues[at];
  }
}
