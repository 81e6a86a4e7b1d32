import type { Installation } from '../cluster/installation.js';
import type { JarFile } from '../cluster/jar-files.js';
import { isDirectory, joinPath, parentOf } from '../files/file-tree.js';
import type { Configuration } from '../flink/configuration.js';
import { manifestEntryClass } from '../job/entry.js';
import type { ClassPathRequest, ClassPaths, UserPaths } from './class-path-types.js';
import { EntryReader } from './entry-reader.js';
import { onYarn } from './yarn.js';

/** sql-client.sh takes each of its jars from opt/ only if lib/ has none. */
function sqlClientSystemPath({ release, lib, opt, hadoop }: Installation): JarFile[] {
  const extra = (release?.sqlClientPath ?? []).flatMap((prefix) => {
    if (prefix === 'hadoop') return hadoop;
    return lib.some((jarFile) => jarFile.fileName.startsWith(prefix))
      ? []
      : opt.filter((jarFile) => jarFile.fileName.startsWith(prefix));
  });
  return [...lib, ...extra];
}

function sqlClientPaths({ workspace, config }: ClassPathRequest, reader: EntryReader): UserPaths {
  const { jars = [], libraries = [] } = workspace.inputs.sql ?? {};
  const given = [
    ...jars.flatMap((jar) => reader.jar(jar, 'classpath', { via: '-j', fatal: true })),
    ...libraries.flatMap((folder) => {
      const found = reader.find(folder, 'client', { via: '-l', fatal: true });
      return found
        ? reader
            .jarsIn(found, 'classpath', true)
            .filter((jarFile) => parentOf(jarFile.path) === parentOf(joinPath(found.path, 'x')))
        : [];
    }),
    ...(config.list('pipeline.jars') ?? []).flatMap((jar) =>
      reader.jar(jar, 'classpath', { via: 'pipeline.jars', fatal: false }),
    ),
  ];
  const main = [...given, ...reader.urls(config.list('pipeline.classpaths') ?? [], 'pipeline.classpaths')];
  return { main, tasks: main, jobJar: undefined, entryCandidates: undefined };
}

/** A platform that submits through ClusterClient sets both keys itself, and nothing overwrites them. */
function clusterClientPaths(config: Configuration, reader: EntryReader): UserPaths {
  const jars = (config.list('pipeline.jars') ?? []).flatMap((jar) =>
    reader.jar(jar, 'job', { via: 'pipeline.jars', fatal: true }),
  );
  const main = [...jars, ...reader.urls(config.list('pipeline.classpaths') ?? [], 'pipeline.classpaths')];
  const jobJar = jars.find(({ jar }) => jar && manifestEntryClass(jar)) ?? jars[0];
  return { main, tasks: main, jobJar, entryCandidates: undefined };
}

/** `flink run` overwrites pipeline.jars, and pipeline.classpaths too: with `-C`, or in 1.x with nothing. */
function sessionPaths(
  { workspace: { inputs }, installation, config }: ClassPathRequest,
  reader: EntryReader,
): UserPaths {
  if (inputs.job === undefined && !inputs.python && inputs.properties?.['pipeline.jars'])
    return clusterClientPaths(config, reader);
  const jobJar = inputs.job === undefined ? undefined : reader.jobJar(inputs.job);
  const uploaded = reader.withNested(jobJar);
  const urls = reader.urls(inputs.classpaths ?? [], '-C');
  const keepsConfigured = installation.release?.atLeast('2.0') && !inputs.classpaths?.length;
  const configured = keepsConfigured
    ? reader.urls(config.list('pipeline.classpaths') ?? [], 'pipeline.classpaths')
    : [];
  for (const via of jobJar ? ['pipeline.jars', ...(keepsConfigured ? [] : ['pipeline.classpaths'])] : []) {
    for (const reference of config.list(via) ?? []) {
      reader.badEntries.push({
        reference,
        via,
        problem: 'overwritten',
        fatal: false,
        location: config.setting(via)?.location,
      });
    }
  }
  // Uploaded jars are stored under other names, so their Class-Path holds on the client only.
  return {
    main: [...reader.withManifestEntries(uploaded), ...urls],
    tasks: [...uploaded, ...urls, ...configured],
    jobJar,
    entryCandidates: undefined,
  };
}

