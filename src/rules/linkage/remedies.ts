import type { Model } from '../../analysis/model.js';
import type { JarFile } from '../../cluster/jar-files.js';
import { comesWithJob, type Deployment, isStock } from '../../deployment/deployment.js';
import { ADDITIONAL_PATTERNS, DEFAULT_PATTERNS, RESOLVE_ORDER } from '../../deployment/loaders.js';
import { needBehind } from '../../deployment/needs.js';
import { present, unique } from '../../files/collections.js';
import { joinPath, parentOf } from '../../files/file-tree.js';
import { artifactOfClass, coordinates } from '../../flink/artifacts.js';
import { stemOf } from '../../flink/jar-names.js';
import { shadowingsOf } from '../../graph/duplicates.js';
import type { Jar } from '../../jar/jar.js';
import { commonPackage, dotted, packageOf, projectOf } from '../../jar/names.js';
import { Jdk } from '../../jvm/jdk.js';
import { describeLibrary } from '../../libraries/coordinates.js';
import type { Fix } from '../finding.js';
import {
  addToLib,
  bundle,
  changeScope,
  exclude,
  inLib,
  isRemovable,
  loadParentFirst,
  pinVersion,
  placeJar,
  relocate,
  removeJars,
  setKey,
} from '../support/edits.js';
import { classBuiltForFlink, isFlinkName, unseenCopies } from '../support/origins.js';
import type { Cause } from './causes.js';
import type { BetterCopy } from './evidence.js';

/** Candidate fixes for broken references. Those with edits are re-checked, so a hopeful one costs only time. */

/** The cluster's added jars that hide classes of one jar. */
function hidersOf(model: Model, loser: Jar): JarFile[] {
  const winners = shadowingsOf(model.deployment)
    .filter((each) => each.loser === loser)
    .map(({ winner }) => model.deployment.jarFiles.fileOf(winner));
  return unique(winners).filter(isRemovable);
}

function loadChildFirst(deployment: Deployment, { className, loser }: BetterCopy): Fix[] {
  const { config, release } = deployment;
  const pattern = loser.loader.patternFor(className);
  if (pattern === undefined) return [setKey(RESOLVE_ORDER, 'child-first')];
  // Flink and the job must agree on Flink's classes and on the logging API.
  if (/^(java\.|org\.apache\.flink|org\.slf4j|org\.apache\.log|com\.esotericsoftware)/.test(pattern)) return [];
  const additional = config.cluster.list(ADDITIONAL_PATTERNS) ?? [];
  const [key, patterns] = additional.includes(pattern)
    ? [ADDITIONAL_PATTERNS, additional]
    : [DEFAULT_PATTERNS, config.cluster.list(DEFAULT_PATTERNS) ?? release?.parentFirstPatterns ?? []];
  // An empty value would be skipped, and leave the old one in force; `java.` is parent-first anyway.
  return [setKey(key, patterns.filter((each) => each !== pattern).join(';') || 'java.')];
}

