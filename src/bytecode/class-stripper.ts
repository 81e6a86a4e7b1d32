import { type ClassFile, type Code, type FileMember, TAG } from './class-file.js';
import { words } from './class-outline.js';

const NAME_AND_TYPE = 12;
const BLANK = Buffer.of(TAG.utf8, 0, 0);
/** For each kind of constant: its bytes after the tag, then where in them the indexes of other constants stand. */
const LAYOUT: Record<number, number[]> = {
  3: [4],
  4: [4],
  [TAG.long]: [8],
  [TAG.double]: [8],
  [TAG.class]: [2, 0],
  [TAG.string]: [2, 0],
  [TAG.field]: [4, 0, 2],
  [TAG.method]: [4, 0, 2],
  [TAG.interfaceMethod]: [4, 0, 2],
  [NAME_AND_TYPE]: [4, 0, 2],
  [TAG.methodHandle]: [3, 1],
  [TAG.methodType]: [2, 0],
  17: [4, 2],
  18: [4, 2],
  19: [2, 0],
  20: [2, 0],
};

/** Constants keep their indexes, so that no instruction has to be rewritten: an unused one becomes an empty string. */
class Stripper {
  private readonly used: Uint8Array;

  constructor(private readonly file: ClassFile) {
    this.used = new Uint8Array(file.constantCount);
  }

  run(): Buffer {
    const { file } = this;
    for (let index = 1; index < file.constantCount; index++) {
      if (file.tagOf(index) > TAG.utf8) this.use(index);
    }
    const start = this.endOfPool();
    const interfaceCount = file.interfaceNames.length;
    const body = [file.bytes.subarray(start, start + 8 + 2 * interfaceCount)];
    let at = start + 8 + 2 * interfaceCount;
    for (const members of [file.fields, file.methods]) {
      const kept: Buffer[] = [];
      at += 2;
      for (const member of members) {
        kept.push(this.member(member, at));
        at = this.endOfTable(at + 6);
      }
      body.push(words([kept.length]), ...kept);
    }
    body.push(this.table(at, (name, content) => this.classAttribute(name, content)));
    return Buffer.concat([file.bytes.subarray(0, 10), ...this.pool(), ...body]);
  }

  private use(index: number): void {
    if (index === 0 || this.used[index]) return;
    const { file } = this;
    const at = file.constantAt(index);
    const tag = file.tagOf(index);
    this.used[index] = 1;
    for (const offset of LAYOUT[tag]?.slice(1) ?? []) this.use(file.u2(at + offset));
  }

  private endOfConstant(index: number): number {
    const at = this.file.constantAt(index);
    return at + (LAYOUT[this.file.tagOf(index)]?.[0] ?? 2 + this.file.u2(at));
  }

  private endOfPool(): number {
    const last = this.file.constantCount - 1;
    return this.endOfConstant(this.file.tagOf(last) === 0 ? last - 1 : last);
  }

  private pool(): Buffer[] {
    const { file } = this;
    const constants: Buffer[] = [];
    for (let index = 1; index < file.constantCount; index++) {
      // The second index of a long or a double is filled by its first.
      if (file.tagOf(index) === 0 && this.used[index - 1]) continue;
      constants.push(
        this.used[index] ? file.bytes.subarray(file.constantAt(index) - 1, this.endOfConstant(index)) : BLANK,
      );
    }
    return constants;
  }

  private endOfAttribute(at: number): number {
    return at + 6 + this.file.u2(at + 2) * 0x10000 + this.file.u2(at + 4);
  }

  private endOfTable(table: number): number {
    let at = table + 2;
    for (let left = this.file.u2(table); left > 0; left--) at = this.endOfAttribute(at);
    return at;
  }

  /** An attribute table with those attributes for which `keep` gives a content. */
  private table(table: number, keep: (name: string, content: Buffer) => Buffer | undefined): Buffer {
    const { file } = this;
    const parts: Buffer[] = [];
    for (let left = file.u2(table), at = table + 2; left > 0; left--, at = this.endOfAttribute(at)) {
      const content = keep(file.utf8(file.u2(at)), file.bytes.subarray(at + 6, this.endOfAttribute(at)));
      if (!content) continue;
      this.use(file.u2(at));
      parts.push(words([file.u2(at), content.length >>> 16, content.length]), content);
    }
    return Buffer.concat([words([parts.length / 2]), ...parts]);
  }

  private indexes(content: Buffer, from = 0): Buffer {
    for (let at = from; at + 2 <= content.length; at += 2) this.use(content.readUInt16BE(at));
    return content;
  }

  private classAttribute(name: string, content: Buffer): Buffer | undefined {
    if (name === 'SourceFile' || name === 'NestHost') return this.indexes(content);
    if (name === 'PermittedSubclasses' || name === 'NestMembers') return this.indexes(content, 2);
    return name === 'BootstrapMethods' ? content : undefined;
  }

  private member(member: FileMember, at: number): Buffer {
    const head = this.indexes(this.file.bytes.subarray(at, at + 6), 2);
    const attributes = this.table(at + 6, (name, content) => {
      if (name === 'ConstantValue') return this.indexes(content);
      const code = name === 'Code' ? member.code() : undefined;
      return code && this.code(code, content);
    });
    return Buffer.concat([head, attributes]);
  }

  private code(code: Code, content: Buffer): Buffer {
    const { file } = this;
    const attributes = this.table(code.attributes, (name, inner) =>
      name === 'LineNumberTable' || name === 'StackMapTable' ? inner : undefined,
    );
    return Buffer.concat([
      file.bytes.subarray(content.byteOffset - file.bytes.byteOffset, code.attributes),
      attributes,
    ]);
  }
}

/** A class file with only what the analysis reads: no annotations, generic signatures or names of variables. */
export function stripClass(file: ClassFile): Buffer {
  return new Stripper(file).run();
}
