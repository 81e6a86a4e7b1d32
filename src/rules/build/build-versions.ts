import type { Deployment } from '../../deployment/deployment.js';
import { groupBy } from '../../files/collections.js';
import { compareVersions, minorOf } from '../../flink/releases.js';
import { describeLibrary } from '../../libraries/coordinates.js';
import { RELEASED_WITH_FLINK } from '../installation/mixed-flink-versions.js';
import type { Draft, Rule } from '../rule.js';
import { connectorForCluster } from '../support/lib-fixes.js';
import { isCoreArtifact } from '../support/origins.js';
import { listed } from '../support/wording.js';
import { type Declared, declaredIn, namedBuilds } from './declared.js';

/** The Flink release that a dependency belongs to, or was published for. */
function flinkReleaseOf({ group, artifact, version = '' }: Declared): string | undefined {
  if (group !== 'org.apache.flink') return undefined;
  const isOwn =
    /^[12]\.\d+\.\d+/.test(version) &&
    (isCoreArtifact(artifact) || RELEASED_WITH_FLINK.test(artifact.replace(/_2\.\d+$/, '')));
  return /^\d+\.\d+\.\d+-([12]\.\d+)$/.exec(version)?.[1] ?? (isOwn ? minorOf(version) : undefined);
}

function scalaOf({ artifact, version = '' }: Declared): string | undefined {
  return artifact === 'scala-library' ? minorOf(version) || undefined : /_(2\.1[0-3])$/.exec(artifact)?.[1];
}

/** The release of Flink's core is the build's own, however many connectors disagree. */
function weight(dependencies: Declared[]): number {
  return dependencies.length + (dependencies.some(({ artifact }) => isCoreArtifact(artifact)) ? 1000 : 0);
}

const isConnector = ({ version = '' }: Declared): boolean => /^\d+\.\d+\.\d+-[12]\.\d+$/.test(version);

/** Flink keeps its public interfaces within a major version, so a connector for an older minor release mostly runs. */
function isHarmless(group: Declared[], version = '', usual = ''): boolean {
  return group.every(isConnector) && version[0] === usual[0] && compareVersions(version, usual) < 0;
}

function mixture(
  name: string,
  dependencies: Declared[],
  versionOf: (dependency: Declared) => string | undefined,
  deployment: Deployment,
): Draft[] {
  const groups = [...groupBy(dependencies.filter(versionOf), versionOf)].sort(([, a], [, b]) => weight(b) - weight(a));
  const [[usual, [example]] = [undefined, []], ...others] = groups;
  return others.map(([version, group]) => ({
    key: `${name} ${version}`,
    severity: name === 'Flink' && isHarmless(group, version, usual) ? 'note' : 'warning',
    phase: 'hazard',
    message: `The build mixes ${name} ${version} (${listed(group.map(describeLibrary), 3)}) with ${name} ${usual} (${example?.artifact})`,
    subjects: group.map(({ artifact }) => artifact),
    jars: [],
    location: group[0].location,
    fixes:
      name === 'Flink' && group.every(isConnector) && deployment.release?.minor === usual
        ? group.map((connector) => connectorForCluster(deployment, connector))
        : [{ description: `use builds for one ${name} version throughout, and keep it in a property` }],
  }));
}

export const buildVersions: Rule = {
  id: 'build-versions',
  title: 'A build mixes Flink releases or Scala versions',
  detects:
    'A pom or a Gradle script has Flink modules or connectors of two minor releases, or artifacts with two Scala suffixes. Test dependencies do not count, and a connector for an older minor release is a note.',
  throws: 'Nothing by itself. With the built jar, the other rules say whether it breaks.',
  fix: 'Keep the Flink version and the Scala suffix in one property each.',
  check: ({ deployment }) =>
    namedBuilds(deployment).flatMap((build) => {
      const dependencies = declaredIn(build).filter(({ destination }) => destination !== 'test');
      return [
        ...mixture('Flink', dependencies, flinkReleaseOf, deployment),
        ...mixture('Scala', dependencies, scalaOf, deployment),
      ];
    }),
};
