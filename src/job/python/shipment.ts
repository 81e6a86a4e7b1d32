import { posix } from 'node:path';
import type { FileRef, Workspace } from '../../cluster/workspace.js';
import { locate } from '../../cluster/workspace.js';
import { present } from '../../files/collections.js';
import type { FileTree } from '../../files/file-tree.js';
import { baseName, isDirectory, parentOf, readText } from '../../files/file-tree.js';
import { InputError } from '../../files/input-error.js';
import type { NotChecked } from '../../files/not-checked.js';
import { describeLocation } from '../../files/not-checked.js';
import { unpackedTree } from '../../jar/unpacked.js';
import { HOLE } from '../../reach/constants.js';
import type { PathEntry } from './modules.js';
import type { Requirement, RequirementsFile } from './requirements.js';
import { distributionName, parseRequirements } from './requirements.js';
import type { Given, PythonSettings } from './settings.js';
import type { CachedFile } from './wheel-cache.js';
import { readCache } from './wheel-cache.js';

/** A file that a Python option names and that Flink could not send. */
export interface UnusableFile {
  given: Given;
  path: string;
  why: string;
}

export interface ShippedArchive {
  given: Given;
  /** The folder that it is unpacked to, in the worker's working directory. */
  folder: string;
  /** Undefined when it could not be read. */
  contents: FileTree | undefined;
}

/** Opens what the `python.*` options name, as Flink would lay it out on a worker. */
export class Shipment {
  readonly unusable: UnusableFile[] = [];
  readonly notChecked: NotChecked[] = [];
  /** What the shipped files put on the worker's path. */
  readonly path: PathEntry[];
  /** Some file's name or contents are not known, so it may hold any module. */
  readonly hasUnknownFiles: boolean;
  /** The distributions that the image's Dockerfile installs. */
  readonly installed: string[];
  readonly archives: ShippedArchive[];
  readonly requirements:
    | (RequirementsFile & {
        given: Given;
        cache: CachedFile[] | undefined;
        namesCache: boolean;
        hasUnseenSources: boolean;
      })
    | undefined;

  constructor(
    private readonly workspace: Workspace,
    readonly settings: PythonSettings,
  ) {
    const entries = settings.files.map((given) => this.open(given, given.value, (file) => this.pathEntry(file)));
    this.installed = (workspace.cluster.pipInstalled ?? []).map(distributionName);
    this.path = entries.filter(present);
    this.hasUnknownFiles = entries.includes(undefined);
    this.archives = settings.archives.map((given) => {
      const [path = '', folder = baseName(path)] = given.value.split('#');
      return {
        given,
        folder,
        contents: this.open(given, path, (file) => unpackedTree(workspace.store, file.tree, file.path)),
      };
    });
    this.requirements = settings.requirements && this.readRequirements(settings.requirements);
  }

  private open<T>(given: Given, path: string, read: (file: FileRef) => T): T | undefined {
    const where = given.location ? ` at ${describeLocation(given.location)}` : '';
    const located = path.includes(HOLE)
      ? { what: `the path given to ${given.via}${where}`, why: 'it is not constant' }
      : locate(this.workspace, path, 'client');
    try {
      if ('why' in located) this.notChecked.push(located);
      else if (located.exists) return read(located);
      else this.unusable.push({ given, path, why: 'does not exist' });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (error.why.includes('limit')) this.notChecked.push({ what: path, why: error.why });
      else this.unusable.push({ given, path, why: `cannot be read (${error.why})` });
    }
    return undefined;
  }

  /** AbstractPythonEnvironmentManager: a folder goes on the path itself, so its own name cannot be imported. */
  private pathEntry({ tree, path }: FileRef): PathEntry {
    if (isDirectory(tree, path)) return { tree, path };
    if (/\.(zip|whl|egg|jar)$/.test(path))
      return { tree: unpackedTree(this.workspace.store, tree, path), path: '/', archive: path };
    return { tree, path: parentOf(path), only: baseName(path).replace(/\.py$/, '') };
  }

  private readRequirements(given: Given): Shipment['requirements'] {
    const [path = '', cachePath] = given.value.split('#');
    const file = this.open(given, path, ({ tree, path: found }) => parseRequirements(readText(tree, found), found));
    const cache =
      cachePath === undefined
        ? undefined
        : this.open(given, cachePath, (folder) => readCache(this.workspace.store, folder));
    if (!file) return undefined;
    const linked = file.links.map((place) =>
      this.onWorkers(place, (folder) => readCache(this.workspace.store, folder)),
    );
    const all = cache && [
      ...cache,
      ...linked.filter(present).flat(),
      ...file.requirements.flatMap((each) => this.namedFile(each)),
    ];
    this.notChecked.push(...file.notChecked);
    for (const { fileName } of all?.filter(({ contents }) => !contents()) ?? [])
      this.notChecked.push({ what: `what ${fileName} requires`, why: 'only fetching or building it would tell' });
    const hasUnseenSources = linked.includes(undefined) || file.notChecked.length > 0;
    return { ...file, given, cache: all, namesCache: cachePath !== undefined, hasUnseenSources };
  }

  /** pip runs on the workers, and Flink ships nothing that the requirements name. */
  private onWorkers<T>(place: string, read: (file: FileRef) => T): T | undefined {
    const file = /^(\/|[a-z]+:)/i.test(place) ? locate(this.workspace, place, 'cluster') : undefined;
    if (file && 'exists' in file && file.exists) return read(file);
    this.notChecked.push({ what: place, why: 'pip looks there on the workers; give a local copy with --mount' });
    return undefined;
  }

  private namedFile({ name, url }: Requirement): CachedFile[] {
    if (url === undefined) return [];
    const read = ({ tree, path }: FileRef): CachedFile[] =>
      readCache(this.workspace.store, { tree, path: parentOf(path) }, [baseName(path)]);
    const [seen] = this.onWorkers(url.replace(/#.*/, ''), read) ?? [];
    return [{ ...(seen ?? { version: '', fileName: url, contents: () => undefined }), name, url }];
  }

  /** The archive that a path in the worker's working directory leads into, and the rest of that path. */
  inArchive(path: string): { archive: ShippedArchive; inner: string } | undefined {
    const normal = posix.normalize(path);
    const archive = this.archives.find(({ folder }) =>
      normal.startsWith(`${posix.normalize(folder).replace(/\/$/, '')}/`),
    );
    return archive && { archive, inner: posix.relative(archive.folder, normal) };
  }
}
