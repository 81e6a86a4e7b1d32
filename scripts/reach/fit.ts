import { remember } from '../../src/files/collections.js';
import type { LoadedMember } from '../../src/jvm/loaded-class.js';
import { doubtOf } from '../../src/reach/doubt.js';
import type { Site } from '../../src/reach/site.js';
import { withModelOf } from '../corpus/lot/seed-model.js';
import type { Seed } from '../corpus/lot/seeds.js';
import { blocksRun } from './block-log.js';

/** Doubt for each halving of the chance that a step is taken. */
const DOUBT_PER_HALVING = 2.5;
const MOST_DOUBT = 15;
/**
 * A kind has a doubt of its own only when it was seen so often, in so many seeds, and differs from its parent: by 2, or
 * by 1 where it is common.
 */
const ENOUGH = { steps: 20, seeds: 3, stepsForOne: 300 };

export interface Tally {
  steps: number;
  taken: number;
}

/** For each kind of step that the walk weighed in code that really ran: how often the step was taken. */
export function tallySteps(seed: Seed): Promise<Map<string, Tally>> {
  const ran = blocksRun(seed);
  const steps = new Map<string, { kind: string; from: Site; to: LoadedMember; pc: number }>();
  const nameOf = (method: LoadedMember): string => `${method.owner.name}.${method.signature}`;
  const observe = (kind: string, from: Site, to: LoadedMember | undefined, pc: number): void => {
    if (!to || !from.method || !ran(from.method, from.pc)) return;
    const key = `${kind} ${nameOf(to)} ${pc}`;
    if (from.doubt < (steps.get(key)?.from.doubt ?? Number.POSITIVE_INFINITY)) steps.set(key, { kind, from, to, pc });
  };
  return withModelOf(
    seed,
    ({ framework, walks: [walk] }) => {
      const tallies = new Map<string, Tally>();
      for (const { kind, from, to, pc } of steps.values()) {
        if (!to.owner.jar || framework.owns(to.owner)) continue;
        // Code that has a surer way to it says nothing about this one.
        if (walk.doubtAt(to, pc) < from.doubt + doubtOf(kind)) continue;
        const words = kind.split(' ');
        for (let length = 1; length <= words.length; length++) {
          const tally = remember(tallies, words.slice(0, length).join(' '), () => ({ steps: 0, taken: 0 }));
          tally.steps++;
          if (ran(to, pc)) tally.taken++;
        }
      }
      return tallies;
    },
    { observe },
  );
}

export interface Fitted extends Tally {
  kind: string;
  doubt: number;
}

/**
 * A seed counts by the square root of its steps, so that no large library decides alone. A false error costs more than
 * a warning in place of an error, so the chance is lowered by half its standard error between the seeds.
 */
function cautiousChance(tallies: Tally[]): number {
  const sum = (of: (weight: number, share: number) => number): number =>
    tallies.reduce((total, { steps, taken }) => total + of(Math.sqrt(steps), taken / steps), 0);
  const whole = sum((weight) => weight);
  const mean = sum((weight, share) => weight * share) / whole;
  return Math.max(0, mean - Math.sqrt(sum((weight, share) => (weight * (share - mean)) ** 2)) / whole / 2);
}

export function fitDoubts(seeds: Map<string, Tally>[]): Fitted[] {
  const kinds = [...new Set(seeds.flatMap((tallies) => [...tallies.keys()]))].sort();
  const fitted: Fitted[] = [];
  for (const kind of kinds) {
    const tallies = seeds.flatMap((each) => each.get(kind) ?? []);
    const sum = (of: (tally: Tally) => number): number => tallies.reduce((total, tally) => total + of(tally), 0);
    const [steps, taken] = [sum((tally) => tally.steps), sum((tally) => tally.taken)];
    if (steps < ENOUGH.steps || tallies.length < ENOUGH.seeds) continue;
    const doubt = Math.min(MOST_DOUBT, Math.round(-DOUBT_PER_HALVING * Math.log2(cautiousChance(tallies))));
    const parent = fitted.findLast((each) => kind.startsWith(`${each.kind} `));
    const difference = parent ? Math.abs(parent.doubt - doubt) : MOST_DOUBT;
    if (difference > (steps < ENOUGH.stepsForOne ? 1 : 0)) fitted.push({ kind, doubt, steps, taken });
  }
  return fitted;
}

export function fittedSource(fitted: Fitted[]): string {
  const rows = fitted.map(({ kind, doubt, steps, taken }) => `  ['${kind}', ${doubt}], // ${taken} of ${steps}\n`);
  return `/** Written by \`npm run reach -- fit\`. Beside each kind of step: how many were taken in real runs of the open seeds. */
export const FITTED: ReadonlyMap<string, number> = new Map([\n${rows.join('')}]);\n`;
}
