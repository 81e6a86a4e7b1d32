import { annotationsOf } from '../bytecode/annotations.js';
import { bodyOf } from '../bytecode/body-reader.js';
import { FileMember, TAG } from '../bytecode/class-file.js';
import { ACC } from '../bytecode/class-shape.js';
import { sureBlocks } from '../bytecode/flow-graph.js';
import { type MethodBody, STEP } from '../bytecode/method-body.js';
import { OP } from '../bytecode/opcodes.js';
import { remember } from '../files/collections.js';
import type { LoadedClass, LoadedMember } from '../jvm/loaded-class.js';
import { Table } from '../jvm/table.js';
import { type Cell, cellOf, isFixed } from './cells.js';
import { DOUBT } from './doubt.js';
import type { Enums } from './enums.js';
import { FALSE, SOME, TRUE, UNKNOWN, UNSET, type Value } from './values.js';
import type { Walker } from './walker.js';

const VOLATILE = 0x40;
const TRANSIENT = 0x80;
const JDK_CONSTANTS: Record<string, Value> = {
  'java/lang/Boolean.TRUE': TRUE,
  'java/lang/Boolean.FALSE': FALSE,
  'java/time/Duration.ZERO': FALSE,
};

/** The fields that a constructor or a static initialiser always writes; undefined when it leaves that to another. */
function writtenBy(owner: LoadedClass, body: MethodBody | undefined): Set<string | undefined> | undefined {
  const written = new Set<string | undefined>();
  for (const step of body?.stepsIn(sureBlocks(body.blocks)) ?? []) {
    const op = body?.op(step);
    const ref = op === OP.putfield || op === OP.putstatic || op === OP.invokespecial ? body?.ref(step) : undefined;
    if (op !== OP.invokespecial) written.add(ref?.name);
    else if (ref?.name === '<init>' && ref.owner === owner.name && body?.op(body.input(step)) === STEP.parameter)
      return undefined;
  }
  return written;
}

/** One cell for each field, whichever object it belongs to. */
export class Fields {
  private readonly cells = new Table<LoadedMember, Cell>();
  /** By the class that declares them, each with its least doubt. */
  private readonly calledByJob = new Map<LoadedClass, Map<LoadedMember, number>>();
  private readonly written = new Map<LoadedMember, ReturnType<typeof writtenBy>>();

  /** `afterShipping`: objects come from another process, with whatever their fields held there. */
  constructor(
    private readonly walk: Walker,
    private readonly enums: Enums,
    private readonly afterShipping: boolean,
  ) {}

  cellOf(field: LoadedMember): Cell {
    return this.cells.get(field) ?? this.cells.set(field, this.create(field));
  }

  /** A constructor runs, and leaves the fields that it does not write as they were. */
  construct(owner: LoadedClass, body: MethodBody, doubt: number): void {
    const open = owner.shape.fields.filter(({ access }) => !(access & (ACC.static | ACC.final)));
    const written = open.length > 0 ? writtenBy(owner, body) : undefined;
    const setByJob = written && this.setByJob(owner, doubt);
    for (const field of written ? open : []) {
      const cell = written?.has(field.name) ? undefined : this.cellOf(owner.member(field) as LoadedMember);
      if (cell && !isFixed(cell))
        this.walk.flow.put(cell, UNSET, doubt + (setByJob?.has(field.name) ? DOUBT.overwritten : 0));
    }
  }

  noteCallByJob(method: LoadedMember, doubt: number): void {
    if (method.name === '<init>' || this.walk.isTrusted(method.owner) || this.walk.isOwnCode(method.owner)) return;
    const called = remember(this.calledByJob, method.owner, () => new Map<LoadedMember, number>());
    called.set(method, Math.min(doubt, called.get(method) ?? doubt));
  }

  /** A job makes a builder, calls its setters, and only then lets the library read it. */
  private setByJob(owner: LoadedClass, doubt: number): Set<string | undefined> | undefined {
    const setters = owner.supertypes.flatMap((type) => {
      const called = [...(this.calledByJob.get(type) ?? [])];
      return called.flatMap(([{ info }, at]) => (at <= doubt && owner.member(info)?.info) || []);
    });
    if (setters.length === 0) return undefined;
    return new Set(setters.flatMap((setter) => [...(writtenBy(owner, bodyOf(setter as FileMember)) ?? [])]));
  }

  private create(field: LoadedMember): Cell {
    const { owner, info } = field;
    const { walk } = this;
    const constant = info.access & ACC.enum ? this.enums.constantsOf(owner).get(info.name) : undefined;
    if (constant) return cellOf(constant);
    const isStatic = (info.access & ACC.static) !== 0;
    if (!(info instanceof FileMember) || walk.isTrusted(owner)) {
      const isObject = isStatic && info.access & ACC.final && info.descriptor.length > 1;
      return cellOf(JDK_CONSTANTS[`${owner.name}.${info.name}`] ?? (isObject ? SOME : UNKNOWN.computed));
    }
    const { file } = info;
    const index = isStatic ? file.indexIn(info.attribute('ConstantValue')) : undefined;
    const tag = index === undefined ? 0 : file.tagOf(index);
    if (tag === TAG.string) return cellOf(walk.values.text(file.textOf(index as number)));
    if (tag) return cellOf(tag === TAG.integer ? walk.values.number(file.integer(index as number)) : UNKNOWN.computed);
    const cell = walk.flow.cell();
    const initializer = isStatic ? owner.method('<clinit>', '()V') : undefined;
    const isWritten =
      info.access & ACC.final ||
      (initializer &&
        remember(this.written, initializer, () => writtenBy(owner, bodyOf(initializer.info as FileMember)))?.has(
          info.name,
        ));
    if (isStatic && !isWritten) walk.flow.put(cell, UNSET, 0);
    // Containers and mappers write annotated fields, and atomic updaters write volatile ones.
    const isWrittenUnseen =
      (!(info.access & ACC.final) &&
        annotationsOf(info).types.some((type) => !/Null|Deprecated|Guarded/i.test(type))) ||
      (info.access & VOLATILE && ['Updater', 'VarHandle', 'Unsafe'].some((word) => file.mentions(word))) ||
      (this.afterShipping && !isStatic && !(info.access & TRANSIENT) && owner.supertypeNamed('java/io/Serializable'));
    if (isWrittenUnseen) walk.flow.put(cell, UNKNOWN.unseen, 0);
    return cell;
  }
}
