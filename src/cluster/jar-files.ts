import { lazy } from '../files/collections.js';
import { type Archive, baseName, type FileTree, isDirectory } from '../files/file-tree.js';
import { InputError } from '../files/input-error.js';
import { type ArchiveStore, folderArchive } from '../jar/archive-store.js';
import { Jar } from '../jar/jar.js';

/** Where a jar lies. `unused` is a place that no loader reads. */
export type JarPlace = 'job' | 'lib' | 'opt' | 'plugin' | 'usrlib' | 'classpath' | 'hadoop' | 'unused';

/** A jar of the deployment. It is opened when it is first needed, and may turn out to be unreadable. */
export class Slot {
  readonly fileName: string;
  /** Part of the release's own distribution. */
  stock = false;
  private opened = false;
  private readonly outcome: () => Jar | InputError;

  constructor(
    readonly path: string,
    readonly place: JarPlace,
    readonly size: number,
    open: (slot: Slot) => Jar,
    readonly details: { tree?: FileTree; origin?: string; container?: Slot } = {},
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
export class Shelf {
  private readonly byPath = new Map<string, Slot>();
  private readonly byJar = new Map<Jar, Slot>();

  constructor(
    private readonly store: ArchiveStore,
    readonly java: number,
  ) {}

  get slots(): Slot[] {
    return [...this.byPath.values()];
  }

  private keep(path: string, place: JarPlace, size: number, open: () => Archive, details: Slot['details']): Slot {
    const key = `${place}\0${path}`;
    const slot =
      this.byPath.get(key) ??
      new Slot(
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
    this.byPath.set(key, slot);
    return slot;
  }

  /** A jar, or a folder of loose classes. */
  add(tree: FileTree, path: string, place: JarPlace): Slot {
    const stat = tree.stat(path);
    const open = (): Archive => (isDirectory(tree, path) ? folderArchive(tree, path) : this.store.open(tree, path));
    return this.keep(path, place, stat?.size ?? 0, open, { tree, origin: stat?.origin });
  }

  addNested(container: Slot, entry: string, place: JarPlace = container.place): Slot {
    const { archive } = container.jar as Jar;
    const details = { origin: container.details.origin, container };
    const slot = this.keep(
      `${container.path}!/${entry}`,
      place,
      archive.entry(entry)?.size ?? 0,
      () => archive.nested(entry),
      details,
    );
    slot.stock = container.stock;
    return slot;
  }

  slotOf(jar: Jar): Slot {
    return this.byJar.get(jar) as Slot;
  }

  in(...places: JarPlace[]): Slot[] {
    return this.slots.filter((slot) => places.includes(slot.place));
  }
}

export function jarsOf(slots: readonly Slot[]): Jar[] {
  return slots.flatMap((slot) => slot.jar ?? []);
}
