/**
 * Doubt measures how unsure it is that code runs. A root has none; each condition on the way adds some, by how often
 * such a condition guards a feature that a job never uses. docs/how-it-decides.md explains the scale.
 */
export const DOUBT = {
  /** Null checks, sizes and counts: these follow the data, and most are met sooner or later. */
  dataCondition: 1,
  typeTest: 2,
  /** A boolean from a call, a field or a parameter. */
  flag: 2,
  /** A comparison with a string or an enum constant, or a switch: one option among several. */
  choice: 3,
  /** A boolean that is unboxed or parsed, as one from a configuration is. */
  setting: 4,
  /** A static boolean, as feature probes leave behind. */
  staticFlag: 5,
  debugLogging: 10,
  /** The most that the conditions inside one method add up to. */
  mostPerMethod: 10,
  /** Code that runs only after something else has failed. */
  failurePath: 8,
  /** An enum creates all of its constants, whichever are used. */
  enumConstant: 6,
  /** Of several service providers that each have a name, a setting picks one. */
  namedProvider: 6,
  /** A call on a class whose objects were made out of sight, by reflection or deserialisation. */
  unseenReceiver: 3,
  /** Flink or the JDK calls an override: of an abstract method, of one with a default, of Object's. */
  requiredCallback: 1,
  optionalCallback: 2,
  objectCallback: 8,
  /** A method that a class leaves abstract, when only Flink could call it. */
  unimplementedCallback: 4,
  serialisation: 2,
  /** A class that is loaded by name: surely, or perhaps. */
  namedClass: 2,
  mentionedClass: 10,
  /** A class that a loader constraint is about, when no reached code loads it. */
  neverLoaded: 17,
  /** A root that may or may not run, such as a table that the job declares and is not seen to use. */
  uncertainRoot: 17,
  /** Nothing more doubtful is followed. */
  max: 22,
} as const;

/** What a virtual call adds when it may go to so many methods. */
export function dispatchDoubt(targets: number): number {
  return Math.min(8, 2 * Math.ceil(Math.log2(targets)));
}
