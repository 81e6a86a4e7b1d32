import type { JarFile } from '../../cluster/jar-files.js';
import type { Deployment } from '../../deployment/deployment.js';
import { parentOf } from '../../files/file-tree.js';
import { publishedFor } from '../../flink/artifacts.js';
import { connectorFor } from '../../flink/connectors.js';
import { stemOf } from '../../flink/jar-names.js';
import {
  type Coordinate,
  coordinateText,
  describeLibrary,
  type FullCoordinate,
  isFull,
  libraryName,
  sameLibrary,
} from '../../libraries/coordinates.js';
import type { Edit, Fix } from '../finding.js';
import { buildFix, isRemovable } from './edits.js';
import { nodeInJob } from './shortfall.js';
import { listedInFull } from './wording.js';

/** Fixes that put one published jar in the place of another. */

export function replaceJars(old: readonly JarFile[], artifacts: readonly FullCoordinate[], reason = ''): Fix {
  const to = parentOf(old[0]?.path ?? '');
  return {
    description: `replace ${listedInFull(old.map(({ path }) => path))} with ${listedInFull(artifacts.map(coordinateText))}${reason}`,
    edits: [
      ...old.map(({ path }): Edit => ({ op: 'remove', path })),
      ...artifacts.map((each): Edit => ({ op: 'add', artifact: coordinateText(each), to })),
    ],
  };
}

/** The connector's build for the cluster's release: in the build, or in the folder where the jar lies. */
export function connectorForCluster(deployment: Deployment, library: Coordinate, jarFile?: JarFile): Fix {
  const { release, libraries } = deployment;
  const build = release && connectorFor(library, release);
  const vague = {
    description: `use a release of ${publishedFor(release, library.artifact)} that was built for the cluster's Flink`,
  };
  if (!release) return vague;
  if (!build || (sameLibrary(build, library) && build.version === library.version))
    return { description: `${vague.description}, ${release.version}` };
  const reason = `, its build for Flink ${release.minor}`;
  if (jarFile && jarFile.jar !== libraries.jobJar)
    return isRemovable(jarFile)
      ? replaceJars([jarFile], [build], reason)
      : { description: `use ${coordinateText(build)}${reason}` };
  const node = nodeInJob(deployment, library);
  const artifact = coordinateText(build);
  return buildFix(
    `build the job with ${describeLibrary(build)}${reason}`,
    sameLibrary(build, library)
      ? [{ op: 'pin', artifact, ...(!node?.parent && { direct: true }) }]
      : [
          { op: 'remove', artifact: libraryName(node ?? { ...library, group: build.group }) },
          { op: 'add', artifact },
        ],
  );
}

const THIN = /^flink-(avro(?:-confluent-registry)?|parquet|orc|protobuf|connector-(?!jdbc|files|base$).+)$/;

/** The jar that holds a thin connector together with its dependencies. */
export function sqlTwinOf(library: Coordinate): FullCoordinate | undefined {
  const name = THIN.exec(library.artifact)?.[1];
  return name && isFull(library) && !/-(base|common|core)$|parquet|orc/.test(name)
    ? { group: library.group, artifact: `flink-sql-${name}`, version: library.version }
    : undefined;
}

/**
 * The `flink-sql-` twin of a thin connector or format holds the same classes, with their dependencies relocated.
 * A thin jar that stayed would hide the twin's copies, so all of that connector's go.
 */
export function fatTwin(deployment: Deployment, thin: JarFile): Fix[] {
  const { libraries, jarFiles, workspace } = deployment;
  const versionOf = ({ jar }: JarFile): string | undefined => jar && libraries.artifactOf(jar)?.version;
  const nameOf = ({ fileName }: JarFile): string => THIN.exec(stemOf(fileName))?.[1] ?? '';
  const version = versionOf(thin);
  if (!nameOf(thin) || !version || !isRemovable(thin)) return [];
  const stem = (each: JarFile): string | undefined => /^(connector-)?[a-z]+/.exec(nameOf(each))?.[0];
  const family = jarFiles
    .in(thin.place)
    .filter((each) => isRemovable(each) && stem(each) === stem(thin) && versionOf(each) === version);
  // A module such as `-base` has no twin; the module that builds on it has.
  const main = /-(base|common|core)$/.test(nameOf(thin))
    ? family.find((each) => !/-(base|common|core)$/.test(nameOf(each)))
    : (family.find(
        (each) => nameOf(each).startsWith(`${nameOf(thin)}-`) && !/-(base|common|core)$/.test(nameOf(each)),
      ) ?? thin);
  if (!main) return [];
  const covered = family.filter(
    (each) => each === main || /-(base|common|core)$/.test(nameOf(each)) || nameOf(main).startsWith(`${nameOf(each)}-`),
  );
  const fix = replaceJars(
    covered,
    [{ group: 'org.apache.flink', artifact: `flink-sql-${nameOf(main)}`, version }],
    ', which holds its dependencies',
  );
  // Code that names the relocated types would notice, and SQL does not. The two file formats need Hadoop besides.
  return [workspace.inputs.sql && !/parquet|orc/.test(nameOf(main)) ? fix : { description: fix.description }];
}
