import { baseName } from '../files/file-tree.js';
import type { Jar } from '../jar/jar.js';
import { coordinateOfFileName } from '../libraries/coordinates.js';

const VERSION_ENTRY = '.flink-runtime.version.properties';

export const isJarName = (path: string): boolean => path.endsWith('.jar');

export const isDistName = (path: string): boolean => /^flink-dist.*\.jar$/.test(baseName(path));

/** A jar's artifact name without version and Scala suffix: `flink-table` for `flink-table_2.12-1.14.6.jar`. */
export function stemOf(fileName: string): string {
  return coordinateOfFileName(fileName).artifact.replace(/_2\.\d+$/, '');
}

/** The Flink version that one of Flink's own jars was built as. */
export function flinkVersionOf(jar: Jar): string | undefined {
  const stated = [
    jar.property(VERSION_ENTRY, 'project.version'),
    jar.attribute('Implementation-Version'),
    coordinateOfFileName(jar.fileName).version,
  ];
  return stated.find((version) => /^\d+\.\d+/.test(version ?? ''));
}
