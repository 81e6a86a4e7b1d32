import type { Rule } from '../rule.js';
import { removeJars } from '../support/edits.js';
import { listed } from '../support/wording.js';

export const multipleDist: Rule = {
  id: 'multiple-dist',
  title: 'lib/ holds more than one flink-dist jar',
  detects: 'Several files under lib/ match `flink-dist*.jar`, such as a backup or a jar of the previous release.',
  throws: '`Multiple flink-dist*.jar found` from Flink 1.17; `Could not get JVM parameters` before.',
  fix: 'Keep the one that goes with the other jars, and move the rest out of lib/.',
  check({ deployment: { installation, release } }) {
    const { dist } = installation;
    if (dist.length < 2) return [];
    return [
      {
        key: 'dist',
        severity: 'error',
        phase: 'cluster-start',
        message: `Flink's scripts refuse to start with several flink-dist jars in lib/: ${listed(dist.map(({ fileName }) => fileName))}`,
        throws: release?.atLeast('1.17') ? 'Multiple flink-dist*.jar found' : 'Could not get JVM parameters',
        subjects: dist.map(({ fileName }) => fileName),
        jars: dist.map(({ path }) => path),
        fixes: removeJars(dist.slice(1)),
      },
    ];
  },
};
