import type { Model } from '../../analysis/model.js';
import { loadRoot } from '../../analysis/roots.js';
import { unique } from '../../files/collections.js';
import { sameBytes } from '../../jar/jar.js';
import { dotted, slashed, splitRelocation } from '../../jar/names.js';
import type { Holder } from '../../jvm/broken-reference.js';
import { BrokenReference, THROWS } from '../../jvm/broken-reference.js';
import type { LoadedClass } from '../../jvm/loaded-class.js';
import type { Loader } from '../../jvm/loader.js';
import type { BrokenUse } from '../../reach/site.js';
import { rootSite } from '../../reach/site.js';
import { Walk } from '../../reach/walk.js';
import type { CallStep, Finding } from '../../rules/finding.js';
import type { Judged } from '../../rules/linkage/causes.js';
import { causeKey, causesOf } from '../../rules/linkage/causes.js';
import { copiesOf } from '../../rules/linkage/describe.js';
import { weigh } from '../../rules/linkage/evidence.js';
import { LINKAGE_RULES } from '../../rules/linkage/index.js';
import { LIKELY } from '../../rules/support/certainty.js';
import { code } from '../../rules/support/wording.js';
import { toFinding } from '../findings.js';
import type { Frame, Thrown } from './reader.js';
import type { Symptom } from './symptoms.js';
import { isInitialiserFailure } from './symptoms.js';

type Failure = Thrown & { symptom: Symptom };

const ROOT = rootSite({ label: 'the code that failed', stage: 'running' });
const FRAMES_FOLLOWED = 4;
const MACHINERY = /^(java|jdk|sun|py4j)\.|ClassLoader/;

export function isLinkage({ kind }: Symptom): boolean {
  return LINKAGE_RULES.some(({ id }) => id === kind);
}

/** Whether the JVM would have reported this broken reference with that message. */
function fits(
  { kind, target, member, holder, partner }: BrokenReference,
  { rules, names, member: memberName }: Symptom,
): boolean {
  if (!rules.includes(kind) || (memberName !== undefined && member?.name !== memberName)) return false;
  const [first] = names;
  if (first === undefined) return memberName !== undefined || kind === 'abstract-method';
  const parties = /^missing-|^class-version$/.test(kind) ? [target] : [target, partner?.name, holder.name];
  return /^missing-/.test(kind)
    ? dotted(target) === first
    : parties.some((name) => name && names.includes(dotted(name)));
}

/** Each loader's class of a name, the job's first. */
function classesNamed(model: Model, dottedName: string): LoadedClass[] {
  const { deployment } = model;
  const name = slashed(dottedName);
  const { main, user, system, plugins, planner } = deployment.loaders;
  const load = (loaders: (Loader | undefined)[]): LoadedClass[] =>
    unique(loaders.flatMap((loader) => (loader && model.linker.space.tryLoad(loader, name)) ?? []));
  const found = load([user, main, system, ...plugins]);
  return found.length > 0 || !/^org\/apache\/(flink\/table|calcite)\//.test(name) ? found : load([planner()]);
}

function ownFrames({ frames }: Thrown): Frame[] {
  return frames.filter(({ className }) => !MACHINERY.test(className));
}

/** The frames are known to have run, so what their methods refer to counts as reached. */
function followFrames(model: Model, failure: Failure): BrokenUse[] {
  const { linker, framework, walks } = model;
  const { contextLoader, isOwnCode } = walks[0];
  const walk = new Walk(linker, { framework, contextLoader, isOwnCode, maxDoubt: LIKELY });
  const { symptom } = failure;
  const initialised = isInitialiserFailure(symptom);
  for (const name of symptom.names) {
    for (const loader of unique([contextLoader, model.deployment.loaders.system])) {
      const type = loadRoot(walk, loader, slashed(name), ROOT);
      if (type && (initialised || symptom.kind === 'broken-provider')) walk.construct(type, ROOT);
      else if (type && symptom.kind !== 'missing-class') walk.instantiate(type, ROOT);
    }
  }
  for (const { className, method } of initialised ? [] : ownFrames(failure).slice(0, FRAMES_FOLLOWED)) {
    for (const type of classesNamed(model, className)) {
      walk.link(type, ROOT);
      const isMeant = (name: string): boolean => name === method || (method === '<init>' && name === '<clinit>');
      for (const each of type.declaredMethods()) if (isMeant(each.info.name)) walk.enter(each, ROOT);
    }
  }
  return walk.run().brokenUses();
}

