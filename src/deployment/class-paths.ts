import type { Installation } from '../cluster/installation.js';
import type { JarFile } from '../cluster/jar-files.js';
import { locate, schemeOf } from '../cluster/workspace.js';
import { unique } from '../files/collections.js';
import { joinPath, parentOf } from '../files/file-tree.js';
import type { Configuration } from '../flink/configuration.js';
import { manifestEntryClass } from '../job/entry.js';
import { applicationPaths } from './application.js';
import type { ClassPathRequest, ClassPaths, UserPaths } from './class-path-types.js';
import { EntryReader } from './entry-reader.js';
import { erasesClassPaths, noteOverwritten, refusedByRelease } from './launcher.js';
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

/** SessionContext builds the client's loader from `-j` and `-l` alone. The two keys reach only the cluster. */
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
  ];
  const configured = [
    ...(config.list('pipeline.jars') ?? []).flatMap((jar) =>
      reader.jar(jar, 'classpath', { via: 'pipeline.jars', fatal: false }),
    ),
    ...reader.urls(config.list('pipeline.classpaths') ?? [], 'pipeline.classpaths'),
  ];
  return { main: given, tasks: unique([...given, ...configured]), jobJar: undefined, entryCandidates: undefined };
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

/** The operator fetches a session job's jar in its own pod, through Flink's file systems or over HTTP. */
function sessionJobJar({ workspace }: ClassPathRequest, reader: EntryReader): JarFile | undefined {
  const { job } = workspace.inputs;
  const { text: uri, location } = workspace.kubernetes?.sessionJobJar ?? {};
  const scheme = uri && (schemeOf(uri) ?? 'file');
  if (uri && scheme === 'local')
    reader.refusals.push({
      key: 'local session jar',
      message: `The operator fetches a session job's \`jarURI\` itself, and has no file system for \`${uri}\``,
      fix: 'serve the jar over `https:`, or run the job as an application',
      throws: 'org.apache.flink.core.fs.UnsupportedFileSystemSchemeException',
      subjects: [uri, 'jarURI'],
      location,
    });
  if (job === undefined) return undefined;
  const located = locate(workspace, job, 'client');
  if (!(job === uri && scheme === 'file') && !(scheme === 'local' && schemeOf(job) === 'local'))
    return reader.jobJar(job);
  if ('exists' in located && located.exists) return reader.jobJar(job);
  reader.notChecked.push({
    what: job,
    why: 'the operator looks for it in its own pod; give the jar on the command line',
  });
  return undefined;
}

/** `flink run` overwrites pipeline.jars, and pipeline.classpaths too: with `-C`, or in 1.x with nothing. */
function sessionPaths(request: ClassPathRequest, reader: EntryReader): UserPaths {
  const { workspace, config } = request;
  const { inputs } = workspace;
  if (inputs.job === undefined && !inputs.python && inputs.properties?.['pipeline.jars'])
    return clusterClientPaths(config, reader);
  const jobJar = sessionJobJar(request, reader);
  const uploaded = reader.withNested(jobJar);
  const urls = reader.urls(inputs.classpaths ?? [], '-C');
  // The operator submits through the REST API, which overwrites only the jars.
  const isOperated = workspace.kubernetes?.sessionJobJar !== undefined;
  const isErased = !isOperated && erasesClassPaths(request);
  const configured = isErased ? [] : reader.urls(config.list('pipeline.classpaths') ?? [], 'pipeline.classpaths');
  if (jobJar) noteOverwritten(request, reader, ['pipeline.jars', ...(isErased ? ['pipeline.classpaths'] : [])]);
  // Uploaded jars are stored under other names, so their Class-Path holds on the client only.
  return {
    main: [...reader.withManifestEntries(uploaded), ...urls, ...(isOperated ? configured : [])],
    tasks: [...uploaded, ...reader.onTaskManagers([...urls, ...configured])],
    jobJar,
    entryCandidates: undefined,
  };
}

export function classPathsOf(request: ClassPathRequest): ClassPaths {
  const { workspace, installation, taskInstallation, mode, addedJars, scriptJars } = request;
  const { cluster, inputs } = workspace;
  const reader = new EntryReader(workspace, installation);
  const isApplication = mode === 'application' || mode === 'yarn-application';
  const submitted = (inputs.sql ? sqlClientPaths : isApplication ? applicationPaths : sessionPaths)(request, reader);
  const own = inputs.sql ? sqlClientSystemPath(installation) : [...installation.lib, ...installation.hadoop];
  const user =
    mode.startsWith('yarn') && !inputs.sql ? onYarn(request, submitted, reader) : { ...submitted, system: own };
  const system = reader.withManifestEntries(user.system);
  const ofTasks = taskInstallation && [...taskInstallation.lib, ...taskInstallation.hadoop];
  if (mode === 'session') reader.jarsIn({ tree: cluster.tree, path: cluster.folders.usrlib }, 'unused', false);
  const added = [
    ...scriptJars,
    ...addedJars.flatMap(({ uri, location }) =>
      // A script is written for the machine that runs it, which may not be this one.
      reader.jar(
        uri,
        'classpath',
        { via: 'ADD JAR', fatal: true, location },
        uri.startsWith('/') ? 'cluster' : 'client',
      ),
    ),
  ];
  return {
    ...user,
    system,
    mainSystem: isApplication || user.system === own ? system : reader.withManifestEntries(own),
    taskSystem: ofTasks ? reader.withManifestEntries(ofTasks) : system,
    main: [...new Set([...user.main, ...added])],
    tasks: [...new Set([...user.tasks, ...added])],
    badEntries: reader.badEntries,
    refusals: [...refusedByRelease(request), ...reader.refusals],
    notChecked: reader.notChecked,
  };
}
