import { type Deployment, isStock } from '../../deployment/deployment.js';
import { needsUnder } from '../../deployment/needs.js';
import { destinationOf } from '../../libraries/build.js';
import { type Coordinate, describeLibrary, sameLibrary } from '../../libraries/coordinates.js';
import type { Declaration } from '../../libraries/declaration.js';
import { pathTo, type TreeNode } from '../../libraries/tree.js';

/** What a library asked for and what it got, as a person would say it. */

/** Follows a library whose jar was not at hand to show that it has the class. */
export const BY_NAME_ALONE = ' (tied to this class by its name alone)';

/** A library's place in the job's dependency tree. */
export function nodeInJob({ libraries }: Deployment, library: Coordinate): TreeNode | undefined {
  const nodes = libraries.job?.tree.nodes.filter((node) => sameLibrary(node, library)) ?? [];
  return nodes.find(({ classifier }) => classifier === library.classifier) ?? nodes[0];
}

/** "moshi 1.8.0 > okio 1.17.5" */
export function describePath(node: TreeNode): string {
  return pathTo(node).map(describeLibrary).join(' > ');
}

function whyThatVersion(node: TreeNode | undefined, version: string | undefined): string {
  if (!node || node.version !== version) return '';
  if (!node.parent) return ', as the build declares';
  return node.pinnedBy ? ', as the build pins it' : `, through ${pathTo(node)[0]?.artifact}`;
}

function whyAbsent(deployment: Deployment, asked: Coordinate): string {
  const { job } = deployment.libraries;
  const node = nodeInJob(deployment, asked);
  if (job?.tree.excluded.some(({ declared, byProject }) => byProject && sameLibrary(declared, asked)) && !node)
    return 'the build excludes it';
  if (!job?.build || !node || !/provided|test/.test(destinationOf(job.build, node)))
    return needsUnder(deployment, deployment.loaders.user).held(asked)
      ? 'only the job has it'
      : 'it is not on the class path';
  return /compile|runtime/.test(node.scope)
    ? 'the build leaves it out of the jar'
    : `its scope is \`${node.scope}\`, and the cluster lacks it`;
}

/** "okhttp 4.12.0 needs okio 3.6.0; the jar has 1.17.5, through moshi" */
export function describeShortfall(deployment: Deployment, { by, asked, kind, held, supply }: Declaration): string {
  const verb = kind !== 'required' || supply === 'newer' ? 'was built against' : 'needs';
  const wish = `${describeLibrary(by)} ${verb} ${held && !asked.version ? 'another ' : ''}${describeLibrary(asked)}`;
  if (!held) return `${wish}; ${whyAbsent(deployment, asked)}`;
  const { library, jar, within } = held;
  const version = library.version ?? 'another version';
  if (jar === deployment.libraries.jobJar)
    return `${wish}; the jar has ${version}${within ? `, inside ${within.artifact}` : whyThatVersion(nodeInJob(deployment, library), library.version)}`;
  return `${wish}; the cluster has ${version}${within || isStock(deployment, jar) ? `, in ${jar.fileName}` : ''}`.replace(
    'the cluster',
    deployment.jarFiles.fileOf(jar).place === 'job' ? 'the job' : 'the cluster',
  );
}