/** The look-up that the trace tells of, made again on the model. */
function repeatLookup(model: Model, failure: Failure): BrokenReference | undefined {
  const { system, user } = model.deployment.loaders;
  const { symptom, frames, headline } = failure;
  const [name = '', other = name] = symptom.names;
  const target = slashed(name);
  const [caller] = ownFrames(failure).flatMap(({ className }) => classesNamed(model, className));
  const holder: Holder = caller ?? { name: target, loader: user, jar: undefined };
  if (symptom.kind === 'missing-class' && !isInitialiserFailure(symptom)) {
    const loaderFrames = frames.filter(({ className }) => className.includes('ClassLoader'));
    const askedSystem =
      loaderFrames.length > 0 && !loaderFrames.some(({ className }) => className.startsWith('org.apache.flink.'));
    const byName = headline.includes('ClassNotFoundException');
    const askedOf =
      byName && askedSystem && holder.loader.order !== 'isolated'
        ? system
        : byName && holder.loader === system
          ? user
          : holder.loader;
    const throws = byName ? THROWS.classNotFound : THROWS.noClassDef;
    return askedOf.find(target)
      ? undefined
      : new BrokenReference({ kind: 'missing-class', throws, holder, target, askedOf });
  }
  if (symptom.kind === 'missing-method' || symptom.kind === 'missing-field') {
    const found = model.linker.space.tryLoad(holder.loader, target);
    const members = [...(found?.supertypes ?? [])].flatMap(({ shape }) => [...shape.methods, ...shape.fields]);
    if (!found || found.partlyOpaque || members.some((each) => each.name === symptom.member)) return undefined;
    const isField = symptom.kind === 'missing-field';
    const member = {
      name: symptom.member ?? '',
      descriptor: isField ? 'Ljava/lang/Object;' : (/\(\S*\)\S+/.exec(headline)?.[0] ?? '()V'),
    };
    return new BrokenReference({
      kind: symptom.kind,
      throws: isField ? THROWS.noSuchField : THROWS.noSuchMethod,
      holder,
      target,
      member,
      found,
    });
  }
  const [found, twin] =
    symptom.rules.includes('loader-constraint') || symptom.kind === 'class-cast' ? classesNamed(model, name) : [];
  const [partner] = classesNamed(model, other);
  if (!found || !twin || (symptom.isWeak && !partner?.supertypeNamed(target))) return undefined;
  return new BrokenReference({
    kind: 'class-cast',
    throws: THROWS.classCast,
    holder,
    target,
    found,
    other: twin,
    partner,
  });
}

/** A broken reference of the check's own that fits the failure. Of several, one that the top frame holds. */
export function knownBrokenUse(model: Model, failure: Failure): BrokenUse | undefined {
  return bestOf(model.brokenUses, failure);
}

function bestOf(brokenUses: readonly BrokenUse[], failure: Failure): BrokenUse | undefined {
  const fitting = brokenUses.filter(({ reference }) => fits(reference, failure.symptom));
  const [top] = ownFrames(failure);
  return fitting.find(({ reference }) => dotted(reference.holder.name) === top?.className) ?? fitting[0];
}

/** One that only the trace leads to. */
export function tracedBrokenUse(model: Model, failure: Failure): BrokenUse | undefined {
  const { symptom } = failure;
  const brokenUses = followFrames(model, failure);
  if (isInitialiserFailure(symptom) || symptom.kind === 'broken-provider')
    return bestOf(brokenUses, failure) ?? brokenUses[0];
  const reference = repeatLookup(model, failure);
  return bestOf(brokenUses, failure) ?? (reference && { reference, site: ROOT });
}

