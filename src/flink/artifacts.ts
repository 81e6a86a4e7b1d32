import type { Coordinate } from '../libraries/coordinates.js';
import { stemOf } from './jar-names.js';
import type { Release } from './releases.js';

/**
 * Which published artifact supplies a name. These tables only word the advice: no verdict depends on them.
 * `complete` marks a jar that needs no other, so that adding it to lib/ is the whole fix.
 */
export interface KnownArtifact extends Coordinate {
  group: string;
  complete: boolean;
}

const GROUP = 'org.apache.flink';

/** By package below org.apache.flink, most specific first. */
const BY_PACKAGE: [prefix: string, artifact: string, kind: 'with Flink' | 'on its own'][] = [
  ['table/api/bridge/scala/', 'flink-table-api-scala-bridge_2.12', 'with Flink'],
  ['table/api/bridge/java/', 'flink-table-api-java-bridge', 'with Flink'],
  ['table/planner/', 'flink-table-planner_2.12', 'with Flink'],
  ['table/runtime/', 'flink-table-runtime', 'with Flink'],
  ['streaming/api/scala/', 'flink-streaming-scala_2.12', 'with Flink'],
  ['api/scala/', 'flink-scala_2.12', 'with Flink'],
  ['api/java/hadoop/', 'flink-hadoop-compatibility_2.12', 'with Flink'],
  ['formats/avro/registry/confluent/', 'flink-avro-confluent-registry', 'with Flink'],
  ['formats/avro/', 'flink-avro', 'with Flink'],
  ['formats/parquet/', 'flink-parquet', 'with Flink'],
  ['formats/protobuf/', 'flink-protobuf', 'with Flink'],
  ['formats/json/', 'flink-json', 'with Flink'],
  ['formats/csv/', 'flink-csv', 'with Flink'],
  ['orc/', 'flink-orc', 'with Flink'],
  ['cep/', 'flink-cep', 'with Flink'],
  ['state/api/', 'flink-state-processor-api', 'with Flink'],
  ['test/', 'flink-test-utils', 'with Flink'],
  ['dropwizard/', 'flink-metrics-dropwizard', 'with Flink'],
  ['connector/file/', 'flink-connector-files', 'with Flink'],
  ['connector/base/', 'flink-connector-base', 'with Flink'],
  ['connector/kafka/', 'flink-connector-kafka', 'on its own'],
  ['streaming/connectors/kafka/', 'flink-connector-kafka', 'on its own'],
  ['connector/jdbc/', 'flink-connector-jdbc', 'on its own'],
  ['connector/elasticsearch/', 'flink-connector-elasticsearch7', 'on its own'],
  ['connector/mongodb/', 'flink-connector-mongodb', 'on its own'],
  ['connector/pulsar/', 'flink-connector-pulsar', 'on its own'],
];

const SHADED_GUAVA: Record<string, string> = {
  18: '18.0-13.0',
  30: '30.1.1-jre-16.1',
  31: '31.1-jre-17.0',
  32: '32.1.3-jre-19.0',
  33: '33.4.0-jre-20.0',
};

/** For Flink 2, the JDBC connector is published only in parts: a core, and a module for each database. */
export function publishedFor(release: Release | undefined, artifact: string): string {
  return artifact === 'flink-connector-jdbc' && release?.atLeast('2.0') ? `${artifact}-core` : artifact;
}