/** Ways to let the losing copy of a class win. */
function unhide(model: Model, rivals: readonly BetterCopy[]): Fix[] {
  const [betterCopy] = rivals;
  if (!betterCopy?.winner.jar) return [];
  const { deployment } = model;
  const { className } = betterCopy;
  const [winner, loser] = [betterCopy.winner.jar, betterCopy.loser.jar].map((jar) =>
    deployment.jarFiles.fileOf(jar),
  ) as [JarFile, JarFile];
  const losers = unique(rivals.map((each) => deployment.jarFiles.fileOf(each.loser.jar)));
  const hiders = hidersOf(model, betterCopy.loser.jar);
  const sameLoader = betterCopy.winner.loader === betterCopy.loser.loader;
  const optional = stemOf(winner.fileName) === 'flink-scala';
  const first = (jarFile: JarFile): Fix[] =>
    placeJar(
      jarFile,
      joinPath(
        jarFile.place === 'lib' ? parentOf(jarFile.path) : inLib(deployment),
        jarFile.place === 'opt' ? jarFile.fileName : `0-${jarFile.fileName}`,
      ),
    );
  const library = deployment.libraries.libraryOf(betterCopy.winner.jar, className);
  const bundled = deployment.libraries.libraryOf(betterCopy.loser.jar, className);
  const canGoFirst =
    sameLoader && betterCopy.loser.loader === deployment.loaders.system && !(loser.stock && loser.place === 'lib');
  return [
    ...(isRemovable(winner) || optional ? removeJars([winner]) : []),
    ...(!sameLoader && betterCopy.winner.loader === deployment.loaders.system
      ? loadChildFirst(deployment, betterCopy)
      : []),
    ...(canGoFirst
      ? first(loser).map((fix) => ({ ...fix, description: `${fix.description}, so that it comes first` }))
      : []),
    ...(canGoFirst && losers.length > 1
      ? [
          {
            description: 'rename the hidden jars so that they sort first',
            edits: losers.flatMap(first).flatMap((fix) => fix.edits ?? []),
          },
        ]
      : []),
    ...(hiders.length > 1 ? removeJars(hiders) : []),
    ...(comesWithJob(deployment, betterCopy.winner.jar) && library ? [exclude(library)] : []),
    ...(comesWithJob(deployment, betterCopy.loser.jar) && !sameLoader && !isFlinkName(className)
      ? [relocate(projectOf(className))]
      : []),
    ...(comesWithJob(deployment, betterCopy.loser.jar) && bundled && library?.version
      ? [
          pinVersion(
            { ...bundled, version: library.version },
            `build the job against ${describeLibrary(library)}, which is the one that loads`,
          ),
        ]
      : []),
  ];
}

function losingCopiesOf({ judged }: Cause): BetterCopy[] {
  return judged.flatMap(({ evidence }) => evidence.betterCopy ?? []);
}

function forAnotherFlink({ deployment }: Model, { judged: [{ reference }] }: Cause): Fix[] {
  const { holder } = reference;
  const { release } = deployment;
  if (!release || !holder.jar) return [];
  const library = deployment.libraries.libraryOf(holder.jar, holder.name);
  const jarFile = deployment.jarFiles.fileOf(holder.jar);
  if (stemOf((jarFile.details.container ?? jarFile).fileName) === 'flink-table-planner-loader')
    return replacePlanner(deployment, jarFile.details.container ?? jarFile);
  if (library?.group && library.group !== deploymentGroup(deployment))
    return [{ description: `use a release of ${library.artifact} that was built for Flink ${release.version}` }];
  const description = `rebuild ${holder.jar.fileName} against Flink ${release.version}`;
  return [
    {
      description,
      maven: `<flink.version>${release.version}</flink.version>`,
      gradle: `flinkVersion = "${release.version}"`,
    },
  ];
}

/** The Maven group of the job's own code. */
function deploymentGroup(deployment: Deployment): string | undefined {
  const { entry } = deployment;
  return entry?.kind === 'class' && entry.jar
    ? deployment.libraries.libraryOf(entry.jar, entry.name.replaceAll('.', '/'))?.group
    : undefined;
}

export function replacePlanner(deployment: Deployment, wrong: JarFile): Fix[] {
  const { edits = [], description } = addToLib(deployment, [
    `org.apache.flink:${stemOf(wrong.fileName)}:${deployment.release?.version}`,
  ]);
  return [
    { description: `remove ${wrong.path} and ${description}`, edits: [{ op: 'remove', path: wrong.path }, ...edits] },
  ];
}

