import { stemOf } from '../../flink/jar-names.js';
import type { Jar } from '../../jar/jar.js';
import type { Loader } from '../../jvm/loader.js';
import { providerEntries } from '../../jvm/providers.js';
import type { Draft, Rule } from '../rule.js';
import { isRemovable, removeJars } from '../support/edits.js';
import { slf4jOf } from './slf4j.js';

/** For each logging API: a class of SLF4J's binding to it, and the jar in force that sends it back to SLF4J. */
const CYCLES: { api: string; bindings: string[]; bridge: string; bridgeIn(system: Loader): Jar | undefined }[] = [
  {
    api: 'Log4j 2',
    bindings: ['org/apache/logging/slf4j/Log4jLoggerFactory'],
    bridge: 'log4j-to-slf4j',
    // Its priority is above log4j-core's, so its place on the class path does not matter.
    bridgeIn: (system) =>
      providerEntries(system, 'org.apache.logging.log4j.spi.Provider').find(({ name }) =>
        name.endsWith('/SLF4JProvider'),
      )?.jar,
  },
  {
    api: 'Log4j 1',
    bindings: [
      'org/slf4j/impl/Log4jLoggerFactory',
      'org/slf4j/impl/Reload4jLoggerFactory',
      'org/slf4j/reload4j/Reload4jLoggerFactory',
    ],
    bridge: 'log4j-over-slf4j',
    bridgeIn: (system) => system.find('org/apache/log4j/Log4jLoggerFactory')?.jar,
  },
  {
    api: 'Commons Logging',
    bindings: ['org/slf4j/impl/JCLLoggerFactory'],
    bridge: 'jcl-over-slf4j',
    bridgeIn: (system) => system.find('org/apache/commons/logging/impl/SLF4JLogFactory')?.jar,
  },
];

export const loggingCycle: Rule = {
  id: 'logging-cycle',
  title: 'Two logging bridges feed each other',
  detects:
    "SLF4J is bound to a logging API, and the cluster's class path also holds the bridge from that API to SLF4J. A bridge in the job jar comes too late to matter.",
  throws:
    '`log4j-slf4j-impl cannot be present with log4j-to-slf4j`, `Detected both log4j-over-slf4j.jar AND bound slf4j-log4j12.jar`, or `StackOverflowError`.',
  fix: 'Remove the bridge to SLF4J.',
  check({ deployment }) {
    const [binding] = slf4jOf(deployment)?.bindings ?? [];
    return CYCLES.flatMap(({ api, bindings, bridge, bridgeIn }): Draft | [] => {
      const jar =
        binding && bindings.some((name) => binding.hasClass(name)) ? bridgeIn(deployment.loaders.system) : undefined;
      if (!binding || !jar) return [];
      const isWholeJar = stemOf(jar.fileName) === bridge;
      return {
        key: bridge,
        severity: 'error',
        phase: 'cluster-start',
        message: `${binding.fileName} sends SLF4J to ${api}, and ${isWholeJar ? '' : `${bridge} in `}${jar.fileName} sends ${api} back to SLF4J`,
        subjects: [bridge],
        jars: [jar.path, binding.path],
        fixes: [
          ...removeJars([deployment.jarFiles.fileOf(jar)].filter(isRemovable)),
          ...(isWholeJar ? [] : [{ description: `rebuild ${jar.fileName} without ${bridge}` }]),
        ],
      };
    });
  },
};
