import type { Deployment } from '../../deployment/deployment.js';
import { groupBy } from '../../files/collections.js';
import { baseName } from '../../files/file-tree.js';
import { connectorFor } from '../../flink/connectors.js';
import { stemOf } from '../../flink/jar-names.js';
import type { Release } from '../../flink/releases.js';
import { compareVersions } from '../../flink/releases.js';
import { describeLibrary } from '../../libraries/coordinates.js';
import { causesOf } from '../linkage/causes.js';
import type { Draft, Rule } from '../rule.js';
import { connectorForCluster } from '../support/lib-fixes.js';
import { builtForFlink, foreignLibraries, isCoreArtifact, isFlinkName, stableName } from '../support/origins.js';
import { listed } from '../support/wording.js';

/** Of a jar that is not at hand, only the name tells: a connector's version ends with the release, as `3.2.0-1.19` does. */
function ofUnseenJars({ workspace }: Deployment, release: Release): Draft[] {
  return (workspace.cluster.unseenJars ?? []).flatMap(({ path, origin }): Draft | [] => {
    const name = baseName(path);
    const minor = /^flink-.*\d-([12]\.\d+)\.jar$/.exec(name)?.[1];
    const [, file = origin, line] = /^(.+):(\d+)$/.exec(origin) ?? [];
    if (!minor || minor === release.minor) return [];
    return {
      key: `${stemOf(name)} ${minor}`,
      severity: compareVersions(minor, release.minor) > 0 || minor[0] !== release.minor[0] ? 'warning' : 'note',
      phase: 'hazard',
      message: `By its name, ${name} was built for Flink ${minor}, and the cluster runs ${release.version}`,
      subjects: [stemOf(name)],
      jars: [],
      location: { file, line: Number(line) },
      fixes: [{ description: `download a build of ${stemOf(name)} for Flink ${release.minor}` }],
    };
  });
}

export const builtForOtherFlink: Rule = {
  id: 'built-for-other-flink',
  title: 'A job or connector was built for another Flink release',
  detects:
    "The version, name or embedded pom of a library names another Flink release than the cluster's. A newer release or another major version is a warning; an older minor release is a note, since public interfaces stay.",
  throws: 'Nothing by itself. Where reached code uses what this release lacks, a linkage rule reports that instead.',
  fix: "Rebuild the job against the cluster's release, and take the connectors that were published for it.",
  check(model) {
    const { deployment } = model;
    const { release } = deployment;
    if (!release) return [];
    const broken = causesOf(model)
      .map(({ judged: [lead] }) => lead)
      .filter(({ severity, reference }) => severity === 'error' && isFlinkName(reference.target))
      .map(({ reference }) => reference.holder.jar);
    const others = foreignLibraries(deployment).flatMap(({ jar, library }) => {
      const { artifact, pom } = library;
      // Reading every pom of a fat jar costs more than it tells.
      const mayUseFlink = /flink/.test(`${library.group} ${artifact}`) || jar.text(pom ?? '')?.includes('apache.flink');
      const minor = mayUseFlink && !isCoreArtifact(artifact) ? builtForFlink(jar, library) : undefined;
      return minor && minor !== release.minor && !broken.includes(jar) ? { jar, library, minor } : [];
    });
    const ofSeen = [...groupBy(others, ({ jar, minor }) => `${stableName(deployment, jar)} ${minor}`)].map(
      ([key, group]): Draft => {
        const [{ jar, minor }] = group;
        const risky = compareVersions(minor, release.minor) > 0 || minor[0] !== release.minor[0];
        const names = listed(
          group.map(({ library }) => describeLibrary(library)),
          3,
        );
        return {
          key,
          severity: risky ? 'warning' : 'note',
          phase: 'hazard',
          message: `${jar.fileName} holds code that was built for Flink ${minor} (${names}), and the cluster runs ${release.version}`,
          subjects: group.map(({ library }) => library.artifact),
          jars: [jar.path],
          fixes:
            group.length === 1 && connectorFor(group[0].library, release)
              ? [connectorForCluster(deployment, group[0].library, deployment.jarFiles.fileOf(jar))]
              : [{ description: `use a build of ${names} for Flink ${release.minor}` }],
        };
      },
    );
    return [...ofSeen, ...ofUnseenJars(deployment, release)];
  },
};
