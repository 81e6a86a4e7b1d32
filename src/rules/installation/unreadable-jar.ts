import type { Rule } from '../rule.js';
import { isRemovable, removeJars } from '../support/edits.js';

export const unreadableJar: Rule = {
  id: 'unreadable-jar',
  title: 'A jar on a class path cannot be read',
  detects:
    'A file on a class path that is cut off, is no zip, or is a link to nothing. Whatever the job then misses is reported on its own.',
  throws: 'Nothing: the JVM skips the file without a word, and its classes are absent.',
  fix: 'Download or copy the jar again, or remove it.',
  check: ({ deployment: { installation, paths } }) =>
    [...new Set([...paths.system, ...paths.main, ...paths.tasks, ...installation.plugins.flatMap(({ jars }) => jars)])]
      .filter(({ failure }) => failure !== undefined)
      .map((jarFile) => ({
        key: `${jarFile.place} ${jarFile.fileName}`,
        severity: 'warning',
        phase: 'cluster-start',
        message: `${jarFile.path} cannot be read (${jarFile.failure}), so the JVM skips it`,
        subjects: [jarFile.fileName],
        jars: [jarFile.path],
        fixes: [
          { description: `replace ${jarFile.path} with a whole copy` },
          ...removeJars([jarFile].filter(isRemovable), 'if nothing needs it'),
        ],
      })),
};
