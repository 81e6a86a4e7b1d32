import type { Code, FileMember } from './class-file.js';
import { ACC } from './class-shape.js';
import type { ClassTypes, Type } from './class-types.js';
import type { Frame } from './frame-machine.js';
import { Signature } from './signature.js';

const FIRST_VERSION_WITH_FRAMES = 50;
const signature = new Signature();

/** The StackMapTable (JVMS 4.7.4), with only its reference types kept. */
export function statedFrames(method: FileMember, code: Code, types: ClassTypes): Map<number, Frame> | undefined {
  const { file } = method;
  const table =
    file.majorVersion >= FIRST_VERSION_WITH_FRAMES ? file.attributeOffset(code.attributes, 'StackMapTable') : undefined;
  if (table === undefined) return undefined;
  let at = table;
  const u2 = (): number => {
    at += 2;
    return file.u2(at - 2);
  };
  const read = (count: number, slots: Type[], starts?: number[]): Type[] => {
    for (let left = count; left > 0; left--) {
      const tag = file.u2(at++) >> 8;
      starts?.push(slots.length);
      slots.push(tag === 7 ? types.ofClass(u2()) : 0);
      if (tag === 8) u2();
      if (tag === 3 || tag === 4) slots.push(0);
    }
    return slots;
  };
  let locals: Type[] = method.access & ACC.static ? [] : [types.ofClass(file.thisIndex)];
  // The table counts locals, and a long or a double takes two slots.
  let starts = locals.map(() => 0);
  const parameters = types.ofDescriptor(method.descriptorIndex);
  const { count, slots } = signature.read(file, method.descriptorIndex);
  for (let i = 0; i < count; i++) {
    starts.push(locals.length);
    locals.push(parameters[i] as Type);
    if (slots[i] === 2) locals.push(0);
  }
  const frames = new Map<number, Frame>();
  for (let left = u2(), pc = -1; left > 0; left--) {
    const kind = file.u2(at++) >> 8;
    pc += 1 + (kind < 128 ? kind & 63 : u2());
    if (kind > 247 && kind < 251) locals = locals.slice(0, starts.splice(kind - 251)[0] ?? 0);
    else if (kind > 251 && kind < 255) locals = read(kind - 251, locals.slice(), starts);
    else if (kind === 255) {
      starts = [];
      locals = read(u2(), [], starts);
    }
    const stack = read(kind === 255 ? u2() : (kind >= 64 && kind < 128) || kind === 247 ? 1 : 0, []);
    frames.set(pc, { locals, stack });
  }
  return frames;
}
