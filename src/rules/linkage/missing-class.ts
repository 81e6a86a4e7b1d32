import type { Deployment } from '../../deployment/deployment.js';
import { needBehind } from '../../deployment/needs.js';
import { Jdk } from '../../jvm/jdk.js';
import { describeLibrary } from '../../libraries/coordinates.js';
import { relocatedCopies, unseenCopies } from '../support/origins.js';
import { code } from '../support/wording.js';
import type { Judged } from './causes.js';
import { linkageRule, unmetMessage, userOf } from './describe.js';
import { supplyClass, trimmedAway } from './fixes/supply.js';
import { isInvisible } from './invisible-class.js';

/** What is known of where the class is instead. */
function whereabouts(deployment: Deployment, { reference, severity }: Judged): string {
  const { holder, target, askedOf } = reference;
  const loader = askedOf ?? holder.loader;
  if (Jdk.releasesWith(target).length > 0) return `, which Java ${deployment.jarFiles.java} does not have`;
  const { owner, isOwnerKnown } = needBehind(deployment, reference);
  const of = owner && isOwnerKnown ? ` of ${describeLibrary(owner)}` : '';
  if (severity === 'note') return `${of}, which is absent`;
  const trimmed = trimmedAway(deployment, reference);
  if (trimmed) return `${of}, which ${trimmed.clause}`;
  const [unused] = unseenCopies(deployment, loader, target).filter(
    ({ place, stock }) => place === 'unused' || (stock && target.startsWith('org/apache/flink/')),
  );
  if (unused) return `${of}, which is only in ${unused.path}, on no class path`;
  const [relocated] = relocatedCopies(
    loader.searchOrder(target).flatMap(({ jars }) => jars),
    target,
  ).filter(({ jar }) => !deployment.jarFiles.fileOf(jar).stock || target.includes('/shaded/'));
  return relocated
    ? `${of}, which exists only as ${code(relocated.name)} in ${relocated.jar.fileName}`
    : `${of}, which is in no jar that it can see`;
}

export const missingClass = linkageRule({
  id: 'missing-class',
  title: 'A class that the job needs is absent',
  detects:
    'Reached code refers to a class that no visible jar has: in an instruction, as a supertype, in a type that the verifier or serialisation loads, or by name. All classes of one absent library are one finding. It is an error when the path is sure enough for the evidence; an optional dependency on an unlikely path is a note.',
  throws: '`NoClassDefFoundError`, or `ClassNotFoundException` for a look-up by name.',
  fix: 'Bundle the library, or add it to lib/ when the class that needs it is there. For a class of Flink, use a job or connector that was built for this release.',
  takes: (model, lead) => lead.reference.kind === 'missing-class' && !isInvisible(model, lead),
  message: ({ deployment }, lead) =>
    unmetMessage(deployment, lead) ??
    `${userOf(deployment, lead)} needs ${code(lead.reference.target)}${whereabouts(deployment, lead)}`,
  fixes: supplyClass,
});
