import { bufferSource } from '../../files/byte-source.js';
import { present, uniqueBy } from '../../files/collections.js';
import type { FileTree } from '../../files/file-tree.js';
import { walk } from '../../files/file-tree.js';
import { InputError } from '../../files/input-error.js';
import { LayeredTree } from '../../files/layered-tree.js';
import type { TreeChange } from '../../files/overlay-tree.js';
import { insideRoot } from '../../files/tar.js';
import type { Inputs } from '../../flink/inputs.js';
import { isJarName } from '../../flink/jar-names.js';
import type { ArchiveStore } from '../../jar/archive-store.js';
import type { Cluster } from '../cluster.js';
import { isWithin, withChanges } from '../cluster.js';
import { withContainerEnvironment } from '../image/container.js';
import { archiveCluster } from '../image/image-cluster.js';
import { releaseNamed, stockCluster, stockPatchFor } from '../stored/stock.js';
import type { Mount } from './pods.js';
import type { Workload } from './workload.js';

const OFFICIAL_IMAGE = /^(docker\.io\/)?((library|apache)\/)?flink:/;
const POD_HOME = '/opt/flink';

/** A mount over a folder whose jars the image has. */
export interface HidingMount {
  mount: Mount;
  folder: 'lib' | 'usrlib' | 'plugins';
  hidden: string[];
}

/** The manifest's image. Where it cannot be had, the stock release stands in, and what the image adds is unknown. */
export function clusterOfWorkload(
  { image, flinkVersion }: Workload,
  inputs: Inputs,
  local: FileTree,
  store: ArchiveStore,
): Cluster | undefined {
  const reference = image?.text;
  const tag = reference?.split('@')[0]?.split(':').at(-1) ?? '';
  const version = releaseNamed(tag.replace(/(?<=\d)-.*/, '')) ?? releaseNamed(flinkVersion?.text ?? '');
  const stock = (name: string): Cluster => {
    const java = Number(/java(\d+)/.exec(tag)?.[1]) || undefined;
    return { ...stockCluster(name), runtime: { java } };
  };
  if (version && stockPatchFor(version) && (reference === undefined || OFFICIAL_IMAGE.test(reference)))
    return stock(version);
  if (reference === undefined) return undefined;
  try {
    return archiveCluster(reference, inputs, local, store);
  } catch (error) {
    // The tag of a custom image may be its own version, and not Flink's.
    const declared = releaseNamed(flinkVersion?.text ?? '') ?? version;
    if (!(error instanceof InputError) || !declared || !stockPatchFor(declared)) throw error;
    return {
      ...stock(declared),
      unknownFolders: [{ path: POD_HOME, why: `the image ${reference} is not at hand; give it with --image` }],
    };
  }
}

function folderOf(files: Record<string, string>): FileTree {
  return new LayeredTree([
    {
      entries: Object.entries(files).map(([path, text]) => ({
        path: insideRoot(path),
        kind: 'file',
        target: '',
        content: bufferSource(Buffer.from(text)),
      })),
    },
  ]);
}

/** A folder on this machine stands for the pod's /opt/flink, wherever it lies. */
export function pathInCluster({ folders: { home }, source }: Cluster, podPath: string): string {
  return source !== 'image' && isWithin(podPath, POD_HOME) ? home + podPath.slice(POD_HOME.length) : podPath;
}

/** The cluster as the pods see it. `provided`: the paths that --mount fills. */
export function inPods(
  image: Cluster,
  workload: Workload,
  provided: string[],
): { cluster: Cluster; hidingMounts: HidingMount[] } {
  const { pods, configuration } = workload;
  const started = withContainerEnvironment(image, Object.assign({}, ...pods.toReversed().map(({ env }) => env)));
  const { folders, tree } = started;
  const mounts = uniqueBy(
    pods.flatMap((pod) => pod.mounts),
    ({ path }) => path,
  ).filter(({ path }) => !provided.some((given) => isWithin(path, given)));
  const hook = pods.map((pod) => pod.hook).find(present);
  const hidingMounts: HidingMount[] = [];
  const changes: TreeChange[] = [];
  const unknownFolders = [...started.unknownFolders];
  const notChecked = [...started.notChecked, ...workload.notChecked];
  for (const mount of mounts) {
    const path = pathInCluster(started, mount.path);
    const holds = mount.holds === 'empty' && hook ? 'unknown' : mount.holds;
    for (const folder of ['lib', 'usrlib', 'plugins'] as const) {
      const hidden = isWithin(folders[folder], path) ? walk(tree, folders[folder], false).filter(isJarName) : [];
      if (hidden.length > 0) hidingMounts.push({ mount: { ...mount, holds }, folder, hidden });
    }
    if (holds === 'unknown')
      unknownFolders.push({ path, why: `${mount.by} is mounted there; give its contents with --mount` });
    if (holds === 'unknown' && isWithin(path, folders.conf))
      notChecked.push({ what: path, why: `${mount.by} replaces it, so the image's configuration was used` });
    // Without lib/ nothing could be checked, and an unknown folder is as likely as not a copy of the image's.
    if (holds !== 'unknown' && !isWithin(folders.lib, path))
      changes.push({ path, from: { tree: folderOf(holds === 'empty' ? {} : holds.files), path: '/' } });
  }
  if (hook) unknownFolders.push({ path: folders.home, why: `${hook} may add files to it` });
  const configOverrides = { ...started.configOverrides, ...configuration };
  return { cluster: { ...withChanges(started, changes), configOverrides, unknownFolders, notChecked }, hidingMounts };
}
