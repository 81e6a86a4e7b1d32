import { unlessDamaged } from '../../bytecode/class-files.js';
import { remember, unique } from '../../files/collections.js';
import type { FileTree } from '../../files/file-tree.js';
import { baseName, isDirectory, isFile, joinPath, readText } from '../../files/file-tree.js';
import { InputError, reading } from '../../files/input-error.js';
import type { Layer } from '../../files/layered-tree.js';
import { LayeredTree } from '../../files/layered-tree.js';
import { overlayTree } from '../../files/overlay-tree.js';
import { maskSecrets } from '../../files/secrets.js';
import type { TarEntry } from '../../files/tar.js';
import { tarEntries } from '../../files/tar.js';
import type { ClusterInputs } from '../../flink/inputs.js';
import { isDistName } from '../../flink/jar-names.js';
import type { ArchiveStore } from '../../jar/archive-store.js';
import { parseProperties } from '../../jar/metadata.js';
import { OLDEST_JAVA } from '../../jvm/jdk.js';
import type { Cluster } from '../cluster.js';
import { clusterOf, IMAGE_HOME } from '../cluster.js';
import { imageEnvironment } from '../python-environment.js';
import { withEnvironment } from './container.js';
import { exportImage, isReference } from './image-export.js';
import type { ImageManifest } from './image-manifest.js';
import { chooseManifest, holdsImage, platformOf } from './image-manifest.js';

const LONGEST_STEP = 160;

function hasDist(tree: FileTree, home: string): boolean {
  return tree.list(joinPath(home, 'lib')).some(({ name }) => isDistName(name));
}

function findHome(tree: FileTree, env: Record<string, string>): string | undefined {
  const below = (folder: string): string[] => tree.list(folder).map(({ name }) => joinPath(folder, name));
  if (env.FLINK_HOME && isDirectory(tree, env.FLINK_LIB_DIR ?? joinPath(env.FLINK_HOME, 'lib'))) return env.FLINK_HOME;
  const ofPip =
    imageEnvironment({ tree, env }, 'python3')?.sitePackages.map(({ path }) => joinPath(path, 'pyflink')) ?? [];
  const others = (): string[] => [...['/', '/opt', '/usr/local', '/usr/lib', '/opt/bitnami'].flatMap(below), ...ofPip];
  return hasDist(tree, IMAGE_HOME) ? IMAGE_HOME : others().find((home) => unlessDamaged(() => hasDist(tree, home)));
}

function javaOf(tree: FileTree, env: Record<string, string>): number | undefined {
  const homes = env.JAVA_HOME ? [env.JAVA_HOME] : tree.list('/usr/lib/jvm').map(({ name }) => `/usr/lib/jvm/${name}`);
  const files = homes.map((home) => joinPath(home, 'release')).filter((path) => isFile(tree, path));
  const [stated = env.JAVA_VERSION, ...others] = unique(
    files.map((path) => parseProperties(readText(tree, path)).get('JAVA_VERSION')),
  );
  const release = Number(/(?:\b1\.)?(\d+)/.exec(stated ?? '')?.[1]);
  return others.length === 0 && release >= OLDEST_JAVA ? release : undefined;
}

function layersOf({ layers, config }: ImageManifest, files: FileTree, label: string, store: ArchiveStore): Layer[] {
  const steps = config.history?.filter((step) => !step.empty_layer) ?? [];
  return layers.map((path, index) => {
    const name = `layer ${index + 1} of ${layers.length}`;
    if (!isFile(files, path))
      throw new InputError(label, `is not a whole image: it lacks ${name} (${baseName(path).slice(0, 20)})`);
    const id = config.rootfs?.diff_ids?.[index];
    const read = (): TarEntry[] => tarEntries(files.open(path), `${label}, ${name}`);
    const step = steps[index]?.created_by
      ?.replace(/^\/bin\/sh -c #\(nop\)\s*|\s*# buildkit$/g, '')
      .replace(/^(RUN )?(\|\d+ .*?)?\/bin\/sh -c/, 'RUN')
      .replace(/\s+/g, ' ');
    const shown = step && maskSecrets(step).slice(0, LONGEST_STEP);
    return { entries: id ? remember(store.layers, id, read) : read(), id, origin: shown ? `${name} (${shown})` : name };
  });
}

function imageCluster(manifest: ImageManifest, files: FileTree, label: string, store: ArchiveStore): Cluster {
  const tree = new LayeredTree(layersOf(manifest, files, label, store));
  const env = Object.fromEntries((manifest.config.config?.Env ?? []).map((text) => text.split(/=(.*)/s, 2))) as Record<
    string,
    string
  >;
  const home = findHome(tree, env);
  if (!home)
    throw new InputError(
      label,
      `holds no Flink: there is no flink-dist jar in ${joinPath(env.FLINK_HOME ?? IMAGE_HOME, 'lib')}`,
    );
  const python = imageEnvironment({ tree, env }, 'python') ?? imageEnvironment({ tree, env }, 'python3');
  const runtime = {
    java: javaOf(tree, env),
    python: python ? python.version : null,
    platform: platformOf(manifest.config),
  };
  // Whoever starts the container may set more.
  return withEnvironment({ ...clusterOf(label, 'image', tree, home), runtime, hasUnseenVariables: true }, env);
}

/** Flink's own download, whose jars are then named as `flink.tgz!/flink-1.20.1/lib/...`. */
function downloadCluster(local: FileTree, files: FileTree, label: string): Cluster {
  const inner = ['/', ...files.list('/').map(({ name }) => `/${name}`)].find((home) => hasDist(files, home));
  if (!inner) throw new InputError(label, 'is neither an image nor a Flink download');
  const tree = overlayTree(local, [{ path: `${label}!`, from: { tree: files, path: '/' } }]);
  return clusterOf(label, 'folder', tree, `${label}!${inner}`);
}

/** An image archive, an OCI folder, a reference, or Flink's download. `archive:tag` picks one of several images. */
export function archiveCluster(word: string, inputs: ClusterInputs, local: FileTree, store: ArchiveStore): Cluster {
  const cuts = [word.length, ...[...word.matchAll(/:/g)].map(({ index }) => index)];
  const end = cuts.find((at) => at > 0 && (isFile(local, word.slice(0, at)) || holdsImage(local, word.slice(0, at))));
  if (end === undefined && (isDirectory(local, word) || !isReference(word)))
    throw new InputError(word, isDirectory(local, word) ? 'is no OCI folder: it has no index.json' : 'no such file');
  const path = word.slice(0, end);
  const wanted = { tag: word.slice(path.length + 1) || undefined, platform: inputs.platform };
  const open = (files: FileTree, root: string): Cluster =>
    reading(word, () => imageCluster(chooseManifest(files, root, path, wanted), files, word, store));
  if (end !== undefined && isDirectory(local, path)) return open(local, path);
  const files = new LayeredTree([
    { entries: tarEntries(end === undefined ? exportImage(word, inputs) : local.open(path), path) },
  ]);
  return holdsImage(files, '/') ? open(files, '/') : downloadCluster(local, files, word);
}
