import { classesInDescriptor } from '../../../bytecode/descriptors.js';
import type { Deployment } from '../../../deployment/deployment.js';
import { present } from '../../../files/collections.js';
import { joinPath } from '../../../files/file-tree.js';
import { FILE_SYSTEM_JARS } from '../../../flink/artifacts.js';
import { stemOf } from '../../../flink/jar-names.js';
import { dotted, packageOf } from '../../../jar/names.js';
import type { BrokenReference } from '../../../jvm/broken-reference.js';
import { type Coordinate, coordinateText, describeLibrary, isFull } from '../../../libraries/coordinates.js';
import { relocationOf, unrelocated } from '../../../libraries/shading.js';
import type { Fix } from '../../finding.js';
import { leaveOut } from '../../support/build-fixes.js';
import { buildFix, placeJar } from '../../support/edits.js';
import type { Overwritten } from '../overwritten.js';

/** What shading did to the job jar: of two artifacts' copies of a class it kept the first, and it renamed references. */

/** A file system does no good inside a job jar, so taking it out is a fix only together with its plugin. */
function asPlugin(deployment: Deployment, library: Coordinate): Fix[] {
  const name = stemOf(`${library.artifact}.jar`);
  if (!Object.values(FILE_SYSTEM_JARS).flat().includes(name)) return [];
  const { jarFiles, workspace } = deployment;
  const isIt = ({ fileName }: { fileName: string }): boolean => stemOf(fileName) === name;
  const inOpt = jarFiles.in('plugin').some(isIt) ? undefined : jarFiles.in('opt').find(isIt);
  const [install] = inOpt
    ? placeJar(inOpt, joinPath(workspace.cluster.folders.plugins, name.replace(/^flink-/, ''), inOpt.fileName))
    : [];
  const out = leaveOut(deployment, library);
  return [
    {
      ...out,
      edits: install?.edits,
      description: `take ${library.artifact} out of the job jar, as Flink loads it only as a plugin: ${[out, install]
        .filter(present)
        .map((each) => each.description)
        .join(', and ')}`,
    },
  ];
}

export function letLoserWin(
  deployment: Deployment,
  { winner, loser, isSameLibrary }: Pick<Overwritten, 'winner' | 'loser' | 'isSameLibrary'>,
): Fix[] {
  const first =
    isFull(loser) &&
    buildFix(`declare ${describeLibrary(loser)} before ${winner.artifact}, so that its classes are shaded first`, [
      { op: 'first', artifact: coordinateText(loser) },
    ]);
  return [...asPlugin(deployment, winner), isSameLibrary && leaveOut(deployment, winner), first].filter(present);
}

/** Where the job's references were relocated, and the classes that they mean were not. */
export function narrowRelocation({ libraries }: Deployment, { holder, target, found, member }: BrokenReference): Fix[] {
  const relocations = holder.jar === libraries.jobJar ? (libraries.job?.build?.shading?.relocations ?? []) : [];
  const named = found ? (found.jar === holder.jar ? [] : classesInDescriptor(member?.descriptor ?? '')) : [target];
  const original = named
    .map((name) => unrelocated(relocations, name))
    .find((name, index) => name !== named[index] && holder.loader.find(name));
  const relocation = original && relocationOf(relocations, original);
  if (!relocation) return [];
  // What the job jar has renamed of that prefix stays renamed; the rest must keep its name, as a whole project.
  const parts = packageOf(original).split('/');
  const isBundled = (prefix: string): boolean =>
    !found &&
    [...(holder.jar?.packages() ?? [])].some(
      (name) =>
        name.startsWith(relocation.to.replaceAll('.', '/')) &&
        unrelocated(relocations, `${name}/_`).startsWith(`${prefix}/`),
    );
  const prefixes = parts
    .map((_, index) => parts.slice(0, index + 1).join('/'))
    .filter((prefix) => prefix.length >= relocation.from.replace(/\.$/, '').length);
  const kept = dotted(
    found ? packageOf(original) : (prefixes.find((prefix) => !isBundled(prefix)) ?? packageOf(original)),
  );
  return [
    buildFix(
      `keep \`${kept}\` out of the relocation of \`${relocation.from}\`: the cluster has it under its own name`,
      [{ op: 'keep-name', from: relocation.from, package: kept }],
    ),
  ];
}
