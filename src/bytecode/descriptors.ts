import { appended, NONE } from '../files/collections.js';
import { dotted, simpleName } from '../jar/names.js';
import type { Member } from './class-shape.js';

const PRIMITIVES: Record<string, string> = {
  B: 'byte',
  C: 'char',
  D: 'double',
  F: 'float',
  I: 'int',
  J: 'long',
  S: 'short',
  Z: 'boolean',
  V: 'void',
};

export interface MethodType {
  parameters: string[];
  returns: string;
}

const methodTypes = new Map<string, MethodType>();
const MOST_CACHED_TYPES = 100_000;

/** Splits `(ILa/B;)V` into field descriptors (JVMS 4.3.3). A field is like a method with no parameters. */
export function methodType(descriptor: string): MethodType {
  let type = methodTypes.get(descriptor);
  if (!type) {
    const close = descriptor[0] === '(' ? descriptor.indexOf(')') : -1;
    let parameters: string[] = NONE;
    for (let start = 1, end = 1; start < close; start = end) {
      while (descriptor[end] === '[') end++;
      end = (descriptor[end] === 'L' ? Math.max(end, descriptor.indexOf(';', end)) : end) + 1;
      parameters = appended(parameters, descriptor.slice(start, end));
    }
    type = { parameters, returns: descriptor.slice(close + 1) };
    if (methodTypes.size >= MOST_CACHED_TYPES) methodTypes.clear();
    methodTypes.set(descriptor, type);
  }
  return type;
}

/** The classes that a field or method descriptor names, array elements included. */
export function classesInDescriptor(descriptor: string): string[] {
  const names: string[] = [];
  for (let at = descriptor.indexOf('L'); at !== -1; at = descriptor.indexOf('L', at)) {
    const end = descriptor.indexOf(';', at);
    if (end === -1) break;
    names.push(descriptor.slice(at + 1, end));
    at = end;
  }
  return names;
}

/** The class that must be loaded for a class constant, which may name an array; undefined for primitive arrays. */
export function elementClass(name: string): string | undefined {
  return name[0] === '[' ? classesInDescriptor(name)[0] : name;
}

export function javaType(descriptor: string, qualified: boolean): string {
  const element = descriptor.replace(/^\[+/, '');
  const name = element[0] === 'L' ? element.slice(1, -1) : (element.length === 1 && PRIMITIVES[element]) || element;
  return (qualified ? dotted(name) : simpleName(name)) + '[]'.repeat(descriptor.length - element.length);
}

/** `Codec.open(Path)` or `Codec.size`. */
export function shortMember(owner: string, { name, descriptor }: Pick<Member, 'name' | 'descriptor'>): string {
  if (descriptor[0] !== '(') return `${simpleName(owner)}.${name}`;
  const parameters = methodType(descriptor).parameters.map((type) => javaType(type, false));
  return `${simpleName(owner)}.${name}(${parameters.join(', ')})`;
}
