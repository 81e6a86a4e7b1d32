/** A Maven artifact, as far as it is known. A file name tells no group, and a pom may leave the version to its parent. */
export interface Coordinate {
  group?: string;
  artifact: string;
  version?: string;
  classifier?: string;
}

/** Enough to find a file in a repository. */
export interface FullCoordinate extends Coordinate {
  group: string;
  version: string;
}

export function isFull<T extends Coordinate>(coordinate: T): coordinate is T & FullCoordinate {
  return Boolean(coordinate.group && coordinate.version);
}

export function coordinateOfFileName(fileName: string): Coordinate {
  const stem = fileName.replace(/\.jar$/i, '');
  // The version is the last run of dotted numbers with its qualifiers; `3.2.0-1.19` is one version.
  const match = /^(.+?)-(\d+\.\d+\.\d.*)$/.exec(stem) ?? /^(.+)-(\d+(?:\.\d+)*(?:[-.][A-Za-z].*)?)$/.exec(stem);
  return match ? { artifact: match[1] as string, version: match[2] as string } : { artifact: stem };
}

/** `group:artifact` */
export function libraryName({ group, artifact }: Coordinate): string {
  return group ? `${group}:${artifact}` : artifact;
}

/** "okio 3.6.0" */
export function describeLibrary({ artifact, version }: Coordinate): string {
  return version ? `${artifact} ${version}` : artifact;
}

/** `group:artifact:version`, and `:classifier` where there is one. */
export function coordinateText({ group, artifact, version, classifier }: Coordinate): string {
  return [group, artifact, version, version && classifier].filter(Boolean).join(':');
}

export function parseCoordinate(text: string): FullCoordinate | undefined {
  const [group = '', artifact = '', version = '', classifier, ...more] = text.split(':');
  const coordinate = { group, artifact, version, ...(classifier !== undefined && { classifier }) };
  return more.length === 0 && staysInRepository(coordinate) ? coordinate : undefined;
}

/** The same library, in any version. A coordinate with no group goes by its artifact's name. */
export function sameLibrary(a: Coordinate, b: Coordinate): boolean {
  return a.artifact === b.artifact && (!a.group || !b.group || a.group === b.group);
}

const PATH_SEGMENT = /^[\w+~@-][\w.+~@-]{0,250}$/;

/** Coordinates become paths and URLs, and they come from other people's poms. */
export function staysInRepository({ group, artifact, version, classifier }: FullCoordinate): boolean {
  return [...group.split('.'), artifact, version, classifier ?? '_'].every((part) => PATH_SEGMENT.test(part));
}

export function fileNameOf({ artifact, version, classifier }: FullCoordinate, extension: 'pom' | 'jar'): string {
  return `${artifact}-${version}${classifier && extension === 'jar' ? `-${classifier}` : ''}.${extension}`;
}

/** The folder of all versions of a library, in Maven's layout. */
export function libraryFolder({ group, artifact }: FullCoordinate): string {
  return `${group.replaceAll('.', '/')}/${artifact}`;
}

export function repositoryPath(coordinate: FullCoordinate, extension: 'pom' | 'jar'): string {
  return `${libraryFolder(coordinate)}/${coordinate.version}/${fileNameOf(coordinate, extension)}`;
}
