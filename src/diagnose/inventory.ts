import type { Deployment } from '../deployment/deployment.js';
import { groupBy, unique } from '../files/collections.js';
import { compareText } from '../files/text.js';
import { compareVersions } from '../flink/releases.js';
import { libraryName } from '../libraries/coordinates.js';
import { librariesIn } from '../libraries/embedded.js';

/** The versions of the libraries in lib/, in plugins and on HADOOP_CLASSPATH. Flink's own modules count as one. */
export function libraryVersions({ jarFiles, release }: Deployment): Map<string, string[]> {
  const libraries = jarFiles.in('lib', 'plugin', 'hadoop').flatMap(({ jar, stock, place }) => {
    if (!jar || (stock && place === 'plugin')) return [];
    return librariesIn(jar).filter(
      ({ group, artifact, version }) => version && !(stock && (group ?? artifact).includes('flink')),
    );
  });
  const all = [
    ...libraries,
    ...(release ? [{ group: 'org.apache.flink', artifact: 'flink-dist', version: release.version }] : []),
  ];
  const groups = [...groupBy(all, libraryName)].sort(([a], [b]) => compareText(a, b));
  return new Map(
    groups.map(([name, group]) => [name, unique(group.flatMap(({ version }) => version ?? [])).sort(compareVersions)]),
  );
}