/** DefaultPackagedProgramRetriever for `main`, and ApplicationClusterEntryPoint for the tasks. */
function applicationPaths({ workspace, installation, config, mode }: ClassPathRequest, reader: EntryReader): UserPaths {
  const { inputs, cluster } = workspace;
  const [onlyArtifact, ...otherArtifacts] = inputs.artifacts ?? [];
  // The entry points of YARN and Kubernetes take the job from pipeline.jars; the standalone one does not read it.
  const isNative =
    mode === 'yarn-application' || /^kubernetes/.test(inputs.target ?? config.get('execution.target') ?? '');
  const [configured, ...surplus] =
    isNative && inputs.job === undefined && !inputs.python ? (config.list('pipeline.jars') ?? []) : [];
  for (const reference of surplus)
    reader.badEntries.push({ reference, via: 'pipeline.jars', problem: 'several', fatal: true });
  const named = inputs.job ?? configured ?? (otherArtifacts.length === 0 ? onlyArtifact : undefined);
  const jobJar = named === undefined ? undefined : reader.jobJar(named);
  const artifacts = (inputs.artifacts ?? [])
    .filter((each) => each !== named)
    .flatMap((each) => reader.jar(each, 'usrlib', { via: '--jars', fatal: true }));
  const followsLinks = !['1.19.1', '1.20.0'].includes(installation.release?.version ?? '');
  const usrlib =
    mode === 'yarn-application'
      ? []
      : reader.jarsIn({ tree: cluster.tree, path: cluster.folders.usrlib }, 'usrlib', followsLinks);
  const found = reader.withManifestEntries(
    [...usrlib, ...artifacts].filter((jarFile) => jarFile.jar?.archive !== jobJar?.jar?.archive || !jobJar),
  );
  const urls = reader.urls(
    inputs.classpaths?.length ? inputs.classpaths : (config.list('pipeline.classpaths') ?? []),
    'pipeline.classpaths',
  );
  const own = reader.withManifestEntries(reader.withNested(jobJar));
  const hasUserPath = isDirectory(cluster.tree, cluster.folders.usrlib) || artifacts.length > 0;
  const entryCandidates = named !== undefined ? undefined : hasUserPath ? [...usrlib, ...artifacts] : installation.lib;
  return { main: [...own, ...found, ...urls], tasks: [...own, ...urls, ...found], jobJar, entryCandidates };
}

export function classPathsOf(request: ClassPathRequest): ClassPaths {
  const { workspace, installation, mode, addedJars, scriptJars } = request;
  const { cluster, inputs } = workspace;
  const reader = new EntryReader(workspace, installation);
  const isApplication = mode === 'application' || mode === 'yarn-application';
  const submitted = (inputs.sql ? sqlClientPaths : isApplication ? applicationPaths : sessionPaths)(request, reader);
  const system = inputs.sql ? sqlClientSystemPath(installation) : [...installation.lib, ...installation.hadoop];
  const user = mode.startsWith('yarn') && !inputs.sql ? onYarn(request, submitted, reader) : { ...submitted, system };
  if (mode === 'session') reader.jarsIn({ tree: cluster.tree, path: cluster.folders.usrlib }, 'unused', false);
  const added = [
    ...scriptJars,
    ...addedJars.flatMap(({ uri, location }) =>
      reader.jar(uri, 'classpath', { via: 'ADD JAR', fatal: true, location }),
    ),
  ];
  return {
    ...user,
    system: reader.withManifestEntries(user.system),
    main: [...new Set([...user.main, ...added])],
    tasks: [...new Set([...user.tasks, ...added])],
    badEntries: reader.badEntries,
    notChecked: reader.notChecked,
  };
}
