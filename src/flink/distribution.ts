import { FILE_SYSTEM_JARS } from './artifacts.js';
import { stemOf } from './jar-names.js';
import { Release, type Span } from './releases.js';

/** The jars of opt/ in Flink's download, and so in the official images, less the version and any Scala suffix. */
const OPT_JARS: [string, Span][] = [
  ['flink-python flink-sql-client flink-queryable-state-runtime flink-state-processor-api', {}],
  ['flink-s3-fs-hadoop flink-s3-fs-presto flink-oss-fs-hadoop flink-azure-fs-hadoop', {}],
  ['flink-shaded-netty-tcnative-dynamic', {}],
  ['flink-cep', { until: '1.15' }],
  ['flink-cep-scala', { until: '2.0' }],
  ['flink-gelly flink-gelly-scala flink-shaded-zookeeper', { until: '1.17' }],
  ['flink-gs-fs-hadoop flink-table-planner', { from: '1.15' }],
  ['flink-sql-gateway', { from: '1.16' }],
  ['flink-s3-fs-native', { from: '2.3' }],
];

/** The names of the jars in a patch's opt/, but for those that carry a library's version. */
export function optJarsOf(patch: string): string[] {
  const stems = OPT_JARS.flatMap(([names, span]) => (new Release(patch).within(span) ? names.split(' ') : []));
  return stems.filter((stem) => !stem.startsWith('flink-shaded-')).map((stem) => `${stem}-${patch}.jar`);
}

/** Whether the download has this file in opt/. `version` is a patch, or a minor release when any patch of it may be meant. */
export function isInOptOf(version: string, fileName: string): boolean {
  const release = new Release(version === new Release(version).minor ? `${version}.99` : version);
  const stem = stemOf(fileName);
  if (!OPT_JARS.some(([stems, span]) => release.within(span) && stems.split(' ').includes(stem))) return false;
  // These carry the version of the library inside.
  if (stem.startsWith('flink-shaded-')) return fileName.endsWith('.jar');
  const own = /-(\d+\.\d+\.\d+)\.jar$/.exec(fileName)?.[1];
  return own !== undefined && (own === version || own.startsWith(`${version}.`));
}

/** The URI schemes that one of Flink's file system jars registers. */
export function schemesOf(fileName: string): string[] {
  return Object.keys(FILE_SYSTEM_JARS).filter((scheme) => FILE_SYSTEM_JARS[scheme]?.includes(stemOf(fileName)));
}
