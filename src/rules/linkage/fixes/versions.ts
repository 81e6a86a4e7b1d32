import type { Model } from '../../../analysis/model.js';
import { type Deployment, isStock } from '../../../deployment/deployment.js';
import { needBehind } from '../../../deployment/needs.js';
import { scalaRuntimeOf } from '../../../deployment/scala.js';
import type { Jar } from '../../../jar/jar.js';
import { packageOf } from '../../../jar/names.js';
import type { BrokenReference } from '../../../jvm/broken-reference.js';
import { Jdk } from '../../../jvm/jdk.js';
import {
  type Coordinate,
  coordinateText,
  describeLibrary,
  isFull,
  libraryName,
} from '../../../libraries/coordinates.js';
import type { Declaration } from '../../../libraries/declaration.js';
import type { Held } from '../../../libraries/holdings.js';
import { compareMavenVersions, isRange } from '../../../libraries/versions.js';
import type { Fix } from '../../finding.js';
import { bringIn, setVersion } from '../../support/build-fixes.js';
import { addToLib, buildFix, isRemovable, runOnJava } from '../../support/edits.js';
import { replaceJars } from '../../support/lib-fixes.js';
import { isFlinkName } from '../../support/origins.js';
import { nodeInJob } from '../../support/shortfall.js';
import { whereFrom } from '../../support/wording.js';
import type { Cause } from '../causes.js';
import { overwritten } from '../overwritten.js';
import { unhide } from './copies.js';
import { letLoserWin, narrowRelocation } from './inside-the-jar.js';
import { forAnotherFlink } from './other-flink.js';

/** Gives a library on the class path another version, wherever it lies. `user`: the jar that needs it so. */
function changeVersion(
  deployment: Deployment,
  { library, jar, within }: Held,
  wanted: Coordinate,
  user: Jar | undefined,
): Fix[] {
  const { jobJar } = deployment.libraries;
  if (!wanted.version || isRange(wanted.version)) return [];
  if (jar === jobJar && !within) return setVersion(deployment, library, wanted.version);
  if (jar === jobJar && within)
    return letLoserWin(deployment, {
      winner: within,
      loser: nodeInJob(deployment, wanted) ?? wanted,
      isSameLibrary: false,
    });
  if (!isFull(wanted)) return [];
  const jarFile = deployment.jarFiles.fileOf(jar);
  if (isRemovable(jarFile) && !within) return [replaceJars([jarFile], [wanted])];
  if (user !== jobJar) return [addToLib(deployment, [coordinateText(wanted)])];
  // A library that the job bundles already and that loses is for `unhide`.
  const node = nodeInJob(deployment, wanted);
  return node && deployment.libraries.job?.bundled.includes(node) ? [] : [bringIn(deployment, wanted)];
}

/** For a library that gets another version of a dependency than it was built against. */
export function meetDeclaration(
  deployment: Deployment,
  { by, asked, held, supply }: Declaration,
  user: Jar | undefined,
): Fix[] {
  if (!held || supply === 'same' || (supply === 'present' && !held.within)) return [];
  const { job } = deployment.libraries;
  // A module that was left behind by the rest of its project catches up with them.
  const isLeftBehind =
    supply === 'newer' && by.group === asked.group && by.version === asked.version && by !== job?.own;
  const catchUp =
    isLeftBehind && user
      ? changeVersion(deployment, { library: by, jar: user }, { ...by, version: held.library.version }, user)
      : [];
  return [
    ...catchUp,
    ...changeVersion(
      deployment,
      held,
      { ...asked, version: asked.version ?? (supply === 'older' ? by.version : undefined) },
      user,
    ),
    ...(supply === 'newer' && !isLeftBehind
      ? [{ description: `use a release of ${by.artifact} that was built for ${describeLibrary(held.library)}` }]
      : []),
  ];
}

