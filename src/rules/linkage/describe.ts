import type { Model } from '../../analysis/model.js';
import { shortMember } from '../../bytecode/descriptors.js';
import { type Deployment, isStock, plainLoaders } from '../../deployment/deployment.js';
import { needBehind } from '../../deployment/needs.js';
import { present, unique, uniqueBy } from '../../files/collections.js';
import type { Jar } from '../../jar/jar.js';
import { commonPackage, dotted, packageOf, simpleName } from '../../jar/names.js';
import { sourceLocation } from '../../job/job-strings.js';
import type { BrokenReference } from '../../jvm/broken-reference.js';
import type { Definition, Loader } from '../../jvm/loader.js';
import { describeLibrary } from '../../libraries/coordinates.js';
import { type Declaration, isUnmet } from '../../libraries/declaration.js';
import { callPathOf, type Site } from '../../reach/site.js';
import type { CallStep, Copy, Fix, Lookup } from '../finding.js';
import type { Draft, RulePage } from '../rule.js';
import { classBuiltForFlink, isFlinkName, unseenCopies } from '../support/origins.js';
import { BY_NAME_ALONE, describePath, describeShortfall, nodeInJob } from '../support/shortfall.js';
import { code, count, listed, whereFrom, whyItWins } from '../support/wording.js';
import type { Cause, Judged } from './causes.js';
import { overwritten } from './overwritten.js';

const MOST_SUBJECTS = 25;
/** A path is cut in the middle beyond this, so that a chain of thousands of calls stays a readable finding. */
const MOST_STEPS = 40;

export function callPath(site: Site): CallStep[] {
  const trail = callPathOf(site);
  const step = ({ method, pc }: Site): CallStep[] => {
    if (!method) return [];
    const { file, line } = sourceLocation(method, pc);
    const source = line === undefined ? {} : { source: `${simpleName(file)}:${line}` };
    return [{ method: `${dotted(method.owner.name)}.${method.info.name}`, jar: method.owner.jar?.path, ...source }];
  };
  if (trail.length <= MOST_STEPS) return trail.flatMap(step);
  const half = MOST_STEPS / 2;
  return [
    ...trail.slice(0, half).flatMap(step),
    { method: `(${count(trail.length - MOST_STEPS, 'call')})` },
    ...trail.slice(-half).flatMap(step),
  ];
}

function lookupOf(loader: Loader, name: string): Lookup {
  const found = loader.find(name);
  const order = loader.searchOrder(name).filter(({ parent }) => parent);
  const searched = order.slice(0, found ? order.indexOf(found.loader) + 1 : undefined).map(({ id }) => id);
  return { name: dotted(name), from: loader.id, searched, ...(found?.jar && { foundIn: found.jar.path }) };
}

function copyOf(
  deployment: Deployment,
  name: string,
  { loader, jar }: { loader?: Loader; jar: Jar },
  state: Copy['state'],
  remark?: string,
): Copy {
  const library = deployment.libraries.libraryOf(jar, name);
  const remarks = [library && describeLibrary(library), remark].filter(present).join(', ');
  return { ...(loader && { loader: loader.id }), jar: jar.path, state, ...(remarks && { remark: remarks }) };
}

/** Every copy of a class that a loader takes, passes over or cannot see. */
export function copiesOf(deployment: Deployment, loader: Loader, name: string): Copy[] {
  const [winner, ...losers] = loader
    .visibleCopies(name)
    .filter((copy): copy is Definition & { jar: Jar } => copy.jar !== undefined);
  if (winner) {
    const why = losers[0] && `wins because ${whyItWins(deployment, loader, name, winner, losers[0])}`;
    return [
      copyOf(deployment, name, winner, 'loaded', why),
      ...losers.slice(0, 8).map((loser) => copyOf(deployment, name, loser, 'shadowed')),
    ];
  }
  return unseenCopies(deployment, loader, name).map((jarFile) => {
    const jar = jarFile.jar as Jar;
    const holder = plainLoaders(deployment).find((each) => each.jars.includes(jar));
    return copyOf(deployment, name, { loader: holder, jar }, 'invisible', holder ? undefined : 'on no class path');
  });
}

