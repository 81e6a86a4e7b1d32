import type { Model } from '../../analysis/model.js';
import { bodyOf } from '../../bytecode/body-reader.js';
import { FileMember } from '../../bytecode/class-file.js';
import { fromClassFile, unlessDamaged } from '../../bytecode/class-files.js';
import type { Block } from '../../bytecode/flow-graph.js';
import { type MethodBody, STEP, type Step } from '../../bytecode/method-body.js';
import { OP } from '../../bytecode/opcodes.js';
import { uniqueBy } from '../../files/collections.js';
import { declaredIdentifier } from '../../flink/services.js';
import { type Jar, SERVICES } from '../../jar/jar.js';
import { dotted, slashed } from '../../jar/names.js';
import type { LoadedMember } from '../../jvm/loaded-class.js';
import type { Loader } from '../../jvm/loader.js';
import { providerEntries } from '../../jvm/providers.js';
import { type Coordinate, describeLibrary } from '../../libraries/coordinates.js';
import { filterAgainst, relocated } from '../../libraries/shading.js';
import { DOUBT } from '../../reach/doubt.js';
import type { ServiceUse } from '../../reach/reflection.js';
import { callPathOf, isUnderCondition, type Site } from '../../reach/site.js';
import type { Walk } from '../../reach/walk.js';
import type { Fix } from '../finding.js';
import { bringIn, letThrough } from '../support/build-fixes.js';
import { leftOutOf } from '../support/left-out.js';

/** The services that reached code asks for, each at its surest place. Table factories have rules of their own. */
export function askedServices({ reflection, framework }: Walk): ServiceUse[] {
  const asked = reflection.services.filter(({ service }) => !framework.managesService(dotted(service.name)));
  return uniqueBy(
    asked.toSorted((a, b) => a.site.doubt - b.site.doubt),
    ({ service }) => service,
  );
}

export function isProvided(
  { deployment, loadedElsewhere }: Model,
  { instances }: Walk,
  { service, loader }: ServiceUse,
): boolean {
  return (
    [loader, deployment.loaders.user].some((each) => providerEntries(each, dotted(service.name)).length > 0) ||
    // What a log shows to have loaded may have come from the very file that is gone.
    [...instances].some(
      ([type, { method }]) => type.isSubtypeOf(service) && (method !== undefined || !loadedElsewhere?.has(type.name)),
    )
  );
}

/**
 * Code that can do without a provider calls it in a loop over all of them, or after a test. That may be anywhere from
 * the method in which the ways to the look-up and to the call part.
 */
function isUnavoidable(walk: Walk, call: Site, { service, site: lookup }: ServiceUse): boolean {
  const [path, toLookup] = [callPathOf(call), callPathOf(lookup)];
  const parting = path.findIndex(({ method, pc }, i) => method !== toLookup[i]?.method || pc !== toLookup[i]?.pc);
  const own = path.slice(Math.max(0, Math.min(parting, path.length - 2)));
  const body = bodyAt(call);
  // A method reference is called wherever it is handed to, mostly once for each provider.
  const isDirect = body?.stepsIn().some((step) => body.pc(step) === call.pc && body.ref(step)?.owner === service.name);
  const isLambda = !isDirect || call.method?.name.startsWith('lambda$');
  const isInLibrary = (step: Site): boolean => step.method !== undefined && !walk.isOwnCode(step.method.owner);
  return !isLambda && call.guard === 0 && !own.some((step) => isInLibrary(step) && isUnderCondition(step));
}

function callsOfProvider({ parts }: Walk, { service }: ServiceUse): Site[] {
  return parts.dispatcher.unanswered.flatMap(({ named, site }) => (named === service ? site : []));
}

/** Where a provider is called with no test that there is one. */
export function callOfProvider(walk: Walk, use: ServiceUse): Site | undefined {
  return callsOfProvider(walk, use).find((site) => isUnavoidable(walk, site, use));
}

/** A library that lacks a provider throws an unchecked exception, which another one just above it may expect. */
export function isSurvived({ reflection }: Walk, site: Site): boolean {
  return [site, site.caller].some((each) => each && reflection.callerTolerates(each, 'IllegalStateException'));
}

/** Whether a condition leads straight to a throw when an iterator, a list or an Optional is empty. */
function throwsIfEmpty(body: MethodBody, step: Step): boolean {
  const op = body.op(step);
  const test = op === OP.ifeq || op === OP.ifne ? body.ref(body.input(step))?.name : undefined;
  if (!test || !/^(hasNext|isPresent|size|isEmpty)$/.test(test)) return body.ref(step)?.name === 'orElseThrow';
  const ifEmpty = body.block(step).next[(op === OP.ifne) === (test === 'isEmpty') ? 1 : 0];
  return ifEmpty !== undefined && (ifEmpty.onlyThrows || throwsIfUnchanged(body, ifEmpty));
}