/** Swaps every added jar of one Scala version for its build for the Scala that they get. */
function forOtherScala(deployment: Deployment, { holder, target }: BrokenReference): Fix[] {
  const { libraries, jarFiles } = deployment;
  const binary = target.startsWith('scala/') ? scalaRuntimeOf(holder.loader)?.binary : undefined;
  const [suffix] =
    /_2\.\d+$/.exec((holder.jar && libraries.originOf(holder.jar, holder.name)?.artifact?.artifact) ?? '') ?? [];
  if (!binary || !suffix || suffix === `_${binary}`) return [];
  const renamed = <T extends Coordinate>(library: T): T => ({
    ...library,
    artifact: library.artifact.replace(suffix, `_${binary}`),
  });
  if (holder.jar === libraries.jobJar) {
    const old = (libraries.job?.build?.dependencies ?? []).filter(
      (each) => each.artifact.endsWith(suffix) && isFull(each),
    );
    const { build: _, ...lines } = buildFix(
      `build the job for Scala ${binary}`,
      old.map((each) => ({ op: 'add', artifact: coordinateText(renamed(each)) })),
    );
    return [lines];
  }
  const old = jarFiles
    .in('lib', 'usrlib')
    .filter(isRemovable)
    .flatMap((jarFile) => {
      const artifact = jarFile.jar && libraries.artifactOf(jarFile.jar);
      return artifact?.artifact.endsWith(suffix) ? { jarFile, artifact: renamed(artifact) } : [];
    });
  const artifacts = old.map(({ artifact }) => artifact);
  return old.length > 0 && artifacts.every(isFull)
    ? [
        replaceJars(
          old.map(({ jarFile }) => jarFile),
          artifacts,
        ),
      ]
    : [];
}

/** With no pom to go by, two modules of one project still belong at one version: the newer one's. */
function alignModules(deployment: Deployment, a: Held | undefined, b: Held | undefined): Fix[] {
  const prefix = ({ artifact }: Coordinate): string | undefined => artifact.split('-')[0];
  if (!a?.library.version || !b?.library.version || a.library.version === b.library.version) return [];
  if (
    libraryName(a.library) === libraryName(b.library) ||
    a.library.group !== b.library.group ||
    prefix(a.library) !== prefix(b.library)
  )
    return [];
  const [old, young] = compareMavenVersions(a.library.version, b.library.version) < 0 ? [a, b] : [b, a];
  return changeVersion(deployment, old, { ...old.library, version: young.library.version }, young.jar);
}

/** The fixes that the poms and the job's build point to, for any broken reference. */
export function byTheBuild(deployment: Deployment, reference: BrokenReference): Fix[] {
  const { holder, found } = reference;
  const { declaration, user, owner } = needBehind(deployment, reference);
  const hidden = overwritten(deployment, reference);
  const fixes = [
    ...narrowRelocation(deployment, reference),
    ...forOtherScala(deployment, reference),
    ...(hidden ? letLoserWin(deployment, hidden) : []),
    ...(declaration && !reference.target.startsWith('scala/')
      ? meetDeclaration(deployment, declaration, holder.jar)
      : []),
  ];
  const ownerJar =
    found?.jar ??
    holder.loader.searchOrder(reference.target).flatMap((each) => each.jarsWithPackage(packageOf(reference.target)))[0];
  return fixes.length > 0 || declaration?.supply === 'absent'
    ? fixes
    : alignModules(
        deployment,
        user && holder.jar && { library: user, jar: holder.jar },
        owner && ownerJar && { library: owner, jar: ownerJar },
      );
}

/** For a class that is there and does not fit. */
export function alignVersions(model: Model, cause: Cause): Fix[] {
  const { deployment } = model;
  const { reference } = cause.judged[0];
  const { holder, target, found, member, kind } = reference;
  const { java } = deployment.jarFiles;
  if (found && !found.jar) {
    // A later Java helps only with a member that it adds, and never with one that a class must implement.
    const lacksMember = kind === 'missing-method' || kind === 'missing-field';
    const [oldest] = lacksMember ? Jdk.releasesWith(target, member).filter((release) => release > java) : [];
    return [
      oldest
        ? runOnJava(oldest)
        : {
            description: `use a release of ${whereFrom(deployment, holder.jar, holder.name)} that supports Java ${java}`,
          },
    ];
  }
  const unhiding = unhide(model, cause);
  if (isFlinkName(target) && isStock(deployment, found?.jar))
    return [
      ...unhiding.filter((fix) => fix.edits),
      ...narrowRelocation(deployment, reference),
      ...forAnotherFlink(deployment, holder),
    ];
  const known = [...unhiding, ...byTheBuild(deployment, reference)];
  const [user, used] = [whereFrom(deployment, holder.jar, holder.name), whereFrom(deployment, found?.jar, target)];
  const vague = user === used ? `the libraries in ${user}` : `${user} and ${used}`;
  return known.some((fix) => !fix.edits)
    ? known
    : [...known, { description: `use versions of ${vague} that were built for each other` }];
}
