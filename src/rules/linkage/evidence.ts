import { type Model, walkOf } from '../../analysis/model.js';
import { type Deployment, isStock } from '../../deployment/deployment.js';
import { needBehind, needsUnder } from '../../deployment/needs.js';
import { remember, unique } from '../../files/collections.js';
import type { Jar } from '../../jar/jar.js';
import { packageOf, projectOf, simpleName, splitRelocation } from '../../jar/names.js';
import type { BrokenReference, Holder } from '../../jvm/broken-reference.js';
import { THROWS } from '../../jvm/broken-reference.js';
import { Jdk } from '../../jvm/jdk.js';
import { LoadedClass } from '../../jvm/loaded-class.js';
import type { Loader } from '../../jvm/loader.js';
import { isAbstract } from '../../jvm/resolution.js';
import { describeLibrary } from '../../libraries/coordinates.js';
import { type Declaration, isUnmet } from '../../libraries/declaration.js';
import { DOUBT } from '../../reach/doubt.js';
import { doubtOfObject } from '../../reach/path-doubt.js';
import type { BrokenUse, Site } from '../../reach/site.js';
import { callPathOf, isUnderCondition } from '../../reach/site.js';
import { promisedLibraryWith } from '../support/left-out.js';
import { isFlinkName } from '../support/origins.js';
import { BY_NAME_ALONE } from '../support/shortfall.js';
import { wasLoadedForOthers } from './against-log.js';
import { type BetterCopy, betterHolder, betterTarget } from './better-copy.js';
import { overwritten } from './overwritten.js';

/**
 * For each kind of evidence: the most doubt at which a broken reference is an error, and at which it is a warning.
 * The stronger the sign that something is amiss, the less sure its path has to be.
 */
export const TOLERANCE = {
  /** The job's own code has no optional parts. */
  ownCode: { error: 14, warning: DOUBT.onlyLinked },
  /** Another copy of the class would have linked. */
  conflict: { error: 17, warning: 22 },
  /** One type is defined twice. */
  split: { error: 11, warning: 22 },
  /** The class is absent, and a real run loaded both it and its user. */
  loaded: { error: 22, warning: DOUBT.onlyLinked },
  /** A library declares a dependency, and that is absent or older than it asks for. It goes by `requiredDoubt`. */
  unmet: { error: 8, warning: DOUBT.onlyLinked },
  /** The class is there and does not fit: two libraries of versions that do not go together. */
  mismatch: { error: 11, warning: 20 },
  /** The class is absent, and its package is there. Fat jars hold many a fragment of a library that nothing uses. */
  partial: { error: 10, warning: 18 },
  /** The class is absent, and was meant to be there. */
  expected: { error: 8, warning: 14 },
  /** The class is absent for its user, and the job or its build has it, though perhaps for other reasons. */
  elsewhere: { error: 6, warning: 12 },
  /** The class is absent, and nothing says whether it is needed. */
  absent: { error: 4, warning: 8 },
  /** It was shipped this way, or its library is declared optional or is probed for. */
  tolerated: { error: 1, warning: 3 },
} as const;

export type Strength = keyof typeof TOLERANCE;

export interface Evidence {
  strength: Strength;
  /** A sentence for the report, where the strength rests on something that the message does not say. */
  reason?: string;
  betterCopy?: BetterCopy;
  /** Nothing says that it is needed, and its library uses it only under a condition: never an error. */
  mayBeOptional?: boolean;
  /** Its library's pom or a test in its code shows that it is optional, and nothing in the job asks for it. */
  isUnwanted?: boolean;
  /** The verdict rests on which Java runs it. */
  dependsOnJava?: boolean;
}

/** Jars that were published together, so that what is broken between them has been lived with. */
function shippedTogether(deployment: Deployment, a: Jar | undefined, b: Jar | undefined): boolean {
  if (!a || !b) return false;
  const [first, second] = [deployment.jarFiles.fileOf(a), deployment.jarFiles.fileOf(b)];
  const isJob = first.place === 'job' || (deployment.entry?.kind === 'class' && deployment.entry.jar === a);
  return a === b ? !isJob : first.place === 'hadoop' && second.place === 'hadoop';
}

