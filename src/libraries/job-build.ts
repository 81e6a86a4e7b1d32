import { InputError } from '../files/input-error.js';
import type { NotChecked } from '../files/not-checked.js';
import type { Jar } from '../jar/jar.js';
import { dotted } from '../jar/names.js';
import { type Build, destinationOf } from './build.js';
import { libraryName } from './coordinates.js';
import { embeddedLibraries, embeddedPomFile, type Library, ownLibrary } from './embedded.js';
import type { PomReader } from './maven/effective-pom.js';
import { buildOfPom } from './maven/project.js';
import { layoutOf } from './provenance/by-order.js';
import type { DependencyTree } from './tree.js';

/** The embedded library that is the project which built a jar. A jar that Gradle or sbt built has none. */
export function projectLibrary(jar: Jar, entryClass: string | undefined): Library | undefined {
  const withPoms = embeddedLibraries(jar).filter(({ pom }) => pom);
  if (withPoms.length === 0) return undefined;
  const { blocks, markers } = layoutOf(jar);
  const [first] = markers;
  const ofEntryClass = jar.archive.table.placeOf(`${entryClass}.class`);
  const place = blocks.findIndex(({ places }) => places.includes(ofEntryClass));
  const isOfEntry = ({ group = '' }: Library): boolean =>
    dotted(entryClass ?? '').startsWith(`${group.split('.', 2).join('.')}.`);
  const isByMaven =
    /maven/i.test(jar.attribute('Created-By') ?? '') || /plexus/i.test(jar.attribute('Archiver-Version') ?? '');
  if (
    first?.library.pom &&
    place < first.at &&
    (isByMaven || (isOfEntry(first.library) && first.library === blocks[place]?.library))
  )
    return first.library;
  const named = ownLibrary(jar);
  const related = withPoms.filter(isOfEntry);
  const shades = ({ pom = '' }: Library): boolean => /maven-(shade|assembly)-plugin/.test(jar.text(pom) ?? '');
  return named.pom
    ? named
    : (related.find(shades) ??
        related.find(
          (each) => each === blocks[place]?.library || dotted(entryClass ?? '').startsWith(`${each.group}.`),
        ));
}

/** The build of a jar, as the pom inside it tells. */
export function embeddedBuild(jar: Jar, own: Library, reader: PomReader): Build | InputError | undefined {
  const file = embeddedPomFile(jar, own);
  if (!file || file instanceof InputError) return file;
  const build = buildOfPom(reader.build(file), file.file);
  return { ...build, coordinate: { group: own.group, artifact: own.artifact, version: own.version } };
}

const MOST_NAMED = 3;

/** Each damaged pom by name, and all that are merely not at hand in one entry. */
export function treeBlindSpots(build: Build, tree: DependencyTree): NotChecked[] {
  // What the cluster provides is read from the cluster, so a gap there costs little.
  const elsewhere = new Set(
    tree.nodes.filter((node) => /provided|test/.test(destinationOf(build, node))).map(libraryName),
  );
  const gaps = [
    ...build.gaps,
    ...tree.gaps.filter(({ pom, problem }) => problem || !elsewhere.has(pom.split(':', 2).join(':'))),
  ];
  // A dependency of the project that has no version is listed with its line, or its parent is.
  const unversioned = new Set(build.dependencies.filter(({ version }) => !version).map(libraryName));
  const absent = [...new Set(gaps.flatMap(({ pom, problem }) => (problem || unversioned.has(pom) ? [] : pom)))];
  const names =
    absent.length > MOST_NAMED
      ? `${absent.slice(0, MOST_NAMED).join(', ')} and ${absent.length - MOST_NAMED} more`
      : absent.join(', ');
  const why = `no local repository has the ${absent.length > 1 ? 'poms' : 'pom'} of ${names}; see --repository and --download`;
  return [
    ...gaps.flatMap(({ pom, problem }) => (problem ? { what: `the pom of ${pom}`, why: problem } : [])),
    ...(absent.length > 0
      ? [{ what: `part of the dependency tree of ${build.file.replace(/!\/META-INF.*/, '')}`, why }]
      : []),
  ];
}
