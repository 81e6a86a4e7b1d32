import { bodyOf } from '../bytecode/body-reader.js';
import { type Code, FileMember } from '../bytecode/class-file.js';
import { OP } from '../bytecode/opcodes.js';
import type { Linker } from '../jvm/linker.js';
import type { LoadedClass } from '../jvm/loaded-class.js';
import { covers, linkageGuards } from './handlers.js';
import type { BrokenUse, Site } from './site.js';

/** Whether an instruction names a class or a member by its operand. */
export function namesClass(op: number): boolean {
  const isOther = op === OP.invokedynamic || op === OP.arraylength;
  return op === OP.ldc || (op >= OP.getstatic && op <= OP.multianewarray && !isOther);
}

/** What is broken in a class, whether or not it runs. Nothing is followed. */
export function brokenIn(linker: Linker, type: LoadedClass, from: Site): BrokenUse[] {
  const { broken } = linker.link(type);
  const inCode = type.declaredMethods().flatMap((method) => {
    const { info } = method;
    if (!(info instanceof FileMember)) return [];
    const { file } = info;
    const found = linker.space.guarding(file, () => {
      const body = bodyOf(info);
      if (!body) return [];
      const guards = linkageGuards(file, info.code() as Code);
      return body.stepsIn().flatMap((step) => {
        const [op, pc] = [body.op(step), body.pc(step)];
        if (!namesClass(op) || guards.some((guard) => covers(guard, pc))) return [];
        const reference = linker.resolve(type, op, body.operand(step)).broken;
        return reference ? { reference, site: { ...from, method, pc, caller: from } } : [];
      });
    });
    return found ?? [];
  });
  return broken ? [...inCode, { reference: broken, site: from }] : inCode;
}