/** For a class that is there and does not fit. */
export function alignVersions(model: Model, cause: Cause): Fix[] {
  const { deployment } = model;
  const { holder, target, found, member } = cause.judged[0].reference;
  const unhiding = unhide(model, losingCopiesOf(cause));
  if (found && !found.jar) {
    const [oldest] = Jdk.releasesWith(target, member).filter((release) => release > deployment.jarFiles.java);
    return [
      {
        description: oldest
          ? `run Flink on Java ${oldest} or later`
          : `use a release of ${holder.jar?.fileName} that supports Java ${deployment.jarFiles.java}`,
      },
    ];
  }
  if (isFlinkName(target) && isStock(deployment, found?.jar))
    return [...unhiding.filter((fix) => fix.edits), ...forAnotherFlink(model, cause)];
  const declared = needBehind(deployment, cause.judged[0].reference).declaration;
  const library = (found?.jar && deployment.libraries.libraryOf(found.jar, target)) ?? declared?.asked;
  const user = holder.jar && deployment.libraries.libraryOf(holder.jar, holder.name);
  // Modules of one project are released together, under one version.
  const version =
    declared?.asked.version ?? (user?.group === library?.group && user !== library ? user?.version : undefined);
  const wanted = `${library?.artifact ?? dotted(projectOf(target))} ${version ?? `that ${user ? describeLibrary(user) : (holder.jar?.fileName ?? 'the job')} was built against`}`;
  const inJob = comesWithJob(deployment, found?.jar ?? holder.jar) || isStock(deployment, found?.jar);
  const align =
    inJob && library
      ? pinVersion({ ...library, version }, `build the job with the ${wanted}`)
      : { description: `replace ${found?.jar?.path ?? 'the library'} with the ${wanted}` };
  return [...unhiding, ...(unhiding.some((fix) => fix.maven) ? [] : [align])];
}

/** For a type that two loaders define. */
export function uniteCopies(model: Model, { judged }: Cause): Fix[] {
  const { deployment } = model;
  const [{ reference }] = judged;
  const { target, found, other, partner, holder } = reference;
  const ofJob = [found, other].find((each) => comesWithJob(deployment, each?.jar))?.jar;
  const library = ofJob && deployment.libraries.libraryOf(ofJob, target);
  const ofCluster = unique(
    [found, other, partner, holder].flatMap((each) => (each?.jar ? deployment.jarFiles.fileOf(each.jar) : [])),
  ).filter((jarFile) => jarFile.place === 'lib' && isRemovable(jarFile));
  const shared = commonPackage(judged.map((each) => packageOf(each.reference.target)));
  const project = projectOf(target);
  return [
    loadParentFirst(deployment, [shared.length < project.length && shared.includes('/') ? shared : project]),
    ...removeJars(ofCluster, "so that only the job's copy is left"),
    setKey(RESOLVE_ORDER, 'parent-first'),
    library && ofJob && deployment.jarFiles.fileOf(ofJob).place === 'job'
      ? changeScope(library, 'provided')
      : { description: `keep \`${dotted(project)}\` either in the cluster or with the job, not in both` },
  ];
}

/** The `flink-sql-` twin of a thin connector or format holds the same classes with their dependencies. */
function fatTwin(deployment: Deployment, thin: JarFile): Fix[] {
  const library = thin.jar && deployment.libraries.artifactOf(thin.jar);
  const [, name] =
    /^flink-(avro(?:-confluent-registry)?|parquet|orc|protobuf|connector-(?!jdbc|files|base).+)$/.exec(
      stemOf(thin.fileName),
    ) ?? [];
  if (!name || !library?.version || !isRemovable(thin)) return [];
  const { edits = [] } = addToLib(deployment, [`org.apache.flink:flink-sql-${name}:${library.version}`]);
  const description = `replace ${thin.path} with flink-sql-${name} ${library.version}, which holds its dependencies`;
  // The twin relocates them, which code that names their types would notice; SQL does not.
  return [
    {
      description,
      ...(deployment.workspace.inputs.sql &&
        !/parquet|orc/.test(name) && { edits: [{ op: 'remove', path: thin.path }, ...edits] }),
    },
  ];
}

