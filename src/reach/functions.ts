import { bodyOf } from '../bytecode/body-reader.js';
import { FileMember } from '../bytecode/class-file.js';
import { unlessDamaged } from '../bytecode/class-files.js';
import type { MethodBody, Step } from '../bytecode/method-body.js';
import { OP } from '../bytecode/opcodes.js';
import { remember } from '../files/collections.js';
import { isAnonymousName } from '../jar/names.js';
import { narrowed, sizeWord } from './doubt.js';
import type { Site } from './site.js';

const counts = new WeakMap<MethodBody, number>();

function makesFunction(body: MethodBody, step: Step): boolean {
  const op = body.op(step);
  return op === OP.invokedynamic || (op === OP.new && isAnonymousName(body.file.className(body.operand(step))));
}

/**
 * A kind of step into a lambda or an anonymous class that is made at a site. A method that makes one or two mostly has
 * them run, by whatever executor or chain of callbacks. One that makes many, or makes constants, fills a table.
 */
export function kindOfFunction(kind: string, { method }: Site): string {
  const info = method?.info;
  const body = info instanceof FileMember ? unlessDamaged(() => bodyOf(info)) : undefined;
  if (!body) return kind;
  const count = remember(counts, body, () => body.stepsIn().filter((step) => makesFunction(body, step)).length);
  return narrowed(narrowed(kind, method?.name === '<clinit>' ? 'constant' : 'fresh'), sizeWord(count || 1));
}
