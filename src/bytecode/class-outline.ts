import { present, remember } from '../files/collections.js';
import { type ClassFile, type FileMember, TAG } from './class-file.js';
import { ACC } from './class-shape.js';
import { OP } from './opcodes.js';

/**
 * An outline is a class without code, as text. It has no constant pool whose indexes would shift, so the same class
 * of two releases compresses to little more than one. No name holds a NUL (JVMS 4.4.7) or a `;` (JVMS 4.2.1).
 */
const SEPARATOR = '\0';
const HEAD_FIELDS = 7;
const HIDDEN = ACC.private | ACC.synthetic;
const POP = 87;
const MOST_LOCALS = 255;

/** All that an outline knows of a method's code. */
export interface MethodNotes {
  /** Classes that every call of it needs. */
  needs?: string[];
  /** String constants. A method that returns a string returns the last. */
  texts?: string[];
}

/** `expectedName` is left out of the text, so that classes of the same shape have the same outline. */
export function outlineOf(
  file: ClassFile,
  expectedName: string,
  notesOn: (method: FileMember) => MethodNotes | undefined,
): string {
  // No other class can name the body of a lambda.
  const members = [...file.fields, ...file.methods].filter(({ access }) => (access & HIDDEN) !== HIDDEN);
  return [
    file.majorVersion,
    file.access,
    file.name === expectedName ? '' : file.name,
    file.superName ?? '',
    file.interfaceNames.join(';'),
    file.nestHost === file.name ? '' : file.nestHost,
    file.permittedSubclasses?.join(';') ?? '',
    ...members.flatMap((member) => [
      `${member.access}${JSON.stringify(notesOn(member)) ?? ''}`,
      member.name,
      member.descriptor,
    ]),
  ].join(SEPARATOR);
}

/** Big-endian 16-bit values, of which a class file mostly consists. */
export function words(values: readonly number[]): Buffer {
  const bytes = Buffer.allocUnsafe(2 * values.length);
  for (let i = 0; i < values.length; i++) bytes.writeUInt16BE((values[i] as number) & 0xffff, 2 * i);
  return bytes;
}

/** A class file whose methods have no code, but for made-up instructions that load the constants in their notes. */
export function classFromOutline(outline: string, expectedName: string): Buffer {
  const parts = outline.split(SEPARATOR);
  const [major, access, name, superName, interfaces, nestHost, permitted] = parts;
  const pool: Buffer[] = [];
  const indexes = new Map<string, number>();
  const utf8 = (text: string): number =>
    remember(indexes, text, () => {
      const bytes = Buffer.from(`\x01\0\0${text}`);
      bytes.writeUInt16BE((bytes.length - 3) & 0xffff, 1);
      return pool.push(bytes);
    });
  const constant = (tag: number, text: string): number => {
    const index = utf8(text);
    return pool.push(Buffer.of(tag, index >> 8, index & 0xff));
  };
  const type = (className: string): number => constant(TAG.class, className);
  const counted = (rows: number[][]): number[] => [rows.length, ...rows.flat()];
  const types = (list = ''): number[] => counted(list ? list.split(';').map((each) => [type(each)]) : []);
  const attribute = (key: string, body: number[]): number[] => [utf8(key), 0, 2 * body.length, ...body];
  const code = ({ needs = [], texts = [] }: MethodNotes, descriptor: string): number[] => {
    const returnsText = texts.length > 0 && descriptor.endsWith(')Ljava/lang/String;');
    const loads = [...needs.map(type), ...texts.map((text) => constant(TAG.string, text))];
    // Each `ldc_w` and the instruction after it fill two words; a lone `return` follows a `nop`.
    const instructions = loads.flatMap((index, i) => [
      (OP.ldcW << 8) | (index >> 8),
      (index << 8) | (returnsText && i === loads.length - 1 ? OP.areturn : POP),
    ]);
    if (!returnsText) instructions.push(OP.return);
    return attribute('Code', [1, MOST_LOCALS, 0, 2 * instructions.length, ...instructions, 0, 0]);
  };

  const fields: number[][] = [];
  const methods: number[][] = [];
  for (let at = HEAD_FIELDS; at + 2 < parts.length; at += 3) {
    const descriptor = parts[at + 2] as string;
    const flags = parts[at] as string;
    const notes = flags.endsWith('}') ? [code(JSON.parse(flags.slice(flags.indexOf('{'))), descriptor)] : [];
    const row = [Number.parseInt(flags, 10), utf8(parts[at + 1] as string), utf8(descriptor), ...counted(notes)];
    (descriptor[0] === '(' ? methods : fields).push(row);
  }
  const attributes = [
    nestHost && attribute('NestHost', [type(nestHost)]),
    permitted && attribute('PermittedSubclasses', types(permitted)),
  ].filter(present);
  const body = [
    ...[Number(access), type(name || expectedName), superName ? type(superName) : 0],
    ...types(interfaces),
    ...counted(fields),
    ...counted(methods),
    ...counted(attributes),
  ];
  return Buffer.concat([words([0xcafe, 0xbabe, 0, Number(major), pool.length + 1]), ...pool, words(body)]);
}