function copiesFor(deployment: Deployment, { reference, evidence }: Judged): Copy[] {
  const { holder, target, found, other, askedOf, partner } = reference;
  if (found?.jar && other?.jar) {
    const seenBy = (name: string | undefined): string | undefined => name && `as \`${simpleName(name)}\` sees it`;
    return [
      copyOf(deployment, target, { ...found, jar: found.jar }, 'loaded', seenBy(holder.name)),
      copyOf(deployment, target, { ...other, jar: other.jar }, 'loaded', seenBy(partner?.name)),
    ];
  }
  const { betterCopy } = evidence;
  if (betterCopy)
    return copiesOf(
      deployment,
      betterCopy.loser.loader.parent === betterCopy.winner.loader ? betterCopy.loser.loader : holder.loader,
      betterCopy.className,
    );
  return copiesOf(deployment, askedOf ?? holder.loader, target);
}

/** "`Sink` (codec 1.2 in job.jar)", or what stands in for a holder that is no class. */
export function userOf(deployment: Deployment, { reference: { holder }, site }: Judged): string {
  return holder.jar
    ? `\`${simpleName(holder.name)}\` (${whereFrom(deployment, holder.jar, holder.name)})`
    : site.root.label;
}

function subjectOf({ target, member }: BrokenReference): string {
  return member ? `${dotted(target)}.${member.name}` : dotted(target);
}

/** What a reference asks for: a class or a member. */
export function wanted({ target, member }: BrokenReference): string {
  return member
    ? `\`${`${dotted(packageOf(target))}.`.replace(/^\.$/, '')}${shortMember(target, member)}\``
    : code(target);
}

/** How the job's build comes to the two ends of a declaration. */
export function dependencyPaths(deployment: Deployment, { by, asked, held }: Declaration): string[] {
  const [user, rival] = [by, held?.within ?? held?.library].map((each) => each && nodeInJob(deployment, each));
  return [
    user && `Asked for by: ${describePath(user)} > ${describeLibrary(asked)}.`,
    rival?.parent &&
      !rival.pinnedBy &&
      held?.jar === deployment.libraries.jobJar &&
      `Brought in by: ${describePath(rival)}.`,
  ].filter(present);
}

/** The headline where a pom explains the break; undefined where only names suggest that it does. */
export function unmetMessage(deployment: Deployment, { reference, severity, evidence }: Judged): string | undefined {
  const { declaration, isOwnerKnown } = needBehind(deployment, reference);
  if (severity === 'note' || evidence.betterCopy || !isOwnerKnown || !isUnmet(declaration)) return undefined;
  return `${describeShortfall(deployment, declaration)}, so \`${simpleName(reference.holder.name)}\` finds no ${wanted(reference)}`;
}

/** What the poms and the build have to say, beyond what the headline has said. */
function libraryDetails(deployment: Deployment, { reference, severity, evidence }: Judged, message: string): string[] {
  if (severity === 'note') return [evidence.reason].filter(present);
  const { declaration, isOwnerKnown } = needBehind(deployment, reference);
  const hidden = overwritten(deployment, reference);
  const isAmiss =
    declaration && (/older|newer/.test(declaration.supply) || isUnmet(declaration)) && !evidence.betterCopy;
  const shortfall = isAmiss ? describeShortfall(deployment, declaration) : undefined;
  // That the library looks optional would speak against an error, which its sure use has already outweighed.
  const reason = severity === 'error' && evidence.strength === 'tolerated' ? undefined : evidence.reason;
  return [
    hidden &&
      `${describeLibrary(hidden.loser)} has another ${code(hidden.className)}, and shading kept the one of ${describeLibrary(hidden.winner)}, which comes first.`,
    shortfall ? !message.includes(shortfall) && `${shortfall}${isOwnerKnown ? '' : BY_NAME_ALONE}.` : reason,
    ...(isAmiss ? dependencyPaths(deployment, declaration) : []),
  ].filter(present);
}

