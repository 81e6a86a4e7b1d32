import type { SourceLocation } from '../../files/not-checked.js';
import type { PyCall } from './values.js';

/** The Java classes behind PyFlink's wrappers of what the distribution does not hold, below org.apache.flink. */
const WRAPPED: [javaPackage: string, ...classes: string[]][] = [
  ['connector.kafka.source', 'KafkaSource'],
  ['connector.kafka.source.enumerator.initializer', 'KafkaOffsetsInitializer=OffsetsInitializer'],
  ['connector.kafka.sink', 'KafkaSink', 'KafkaRecordSerializationSchema'],
  ['streaming.connectors.kafka', 'FlinkKafkaConsumer', 'FlinkKafkaProducer'],
  ['connector.jdbc', 'JdbcConnectionOptions', 'JdbcExecutionOptions'],
  ['connector.jdbc.internal', 'JdbcSink=JdbcOutputFormat'],
  ['connector.jdbc.catalog', 'JdbcCatalog'],
  ['connector.elasticsearch.sink', 'Elasticsearch6SinkBuilder', 'Elasticsearch7SinkBuilder'],
  ['connector.pulsar.source', 'PulsarSource'],
  ['connector.pulsar.sink', 'PulsarSink'],
  ['connector.kinesis.sink', 'KinesisStreamsSink'],
  ['connector.firehose.sink', 'KinesisFirehoseSink'],
  ['streaming.connectors.kinesis', 'FlinkKinesisConsumer'],
  ['streaming.connectors.rabbitmq', 'RMQSource', 'RMQSink'],
  ['streaming.connectors.cassandra', 'CassandraSink'],
  [
    'formats.avro',
    'AvroInputFormat',
    'AvroBulkWriters=AvroWriters',
    'AvroRowDeserializationSchema',
    'AvroRowSerializationSchema',
  ],
  ['formats.csv', 'CsvRowDeserializationSchema', 'CsvRowSerializationSchema'],
  ['formats.json', 'JsonRowDeserializationSchema', 'JsonRowSerializationSchema'],
  ['formats.parquet', 'ParquetColumnarRowInputFormat'],
  ['formats.parquet.avro', 'AvroParquetReaders', 'AvroParquetWriters'],
  ['formats.parquet.row', 'ParquetBulkWriters=ParquetRowDataBuilder'],
  ['orc.writer', 'OrcBulkWriters=OrcBulkWriterFactory'],
  ['table.catalog.hive', 'HiveCatalog'],
  ['table.module.hive', 'HiveModule'],
];

/** The wrappers of these name Kafka's types as the SQL connector relocates them, so the thin one does not serve. */
const RELOCATED = new Map([
  ['KafkaTopicPartition', 'kafka.shaded.org.apache.kafka.common.TopicPartition'],
  ['AvroSchema', 'avro.shaded.org.apache.avro.Schema'],
]);

const JAVA_CLASSES = new Map([
  ...RELOCATED,
  ...WRAPPED.flatMap(([javaPackage, ...classes]) =>
    classes.map((names): [string, string] => [
      names.split('=')[0] as string,
      `${javaPackage}.${names.split('=').at(-1)}`,
    ]),
  ),
]);

export interface JavaUse {
  /** Dotted. */
  name: string;
  methods: string[];
  location: SourceLocation;
  certain: boolean;
}

const camelCase = (name: string): string => name.replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase());

/** The Java class that a call reaches, through a wrapper or through Py4J's gateway. */
export function javaUseOf({ callee, method, location, certain }: PyCall): JavaUse | undefined {
  if (!callee?.name.startsWith('pyflink.')) return undefined;
  const direct = /\.jvm\.((?:[a-z_]\w*\.)+[A-Z]\w*)/.exec(callee.name)?.[1];
  const wrapped = JAVA_CLASSES.get(/\.([A-Z]\w*)/.exec(callee.name)?.[1] ?? '');
  const name = direct ?? (wrapped && `org.apache.flink.${wrapped}`);
  return name
    ? { name, methods: [/^[A-Z]/.test(method) ? '<init>' : camelCase(method)], location, certain }
    : undefined;
}
