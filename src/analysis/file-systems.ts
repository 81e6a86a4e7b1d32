import type { Deployment } from '../deployment/deployment.js';
import type { SourceLocation } from '../files/not-checked.js';
import { SERVICE } from '../flink/services.js';
import type { JobString } from '../job/job-strings.js';
import { type Option, optionOf } from '../job/sql/script.js';
import type { Linker } from '../jvm/linker.js';
import { discover, type Provider } from './discovery.js';
import type { FactoryNeed } from './factories.js';
import type { FlinkFramework } from './framework.js';

/** A URI that goes through Flink's own FileSystem class. */
export interface UriUse {
  scheme: string;
  /** The key, option or call that holds it. */
  via: string;
  location?: SourceLocation;
  /** When Flink opens it: as the cluster starts, for every job, as this job runs, or only on request. */
  when: 'cluster-start' | 'submission' | 'running' | 'on-request';
}

const PATH_KEYS: [RegExp, UriUse['when']][] = [
  [/^(high-availability\.storageDir|job-result-store\.storage-path)$/, 'cluster-start'],
  [/^(state\.checkpoints\.dir|execution\.checkpointing\.dir|state\.backend\.fs\.checkpointdir)$/, 'submission'],
  [/^execution\.(savepoint|state-recovery)\.path$/, 'submission'],
  [/^(state\.savepoints\.dir|execution\.checkpointing\.savepoint-dir|jobmanager\.archive\.fs\.dir)$/, 'on-request'],
  [/^(dstl\.dfs\.base-path|state\.changelog\.dstl\.dfs\.base-path|state\.backend\.forst\.primary-dir)$/, 'on-request'],
];

/** Calls whose string argument becomes one of Flink's paths. */
const TAKES_PATH =
  /^org\/apache\/flink\/(core\/fs\/Path\.<init>|.*\.(setCheckpointStorage|readTextFile|readFile|writeAsText|writeAsCsv)|.*(FileSystemCheckpointStorage|FsStateBackend|RocksDBStateBackend)\.<init>)$/;

function use(uri: string, via: string, when: UriUse['when'], location?: SourceLocation): UriUse[] {
  const scheme = /^([a-z][a-z0-9+.-]+):\//i.exec(uri)?.[1];
  return scheme && scheme !== 'file' ? [{ scheme, via, when, location }] : [];
}

export function uriUses(
  { config }: Deployment,
  settings: Option[],
  needs: FactoryNeed[],
  strings: JobString[],
): UriUse[] {
  const highAvailability =
    (config.cluster.get('high-availability.type', 'high-availability') ?? 'none').toLowerCase() !== 'none';
  const inJob = strings.flatMap(({ text, call, location }) =>
    call && TAKES_PATH.test(`${call.ref.owner}.${call.ref.name}`)
      ? use(text, `a path in ${location.file}`, 'running', location)
      : [],
  );
  const jobSetsStorage = strings.some(({ call }) => call?.ref.name === 'setCheckpointStorage');
  const configured = new Map([...config.client.all(), ...settings].map((setting) => [setting.key, setting]));
  const inConfig = [...configured.values()].flatMap(({ key, value, location }) => {
    const when = PATH_KEYS.find(([pattern]) => pattern.test(key))?.[1];
    const idle = (when === 'cluster-start' && !highAvailability) || (when === 'submission' && jobSetsStorage);
    return when ? use(String(value), key, idle ? 'on-request' : when, location) : [];
  });
  // Other connectors have file layers of their own, which Flink's factories do not bind.
  const inTables = needs.flatMap(({ kind, identifier, declaration, certain }) => {
    const path = kind === 'connector' && identifier === 'filesystem' ? optionOf(declaration, 'path') : undefined;
    return path
      ? use(path.value, `the path of table ${declaration.name}`, certain ? 'running' : 'on-request', path.location)
      : [];
  });
  return [...inConfig, ...inTables, ...inJob];
}

/**
 * The factories that FileSystem.initialize meets: those of the class path, then those of the plugins. The last for a
 * scheme wins. A provider whose supertype is missing ends the discovery of its source, so later ones are `dropped`.
 */
export function fileSystemProviders(
  { loaders }: Deployment,
  linker: Linker,
  framework: FlinkFramework,
): (Provider & { dropped?: Provider })[] {
  return [[loaders.system], loaders.plugins].flatMap((source) => {
    const providers = source.flatMap((loader) => discover(linker, framework, loader, SERVICE.fileSystem, 'getScheme'));
    const stop = providers.findIndex(({ failure }) => failure?.stage === 'load');
    return providers.map((provider, i) =>
      stop !== -1 && i > stop ? { ...provider, dropped: providers[stop] } : provider,
    );
  });
}