/** For a class that its user cannot find. */
export function supplyClass(model: Model, cause: Cause): Fix[] {
  const { deployment } = model;
  const { holder, target, askedOf } = cause.judged[0].reference;
  const loader = askedOf ?? holder.loader;
  const holderFile = holder.jar && deployment.jarFiles.fileOf(holder.jar);
  const inJob = comesWithJob(deployment, holder.jar);
  const unhiding = unhide(model, losingCopiesOf(cause));
  const javas = Jdk.releasesWith(target);
  if (javas.length > 0)
    return [
      {
        description: `run Flink on a Java that has it (${javas[0]} to ${javas.at(-1)}), or bundle a library that supplies \`${dotted(packageOf(target))}\``,
      },
    ];
  if (
    target.startsWith('org/apache/hadoop/') &&
    !target.includes('/shaded/') &&
    !loader.find('org/apache/hadoop/conf/Configuration')
  ) {
    return [
      ...unhiding,
      {
        description:
          'give the cluster Hadoop: `export HADOOP_CLASSPATH=$(hadoop classpath)`, or put hadoop-client-api and hadoop-client-runtime in lib/',
      },
    ];
  }
  const copies = unseenCopies(deployment, loader, target);
  const home = holderFile?.place === 'plugin' ? parentOf(holderFile.path) : inLib(deployment);
  // A fat jar that merely holds the class would bring its other contents too.
  const movable = copies.filter(
    (jarFile) => jarFile.place !== 'job' && jarFile.place !== 'plugin' && (!jarFile.stock || isFlinkName(target)),
  );
  const jobHasHolder =
    holderFile && isRemovable(holderFile) && deployment.loaders.user.ownCopies(holder.name).length > 0 && !inJob;
  const known = artifactOfClass(target, deployment.release);
  const declared = needBehind(deployment, cause.judged[0].reference).declaration?.asked;
  const library =
    known ?? copies.map(({ jar }) => jar && deployment.libraries.libraryOf(jar, target)).find(present) ?? declared;
  const builtFor = classBuiltForFlink(deployment, holder);
  const isGoneFromFlink =
    isFlinkName(target) &&
    !known?.complete &&
    (!known || (builtFor !== undefined && builtFor !== deployment.release?.minor));
  const name = library ? describeLibrary(library) : `the library that holds \`${dotted(packageOf(target))}\``;
  const supply: Fix =
    inJob && library
      ? bundle(library, `bundle ${name} in the job jar`)
      : { description: inJob ? `bundle ${name} in the job jar` : `add ${name}, with its dependencies, to ${home}` };
  const isOtherVersion =
    !isFlinkName(target) &&
    loader
      .searchOrder(target)
      .some((each) =>
        each.jars.some((jar) =>
          [...jar.packages()].some((name) => name === packageOf(target) || name === packageOf(packageOf(target))),
        ),
      );
  return [
    ...unhiding,
    ...(jobHasHolder ? removeJars([holderFile], "so that the job's own copy is used") : []),
    ...movable.flatMap((jarFile) => swapOrPlace(deployment, jarFile, joinPath(home, jarFile.fileName))),
    ...(known?.complete ? [addToLib(deployment, [coordinates(known)])] : []),
    ...(holderFile && !inJob ? fatTwin(deployment, holderFile) : []),
    ...(isGoneFromFlink
      ? forAnotherFlink(model, cause)
      : isOtherVersion
        ? alignVersions(model, cause).slice(-1)
        : [supply]),
  ];
}

/** The plain planner goes into lib/ only in place of the planner loader. */
function swapOrPlace(deployment: Deployment, jarFile: JarFile, to: string): Fix[] {
  const { plannerJar } = deployment.loaders;
  const placing = placeJar(jarFile, to);
  if (stemOf(jarFile.fileName) !== 'flink-table-planner' || !plannerJar) return placing;
  return placing.map(({ description, edits = [] }) => ({
    description: `${description}, and remove ${plannerJar.path}`,
    edits: [...edits, { op: 'remove', path: plannerJar.path }],
  }));
}
