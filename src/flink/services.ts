import type { ClassFile } from '../bytecode/class-file.js';
import { factsOf, textsOf } from '../reach/constants.js';

export const SERVICE = {
  factory: 'org.apache.flink.table.factories.Factory',
  legacyFactory: 'org.apache.flink.table.factories.TableFactory',
  legacyFactoryInFlink2: 'org.apache.flink.table.legacy.factories.TableFactory',
  fileSystem: 'org.apache.flink.core.fs.FileSystemFactory',
  reporter: 'org.apache.flink.metrics.reporter.MetricReporterFactory',
  executor: 'org.apache.flink.core.execution.PipelineExecutorFactory',
  clusterClient: 'org.apache.flink.client.deployment.ClusterClientFactory',
} as const;

/** The constant that a provider names itself by, from its class file alone: it need not be loadable. */
export function declaredIdentifier(file: ClassFile, methodName: string): string | undefined {
  const method = file.methods.find(
    ({ name, descriptor }) => name === methodName && descriptor === '()Ljava/lang/String;',
  );
  return method && factsOf(method).returns.flatMap((value) => textsOf(file, value))[0];
}