/** The finding for a broken reference that is known to have been reached. */
export function findingOfBrokenUse(model: Model, brokenUse: BrokenUse, failure: Thrown): Finding | undefined {
  const evidence = weigh(model, brokenUse) ?? { strength: 'absent' };
  const lead: Judged = { ...brokenUse, evidence, severity: 'error', phase: 'running' };
  const key = causeKey(model, lead);
  const peers =
    causesOf(model)
      .find((cause) => cause.key === key)
      ?.judged.filter(({ reference }) => reference !== brokenUse.reference) ?? [];
  const rule = LINKAGE_RULES.find((each) => each.takes(model, lead));
  if (!rule) return undefined;
  const draft = rule.draft(model, { key, judged: [lead, ...peers] });
  return toFinding(
    model,
    rule.id,
    brokenUse.site.root === ROOT.root ? { ...draft, path: pathOfFrames(failure) } : draft,
  );
}

export function pathOfFrames(failure: Thrown): CallStep[] {
  return ownFrames(failure)
    .slice(0, 8)
    .map(({ className, method, source, jar }) => ({ method: `${className}.${method}`, source, jar }))
    .reverse();
}

/** A cast between a class and its relocated twin, or a class of which the loaders have different copies. */
export function findingOfCopies(model: Model, failure: Failure): Finding | undefined {
  const { deployment } = model;
  const { kind, names } = failure.symptom;
  const [wanted, actual] = names.map((name) => classesNamed(model, name)[0]);
  const common = {
    key: `trace ${names}`,
    severity: 'error',
    phase: 'running',
    subjects: names,
    path: pathOfFrames(failure),
  } as const;
  const original = ({ name }: LoadedClass): string => splitRelocation(name).original;
  const twin =
    wanted &&
    [...(actual?.supertypes ?? [])].find((each) => each.name !== wanted.name && original(each) === original(wanted));
  if (kind === 'class-cast' && wanted?.jar && twin?.jar) {
    const users = ownFrames(failure)
      .slice(0, FRAMES_FOLLOWED)
      .flatMap(({ className }) => classesNamed(model, className)[0]?.jar ?? []);
    return toFinding(model, 'relocation-clash', {
      ...common,
      message: `Code that uses ${code(twin.name)} (${twin.jar.fileName}) meets code that uses ${code(wanted.name)} (${wanted.jar.fileName}): one library, under two names`,
      throws: THROWS.classCast,
      jars: [twin.jar, wanted.jar, ...users].map(({ path }) => path),
      fixes: [{ description: 'keep either the shaded jar or the thin ones, and not both' }],
    });
  }
  const { user } = deployment.loaders;
  const [winner, ...losers] =
    kind === 'duplicate-class' && wanted ? user.visibleCopies(wanted.name).flatMap(({ jar }) => jar ?? []) : [];
  const rival = wanted && winner && losers.find((jar) => !sameBytes(wanted.name, winner, jar));
  if (!rival || failure.symptom.isWeak) return undefined;
  return toFinding(model, 'duplicate-class', {
    ...common,
    message: `${code(wanted.name)} differs between ${winner.fileName} and ${rival.fileName}, and an object that one wrote was read with the other`,
    throws: 'java.io.InvalidClassException',
    jars: [winner.path, rival.path],
    copies: copiesOf(deployment, user, wanted.name),
    fixes: [{ description: 'use one version of the library on the client and on the cluster' }],
  });
}

/** Why the jars cannot have produced a failure, if they cannot. */
export function contradiction(model: Model, failure: Failure): string | undefined {
  const { symptom } = failure;
  const [name] = symptom.names;
  const [type] = name === undefined || isInitialiserFailure(symptom) ? [] : classesNamed(model, name);
  if (!type) return undefined;
  const where = type.jar?.path ?? `Java ${model.deployment.jarFiles.java}`;
  if (symptom.kind === 'missing-class') return `\`${name}\` is in ${where}, where its user finds it`;
  if (symptom.kind === 'class-version')
    return `\`${name}\` of ${where} loads on Java ${model.deployment.jarFiles.java}`;
  return /^missing-(method|field)$/.test(symptom.kind)
    ? `\`${name}\` of ${where} has the \`${symptom.member}\` that its user needs`
    : undefined;
}
