import { lazy } from '../files/collections.js';
import { type Archive, baseName, type FileTree, isDirectory } from '../files/file-tree.js';
import { InputError } from '../files/input-error.js';
import { type ArchiveStore, folderArchive } from '../jar/archive-store.js';
import { Jar } from '../jar/jar.js';

/** Where a jar lies. `unused` is a place that no loader reads. */
export type JarPlace = 'job' | 'lib' | 'opt' | 'plugin' | 'usrlib' | 'classpath' | 'hadoop' | 'unused';

/** A jar of the deployment. It is opened when it is first needed, and may turn out to be unreadable. */
export class JarFile {
  readonly fileName: string;
  /** Part of the release's own distribution. */
  stock = false;
  private opened = false;
  private readonly outcome: () => Jar | InputError;

  constructor(
    readonly path: string,
    readonly place: JarPlace,
    readonly size: number,
    open: (jarFile: JarFile) => Jar,
    readonly details: { tree?: FileTree; origin?: string; container?: JarFile } = {},
  ) {
    this.fileName = baseName(path);
    this.outcome = lazy(() => {
      this.opened = true;
      try {
        return open(this);
      } catch (error) {
        if (error instanceof InputError) return error;
        throw error;
      }
    });
  }

  get jar(): Jar | undefined {
    const outcome = this.outcome();
    return outcome instanceof Jar ? outcome : undefined;
  }

  /** Why it cannot be read. */
  get failure(): string | undefined {
    const outcome = this.outcome();
    return outcome instanceof Jar ? undefined : outcome.why;
  }

  get isOpen(): boolean {
    return this.opened;
  }
}

/** Every jar that a deployment has, on a class path or not. */
export class JarFiles {
  private readonly byPath = new Map<string, JarFile>();
  private readonly byJar = new Map<Jar, JarFile>();

  constructor(
    private readonly store: ArchiveStore,
    readonly java: number,
  ) {}

  get all(): JarFile[] {
    return [...this.byPath.values()];
  }

  private keep(path: string, place: JarPlace, size: number, open: () => Archive, details: JarFile['details']): JarFile {
    // Two processes may have different jars under one path.
    const key = `${place}\0${path}\0${size}`;
    const jarFile =
      this.byPath.get(key) ??
      new JarFile(
        path,
        place,
        size,
        (self) => {
          const jar = new Jar(path, open(), this.java);
          this.byJar.set(jar, self);
          return jar;
        },
        details,
      );
    this.byPath.set(key, jarFile);
    return jarFile;
  }

  /** A jar, or a folder of loose classes. */
  add(tree: FileTree, path: string, place: JarPlace): JarFile {
    const stat = tree.stat(path);
    const open = (): Archive => (isDirectory(tree, path) ? folderArchive(tree, path) : this.store.open(tree, path));
    return this.keep(path, place, stat?.size ?? 0, open, { tree, origin: stat?.origin });
  }

  addNested(container: JarFile, entry: string, place: JarPlace = container.place): JarFile {
    const { archive } = container.jar as Jar;
    const details = { origin: container.details.origin, container };
    const jarFile = this.keep(
      `${container.path}!/${entry}`,
      place,
      archive.entry(entry)?.size ?? 0,
      () => archive.nested(entry),
      details,
    );
    jarFile.stock = container.stock;
    return jarFile;
  }

  fileOf(jar: Jar): JarFile {
    return this.byJar.get(jar) as JarFile;
  }

  in(...places: JarPlace[]): JarFile[] {
    return this.all.filter((jarFile) => places.includes(jarFile.place));
  }
}

export function jarsOf(files: readonly JarFile[]): Jar[] {
  return files.flatMap((jarFile) => jarFile.jar ?? []);
}