/**
 * Whether a library reaches a site under conditions of its own, as it does for a feature that it can do without. The
 * condition may lie where the object is made, as for one of several back ends.
 */
function isLibrarysChoice(model: Model, site: Site): boolean {
  const walk = walkOf(model, site);
  const holder = site.method?.owner;
  const isWithin = ({ method }: Site): boolean =>
    method !== undefined &&
    holder !== undefined &&
    (projectOf(method.owner.name) === projectOf(holder.name) ||
      isOfSameLibrary(model.deployment, method.owner, holder));
  for (let step = site; step.caller && isWithin(step); step = step.caller) {
    const isWeighed = step.doubt > step.caller.doubt + (step.calledBack ? 1 : 0);
    if (isWeighed || isUnderCondition(step) || doubtOfObject(walk, step) > 0) return true;
  }
  return false;
}

function isOfSameLibrary({ libraries }: Deployment, a: Holder, b: Holder): boolean {
  const [first, second] = [a, b].map(({ jar, name }) => (jar && libraries.libraryOf(jar, name)) ?? projectOf(name));
  return first === second;
}

/** A test for one class stands for its project; or, where other modules of that are there, for its own module. */
function isOfSameModule(loader: Loader, probed: string, target: string): boolean {
  const project = projectOf(target);
  if (projectOf(probed) !== project) return false;
  const moduleOf = (name: string): string => name.slice(project.length + 1).split('/', 1)[0] as string;
  return moduleOf(probed) === moduleOf(target) || !projectsUnder(loader).has(project);
}

const projectCache = new WeakMap<Loader, Set<string>>();

function projectsUnder(loader: Loader): Set<string> {
  return remember(projectCache, loader, () => {
    const own = loader.jars.flatMap((jar) => [...jar.packages()].map((name) => projectOf(`${name}/A`)));
    return new Set([...own, ...(loader.parent ? projectsUnder(loader.parent) : [])]);
  });
}

/** Connectors leave Hadoop to the cluster because they expect it there, and not because they can do without. */
function isLeftToCluster(className: string): boolean {
  return /^org\/apache\/hadoop\/(conf|fs|hdfs|mapred)/.test(className);
}

function isMinimized({ libraries }: Deployment, jar: Jar | undefined): boolean {
  return Boolean(jar && libraries.projectOf(jar)?.build?.shading?.minimize);
}

/** A library that uses an optional part of another one declares what that part needs. */
function requiredOnTheWay({ deployment }: Model, { reference, site }: BrokenUse): Declaration | undefined {
  const callers = unique(callPathOf(site).flatMap(({ method }) => method?.owner ?? []));
  return callers
    .flatMap(({ jar, name, loader }) =>
      jar && jar === reference.holder.jar
        ? needsUnder(deployment, loader).of({ jar, name }, reference.target, undefined)
        : [],
    )
    .find(({ declaration, isOwnerKnown }) => isOwnerKnown && isUnmet(declaration))?.declaration;
}

