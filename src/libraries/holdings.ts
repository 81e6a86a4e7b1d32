import { lazy, remember } from '../files/collections.js';
import { classOfEntry, classPlacesIn } from '../jar/entries.js';
import type { Jar } from '../jar/jar.js';
import { packageOf } from '../jar/names.js';
import { type Coordinate, coordinateText, sameLibrary } from './coordinates.js';
import type { Libraries } from './libraries.js';

/** A library on a class path. Its version may be unknown. */
export interface Held {
  library: Coordinate;
  jar: Jar;
  /** The artifact that has it packed inside. */
  within?: Coordinate;
}

/** The libraries that one class path has. */
export class Holdings {
  private readonly found = new Map<string, Held | undefined>();

  constructor(
    private readonly libraries: Libraries,
    /** In the order in which they are searched. */
    private readonly jars: readonly Jar[],
  ) {}

  private readonly byArtifact = lazy(() => {
    const byArtifact = new Map<string, Held[]>();
    const add = (held: Held): number => remember(byArtifact, held.library.artifact, () => []).push(held);
    for (const jar of this.jars) {
      const project = this.libraries.projectOf(jar);
      for (const { artifact, inner, isRenamed } of this.libraries.contentsOf(jar).origins) {
        if (artifact) add({ library: artifact, jar });
        if (inner && !isRenamed) add({ library: inner, jar, within: artifact });
      }
      for (const library of project?.untraced ?? []) add({ library, jar });
    }
    return byArtifact;
  });

  get all(): Held[] {
    return [...this.byArtifact().values()].flat();
  }

  /** The first copy of a library on the class path. */
  of(library: Coordinate): Held | undefined {
    const named = this.byArtifact()
      .get(library.artifact)
      ?.filter((each) => sameLibrary(each.library, library));
    return named?.find((each) => each.library.classifier === library.classifier) ?? named?.[0] ?? this.unnamed(library);
  }

  /** A library can be there with nothing that says so, as Flink's own modules are in flink-dist. Its classes show it. */
  private unnamed(library: Coordinate): Held | undefined {
    return remember(this.found, coordinateText(library), () => {
      const table = this.libraries.repositories.jar(library)?.table;
      const places = table ? classPlacesIn(table) : [];
      if (!table || places.length === 0) return undefined;
      const samples = [0, places.length >> 1, places.length - 1].map((index) =>
        classOfEntry(table.nameAt(places[index] as number)),
      );
      const jar = this.jars.find((each) => samples.every((name) => each.hasClass(name)));
      const within = jar && this.libraries.originOf(jar, samples[0] as string)?.artifact;
      return jar && { library: { group: library.group, artifact: library.artifact }, jar, within };
    });
  }

  /** The library of the classes that share an absent class's package. */
  neighbour(target: string): Held | undefined {
    const packageName = packageOf(target);
    const jar = this.jars.find((each) => each.hasPackage(packageName));
    const classes = jar?.classesIn(packageName) ?? [];
    const outer = classes.find((name) => target.startsWith(`${name}$`));
    const origins = new Set((outer ? [outer] : classes).map((name) => jar && this.libraries.originOf(jar, name)));
    const [origin] = origins;
    const library = origins.size === 1 ? (origin?.inner ?? origin?.artifact) : undefined;
    return jar && library && { library, jar, within: origin?.inner && origin.artifact };
  }
}
