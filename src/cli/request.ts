import type { CommandSpec } from './commands.js';

/** A command line, parsed. */
export interface Request {
  spec: CommandSpec;
  /** The values of the flags that were given, under their long names. */
  values: Map<string, string[]>;
  operands: string[];
  jobJars: string[];
  misplaced: string[];
}
