import { remember } from '../files/collections.js';
import { FITTED } from './fitted-doubts.js';

/**
 * Doubt measures how unsure it is that code runs. A root has none, and each step on the way that known values do not
 * decide adds some. docs/how-it-decides.md explains the scale.
 */
export const DOUBT = {
  /** Code that runs only after something else has failed. */
  failurePath: 8,
  /** A broken reference some calls below a handler that goes on after a linkage error. */
  underHandler: 12,
  /** The same, further below a handler for every error than that can have been written for. */
  farUnderHandler: 3,
  /** One of several enum constants that have code of their own. A setting picks it, and the job does not name it. */
  enumConstant: 12,
  serialisation: 2,
  /** A call in a Python script, under a condition that is not known. */
  scriptCondition: 3,
  /** A class that the job names, for something else to load. */
  namedClass: 2,
  /** A lambda or an anonymous class that the job hands to a library, which is not seen to call it. */
  jobsFunction: 2,
  /** The first value of a field that the job sets through a library's method. */
  overwritten: 6,
  /** A method that a class leaves abstract, when only Flink could call it. */
  unimplementedCallback: 4,
  /** A class that a loader constraint is about, when no reached code loads it. */
  neverLoaded: 17,
  /** A root that may or may not run, such as a table that the job declares and is not seen to use. */
  uncertainRoot: 17,
  /** Nothing more doubtful is followed. */
  max: 22,
  /** A class of the job that is linked, and never reached. */
  onlyLinked: 23,
} as const;

/** More than any doubt. Infinity would make V8 box each number that is stored beside it. */
export const NEVER = 255;

const UNFITTED = 2;
/** Set by judgement, for kinds of step that the fit has no figure for. */
const JUDGED: [string, number][] = [['finder', 4]];
const known = new Map([...JUDGED, ...FITTED]);

const kinds = new Map<string, Map<string, string>>();

/** A kind with one more word. Joining the two anew at each step would cost more than the step. */
export function narrowed(kind: string, word: string): string {
  const byWord = kinds.get(kind) ?? remember(kinds, kind, () => new Map<string, string>());
  let joined = byWord.get(word);
  if (joined === undefined) {
    joined = [kind, word].join(' ');
    byWord.set(word, joined);
  }
  return joined;
}

/** The doubt of a kind of step, such as `branch null entry`. One that was too rare to fit goes by its first words. */
export function doubtOf(kind: string): number {
  let doubt = known.get(kind);
  if (doubt === undefined) {
    doubt = kind.includes(' ') ? doubtOf(kind.slice(0, kind.lastIndexOf(' '))) : UNFITTED;
    known.set(kind, doubt);
  }
  return doubt;
}

/**
 * The doubt of a step that takes a value, in code of doubt `base`. Code that runs has some value to go on, so the
 * surest one, of doubt `least`, is far likelier there than it is at large. The others count by their distance from it.
 */
export function givenSomeValue(base: number, doubt: number, least: number): number {
  const gap = Math.max(0, least - base);
  return Math.max(base, doubt - gap + (gap >> 2));
}

/** 1, 2, 3 to 4, 5 to 8, and more, as a word of a kind. */
export function sizeWord(count: number): string {
  return count > 8 ? 'many' : count > 4 ? '8' : count > 2 ? '4' : String(count);
}
