import { isWithin } from '../cluster/cluster.js';
import type { JarFile } from '../cluster/jar-files.js';
import { ARTIFACTS_FOLDER, ARTIFACTS_KEY } from '../cluster/kubernetes/native.js';
import { pathInCluster } from '../cluster/kubernetes/pod-cluster.js';
import { schemeOf } from '../cluster/workspace.js';
import { isDirectory } from '../files/file-tree.js';
import type { ClassPathRequest, UserPaths } from './class-path-types.js';
import type { EntryReader } from './entry-reader.js';
import { erasesClassPaths, noteOverwritten } from './launcher.js';

/** DefaultPackagedProgramRetriever for `main`, and ApplicationClusterEntryPoint for the tasks. */

const ARTIFACT_LIST = 'user.artifacts.artifact-list';
const RAW_HTTP = 'user.artifacts.raw-http-enabled';

/** The entry points of YARN and Kubernetes take the job from pipeline.jars; the standalone one does not read it. */
function platformOf({ workspace, config, mode }: ClassPathRequest): 'yarn' | 'kubernetes' | undefined {
  if (mode === 'yarn-application') return 'yarn';
  const target = workspace.inputs.target ?? config.get('execution.target') ?? '';
  return workspace.kubernetes?.builder === 'native' || /^kubernetes/.test(target) ? 'kubernetes' : undefined;
}

/** The job jar, and the further jars that the JobManager fetches, each with what names it. */
function referencesOf(request: ClassPathRequest, reader: EntryReader): { job?: string; artifacts: [string, string][] } {
  const { workspace, installation, config } = request;
  const { job, python, artifacts = [] } = workspace.inputs;
  const platform = platformOf(request);
  const [configured, ...surplus] = platform && job === undefined && !python ? (config.list('pipeline.jars') ?? []) : [];
  for (const reference of surplus)
    reader.badEntries.push({ reference, via: 'pipeline.jars', problem: 'several', fatal: true });
  const named = job ?? configured ?? (artifacts.length === 1 ? artifacts[0] : undefined);
  const readsList = platform === 'kubernetes' && !python && installation.release?.atLeast('1.19');
  const listed = (readsList && config.list(ARTIFACT_LIST)) || [];
  return {
    job: named,
    artifacts: [
      ...artifacts.filter((each) => each !== named).map((each): [string, string] => [each, '--jars']),
      ...listed.map((each): [string, string] => [each, ARTIFACT_LIST]),
    ],
  };
}

/** ArtifactFetchManager, which came with 1.19. */
function checkFetching(request: ClassPathRequest, reader: EntryReader, references: string[]): void {
  const { workspace, installation, config } = request;
  const platform = platformOf(request);
  const fetches = platform === 'kubernetes' || (!platform && workspace.inputs.artifacts !== undefined);
  for (const uri of fetches ? references : []) {
    const scheme = schemeOf(uri) ?? 'local';
    if (platform && scheme !== 'local' && scheme !== 'file' && !installation.release?.atLeast('1.19')) {
      const message = `Flink ${installation.release?.minor} takes only a \`local:\` jar for an application on Kubernetes, and not \`${uri}\``;
      const fix = 'put the jar in the image, or fetch it with an init container';
      reader.refusals.push({ key: 'remote jar', message, fix, subjects: [uri] });
    } else if (scheme === 'http' && !/^true$/i.test(config.get(RAW_HTTP) ?? '')) {
      const message = `Flink fetches \`${uri}\` only when \`${RAW_HTTP}\` is true`;
      reader.refusals.push({
        key: RAW_HTTP,
        message,
        fix: `use \`https:\`, or set \`${RAW_HTTP}: true\``,
        subjects: [uri, RAW_HTTP],
      });
    }
  }
}

/** A fetched jar lands in the JobManager's own pod, and the tasks get only its path. */
function reachesTasks({ workspace: { cluster }, config }: ClassPathRequest, reference: string): boolean {
  const folder = pathInCluster(cluster, config.get(ARTIFACTS_KEY) ?? ARTIFACTS_FOLDER);
  const mayBeShared = cluster.taskManagers?.unknownFolders.some(({ path }) => isWithin(folder, path)) ?? true;
  return mayBeShared || schemeOf(reference) === 'local';
}

function classPathUrls(request: ClassPathRequest, reader: EntryReader): JarFile[] {
  const { workspace, config } = request;
  const { job, python, classpaths, k8s } = workspace.inputs;
  const key = 'pipeline.classpaths';
  const comesThroughLauncher = platformOf(request) && k8s === undefined && (job ?? python) !== undefined;
  const isReplacedByJob = workspace.kubernetes?.builder === 'standalone' && job !== undefined;
  const isErased = comesThroughLauncher && erasesClassPaths(request);
  if (isErased) noteOverwritten(request, reader, [key]);
  const configured = isErased || isReplacedByJob ? [] : (config.list(key) ?? []);
  return reader.urls(classpaths?.length ? classpaths : configured, key);
}

export function applicationPaths(request: ClassPathRequest, reader: EntryReader): UserPaths {
  const { workspace, installation, mode } = request;
  const { cluster, kubernetes } = workspace;
  const references = referencesOf(request, reader);
  checkFetching(request, reader, [references.job ?? '', ...references.artifacts.map(([uri]) => uri)]);
  const jobJar = references.job === undefined ? undefined : reader.jobJar(references.job);
  const fetched = references.artifacts.map(([uri, via]) => ({
    uri,
    jars: reader.jar(uri, 'usrlib', { via, fatal: true }),
  }));
  const artifacts = fetched.flatMap(({ jars }) => jars);
  const followsLinks = !['1.19.1', '1.20.0'].includes(installation.release?.version ?? '');
  const usrlibFolder = { tree: cluster.tree, path: cluster.folders.usrlib };
  const usrlib = mode === 'yarn-application' ? [] : reader.jarsIn(usrlibFolder, 'usrlib', followsLinks);
  const besideJob = (files: JarFile[]): JarFile[] =>
    reader.withManifestEntries(files.filter(({ jar }) => !jobJar || jar?.archive !== jobJar.jar?.archive));
  const urls = classPathUrls(request, reader);
  // The operator's standalone mode passes the job jar as a class path entry, which is neither unpacked nor shipped.
  const isShipped = kubernetes?.builder !== 'standalone';
  const own = reader.withManifestEntries(reader.withNested(jobJar, isShipped));
  const found = besideJob([...usrlib, ...artifacts]);
  const onTasks = besideJob([
    ...usrlib,
    ...fetched.flatMap(({ uri, jars }) => (reachesTasks(request, uri) ? jars : [])),
  ]);
  const hasUserPath = isDirectory(cluster.tree, cluster.folders.usrlib) || references.artifacts.length > 0;
  const candidates = hasUserPath ? [...usrlib, ...artifacts, ...urls] : installation.lib;
  return {
    main: isShipped ? [...own, ...found, ...urls] : [...found, ...own, ...urls],
    tasks: [...(isShipped ? own : reader.onTaskManagers(own)), ...reader.onTaskManagers([...urls, ...onTasks])],
    jobJar,
    entryCandidates: references.job === undefined ? candidates : undefined,
  };
}
