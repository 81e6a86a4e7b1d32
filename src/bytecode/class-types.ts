import { type ClassFile, TAG } from './class-file.js';
import { CHAR, Signature } from './signature.js';
import { symbolAt } from './symbols.js';

/**
 * A reference type: the number of a class's name, times DIMENSIONS, plus its dimensions. No name has number 0, which
 * stands for a primitive or an unknown type.
 */
export type Type = number;

const DIMENSIONS = 256;
const HASHES = 64;
const KNOWN = ['java/lang/Object', 'java/lang/Throwable', 'java/lang/String'].map((name) => Buffer.from(name));
const JAVA = Buffer.from('java/');
export const [OBJECT, THROWABLE, STRING] = KNOWN.map((_, i) => (i + 1) * DIMENSIONS) as [Type, Type, Type];

const signature = new Signature();

export function isArray(type: Type): boolean {
  return type % DIMENSIONS > 0;
}

export function arrayOf(type: Type): Type {
  return type % DIMENSIONS < DIMENSIONS - 1 ? type + 1 : type;
}

/** 0 for an array of primitives, and for what is no array. */
export function elementOf(type: Type): Type {
  return isArray(type) && type > 1 ? type - 1 : 0;
}

function startsWith(bytes: Buffer, at: number, other: Buffer, start: number, length: number): boolean {
  // Names differ at their ends.
  for (let i = length - 1; i >= 0; i--) if (bytes[at + i] !== other[start + i]) return false;
  return true;
}

/** Numbers the types that one class file names, so that the verifier compares them with no string made. */
export class ClassTypes {
  /** By the number of a name: where it starts in the class file, and its length. */
  private readonly starts = [0, 0, 0, 0];
  private readonly lengths = [0, 0, 0, 0];
  /** By hash, the last name of it; and by name, the one before it. */
  private readonly lastOfHash = new Array<number>(HASHES).fill(0);
  private readonly previous = [0, 0, 0, 0];
  private readonly constants: (Type | Type[] | undefined)[];

  constructor(private readonly file: ClassFile) {
    this.constants = new Array(file.constantCount);
  }

  /** What a Class constant names. */
  ofClass(index: number): Type {
    const { file, constants } = this;
    const known = constants[index];
    if (typeof known === 'number') return known;
    const start = file.constantAt(file.u2(file.constantAt(index, TAG.class)), TAG.utf8) + 2;
    const end = start + file.u2(start - 2);
    const type = (file.bytes[start] === CHAR.array ? this.described(start, end) : 0) || this.named(start, end);
    constants[index] = type;
    return type;
  }

  /** The parameters, then the result. */
  ofDescriptor(index: number): Type[] {
    const known = this.constants[index];
    if (typeof known === 'object') return known;
    const { count, starts } = signature.read(this.file, index);
    const types = new Array<Type>(count + 1);
    for (let i = 0; i <= count; i++)
      types[i] = this.described(starts[i] as number, (starts[i + 1] as number) - Number(i === count - 1));
    this.constants[index] = types;
    return types;
  }

  /** Of a type that is no array. */
  nameOf(type: Type): string {
    const name = type / DIMENSIONS;
    const start = this.starts[name] as number;
    return start ? symbolAt(this.file.bytes, start, start + (this.lengths[name] as number)) : String(KNOWN[name - 1]);
  }

  isInJavaPackages(type: Type): boolean {
    const start = this.starts[type / DIMENSIONS] as number;
    return start === 0 || startsWith(this.file.bytes, start, JAVA, 0, JAVA.length);
  }

  private described(start: number, end: number): Type {
    const { bytes } = this.file;
    let at = start;
    while (at < end && bytes[at] === CHAR.array) at++;
    const dimensions = Math.min(at - start, DIMENSIONS - 1);
    return bytes[at] === CHAR.class && at < end - 1 ? this.named(at + 1, end - 1) + dimensions : dimensions;
  }

  private named(start: number, end: number): Type {
    const { bytes } = this.file;
    const { starts, lengths, previous, lastOfHash } = this;
    const length = end - start;
    for (let i = 0; i < KNOWN.length && bytes[start] === JAVA[0]; i++) {
      const known = KNOWN[i] as Buffer;
      if (known.length === length && startsWith(bytes, start, known, 0, length)) return (i + 1) * DIMENSIONS;
    }
    let hash = length;
    for (let at = Math.max(start, end - 8); at < end; at++) hash = (hash * 31 + (bytes[at] as number)) % HASHES;
    for (let name = lastOfHash[hash] as number; name > 0; name = previous[name] as number)
      if (lengths[name] === length && startsWith(bytes, start, bytes, starts[name] as number, length))
        return name * DIMENSIONS;
    previous.push(lastOfHash[hash] as number);
    lastOfHash[hash] = starts.length;
    lengths.push(length);
    return (starts.push(start) - 1) * DIMENSIONS;
  }
}
