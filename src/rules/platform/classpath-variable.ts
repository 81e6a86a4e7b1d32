import { isWithin, splitClassPath } from '../../cluster/cluster.js';
import type { Rule } from '../rule.js';
import { listed } from '../support/wording.js';

/** Many machines have a CLASSPATH from an old guide to installing Java, on which nobody relies. */
const OF_THE_JDK = /^\.?$|(^|[/\\])(dt|tools|rt)\.jar$|(jdk|jre|java)[^/\\]*[/\\](jre[/\\])?lib[/\\]?$/i;

export const classpathVariable: Rule = {
  id: 'classpath-variable',
  title: '`CLASSPATH` is set, and Flink ignores it',
  detects:
    "The image, the pod, or the shell that checks a folder sets `CLASSPATH` to something that is not the JDK's or Flink's own. Flink's scripts pass `-classpath`, so it has no effect.",
  throws: 'Nothing by itself: the classes are absent.',
  fix: 'Put the jars in lib/, or name them in `HADOOP_CLASSPATH`.',
  check({
    deployment: {
      workspace: { cluster, inputs },
      release,
    },
  }) {
    const value = cluster.env.CLASSPATH ?? (cluster.source === 'folder' ? inputs.env?.CLASSPATH : undefined);
    const entries = splitClassPath(value).filter(
      (entry) =>
        !OF_THE_JDK.test(entry) && !isWithin(entry, cluster.folders.lib) && !cluster.hadoopClasspath.includes(entry),
    );
    if (!release || entries.length === 0) return [];
    return [
      {
        key: 'CLASSPATH',
        severity: 'warning',
        phase: 'hazard',
        message: `\`CLASSPATH\` names ${listed(entries, 3)}, and Flink's scripts never read that variable`,
        subjects: ['CLASSPATH'],
        jars: [],
        fixes: [{ description: `put those jars in ${cluster.folders.lib}` }],
      },
    ];
  },
};