function weighAbsent(model: Model, brokenUse: BrokenUse): Evidence {
  const { deployment } = model;
  const { reference } = brokenUse;
  const { holder, target } = reference;
  const loader = reference.askedOf ?? holder.loader;
  const { declaration: declared, isOwnerKnown } = needBehind(deployment, reference);
  const asked = declared && `${describeLibrary(declared.asked)}${isOwnerKnown ? '' : BY_NAME_ALONE}`;
  const declares = declared && `${describeLibrary(declared.by)} declares ${asked}`;
  const neighbour = loader.searchOrder(target).flatMap((each) => each.jarsWithPackage(packageOf(target)))[0];
  const probes = model.walks
    .flatMap(({ reflection }) => reflection.probes)
    .filter(
      ({ name, by }) =>
        (neighbour ? name === target : isOfSameModule(loader, name, target)) && !isStock(deployment, by.jar),
    );
  const probed = probes.length > 0;

  if (reference.askedOf && holder.loader.find(target)) return { strength: 'conflict' };
  if (Jdk.releasesWith(target).length > 0) return { strength: probed ? 'tolerated' : 'expected', dependsOnJava: true };
  // With its whole package absent, it is as likely of an optional module as of another release.
  if (isFlinkName(target) && !isStock(deployment, holder.jar)) return { strength: neighbour ? 'mismatch' : 'expected' };
  // One library's test for a class says nothing about another that requires it. Nor does a handler around a use.
  const testsForIt = probes.some(({ by, isByUse }) => !isByUse && isOfSameLibrary(deployment, by, holder));
  const lacksDeclared: boolean = isUnmet(declared);
  const mayDoWithout = probed && (testsForIt || !lacksDeclared || brokenUse.site.guard > 0);
  if (!mayDoWithout && wasLoadedForOthers(model, reference))
    return { strength: 'loaded', reason: 'The log of --loaded shows that a run loaded it.' };
  // A cluster's jars are picked one by one, and what a job does not use is often left out on purpose.
  const isOnlyInJob = loader !== deployment.loaders.user && deployment.loaders.user.find(target) !== undefined;
  const isPicked = !holder.jar || (deployment.jarFiles.fileOf(holder.jar).place !== 'job' && !isOnlyInJob);
  if (lacksDeclared)
    return {
      strength: testsForIt ? 'expected' : isPicked ? 'mismatch' : 'unmet',
      reason: `${declares} as a dependency.`,
    };
  if (probed)
    return {
      strength: 'tolerated',
      reason: 'The code tests for this library by name, as it would for an optional one.',
    };
  // A library's other modules share its packages, and it looks for them by name.
  const isPlugIn = reference.askedOf !== undefined && !isOwnerKnown && !isMinimized(deployment, neighbour);
  if (neighbour && !isPlugIn && declared?.kind !== 'optional') {
    const trimmed =
      shippedTogether(deployment, holder.jar, neighbour) ||
      (neighbour === holder.jar && splitRelocation(target).prefix !== '');
    return trimmed
      ? { strength: 'tolerated' }
      : {
          strength: 'partial',
          reason: `Its package is there, without \`${simpleName(target)}\`: probably another version of the library.`,
        };
  }
  const ofCaller =
    declared && !isPicked && declared.kind !== 'required' ? requiredOnTheWay(model, brokenUse) : undefined;
  if (ofCaller)
    return {
      strength: 'expected',
      reason: `${describeLibrary(ofCaller.by)} declares ${describeLibrary(ofCaller.asked)} as a dependency.`,
    };
  const promised = promisedLibraryWith(deployment, target);
  if (promised)
    return {
      strength: 'elsewhere',
      reason: `The build leaves ${describeLibrary(promised.library)} out of the job jar, and the cluster does not have it.`,
    };
  if (declared?.kind === 'optional') return { strength: 'tolerated', reason: `${declares} as optional.` };
  if (declared?.kind === 'required' && declared.isLeftOutByMakers) return { strength: 'tolerated' };
  if (declared?.kind === 'required') return { strength: 'expected', reason: `${declares} as a dependency.` };
  if (isOnlyInJob) return { strength: 'elsewhere' };
  return {
    strength: declared && isLeftToCluster(target) ? 'expected' : 'absent',
    reason: declares && `${declares} as provided.`,
  };
}

/** Whether an option or a constant of the job is a word of the class's package, as `zstd` is. */
function isNamedByJob({ walks }: Model, className: string): boolean {
  const words = packageOf(className).toLowerCase().split('/').slice(1);
  return walks.some(({ wordsOfJob }) => words.some((word) => wordsOfJob.has(word)));
}

/** Flink's wide interfaces have methods that it never calls on a wrapper; a changed signature is another matter. */
function weighUnimplemented({ holder, found, member }: BrokenReference): Strength {
  const NARROW = 6;
  const renamed =
    holder instanceof LoadedClass &&
    [...holder.supertypes].some(
      (type) => type.jar === holder.jar && type.shape.methods.some(({ name }) => name === member?.name),
    );
  return renamed || (found instanceof LoadedClass && found.virtualMethods().filter(isAbstract).length <= NARROW)
    ? 'mismatch'
    : 'absent';
}