function detailsOf({ deployment }: Model, { judged }: Cause, message: string): string[] {
  const [lead] = judged;
  const { reference, evidence, site, severity, objection } = lead;
  const { betterCopy } = evidence;
  const others = unique(
    judged.filter((each) => each.severity === severity).map((each) => subjectOf(each.reference)),
  ).slice(1);
  const builtFor = isFlinkName(reference.target) ? classBuiltForFlink(deployment, reference.holder) : undefined;
  const cluster = deployment.release;
  return [
    betterCopy &&
      `The copy of ${code(betterCopy.className)} in ${betterCopy.loser.jar.fileName} would fit, and is hidden by the one in ${betterCopy.winner.jar?.fileName}.`,
    ...libraryDetails(deployment, lead, message),
    builtFor &&
      cluster &&
      builtFor !== cluster.minor &&
      `The caller was built for Flink ${builtFor}, and the cluster runs ${cluster.version}.`,
    site.root.label !== 'the entry class' && `Reached from ${site.root.label}.`,
    evidence.dependsOnJava &&
      deployment.installation.javaAssumed &&
      `Java ${deployment.jarFiles.java} is only assumed: state the cluster's with --java.`,
    severity === 'warning' &&
      !evidence.dependsOnJava &&
      (objection ?? 'The way there depends on conditions that this job may not meet.'),
    severity === 'note' && 'Only an unlikely path leads there, as is usual for an optional feature.',
    others.length > 0 && `The same cause breaks ${listed(others.map((name) => `\`${name}\``))}.`,
  ].filter(present);
}

/** The parts of a finding that all broken references have in common. */
function draftOf(model: Model, cause: Cause, message: string, fixes: Fix[]): Draft {
  const { deployment } = model;
  const [lead] = cause.judged;
  const { reference, site, severity, phase } = lead;
  const peers = cause.judged.filter((each) => each.severity === severity);
  const parties = ({ reference: { holder, found, other, partner }, evidence }: Judged): (Jar | undefined)[] => [
    ...[holder, found, other, partner, evidence.betterCopy?.winner, evidence.betterCopy?.loser].map(
      (party) => party?.jar,
    ),
  ];
  const shared = commonPackage(peers.map((each) => packageOf(each.reference.target)));
  const library =
    reference.found?.jar && !isStock(deployment, reference.found.jar)
      ? deployment.libraries.libraryOf(reference.found.jar, reference.target)
      : undefined;
  const { declaration, isOwnerKnown } = needBehind(deployment, reference);
  const ofPoms = [isOwnerKnown && declaration?.asked.artifact];
  const subjects = [
    subjectOf(reference),
    reference.partner && dotted(reference.partner.name),
    ...cause.judged
      .filter((each) => each.severity === severity || each.severity !== 'note')
      .map((each) => subjectOf(each.reference)),
  ];
  return {
    key: cause.key,
    isDeclared: isUnmet(declaration),
    severity,
    phase,
    doubt: site.doubt,
    message,
    throws: reference.throws,
    subjects: unique(
      [
        ...unique(subjects).slice(0, MOST_SUBJECTS),
        shared.includes('/') && dotted(shared),
        library?.artifact,
        ...ofPoms,
      ].filter(present),
    ),
    jars: uniqueBy(peers.flatMap(parties).filter(present), (jar) => jar.path).map((jar) => jar.path),
    path: callPath(site),
    // Looking for unseen copies opens opt/, which a note is not worth.
    copies: severity === 'note' ? undefined : copiesFor(deployment, lead),
    lookup: lookupOf(reference.askedOf ?? reference.holder.loader, reference.target),
    details: detailsOf(model, cause, message),
    fixes,
  };
}

export interface LinkageRule extends RulePage {
  /** Whether a cause that this reference leads is this rule's to report. Exactly one rule takes each. */
  takes(model: Model, lead: Judged): boolean;
  draft(model: Model, cause: Cause): Draft;
}

export function linkageRule(
  spec: RulePage &
    Pick<LinkageRule, 'takes'> & {
      message(model: Model, lead: Judged): string;
      fixes(model: Model, cause: Cause): Fix[];
    },
): LinkageRule {
  const { message, fixes, takes, ...page } = spec;
  const draft = (model: Model, cause: Cause): Draft =>
    draftOf(
      model,
      cause,
      message(model, cause.judged[0]),
      cause.judged[0].severity === 'note' ? [] : fixes(model, cause),
    );
  return { ...page, takes, draft };
}
