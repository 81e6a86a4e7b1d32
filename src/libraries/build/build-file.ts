import type { NotChecked, SourceLocation } from '../../files/not-checked.js';
import type { Coordinate } from '../../jar/libraries.js';

export interface BuildDependency extends Coordinate {
  group: string;
  /** Where it ends up: in the job jar, expected of the cluster, or in tests only. */
  scope: 'bundled' | 'provided' | 'test';
  location: SourceLocation;
}

/** The step that makes a fat jar. */
export interface Shading {
  plugin: string;
  mergesServices: boolean;
  dropsSignatures: boolean;
  location: SourceLocation;
}

/** What a pom or a Gradle script says, as far as it can be read without running anything. */
export interface BuildFile {
  dependencies: BuildDependency[];
  shading: Shading | undefined;
  notChecked: NotChecked[];
}
