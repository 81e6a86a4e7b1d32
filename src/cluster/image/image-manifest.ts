import { unique, uniqueBy } from '../../files/collections.js';
import type { FileTree } from '../../files/file-tree.js';
import { baseName, isFile, joinPath, readText } from '../../files/file-tree.js';
import { InputError, reasonOf } from '../../files/input-error.js';
import { insideRoot } from '../../files/tar.js';

/** The parts of `docker save` and OCI archives that say which layers make an image. */

export interface ImageConfig {
  os?: string;
  architecture?: string;
  config?: { Env?: string[] | null };
  rootfs?: { diff_ids?: string[] };
  history?: { created_by?: string; empty_layer?: boolean }[];
}

export interface ImageManifest {
  tags: string[];
  config: ImageConfig;
  /** Paths in the archive, the base layer first. */
  layers: string[];
}

interface Descriptor {
  digest: string;
  mediaType?: string;
  artifactType?: string;
  annotations?: Record<string, string>;
}

interface OciNode {
  manifests?: Descriptor[] | null;
  artifactType?: string;
  config?: Descriptor;
  layers?: Descriptor[];
}

const DEEPEST_INDEX = 4;
const IMAGE_TYPE = /^application\/vnd\.(oci\.image|docker\.(distribution|container\.image))\./;
const NAME_ANNOTATIONS = ['io.containerd.image.name', 'org.opencontainers.image.ref.name'];

export function holdsImage(files: FileTree, root: string): boolean {
  return ['index.json', 'manifest.json'].some((name) => isFile(files, joinPath(root, name)));
}

export function platformOf({ os = 'linux', architecture = 'amd64' }: ImageConfig): string {
  return `${os}/${architecture}`;
}

/** An index may also list signatures, bills of materials, and types that a reader must pass over. */
function isImagePart({ mediaType, artifactType, annotations }: Descriptor): boolean {
  const isOfImage = (type: string | undefined): boolean => type === undefined || IMAGE_TYPE.test(type);
  return isOfImage(mediaType) && isOfImage(artifactType) && !annotations?.['vnd.docker.reference.type'];
}

function manifestsIn(files: FileTree, root: string): ImageManifest[] {
  const json = <T>(path: string): T => {
    const text = readText(files, path);
    try {
      return JSON.parse(text) as T;
    } catch {
      throw new Error(`its ${baseName(path)} is not JSON`);
    }
  };
  const inside = (path: string): string => joinPath(root, insideRoot(path));
  const blob = ({ digest }: Descriptor): string => inside(`blobs/${digest.replace(':', '/')}`);
  // An index may list platforms whose blobs were never saved.
  const follow = (node: OciNode, tags: string[], depth: number): ImageManifest[] => {
    const { manifests, config, layers = [], artifactType } = node;
    if (config)
      return isImagePart({ ...config, artifactType })
        ? [{ tags, config: json(blob(config)), layers: layers.map(blob) }]
        : [];
    return (manifests ?? [])
      .filter((each) => depth < DEEPEST_INDEX && isImagePart(each) && isFile(files, blob(each)))
      .flatMap((each) =>
        follow(
          json(blob(each)),
          [...tags, ...NAME_ANNOTATIONS.flatMap((name) => each.annotations?.[name] ?? [])],
          depth + 1,
        ),
      );
  };
  const indexed = isFile(files, inside('index.json')) ? follow(json(inside('index.json')), [], 0) : [];
  // Docker 25.0 leaves the index empty for an image that is saved by its id.
  if (indexed.length > 0 || !isFile(files, inside('manifest.json'))) return indexed;
  return json<{ Config: string; RepoTags?: string[] | null; Layers: string[] }[]>(inside('manifest.json')).map(
    ({ Config, RepoTags, Layers }) => ({
      tags: RepoTags ?? [],
      config: json(inside(Config)),
      layers: Layers.map(inside),
    }),
  );
}

/** The one image of an archive that has the tag and fits the platform. */
export function chooseManifest(
  files: FileTree,
  root: string,
  label: string,
  wanted: { tag?: string; platform?: string },
): ImageManifest {
  let all: ImageManifest[];
  try {
    all = manifestsIn(files, root);
  } catch (error) {
    const why =
      error instanceof InputError
        ? `it lacks ${baseName(error.what)}`
        : error instanceof TypeError
          ? 'its manifest is malformed'
          : reasonOf(error);
    throw new InputError(label, `is not a whole image: ${why}`);
  }
  const { tag, platform } = wanted;
  const tags = unique(all.flatMap((each) => each.tags)).join(', ');
  const tagged = all.filter(
    (each) =>
      tag === undefined ||
      each.tags.some((name) => name === tag || name.endsWith(`:${tag}`) || name.endsWith(`/${tag}`)),
  );
  if (tagged.length === 0)
    throw new InputError(label, all.length === 0 ? 'holds no image' : `has no such tag; it has ${tags}`);
  const platforms = unique(tagged.map(({ config }) => platformOf(config)));
  const chosen = platform ?? (platforms.length === 1 ? (platforms[0] as string) : 'linux/amd64');
  const fitting = tagged.filter(({ config }) => chosen.startsWith(platformOf(config)));
  const [first, ...others] = uniqueBy(fitting, ({ layers, config }) => JSON.stringify([layers, config]));
  if (!first)
    throw new InputError(label, `has no image for ${chosen}; choose one of ${platforms.join(', ')} with --platform`);
  if (others.some((other) => other.tags[0] !== first.tags[0]))
    throw new InputError(label, `holds several images; name one as ${label}:TAG, of ${tags}`);
  return first;
}
