import type { Installation, Plugin } from '../cluster/installation.js';
import type { JarFile } from '../cluster/jar-files.js';
import type { Workspace } from '../cluster/workspace.js';
import type { NotChecked, SourceLocation } from '../files/not-checked.js';
import type { Configuration } from '../flink/configuration.js';
import type { Mode } from '../flink/inputs.js';
import type { BadEntry, Refusal } from './entry-reader.js';

/** The jars of each loader, in order. */
export interface ClassPaths {
  /** The JobManager's own class path; for a SQL script, the client's. */
  system: JarFile[];
  /** The class path of the process that runs `main`. */
  mainSystem: JarFile[];
  /** The TaskManagers' own class path. */
  taskSystem: JarFile[];
  /** The plugins of YARN's containers, where they are not those of the installation. */
  plugins?: Plugin[];
  /** YARN's containers have jars of Hadoop's that are not seen here. */
  hasUnseenHadoop?: boolean;
  /** The user loader of the process that runs `main`. */
  main: JarFile[];
  /** The user loader of the tasks. */
  tasks: JarFile[];
  jobJar: JarFile | undefined;
  /** With no job jar in application mode: the jars among which Flink looks for the entry class. */
  entryCandidates: JarFile[] | undefined;
  badEntries: BadEntry[];
  refusals: Refusal[];
  assumptions?: string[];
  notChecked: NotChecked[];
}

export interface ClassPathRequest {
  workspace: Workspace;
  installation: Installation;
  /** That of the TaskManagers, where they have one of their own. */
  taskInstallation: Installation | undefined;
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
