import type { JarFile } from '../../../cluster/jar-files.js';
import type { Deployment } from '../../../deployment/deployment.js';
import { stemOf } from '../../../flink/jar-names.js';
import type { Holder } from '../../../jvm/broken-reference.js';
import { coordinateText } from '../../../libraries/coordinates.js';
import type { Fix } from '../../finding.js';
import { addToLib, buildFix } from '../../support/edits.js';
import { connectorForCluster } from '../../support/lib-fixes.js';
import { isCoreArtifact } from '../../support/origins.js';

export function replacePlanner(deployment: Deployment, wrong: JarFile): Fix[] {
  const { edits = [], description } = addToLib(deployment, [
    `org.apache.flink:${stemOf(wrong.fileName)}:${deployment.release?.version}`,
  ]);
  return [
    { description: `remove ${wrong.path} and ${description}`, edits: [{ op: 'remove', path: wrong.path }, ...edits] },
  ];
}

/** For code that uses what the cluster's Flink does not have. */
export function forAnotherFlink(deployment: Deployment, holder: Holder): Fix[] {
  const { release, libraries } = deployment;
  if (!release || !holder.jar) return [];
  const jarFile = deployment.jarFiles.fileOf(holder.jar);
  const file = jarFile.details.container ?? jarFile;
  if (stemOf(file.fileName) === 'flink-table-planner-loader') return replacePlanner(deployment, file);
  const project = libraries.projectOf(holder.jar);
  const artifact = libraries.originOf(holder.jar, holder.name)?.artifact;
  if (artifact && artifact !== project?.own) return [connectorForCluster(deployment, artifact, jarFile)];
  const description = `rebuild ${holder.jar.fileName} against Flink ${release.version}`;
  const core =
    holder.jar === libraries.jobJar
      ? (project?.build?.dependencies ?? []).filter((each) => isCoreArtifact(each.artifact))
      : [];
  if (!artifact && !holder.name.startsWith(`${libraries.entryPackage}/`))
    return [{ description: `${description}, with connectors and libraries that were built for it` }];
  // The source has to change too, so these lines are for a person, and no edit for a script.
  const { build: _, ...lines } = buildFix(
    `${description}, and change the code that no longer compiles`,
    core.map((each) => ({
      op: 'scope',
      artifact: coordinateText({ ...each, version: release.version }),
      scope: 'provided',
    })),
  );
  return [lines];
}
