import { type FileMember, type MemberRef, TAG } from '../../bytecode/class-file.js';
import { fromClassFile } from '../../bytecode/class-files.js';
import type { MethodNotes } from '../../bytecode/class-outline.js';
import { signatureOf } from '../../bytecode/class-shape.js';
import { sureOffsets } from '../../bytecode/flow-graph.js';
import { constantIndex, isInvoke, nextInstruction, OP } from '../../bytecode/opcodes.js';
import { present, remember, unique } from '../../files/collections.js';
import { declaredIdentifier } from '../../flink/services.js';
import type { Jar } from '../../jar/jar.js';
import { jdkOf, NEWEST_JAVA, OLDEST_JAVA } from '../../jvm/jdk.js';
import { covers, linkageGuards } from '../../reach/handlers.js';

/**
 * A distribution is consistent with itself, so a check asks two things of its code: what a factory calls itself, and
 * which classes from outside a method needs when the job calls it.
 */
export type NoteTaker = (method: FileMember) => MethodNotes | undefined;

const IDENTIFYING = /^(factoryIdentifier|getScheme)$/;
const LEGACY_IDENTIFYING = 'requiredContext';

/** What a method refers to on every path, with no handler that would go on without it. */
function sureReferences(method: FileMember): { classes: string[]; calls: MemberRef[]; texts: string[] } {
  const found: ReturnType<typeof sureReferences> = { classes: [], calls: [], texts: [] };
  const { file } = method;
  const code = method.code();
  if (!code) return found;
  const isSure = sureOffsets(file, code);
  const guards = linkageGuards(file, code);
  for (let pc = 0; pc < code.bytes.length; pc = nextInstruction(code.bytes, pc)) {
    const op = code.bytes[pc] as number;
    const namesConstant = op === OP.ldc || op === OP.ldcW || (op >= OP.getstatic && op <= OP.new);
    if (!namesConstant || !isSure(pc) || guards.some((guard) => covers(guard, pc))) continue;
    const index = constantIndex(code.bytes, pc);
    const tag = file.tagOf(index);
    if (tag === TAG.string) found.texts.push(file.textOf(index));
    if (tag === TAG.class) found.classes.push(file.className(index));
    if (tag < TAG.field || tag > TAG.interfaceMethod) continue;
    const member = file.memberRef(index);
    found.classes.push(member.owner);
    if (isInvoke(op)) found.calls.push(member);
  }
  return found;
}

function textsOf(method: FileMember): string[] {
  if (method.name === LEGACY_IDENTIFYING) return unique(sureReferences(method).texts);
  return IDENTIFYING.test(method.name) ? [declaredIdentifier(method.file, method.name)].filter(present) : [];
}

/** `visible`: the jar whose classes are noted, and the distribution's others that it can see. */
export function noteTaker(visible: readonly Jar[]): NoteTaker {
  const outside = new Map<string, boolean>();
  const isOutside = (name: string): boolean =>
    remember(
      outside,
      name,
      () =>
        !/^(\[|java\/)/.test(name) &&
        !visible.some((jar) => jar.hasClass(name)) &&
        ![OLDEST_JAVA, NEWEST_JAVA].some((release) => jdkOf(release).shapeOf(name)),
    );
  const byClass = new Map<string, Map<string, string[]> | undefined>();
  const neededBy = (callee: MemberRef): string[] =>
    remember(byClass, callee.owner, () => {
      const jar = visible.find((each) => each.hasClass(callee.owner));
      const needs = (method: FileMember): [string, string[]][] => {
        const classes = sureReferences(method).classes.filter(isOutside);
        return classes.length > 0 ? [[signatureOf(method), classes]] : [];
      };
      return jar && fromClassFile(jar, callee.owner, (file) => new Map(file.methods.flatMap(needs)));
    })?.get(signatureOf(callee)) ?? [];

  return (method) => {
    const { classes, calls } = sureReferences(method);
    const needs = unique([...classes.filter(isOutside), ...calls.flatMap(neededBy)]);
    const texts = textsOf(method);
    if (needs.length + texts.length === 0) return undefined;
    return { needs: needs.length > 0 ? needs : undefined, texts: texts.length > 0 ? texts : undefined };
  };
}
