import { type Model, walkOf } from '../../analysis/model.js';
import { hasUnseenHadoop, isStock } from '../../deployment/deployment.js';
import { needBehind } from '../../deployment/needs.js';
import { groupBy, type NonEmpty, remember } from '../../files/collections.js';
import { dotted, packageOf, projectOf, splitRelocation } from '../../jar/names.js';
import { isUnmet } from '../../libraries/declaration.js';
import { libraryForId } from '../../libraries/library-for-id.js';
import { DOUBT } from '../../reach/doubt.js';
import { pathDoubt, requiredDoubt } from '../../reach/path-doubt.js';
import type { BrokenUse } from '../../reach/site.js';
import { isUnderCondition } from '../../reach/site.js';
import type { Severity } from '../finding.js';
import { PHASES, type Phase } from '../rule.js';
import { builtForFlinkInId, isFlinkName, isUsersJar, stableName } from '../support/origins.js';
import { whereRunTurnedOff } from './against-log.js';
import { type Evidence, TOLERANCE, weigh } from './evidence.js';
import { unchosenProviderBefore } from './named-provider.js';

export interface Judged extends BrokenUse {
  evidence: Evidence;
  /** The doubt that the severity rests on. */
  doubt: number;
  /** A sentence that tells why it is no error, though its way is likely. */
  objection?: string;
  severity: Severity;
  phase: Phase;
}

/** Broken references that one change would fix. The first is the one that the finding tells of. */
export interface Cause {
  key: string;
  judged: NonEmpty<Judged>;
}

export const SEVERITY_ORDER: Severity[] = ['error', 'warning', 'note'];
/** Flink's own code has far more branches than a deployment takes, so paths through it count for less. */
const START_UP_TOLERANCE = { error: 9, warning: 12 };
/** A condition there mostly tests for an option, and few options are given. */
const START_UP_OPTION_TOLERANCE = { error: 4, warning: 12 };

function lacksDeclared({ deployment }: Model, { reference }: BrokenUse): boolean {
  const { holder, target } = reference;
  return (
    isUsersJar(deployment, holder.jar) && !isFlinkName(target) && isUnmet(needBehind(deployment, reference).declaration)
  );
}

function objectionTo(model: Model, use: BrokenUse): string | undefined {
  const unchosen = unchosenProviderBefore(model, use.site);
  if (unchosen) return `The way there needs the provider \`${unchosen}\`, which the job does not name.`;
  const unloaded = whereRunTurnedOff(model, use);
  return unloaded && `The run of --loaded did not go this way: it never loaded \`${dotted(unloaded)}\`.`;
}

function judge(model: Model, brokenUse: BrokenUse): Judged | undefined {
  const evidence = weigh(model, brokenUse);
  if (!evidence) return undefined;
  const { deployment } = model;
  const { site } = brokenUse;
  const tolerance = TOLERANCE[evidence.strength];
  const atStartUp = (): typeof START_UP_TOLERANCE =>
    isUnderCondition(site) ? START_UP_OPTION_TOLERANCE : START_UP_TOLERANCE;
  const bound = site.root.stage === 'cluster-start' ? atStartUp() : tolerance;
  const doubt = evidence.strength === 'unmet' ? requiredDoubt(walkOf(model, site), site) : pathDoubt(site);
  const level =
    doubt <= Math.min(tolerance.error, bound.error)
      ? 'error'
      : Math.min(doubt, DOUBT.onlyLinked) <= Math.min(tolerance.warning, bound.warning)
        ? 'warning'
        : 'note';
  const unsure =
    evidence.mayBeOptional ||
    (evidence.dependsOnJava && deployment.installation.javaAssumed) ||
    (brokenUse.reference.kind === 'missing-class' &&
      (deployment.hasUnseenJars || (hasUnseenHadoop(deployment) && !isFlinkName(brokenUse.reference.target))));
  const phase = site.calledBack && site.root.stage !== 'cluster-start' ? 'running' : site.root.stage;
  const isSeenToRun = evidence.strength === 'ownCode' || evidence.strength === 'loaded';
  const objection = level === 'error' && !isSeenToRun ? objectionTo(model, brokenUse) : undefined;
  // A library that lacks what its pom requires is worth a warning, however unlikely the way there.
  const isDeclared = level === 'note' && !unsure && lacksDeclared(model, brokenUse);
  return {
    ...brokenUse,
    evidence,
    objection,
    doubt,
    severity: evidence.isUnwanted
      ? 'note'
      : (level === 'error' && unsure) || objection || isDeclared
        ? 'warning'
        : level,
    phase,
  };
}

