import { type MethodBody, STEP, type Step } from '../bytecode/method-body.js';
import { OP } from '../bytecode/opcodes.js';
import type { LoadedClass } from '../jvm/loaded-class.js';
import { isInstance } from './casts.js';
import { type Cell, cellOf, isFixed } from './cells.js';
import { HOLE } from './constants.js';
import type { Flow, Reader } from './flow.js';
import type { Parts } from './parts.js';
import type { Site } from './site.js';
import { isNull, numberIn, SOME, truth, UNKNOWN, type Value } from './values.js';
import type { Invocation, Walker } from './walker.js';

const LONGEST_TEXT = 4096;

interface ReachedStep extends Invocation {
  body: MethodBody;
  step: Step;
  site: Site;
  /** The class that it names. */
  type: LoadedClass | undefined;
}

type Make = (a: Value, b: Value) => Value | undefined;

class Deriving implements Reader {
  constructor(
    private readonly flow: Flow,
    private readonly result: Cell,
    private readonly floor: number,
    private readonly make: Make,
  ) {}

  receive(value: Value, doubt: number): void {
    const made = this.make(value, undefined as unknown as Value);
    if (made) this.flow.put(this.result, made, Math.max(doubt, this.floor));
  }
}

/** Gives a result for each combination of the values of one or two cells. */
export function derive(
  { flow }: Walker,
  { result, site }: { result: Cell | undefined; site: Site },
  cells: readonly (Cell | undefined)[],
  make: Make,
): void {
  if (!result || cells.includes(undefined)) return;
  if (cells.length === 1) flow.read(cells[0] as Cell, new Deriving(flow, result, site.doubt, make));
  else
    flow.combine(cells as Cell[], site.doubt, ([a, b], doubt) => {
      const value = make(a as Value, b as Value);
      if (value) flow.put(result, value, doubt);
    });
}

function spell(value: Value): string {
  return value.kind === 'text' ? value.text : HOLE;
}

/** Joins texts. Each value of a part is tried with the surest value of the others. */
export function concatenate(walk: Walker, parts: readonly Cell[], result: Cell, site: Site): void {
  const { flow, values } = walk;
  const open = parts.filter((part) => !isFixed(part));
  const join = (part: Cell | undefined, value: Value | undefined, doubt: number): void => {
    if (open.some((each) => flow.cells.count(each) === 0)) return;
    const surest = (cell: Cell): Value => flow.valuesOf(cell).find((each) => !isNull(each)) ?? SOME;
    const text = parts.map((each) => spell(each === part && value ? value : surest(each))).join('');
    const isWorthless = text.length > LONGEST_TEXT || text.replaceAll(HOLE, '').length < 2;
    flow.put(result, isWorthless ? SOME : values.text(text.replace(/\uE000+/g, HOLE)), Math.max(doubt, site.doubt));
  };
  if (open.length === 0) join(undefined, undefined, 0);
  for (const part of open) flow.read(part, { receive: (value, doubt) => join(part, value, doubt) });
}

function loadElement(walk: Walker, parts: Parts, reached: ReachedStep): void {
  const { body, step, site, args } = reached;
  const op = body.op(step);
  const table = op === OP.iaload ? body.ref(body.input(step)) : undefined;
  const owner = table && site.method && walk.linker.space.tryLoad(site.method.owner.loader, table.owner);
  const cases = owner && table && parts.enums.switchTable(owner, table.name);
  if (cases) {
    derive(walk, reached, [args[1]], (ordinal) =>
      ordinal.kind === 'number' ? walk.values.number(cases.get(ordinal.number) ?? 0) : ordinal,
    );
  } else if (op === OP.aaload && site.method && walk.isOwnCode(site.method.owner)) {
    derive(walk, reached, args, (array, index) => {
      const word = array.kind === 'words' && index.kind === 'number' ? array.words[index.number] : undefined;
      return word === undefined ? UNKNOWN.element : walk.values.text(word);
    });
  } else if (reached.result)
    walk.flow.put(reached.result, op === OP.aaload ? UNKNOWN.element : UNKNOWN.computed, site.doubt);
}

/** The instructions that make one value from others. */
export function compute(walk: Walker, parts: Parts, reached: ReachedStep): void {
  const { body, step, site, args, result, type } = reached;
  const op = body.op(step);
  const [first] = args;
  if (op === OP.aastore) parts.escapes.all(args[2] as Cell, site);
  else if (op === OP.aaload || op === OP.iaload) loadElement(walk, parts, reached);
  else if (op === OP.checkcast && first) {
    if (type) parts.casts.note(body, step, first, type, site);
    // An Optional is the value that it holds.
    const filter = type?.name === 'java/util/Optional' ? undefined : type;
    derive(walk, reached, [first], (value) =>
      !filter || isNull(value) || isInstance(value, filter) !== false ? value : undefined,
    );
  } else if (op === OP.instanceof) {
    derive(walk, reached, [first], (value) => {
      const fits = type && isInstance(value, type);
      return fits === undefined ? UNKNOWN.typeTest : truth(fits);
    });
  } else if (op === OP.lcmp) {
    derive(walk, reached, args, (a, b) => {
      const [left, right] = [numberIn(a), numberIn(b)];
      return left === undefined || right === undefined ? UNKNOWN.computed : walk.values.number(Math.sign(left - right));
    });
  } else if (op === OP.arraylength && result) {
    if (!site.method || !walk.isOwnCode(site.method.owner)) walk.flow.put(result, UNKNOWN.computed, site.doubt);
    else
      derive(walk, reached, [first], (array) =>
        array.kind === 'words' ? walk.values.number(array.words.length) : UNKNOWN.computed,
      );
  } else if (op === STEP.concat && result) {
    if (args.includes(cellOf(SOME))) walk.flow.put(result, SOME, site.doubt);
    else concatenate(walk, args, result, site);
  }
}