/** Whether a value is null unless a loop has run. */
function startsAsNull(body: MethodBody, step: Step, depth = 0): boolean {
  if (body.op(step) !== STEP.merge || depth > 2) return body.op(step) === STEP.null;
  const { index, previous } = body.block(step);
  return previous.some((from, i) => from.index < index && startsAsNull(body, body.input(step, i), depth + 1));
}

/** Whether the block after a loop throws when the loop has found nothing. */
function throwsIfUnchanged(body: MethodBody, { endStep, next }: Block): boolean {
  const op = body.op(endStep - 1);
  if (next.length !== 2 || (op !== OP.ifnull && op !== OP.ifnonnull)) return false;
  return next[op === OP.ifnull ? 1 : 0]?.onlyThrows === true && startsAsNull(body, body.input(endStep - 1));
}

function bodyAt(site: Site | undefined): MethodBody | undefined {
  const info = site?.method?.info;
  return info instanceof FileMember ? unlessDamaged(() => bodyOf(info)) : undefined;
}

/** Whether the code that asks for the providers, a caller in the same class, or a loop over them fails on finding none. */
export function failsOnNone(walk: Walk, use: ServiceUse): boolean {
  const { site } = use;
  const afterLookup = [site, site.caller].some((each) => {
    const body = each?.method?.owner === site.method?.owner ? bodyAt(each) : undefined;
    return each?.guard === 0 && body?.stepsIn().some((step) => body.pc(step) > each.pc && throwsIfEmpty(body, step));
  });
  const aroundCall = (call: Site): boolean => {
    const body = bodyAt(call);
    const test = body && loopAround(body, call.pc);
    const isSure = (walk.methods.get(call.method as LoadedMember)?.doubt ?? DOUBT.max) <= site.doubt;
    return isSure && call.guard === 0 && body !== undefined && test !== undefined && throwsIfEmpty(body, test);
  };
  return afterLookup || callsOfProvider(walk, use).some(aroundCall);
}

/** The test of the last loop that starts before an offset. A compiler may put it before the loop's body or after. */
function loopAround(body: MethodBody, pc: number): Step | undefined {
  const startOf = (test: Step): number => body.block(test).next[body.op(test) === OP.ifne ? 1 : 0]?.start ?? pc + 1;
  return body
    .stepsIn()
    .filter((step) => body.ref(body.input(step))?.name === 'hasNext' && startOf(step) <= pc)
    .sort((a, b) => startOf(b) - startOf(a))[0];
}

/** Providers that a library of the build has, and that the deployment lacks. */
export interface LostProviders {
  library: Coordinate;
  /** Dotted. */
  names: string[];
  /** The library's real jar. */
  jar: Jar;
  isExcluded: boolean;
  clause: string;
  fix: Fix;
}

/** `name` is the service's, dotted. */
export function filteredProviders({ deployment }: Model, name: string, loader: Loader): LostProviders[] {
  const { libraries, jarFiles } = deployment;
  const shading = libraries.job?.build?.shading;
  return (libraries.job?.ingredients ?? []).flatMap((ingredient) => {
    const { artifact, archive } = ingredient;
    const filter = shading && archive.has(SERVICES + name) && filterAgainst(shading, artifact, SERVICES + name);
    if (!filter) return [];
    const listed = providerEntries(loader, name).map((entry) => entry.name);
    const jar = libraries.jarOf(ingredient, jarFiles.java);
    const names = jar.providers(name).filter((each) => !listed.includes(relocated(shading.relocations, slashed(each))));
    const fix = letThrough(SERVICES + name, filter.artifact.text);
    const clause = `a filter of the build drops the service file of ${describeLibrary(artifact)}`;
    return names.length > 0 ? { library: artifact, names, jar, isExcluded: false, clause, fix } : [];
  });
}

export function lostProvidersOf(model: Model, use: ServiceUse): LostProviders | undefined {
  const { deployment } = model;
  const ofLibraries = leftOutOf(deployment).flatMap(({ library, jar, isExcluded, clause }) => {
    const names = jar.providers(dotted(use.service.name));
    return names.length > 0 ? { library, names, jar, isExcluded, clause, fix: bringIn(deployment, library) } : [];
  });
  return [...filteredProviders(model, dotted(use.service.name), use.loader), ...ofLibraries][0];
}

/** The name by which a lost provider is picked, where the job gives that name, as in the scheme of a URL. */
export function nameGivenByJob({ wordsOfJob }: Walk, { service }: ServiceUse, lost: LostProviders): string | undefined {
  const asked = service.shape.methods.filter(({ descriptor }) => descriptor === '()Ljava/lang/String;');
  return lost.names
    .flatMap(
      (name) =>
        fromClassFile(lost.jar, slashed(name), (file) =>
          asked.flatMap((each) => declaredIdentifier(file, each.name) ?? []),
        ) ?? [],
    )
    .find((word) => wordsOfJob.has(word.toLowerCase()));
}
