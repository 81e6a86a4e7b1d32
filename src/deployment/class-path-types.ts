import type { Installation } from '../cluster/installation.js';
import type { JarFile } from '../cluster/jar-files.js';
import type { Workspace } from '../cluster/workspace.js';
import type { NotChecked, SourceLocation } from '../files/not-checked.js';
import type { Configuration } from '../flink/configuration.js';
import type { Mode } from '../flink/inputs.js';
import type { BadEntry } from './entry-reader.js';

/** The jars of each loader, in order. */
export interface ClassPaths {
  system: JarFile[];
  /** The user loader of the process that runs `main`. */
  main: JarFile[];
  /** The user loader of the tasks. */
  tasks: JarFile[];
  jobJar: JarFile | undefined;
  /** With no job jar in application mode: the jars among which Flink looks for the entry class. */
  entryCandidates: JarFile[] | undefined;
  badEntries: BadEntry[];
  notChecked: NotChecked[];
}

export interface ClassPathRequest {
  workspace: Workspace;
  installation: Installation;
  mode: Mode;
  /** As the client sees it, `-D` included. */
  config: Configuration;
  clusterConfig: Configuration;
  /** From `ADD JAR` and `USING JAR`. */
  addedJars: { uri: string; location: SourceLocation }[];
  /** From a PyFlink script. */
  scriptJars: JarFile[];
}

export type UserPaths = Pick<ClassPaths, 'main' | 'tasks' | 'jobJar' | 'entryCandidates'>;
