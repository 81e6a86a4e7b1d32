import { present, remember, uniqueBy } from '../files/collections.js';
import { InputError } from '../files/input-error.js';
import { elementsAt, textAt, type XmlElement } from '../files/xml.js';
import type { Jar } from '../jar/jar.js';
import { type Coordinate, coordinateOfFileName, libraryName } from './coordinates.js';
import { type PomFile, parsePomFile } from './maven/pom-file.js';

/** What a jar says of itself. None of it depends on a repository, so the ids of findings may rest on it. */

export interface Library extends Coordinate {
  /** The entry of its pom.xml inside the jar. */
  pom?: string;
  /** The entry that names it. */
  entry?: string;
}

export interface DeclaredDependency extends Coordinate {
  scope: string;
  optional: boolean;
}

const POM_PROPERTIES = /^META-INF\/maven\/([^/]+)\/([^/]+)\/pom\.properties$/;

/** Libraries that are built without Maven and state their version in a resource of their own. */
const VERSION_RESOURCES = [
  { entry: /^library\.properties$/, key: 'version.number', group: 'org.scala-lang', artifact: 'scala-library' },
  { entry: /(^|\/)kafka-version\.properties$/, key: 'version', group: 'org.apache.kafka', artifact: 'kafka-clients' },
  { entry: /^iceberg-build\.properties$/, key: 'git.build.version', group: 'org.apache.iceberg', artifact: 'iceberg' },
];

const libraryCache = new WeakMap<object, Library[]>();

export function embeddedLibraries(jar: Jar): Library[] {
  return remember(libraryCache, jar.archive, () => {
    const libraries = jar.resources.flatMap((entry): Library[] => {
      const [, group, artifact] = POM_PROPERTIES.exec(entry) ?? [];
      if (group && artifact) {
        return [
          { group, artifact, version: jar.property(entry, 'version'), pom: entry.replace(/properties$/, 'xml'), entry },
        ];
      }
      const known = entry.endsWith('.properties') && VERSION_RESOURCES.find((resource) => resource.entry.test(entry));
      const version = known && jar.property(entry, known.key);
      return known && version ? [{ group: known.group, artifact: known.artifact, version, entry }] : [];
    });
    return uniqueBy(libraries, libraryName);
  });
}

/** The library that the jar itself is, going by its file name. */
export function ownLibrary(jar: Jar): Library {
  const named = coordinateOfFileName(jar.fileName);
  const embedded = embeddedLibraries(jar).filter(({ artifact }) =>
    `${jar.fileName.slice(0, -4)}-`.startsWith(`${artifact}-`),
  );
  return (
    embedded.sort((a, b) => b.artifact.length - a.artifact.length)[0] ?? {
      ...named,
      version: named.version ?? jar.attribute('Implementation-Version'),
    }
  );
}

/** Every library that a jar says it holds: one for a plain jar, many for a fat or shaded one. */
export function librariesIn(jar: Jar): Library[] {
  const embedded = embeddedLibraries(jar);
  return embedded.length > 0 ? embedded : [ownLibrary(jar)];
}

const pomCache = new WeakMap<Library, PomFile | InputError | undefined>();

/** A library's embedded pom.xml, or why it cannot be read. */
export function embeddedPomFile(jar: Jar, library: Library): PomFile | InputError | undefined {
  return remember(pomCache, library, () => {
    const text = library.pom && jar.text(library.pom);
    try {
      return text ? parsePomFile(text, `${jar.path}!/${library.pom}`) : undefined;
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  });
}

export function embeddedPom(jar: Jar, library: Library): XmlElement | undefined {
  const pom = embeddedPomFile(jar, library);
  return pom instanceof InputError ? undefined : pom?.root;
}

/** The dependencies in a library's embedded pom. A version that a parent pom holds is left out. */
export function declaredDependencies(jar: Jar, library: Library): DeclaredDependency[] {
  const pom = embeddedPom(jar, library);
  const own: Record<string, string | undefined> = {
    'project.version': library.version,
    'project.groupId': library.group,
  };
  const value = (element: XmlElement, name: string): string | undefined => {
    const text = textAt(element, name)?.replace(
      /\$\{([^}]+)\}/g,
      (whole, key: string) => own[key] ?? textAt(pom, 'properties', key) ?? whole,
    );
    // An artifact's name still says enough without its Scala suffix.
    return name === 'artifactId' ? text?.replace(/_?\$\{.*/, '') : text?.includes('${') ? undefined : text;
  };
  return elementsAt(pom, 'dependencies', 'dependency')
    .map((element): DeclaredDependency | undefined => {
      const artifact = value(element, 'artifactId');
      if (!artifact) return undefined;
      return {
        group: value(element, 'groupId'),
        artifact,
        version: value(element, 'version'),
        scope: textAt(element, 'scope') ?? 'compile',
        optional: textAt(element, 'optional') === 'true',
      };
    })
    .filter(present);
}
