import { appended, NONE } from '../files/collections.js';
import { hashAt, hashOf } from '../files/hash.js';
import { InputError } from '../files/input-error.js';
import type { ClassShape, Member } from './class-shape.js';
import { spells, symbolAt } from './symbols.js';

/** Constant pool tags (JVMS 4.4). */
export const TAG = {
  utf8: 1,
  integer: 3,
  long: 5,
  double: 6,
  class: 7,
  string: 8,
  field: 9,
  method: 10,
  interfaceMethod: 11,
  methodHandle: 15,
  methodType: 16,
} as const;

const LESS_THAN = 0x3c;

/** Bytes after the tag, by tag; 0 for a tag that does not exist and for Utf8, whose length varies. */
const CONSTANT_BYTES = [0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2];

export interface MemberRef {
  readonly tag: number;
  readonly owner: string;
  readonly name: string;
  readonly descriptor: string;
}

export interface Handler {
  start: number;
  end: number;
  target: number;
  /** Undefined for `finally`. */
  catches: string | undefined;
  /** The constant that names it, or 0. */
  catchType: number;
}

export interface Code {
  bytes: Buffer;
  handlers: Handler[];
  /** Offset of its own attribute table in the class file. */
  attributes: number;
}

export interface CallSite {
  name: string;
  descriptor: string;
  bootstrap: MemberRef;
  /** Constant pool indexes. */
  arguments: number[];
}

/** A field or method whose name and descriptor are decoded when they are first read. */
export class FileMember implements Member {
  readonly access: number;
  /** Where `bodyOf` keeps what it has read. */
  body: unknown = undefined;
  private decodedName: string | undefined = undefined;
  private decodedDescriptor: string | undefined = undefined;

  constructor(
    readonly file: ClassFile,
    private readonly offset: number,
  ) {
    this.access = file.u2(offset);
  }

  get name(): string {
    this.decodedName ??= this.file.utf8(this.file.u2(this.offset + 2));
    return this.decodedName;
  }

  /** `hashOf(name)`, with nothing decoded. */
  get nameHash(): number {
    const { file } = this;
    const at = file.constantAt(file.u2(this.offset + 2));
    return hashAt(file.bytes, at + 2, at + 2 + file.u2(at)) ?? hashOf(this.name);
  }

  get descriptorIndex(): number {
    return this.file.u2(this.offset + 4);
  }

  get descriptor(): string {
    this.decodedDescriptor ??= this.file.utf8(this.descriptorIndex);
    return this.decodedDescriptor;
  }

  attribute(name: string): Buffer | undefined {
    return this.file.attributeIn(this.offset + 6, name);
  }

  /** Undefined for abstract and native methods, and where the code was left out of stored data. */
  code(): Code | undefined {
    const { file } = this;
    const body = file.attributeOffset(this.offset + 6, 'Code');
    if (body === undefined || file.u4(body - 4) < 12) return undefined;
    const start = body + 8;
    const end = start + file.u4(body + 4);
    let handlers: Handler[] = NONE;
    let at = end + 2;
    for (let left = file.u2(end); left > 0; left--, at += 8) {
      const catchType = file.u2(at + 6);
      const catches = catchType === 0 ? undefined : file.className(catchType);
      const handler = { start: file.u2(at), end: file.u2(at + 2), target: file.u2(at + 4), catches, catchType };
      handlers = appended(handlers, handler);
    }
    return { bytes: file.bytes.subarray(start, end), handlers, attributes: at };
  }

  /** The source line of an instruction, when the class was compiled with line numbers. */
  lineAt(pc: number): number | undefined {
    const code = this.code();
    const table = code && this.file.attributeIn(code.attributes, 'LineNumberTable');
    let best: { pc: number; line: number } | undefined;
    for (let at = 2; table && at + 4 <= table.length; at += 4) {
      const start = table.readUInt16BE(at);
      if (start <= pc && start >= (best?.pc ?? 0)) best = { pc: start, line: table.readUInt16BE(at + 2) };
    }
    return best?.line;
  }
}

/** Many classes share one table of offsets: a typed array of its own would cost each more than it holds. */
const SLAB_SIZE = 1 << 16;
let slab = new Int32Array(0);
let slabUsed = 0;

/**
 * A class file (JVMS 4), of any version: later ones are read as long as they bring no new kind of constant.
 * Any method throws an InputError when it meets damage.
 */
export class ClassFile implements ClassShape {
  readonly majorVersion: number;
  readonly access: number;
  readonly name: string;
  readonly superName: string | undefined;
  readonly interfaceNames: string[] = NONE;
  readonly fields: FileMember[];
  readonly methods: FileMember[];
  readonly constantCount: number;
  /** The Class constant of its own name. */
  readonly thisIndex: number;
  /** From `firstConstant` on: where each constant's tag is; 0 for an index that holds none. */
  private readonly offsets: Int32Array;
  private readonly firstConstant: number;
  private readonly decoded: (string | MemberRef | undefined)[];
  /** How far the constructor has read. In the end, where the class's own attributes are. */
  private attributes = 0;
  private bootstraps: number[] | undefined = undefined;

