import type { Deployment } from '../../deployment/deployment.js';
import { present } from '../../files/collections.js';
import { artifactOfFactory, coordinates } from '../../flink/artifacts.js';
import { connectorFor } from '../../flink/connectors.js';
import { coordinateText, describeLibrary } from '../../libraries/coordinates.js';
import type { Fix } from '../finding.js';
import { bringIn, minimizeSetting, noMinimize } from './build-fixes.js';
import { addToLib, bundle, inLib } from './edits.js';

/** For a factory that no jar has: the artifact that it comes with, why that is not there, and how to get it. */
export function whereToGet(
  deployment: Deployment,
  identifier: string,
  kind: string,
): { known?: string; clause: string; fixes: Fix[] } {
  const { release, libraries, entry } = deployment;
  const listed = release && artifactOfFactory(identifier, release);
  const inLibWords = (what: string): Fix => ({
    description: `add ${what}, in a build for ${release ? `Flink ${release.minor}` : "the cluster's Flink"}, to ${inLib(deployment)}`,
  });
  if (!listed) return { clause: 'no jar has one', fixes: [inLibWords(`the jar of that ${kind}`)] };

  const { job } = libraries;
  const plain = (artifact: string): string => artifact.replace('flink-sql-', 'flink-').replace(/(_2\.\d+|-core)$/, '');
  const declared = job?.tree.nodes.find(({ artifact }) => plain(artifact) === plain(listed.artifact));
  const isBundled = declared && job?.bundled.includes(declared);
  const shading = job?.build?.shading;
  if (isBundled && shading?.minimize) {
    const clause = `the build bundles ${describeLibrary(declared)}, and ${minimizeSetting(shading.plugin)} drops the classes that no other class refers to`;
    return { known: declared.artifact, clause, fixes: [noMinimize(shading.plugin)] };
  }
  const build = connectorFor(listed, release);
  // Iceberg's runtime needs Hadoop too, and JDBC a driver. The next check says so, if they are absent.
  const add = build
    ? addToLib(deployment, [coordinateText(build)])
    : listed.complete
      ? addToLib(deployment, [coordinates(listed)])
      : inLibWords(coordinates(listed));
  const inJob = declared && !isBundled ? bringIn(deployment, declared) : entry && !declared && bundle(build ?? listed);
  return { known: listed.artifact, clause: `it comes with ${listed.artifact}`, fixes: [add, inJob].filter(present) };
}
