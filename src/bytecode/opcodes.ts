/** The instructions (JVMS 6.5) that the analyses treat by name. */
export const OP = {
  aconstNull: 1,
  iconstM1: 2,
  iconst5: 8,
  lconst0: 9,
  lconst1: 10,
  bipush: 16,
  sipush: 17,
  ldc: 18,
  ldcW: 19,
  ldc2W: 20,
  iload: 21,
  aload: 25,
  iload0: 26,
  aload3: 45,
  iaload: 46,
  aaload: 50,
  istore: 54,
  astore: 58,
  istore0: 59,
  astore3: 78,
  iastore: 79,
  aastore: 83,
  dup: 89,
  dup2X2: 94,
  swap: 95,
  iinc: 132,
  i2l: 133,
  l2i: 136,
  lcmp: 148,
  ifeq: 153,
  ifne: 154,
  ifIcmpeq: 159,
  ifAcmpeq: 165,
  ifAcmpne: 166,
  goto: 167,
  jsr: 168,
  ret: 169,
  tableswitch: 170,
  lookupswitch: 171,
  ireturn: 172,
  lreturn: 173,
  areturn: 176,
  return: 177,
  getstatic: 178,
  putstatic: 179,
  getfield: 180,
  putfield: 181,
  invokevirtual: 182,
  invokespecial: 183,
  invokestatic: 184,
  invokeinterface: 185,
  invokedynamic: 186,
  new: 187,
  anewarray: 189,
  arraylength: 190,
  athrow: 191,
  checkcast: 192,
  instanceof: 193,
  wide: 196,
  multianewarray: 197,
  ifnull: 198,
  ifnonnull: 199,
  gotoW: 200,
  jsrW: 201,
} as const;

/** The instruction that each kind of method handle behaves as (JVMS 5.4.3.5). Kind 8 also does a `new`. */
export const HANDLE_OPS: readonly number[] = [
  0,
  OP.getfield,
  OP.getstatic,
  OP.putfield,
  OP.putstatic,
  OP.invokevirtual,
  OP.invokestatic,
  OP.invokespecial,
  OP.invokespecial,
  OP.invokeinterface,
];
export const HANDLE_NEW = 8;

const LENGTHS = new Uint8Array(256).fill(1);
for (const [length, ...ranges] of [
  [2, [16, 16], [18, 18], [21, 25], [54, 58], [169, 169], [188, 188]],
  [3, [17, 17], [19, 20], [132, 132], [153, 168], [178, 184], [187, 187], [189, 189], [192, 193], [198, 199]],
  [4, [197, 197]],
  [5, [185, 186], [200, 201]],
] as [number, ...[number, number][]][]) {
  for (const [first, last] of ranges) LENGTHS.fill(length, first, last + 1);
}

/** Reads past the end give 0, so that damaged code ends a scan and does not break it. */
export function u2At(code: Uint8Array, at: number): number {
  if (at + 1 < code.length) return ((code[at] as number) << 8) | (code[at + 1] as number);
  return at < code.length ? (code[at] as number) << 8 : 0;
}

function s4At(code: Uint8Array, at: number): number {
  return (u2At(code, at) << 16) | u2At(code, at + 2);
}

function switchCases(code: Uint8Array, pc: number): { table: number; first: number; count: number; step: number } {
  const table = (pc + 4) & ~3;
  const dense = code[pc] === OP.tableswitch;
  const stated = dense ? s4At(code, table + 8) - s4At(code, table + 4) + 1 : s4At(code, table + 4);
  return { table, first: table + 12, count: Math.max(0, Math.min(stated, code.length >> 2)), step: dense ? 4 : 8 };
}

export function nextInstruction(code: Uint8Array, pc: number): number {
  const op = code[pc] as number;
  if (op === OP.wide) return pc + (code[pc + 1] === OP.iinc ? 6 : 4);
  if (!isSwitch(op)) return pc + (LENGTHS[op] as number);
  const { table, count, step } = switchCases(code, pc);
  return table + (op === OP.tableswitch ? 12 : 8) + count * step;
}

export function isSwitch(op: number): boolean {
  return op === OP.tableswitch || op === OP.lookupswitch;
}

export function isConditional(op: number): boolean {
  return (op >= OP.ifeq && op <= OP.ifAcmpne) || op === OP.ifnull || op === OP.ifnonnull;
}

export function isGoto(op: number): boolean {
  return op === OP.goto || op === OP.gotoW;
}

export function isReturn(op: number): boolean {
  return op >= OP.ireturn && op <= OP.return;
}

export function isInvoke(op: number): boolean {
  return op >= OP.invokevirtual && op <= OP.invokeinterface;
}

/** The target of a conditional, a `goto` or a `jsr`. */
export function jumpTarget(code: Uint8Array, pc: number): number {
  const op = code[pc] as number;
  return pc + (op === OP.gotoW || op === OP.jsrW ? s4At(code, pc + 1) : (u2At(code, pc + 1) << 16) >> 16);
}

/** The default target first. */
export function switchTargets(code: Uint8Array, pc: number): number[] {
  const { table, first, count, step } = switchCases(code, pc);
  return [pc + s4At(code, table), ...Array.from({ length: count }, (_, i) => pc + s4At(code, first + i * step))];
}

/** The constant pool index of an instruction that has one. */
export function constantIndex(code: Uint8Array, pc: number): number {
  return code[pc] === OP.ldc ? (code[pc + 1] ?? 0) : u2At(code, pc + 1);
}

/** The value of each case, in the order of `switchTargets` after the default. */
export function switchKeys(code: Uint8Array, pc: number): number[] {
  const { table, first, count, step } = switchCases(code, pc);
  const keyAt = (i: number): number => (step === 4 ? s4At(code, table + 4) + i : s4At(code, first - 4 + i * step));
  return Array.from({ length: count }, (_, i) => keyAt(i));
}

/** The local variable that an instruction writes; -1 if it writes none. */
export function storedLocal(code: Uint8Array, pc: number): number {
  const isWide = code[pc] === OP.wide;
  const op = code[isWide ? pc + 1 : pc] as number;
  if (op >= OP.istore0 && op <= OP.astore3) return (op - OP.istore0) & 3;
  if (op !== OP.iinc && (op < OP.istore || op > OP.astore)) return -1;
  return isWide ? u2At(code, pc + 2) : (code[pc + 1] ?? 0);
}