  constructor(
    readonly bytes: Buffer,
    readonly path: string,
  ) {
    if (bytes.length < 24 || bytes.readUInt32BE(0) !== 0xcafebabe) throw new InputError(path, 'is not a class file');
    this.majorVersion = this.u2(6);
    const count = this.u2(8);
    if (slabUsed + count > slab.length) [slab, slabUsed] = [new Int32Array(SLAB_SIZE), 0];
    const offsets = slab;
    const first = slabUsed;
    slabUsed += count;
    this.constantCount = count;
    this.offsets = offsets;
    this.firstConstant = first;
    this.decoded = new Array(count);
    let at = 10;
    for (let index = 1; index < count; index++) {
      const tag = bytes[at] as number;
      offsets[first + index] = at;
      const size = tag === TAG.utf8 ? 2 + this.u2(at + 1) : CONSTANT_BYTES[tag];
      if (!size) throw this.damaged(at >= bytes.length ? 'it is cut off' : `unknown constant of kind ${tag}`);
      at += 1 + size;
      if (tag === TAG.long || tag === TAG.double) index++;
    }
    this.access = this.u2(at);
    this.thisIndex = this.u2(at + 2);
    this.name = this.className(this.thisIndex);
    this.superName = this.u2(at + 4) === 0 ? undefined : this.className(this.u2(at + 4));
    at += 8;
    for (let left = this.u2(at - 2); left > 0; left--, at += 2)
      this.interfaceNames = appended(this.interfaceNames, this.className(this.u2(at)));
    this.attributes = at;
    this.fields = this.readMembers();
    this.methods = this.readMembers();
    this.skipAttributes(this.attributes);
  }

  damaged(why: string): InputError {
    return new InputError(this.path, `damaged class file: ${why}`);
  }

  u2(offset: number): number {
    if (offset + 2 > this.bytes.length) throw this.damaged('it is cut off');
    return ((this.bytes[offset] as number) << 8) | (this.bytes[offset + 1] as number);
  }

  u4(offset: number): number {
    return this.u2(offset) * 0x10000 + this.u2(offset + 2);
  }

  private readMembers(): FileMember[] {
    const members = new Array<FileMember>(this.u2(this.attributes));
    let at = this.attributes + 2;
    for (let i = 0; i < members.length; i++) {
      // Checked now, so that reading a member's name later cannot fail.
      this.constantAt(this.u2(at + 2), TAG.utf8);
      this.constantAt(this.u2(at + 4), TAG.utf8);
      members[i] = new FileMember(this, at);
      at = this.skipAttributes(at + 6);
    }
    this.attributes = at;
    return members;
  }

  private skipAttributes(table: number): number {
    let at = table + 2;
    for (let left = this.u2(table); left > 0; left--) at += 6 + this.u4(at + 2);
    if (at > this.bytes.length) throw this.damaged('it is cut off');
    return at;
  }

  /** Where the body of an attribute starts, in the table at an offset. Its length stands just before it. */
  attributeOffset(table: number, name: string): number | undefined {
    for (let left = this.u2(table), at = table + 2; left > 0; left--, at += 6 + this.u4(at + 2)) {
      if (this.spells(this.u2(at), name)) return at + 6;
    }
    return undefined;
  }

  /** Whether a Utf8 constant is this ASCII text. It decodes nothing. */
  private spells(index: number, text: string): boolean {
    const at = this.constantAt(index, TAG.utf8);
    return spells(text, this.bytes, at + 2, at + 2 + this.u2(at));
  }

  attributeIn(table: number, name: string): Buffer | undefined {
    const body = this.attributeOffset(table, name);
    return body === undefined ? undefined : this.bytes.subarray(body, body + this.u4(body - 4));
  }

  attribute(name: string): Buffer | undefined {
    return this.attributeIn(this.attributes, name);
  }

  private offsetOf(index: number): number {
    return index > 0 && index < this.constantCount ? (this.offsets[this.firstConstant + index] as number) : 0;
  }

  /** 0 for an index that holds no constant. */
  tagOf(index: number): number {
    const at = this.offsetOf(index);
    return at ? (this.bytes[at] as number) : 0;
  }

  /** Where a constant's data starts. */
  constantAt(index: number, tag?: number): number {
    const at = this.offsetOf(index);
    if (!at || (tag !== undefined && this.bytes[at] !== tag))
      throw this.damaged(`constant ${index} is of the wrong kind`);
    return at + 1;
  }

  utf8(index: number): string {
    const known = this.decoded[index];
    if (typeof known === 'string') return known;
    const at = this.constantAt(index, TAG.utf8);
    const text = symbolAt(this.bytes, at + 2, at + 2 + this.u2(at));
    this.decoded[index] = text;
    return text;
  }

  className(index: number): string {
    return this.utf8(this.u2(this.constantAt(index, TAG.class)));
  }

