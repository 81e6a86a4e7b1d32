import type { SourceLocation } from '../files/not-checked.js';
import type { Coordinate } from './coordinates.js';

export interface Exclusion {
  /** Either may be `*`. */
  group: string;
  artifact: string;
}

/** A dependency as a pom or a build script declares it. Its version may be a range, or unknown. */
export interface Dependency extends Coordinate {
  group: string;
  /** Maven's `type`, such as `jar`, `pom` or `test-jar`. */
  type: string;
  /** Absent where it is not stated, which means `compile`. */
  scope?: string;
  optional?: boolean;
  exclusions: readonly Exclusion[];
  /** Only for the user's own build files. */
  location?: SourceLocation;
}

const IMPLIED_CLASSIFIERS: Record<string, string> = {
  'test-jar': 'tests',
  'ejb-client': 'client',
  'java-source': 'sources',
  javadoc: 'javadoc',
};
const JAR_TYPES = new Set(['jar', 'ejb', 'maven-plugin', 'bundle', ...Object.keys(IMPLIED_CLASSIFIERS)]);

export function isJar({ type }: Dependency): boolean {
  return JAR_TYPES.has(type);
}

export function classifierOf({ classifier, type }: Dependency): string | undefined {
  return classifier ?? (isJar({ type } as Dependency) ? IMPLIED_CLASSIFIERS[type] : undefined);
}

/** Dependencies of one key are versions of one file, and only one of them can be in a tree. */
export function conflictKey(dependency: Dependency): string {
  const { group, artifact, type } = dependency;
  return `${group}:${artifact}:${isJar(dependency) ? 'jar' : type}:${classifierOf(dependency) ?? ''}`;
}

export function excludes(exclusion: Exclusion, { group, artifact }: Coordinate): boolean {
  return [group, '*'].includes(exclusion.group) && [artifact, '*'].includes(exclusion.artifact);
}

/** Whether whoever uses the declaring library gets this one too. */
export function isRequired({ scope = 'compile', optional }: Dependency): boolean {
  return !optional && (scope === 'compile' || scope === 'runtime');
}