function judgeAll(model: Model, uses: BrokenUse[]): Judged[] {
  return uses.flatMap((use) => judge(model, use) ?? []).sort(compareJudged);
}

export function causeKey({ deployment }: Model, { reference, evidence }: Judged): string {
  const { kind, target, holder, found } = reference;
  if (kind === 'loader-constraint' || kind === 'class-cast') return `split ${projectOf(target)}`;
  if (kind === 'class-version')
    return `java ${(found?.jar && libraryForId(found.jar, target)?.artifact) ?? projectOf(target)}`;
  if (evidence.betterCopy)
    return `shadowed ${stableName(deployment, evidence.betterCopy.loser.jar)} ${projectOf(evidence.betterCopy.className)}`;
  // All that one build relocated under a prefix comes in one jar.
  if (!isFlinkName(target)) return (!found && splitRelocation(target).prefix) || projectOf(target);
  // What one library misses of Flink's API has one cause: it was built for another release.
  const builtFor = builtForFlinkInId(deployment, holder);
  const isApi = found
    ? isStock(deployment, found.jar)
    : (builtFor !== undefined && builtFor !== deployment.release?.minor) || !holder.jar;
  const user = (holder.jar && libraryForId(holder.jar, holder.name)?.artifact) ?? stableName(deployment, holder.jar);
  return isApi && !target.includes('/shaded/')
    ? `flink for ${user}`
    : packageOf(target)
        .split('/')
        .slice(0, target.includes('/shaded/') || target.includes('/connector') ? 5 : 4)
        .join('/');
}

function compareJudged(a: Judged, b: Judged): number {
  const rank = ({ severity }: Judged): number => SEVERITY_ORDER.indexOf(severity);
  return rank(a) - rank(b) || a.doubt - b.doubt || PHASES.indexOf(a.phase) - PHASES.indexOf(b.phase);
}

const modelsAlone = new WeakMap<Model, Model>();

/**
 * The reference that would lead a cause on a machine with no repository. Poms change how much each reference weighs,
 * and so which rule reports the cause; the finding's id must not change with that.
 */
export function leadForId(model: Model, { judged }: Cause): Judged {
  if (judged.every(({ reference }) => reference.kind === judged[0].reference.kind)) return judged[0];
  const { deployment } = model;
  const alone = remember(modelsAlone, model, () => ({
    ...model,
    deployment: { ...deployment, libraries: deployment.libraries.alone() },
  }));
  const order = ({ reference }: Judged): number => model.brokenUses.findIndex((use) => use.reference === reference);
  const uses = judged.toSorted((a, b) => order(a) - order(b));
  return judgeAll(alone, uses)[0] ?? judged[0];
}

/**
 * An absent class fails on every way to it, and the walk knows only some. An absent member fails at one instruction,
 * which beyond this doubt runs little more than half of the time.
 */
const LONE_MEMBER = 5;

/** A version that does not fit is an error on a doubtful way only if it breaks references in several methods. */
function unlessLone(judged: NonEmpty<Judged>): NonEmpty<Judged> {
  const [lead] = judged;
  const isLone = ({ severity, reference, site, evidence }: Judged): boolean =>
    severity !== 'error' ||
    (reference.member !== undefined &&
      site.method === lead.site.method &&
      /^(unmet|mismatch)$/.test(evidence.strength));
  if (lead.severity !== 'error' || lead.doubt <= LONE_MEMBER || !judged.every(isLone)) return judged;
  const lowered = judged.map((each): Judged => (each.severity === 'error' ? { ...each, severity: 'warning' } : each));
  return lowered as NonEmpty<Judged>;
}

const causeCache = new WeakMap<Model, Cause[]>();

export function causesOf(model: Model): Cause[] {
  return remember(causeCache, model, () => {
    const judged = judgeAll(model, model.brokenUses);
    return [...groupBy(judged, (each) => causeKey(model, each))].map(([key, group]) => ({
      key,
      judged: unlessLone(group),
    }));
  });
}