  /** The text of a String, Class or MethodType constant. */
  textOf(index: number): string {
    return this.utf8(this.u2(this.constantAt(index)));
  }

  integer(index: number): number {
    return this.u4(this.constantAt(index, TAG.integer)) | 0;
  }

  /** Exact up to 2^53. */
  long(index: number): number {
    const at = this.constantAt(index, TAG.long);
    return (this.u4(at) | 0) * 2 ** 32 + this.u4(at + 4);
  }

  memberRef(index: number): MemberRef {
    const known = this.decoded[index];
    if (typeof known === 'object') return known;
    const ref = this.readMemberRef(index);
    this.decoded[index] = ref;
    return ref;
  }

  private readMemberRef(index: number): MemberRef {
    const at = this.constantAt(index);
    const nameAndType = this.constantAt(this.u2(at + 2));
    return {
      tag: this.tagOf(index),
      owner: this.className(this.u2(at)),
      name: this.utf8(this.u2(nameAndType)),
      descriptor: this.utf8(this.u2(nameAndType + 2)),
    };
  }

  /** The Utf8 constant that is the descriptor of a member or a call site. */
  descriptorIndexOf(index: number): number {
    return this.u2(this.constantAt(this.u2(this.constantAt(index) + 2)) + 2);
  }

  /** The Class constant of a member. */
  ownerIndexOf(index: number): number {
    return this.u2(this.constantAt(index));
  }

  /** Whether a member that code calls is `<init>`: no other such name may start so (JVMS 4.4.2). */
  isConstructor(index: number): boolean {
    const name = this.u2(this.constantAt(this.u2(this.constantAt(index) + 2)));
    return this.bytes[this.constantAt(name, TAG.utf8) + 2] === LESS_THAN;
  }

  /** Throws now where `memberRef` would throw later. It decodes nothing. */
  checkMemberRef(index: number): void {
    const at = this.constantAt(index);
    this.constantAt(this.u2(this.constantAt(this.u2(at), TAG.class)), TAG.utf8);
    this.constantAt(this.u2(this.constantAt(this.u2(at + 2))), TAG.utf8);
  }

  /** A MethodHandle constant: its kind (JVMS 5.4.3.5) and the index of the member that it refers to. */
  methodHandle(index: number): { kind: number; member: number } {
    const at = this.constantAt(index, TAG.methodHandle);
    return { kind: this.bytes[at] as number, member: this.u2(at + 1) };
  }

  callSite(index: number): CallSite {
    const at = this.constantAt(index);
    const nameAndType = this.constantAt(this.u2(at + 2));
    const entry = this.bootstrapOffsets()[this.u2(at)];
    if (entry === undefined) throw this.damaged('a call site has no bootstrap method');
    return {
      name: this.utf8(this.u2(nameAndType)),
      descriptor: this.utf8(this.u2(nameAndType + 2)),
      bootstrap: this.memberRef(this.methodHandle(this.u2(entry)).member),
      arguments: Array.from({ length: this.u2(entry + 2) }, (_, i) => this.u2(entry + 4 + 2 * i)),
    };
  }

  private bootstrapOffsets(): number[] {
    if (!this.bootstraps) {
      this.bootstraps = [];
      const table = this.attributeOffset(this.attributes, 'BootstrapMethods');
      if (table === undefined) return this.bootstraps;
      for (let left = this.u2(table), at = table + 2; left > 0; left--, at += 4 + 2 * this.u2(at + 2)) {
        this.bootstraps.push(at);
      }
    }
    return this.bootstraps;
  }

  /** The constant that a class attribute such as SourceFile or NestHost, or a field's ConstantValue, points at. */
  indexIn(attribute: Buffer | undefined): number | undefined {
    return attribute?.length === 2 ? attribute.readUInt16BE(0) : undefined;
  }

  get sourceFile(): string | undefined {
    const index = this.indexIn(this.attribute('SourceFile'));
    return index === undefined ? undefined : this.utf8(index);
  }

  get nestHost(): string {
    const index = this.indexIn(this.attribute('NestHost'));
    return index === undefined ? this.name : this.className(index);
  }

  /** Undefined unless the class is sealed. */
  get permittedSubclasses(): string[] | undefined {
    const table = this.majorVersion >= 61 ? this.attribute('PermittedSubclasses') : undefined;
    return (
      table && Array.from({ length: (table.length >> 1) - 1 }, (_, i) => this.className(table.readUInt16BE(2 + 2 * i)))
    );
  }

  /** The indexes of all constants of one kind. */
  constantsOf(tag: number): number[] {
    const found: number[] = [];
    for (let index = 1; index < this.constantCount; index++) if (this.tagOf(index) === tag) found.push(index);
    return found;
  }

  stringConstants(): string[] {
    return this.constantsOf(TAG.string).map((index) => this.textOf(index));
  }

  /** Whether the file holds this ASCII text anywhere: a quick way to rule a class out. */
  mentions(text: string): boolean {
    return this.bytes.includes(text, 0, 'latin1');
  }
}
