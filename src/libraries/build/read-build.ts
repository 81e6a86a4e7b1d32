import type { FileTree } from '../../files/file-tree.js';
import type { BuildFile } from './build-file.js';
import { readGradle } from './gradle.js';
import { readPom } from './pom.js';

export function readBuildFile(
  local: FileTree,
  { pom, gradle }: { pom?: string; gradle?: string },
): BuildFile | undefined {
  if (pom !== undefined) return readPom(local, pom);
  return gradle === undefined ? undefined : readGradle(local, gradle);
}
