import fc from 'fast-check';

const SCALE = Number(process.env.FUZZ_SCALE ?? 1);
const SEED = Number(process.env.FUZZ_SEED ?? 1);

/** Draws one of some values. A function among them is called, so that choices can nest. */
export type Pick = <T>(...choices: (T | (() => T))[]) => T;

/** So many seeded random inputs, times `FUZZ_SCALE`. They are drawn up front, so that one process can judge them all. */
export function randomInputs<T>(amount: number, make: (pick: Pick) => T): T[] {
  const draws = fc.sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed: SEED, numRuns: Math.ceil(amount * SCALE) });
  return draws.map((numbers) =>
    make((...choices) => {
      const choice = choices[numbers.next().value % choices.length];
      return typeof choice === 'function' ? choice() : choice;
    }),
  );
}

export function times<T>(amount: number, make: (index: number) => T): T[] {
  return Array.from({ length: amount }, (_, index) => make(index));
}