export function artifactOfClass(className: string, release: Release | undefined): KnownArtifact | undefined {
  const name = className.replace(/^org\/apache\/flink\//, '');
  if (name === className) return undefined;
  const guava = SHADED_GUAVA[/^shaded\/guava(\d+)\//.exec(name)?.[1] ?? ''];
  if (guava) return { group: GROUP, artifact: 'flink-shaded-guava', version: guava, complete: true };
  const [, listed, kind] = BY_PACKAGE.find(([prefix]) => name.startsWith(prefix)) ?? [];
  const artifact = listed && publishedFor(release, listed);
  return artifact
    ? { group: GROUP, artifact, version: kind === 'with Flink' ? release?.version : undefined, complete: false }
    : undefined;
}

/** Formats and connectors that are released with Flink, as jars that hold all that they need. */
const RELEASED_WITH_FLINK: Record<string, string> = {
  avro: 'flink-sql-avro',
  'avro-confluent': 'flink-sql-avro-confluent-registry',
  'debezium-avro-confluent': 'flink-sql-avro-confluent-registry',
  parquet: 'flink-sql-parquet',
  orc: 'flink-sql-orc',
  protobuf: 'flink-sql-protobuf',
  csv: 'flink-csv',
  json: 'flink-json',
  'debezium-json': 'flink-json',
  'canal-json': 'flink-json',
  'maxwell-json': 'flink-json',
  'ogg-json': 'flink-json',
  filesystem: 'flink-connector-files',
};
const NEEDS_HADOOP = new Set(['parquet', 'orc']);

const RELEASED_ON_THEIR_OWN: [identifier: RegExp, artifact: string, group?: string][] = [
  [/^(upsert-)?kafka$/, 'flink-sql-connector-kafka'],
  [/^jdbc$/, 'flink-connector-jdbc'],
  [/^((mysql|postgres|oracle|sqlserver|mongodb|db2|tidb|oceanbase|vitess)-cdc)$/, 'flink-sql-connector-$1'],
  [/^elasticsearch-(\d)$/, 'flink-sql-connector-elasticsearch$1'],
  [/^(hbase-[\d.]+|kinesis|dynamodb|mongodb|opensearch|pulsar)$/, 'flink-sql-connector-$1'],
  [/^firehose$/, 'flink-sql-connector-aws-kinesis-firehose'],
  [/^hive$/, 'flink-sql-connector-hive-3.1.3_2.12'],
  [/^iceberg$/, 'iceberg-flink-runtime-<Flink>', 'org.apache.iceberg'],
  [/^paimon$/, 'paimon-flink-<Flink>', 'org.apache.paimon'],
  [/^hudi$/, 'hudi-flink<Flink>-bundle', 'org.apache.hudi'],
  [/^opensearch-2$/, 'flink-sql-connector-opensearch2'],
  [/^fluss$/, 'fluss-flink-<Flink>', 'org.apache.fluss'],
  [/^doris$/, 'flink-doris-connector-<Flink>', 'org.apache.doris'],
  [/^starrocks$/, 'flink-connector-starrocks', 'com.starrocks'],
  [/^delta(-catalog)?$/, 'delta-flink', 'io.delta'],
  [/^bigquery$/, 'flink-1.17-connector-bigquery', 'com.google.cloud.flink'],
  [/^(rest-lookup|http-sink)$/, 'flink-http-connector', 'com.getindata'],
  [/^faker$/, 'flink-faker', 'com.github.knaufk'],
];

/** With the release unknown, a `*` stands where the artifact's name has it. */
export function artifactOfFactory(identifier: string, release: Release | undefined): KnownArtifact | undefined {
  if (Object.hasOwn(RELEASED_WITH_FLINK, identifier)) {
    const complete = (release?.atLeast('1.15') ?? true) && !NEEDS_HADOOP.has(identifier);
    return { group: GROUP, artifact: RELEASED_WITH_FLINK[identifier] as string, version: release?.version, complete };
  }
  const [pattern, artifact = '', group = GROUP] = RELEASED_ON_THEIR_OWN.find(([each]) => each.test(identifier)) ?? [];
  return (
    pattern && {
      group,
      artifact: publishedFor(release, identifier.replace(pattern, artifact).replace('<Flink>', release?.minor ?? '*')),
      complete: false,
    }
  );
}

/** FileSystem.DIRECTLY_SUPPORTED_FILESYSTEM: these schemes never fall back to Hadoop unless they are allowed to. */
export const FILE_SYSTEM_JARS: Record<string, string[]> = {
  s3: ['flink-s3-fs-hadoop', 'flink-s3-fs-presto', 'flink-s3-fs-native'],
  s3a: ['flink-s3-fs-hadoop'],
  s3p: ['flink-s3-fs-presto'],
  oss: ['flink-oss-fs-hadoop'],
  wasb: ['flink-azure-fs-hadoop'],
  wasbs: ['flink-azure-fs-hadoop'],
  abfs: ['flink-azure-fs-hadoop'],
  abfss: ['flink-azure-fs-hadoop'],
  gs: ['flink-gs-fs-hadoop'],
};

export function coordinates({ group, artifact, version }: KnownArtifact): string {
  return [group, artifact, version].filter(Boolean).join(':');
}

/** What the builds of one connector share: no `sql-`, no Scala suffix, no Flink release, and no part of JDBC's. */
function connectorOf(artifact: string): string {
  return artifact
    .replace('flink-sql-', 'flink-')
    .replace(/(_2\.\d+|-?[12]\.\d+(?=-|$)|(?<=jdbc)-core$)/g, '')
    .replace(/-\d.*/, '');
}

/** Whether a jar that is not at hand brings a factory, going by its name. */
export function isNamedForFactory(fileName: string, identifier: string, release: Release): boolean {
  const known = artifactOfFactory(identifier, release);
  return known !== undefined && connectorOf(stemOf(fileName)) === connectorOf(known.artifact);
}

/** The packages, with slashes, that a jar which is not at hand holds, going by its name. */
export function packagesByName(fileName: string): string[] {
  const isMeant = (artifact: string): boolean => connectorOf(artifact) === connectorOf(stemOf(fileName));
  return BY_PACKAGE.flatMap(([prefix, artifact, kind]) =>
    kind === 'on its own' && isMeant(artifact) ? `org/apache/flink/${prefix}` : [],
  );
}