/** Undefined for what is no concern of the user's: the distribution's own optional parts. */
export function weigh(model: Model, brokenUse: BrokenUse): Evidence | undefined {
  const { deployment } = model;
  const { reference, site } = brokenUse;
  const { kind, holder, found, other, partner, target } = reference;
  const involved =
    [holder, found, other, partner].some((party) => party?.jar && !isStock(deployment, party.jar)) || !holder.jar;
  const dependsOnJava = kind === 'class-version' || (found !== undefined && !found.jar);
  if (!involved) {
    // Flink's own code counts where the job's code has just called it, and it needs what is not part of Flink.
    const calledByJob =
      site.root.stage !== 'cluster-start' &&
      site.frameworkDepth <= 2 &&
      kind === 'missing-class' &&
      !isFlinkName(target);
    if (!calledByJob && !(kind === 'class-version' && site.doubt === 0)) return undefined;
  }
  // That no other object comes to a cast is only what the walk saw, whoever casts and whichever copy won.
  const isSeenCast = reference.throws === THROWS.classCast && kind !== 'class-cast';
  if (isSeenCast && site.doubt > TOLERANCE.mismatch.error) return undefined;
  const ofCast = isSeenCast ? needBehind(deployment, reference).declaration : undefined;
  if (isSeenCast && !isUnmet(ofCast)) {
    const isAsPublished =
      (ofCast as Declaration | undefined)?.supply === 'same' ||
      (found && isOfSameLibrary(deployment, holder, { jar: found.jar, loader: found.loader, name: target }));
    return isAsPublished ? undefined : { strength: 'tolerated' };
  }
  const betterCopy = betterTarget(reference) ?? (reference.askedOf ? undefined : betterHolder(deployment, reference));
  const isOwn = model.walks[0].isOwnCode(holder) || !holder.jar;
  if (isOwn && kind !== 'loader-constraint' && kind !== 'abstract-method')
    return { strength: 'ownCode', betterCopy, dependsOnJava: dependsOnJava || Jdk.releasesWith(target).length > 0 };
  if (kind === 'loader-constraint' || kind === 'class-cast') return { strength: 'split' };
  // Flink happens to hold some common libraries. That says nothing of a version that the job's build chose.
  const isBuildsChoice =
    betterCopy?.winner.jar === deployment.libraries.jobJar &&
    isStock(deployment, betterCopy?.loser.jar) &&
    !isFlinkName(target) &&
    isUnmet(needBehind(deployment, reference).declaration);
  if (isBuildsChoice) return { strength: 'unmet', betterCopy };
  if (betterCopy && !shippedTogether(deployment, betterCopy.winner.jar, betterCopy.loser.jar))
    return { strength: 'conflict', betterCopy };
  if (kind === 'missing-class') {
    const evidence = weighAbsent(model, brokenUse);
    const isWeak = evidence.strength === 'absent' || evidence.strength === 'tolerated';
    const mayBeOptional = isWeak && !isLeftToCluster(target) && isLibrarysChoice(model, site);
    const isKnownOptional = evidence.strength === 'tolerated' || needBehind(deployment, reference).hasPom;
    return { ...evidence, mayBeOptional, isUnwanted: mayBeOptional && isKnownOptional && !isNamedByJob(model, target) };
  }
  if (kind === 'abstract-method' && site.calledBack && found?.jar && isStock(deployment, found.jar))
    return { strength: weighUnimplemented(reference) };
  if (dependsOnJava) return { strength: 'expected', dependsOnJava };
  const { declaration } = needBehind(deployment, reference);
  // Which object a member is looked up on is only what the walk saw.
  if (reference.isByName && !/^(older|newer)$/.test(declaration?.supply ?? '')) return { strength: 'absent' };
  // The build had a copy that fits, and shading hid it, as a jar earlier on a class path would.
  if (overwritten(deployment, reference)?.wouldLink) return { strength: 'conflict' };
  // With the very version that it asks for, a library uses what is missing only after a test.
  if (declaration?.supply === 'same' && declaration.kind === 'required') return { strength: 'tolerated' };
  if (isUnmet(declaration) && kind !== 'abstract-method') return { strength: 'unmet' };
  const sameLibrary =
    holder.jar &&
    holder.jar === found?.jar &&
    deployment.libraries.libraryOf(holder.jar, holder.name) === deployment.libraries.libraryOf(holder.jar, target) &&
    splitRelocation(target).prefix !== '';
  return { strength: sameLibrary || shippedTogether(deployment, holder.jar, found?.jar) ? 'absent' : 'mismatch' };
}
