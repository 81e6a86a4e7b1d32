import type { Model } from '../../analysis/model.js';
import { bodyOf } from '../../bytecode/body-reader.js';
import { FileMember } from '../../bytecode/class-file.js';
import { unlessDamaged } from '../../bytecode/class-files.js';
import type { MethodBody, Step } from '../../bytecode/method-body.js';
import { OP } from '../../bytecode/opcodes.js';
import { uniqueBy } from '../../files/collections.js';
import { SERVICES } from '../../jar/jar.js';
import { dotted, slashed } from '../../jar/names.js';
import { providerEntries } from '../../jvm/providers.js';
import { type Coordinate, describeLibrary } from '../../libraries/coordinates.js';
import { filterAgainst, relocated } from '../../libraries/shading.js';
import type { ServiceUse } from '../../reach/reflection.js';
import { isUnderCondition, type Site } from '../../reach/site.js';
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

export function isProvided({ deployment }: Model, { instances }: Walk, { service, loader }: ServiceUse): boolean {
  return (
    [loader, deployment.loaders.user].some((each) => providerEntries(each, dotted(service.name)).length > 0) ||
    [...instances.keys()].some((type) => type.isSubtypeOf(service))
  );
}

/** Code that can do without a provider calls it in a loop over all of them, or after a test. */
function isUnavoidable(site: Site): boolean {
  const isLambda = site.method?.info.name.startsWith('lambda$');
  return !isLambda && site.guard === 0 && [site, site.caller].every((step) => !step || !isUnderCondition(step));
}

/** Where a provider is called with no test that there is one. */
export function callOfProvider({ parts }: Walk, { service }: ServiceUse): Site | undefined {
  return parts.dispatcher.unanswered.find(({ named, site }) => named === service && isUnavoidable(site))?.site;
}

/** Whether a condition leads straight to a throw when an iterator, a list or an Optional is empty. */
function throwsIfEmpty(body: MethodBody, step: Step): boolean {
  const op = body.op(step);
  const test = op === OP.ifeq || op === OP.ifne ? body.ref(body.input(step))?.name : undefined;
  if (!test || !/^(hasNext|isPresent|size|isEmpty)$/.test(test)) return body.ref(step)?.name === 'orElseThrow';
  return body.block(step).next[(op === OP.ifne) === (test === 'isEmpty') ? 1 : 0]?.onlyThrows === true;
}

/** Whether the code that asks for the providers, or a caller in the same class, fails on finding none. */
export function failsOnNone({ site }: ServiceUse): boolean {
  return [site, site.caller].some((each) => {
    const info = each?.method?.owner === site.method?.owner ? each?.method?.info : undefined;
    const body = info instanceof FileMember ? unlessDamaged(() => bodyOf(info)) : undefined;
    return each?.guard === 0 && body?.stepsIn().some((step) => body.pc(step) > each.pc && throwsIfEmpty(body, step));
  });
}

/** Providers that a library of the build has, and that the deployment lacks. */
export interface LostProviders {
  library: Coordinate;
  /** Dotted. */
  names: string[];
  isExcluded: boolean;
  clause: string;
  fix: Fix;
}

function filteredProviders({ deployment }: Model, { service, loader }: ServiceUse): LostProviders[] {
  const { libraries, jarFiles } = deployment;
  const shading = libraries.job?.build?.shading;
  const name = dotted(service.name);
  return (libraries.job?.ingredients ?? []).flatMap((ingredient) => {
    const { artifact, archive } = ingredient;
    const filter = shading && archive.has(SERVICES + name) && filterAgainst(shading, artifact, SERVICES + name);
    if (!filter) return [];
    const listed = providerEntries(loader, name).map((entry) => entry.name);
    const names = libraries
      .jarOf(ingredient, jarFiles.java)
      .providers(name)
      .filter((each) => !listed.includes(relocated(shading.relocations, slashed(each))));
    const fix = letThrough(SERVICES + name, filter.artifact.text);
    const clause = `a filter of the build drops the service file of ${describeLibrary(artifact)}`;
    return names.length > 0 ? { library: artifact, names, isExcluded: false, clause, fix } : [];
  });
}

export function lostProvidersOf(model: Model, use: ServiceUse): LostProviders | undefined {
  const { deployment } = model;
  const ofLibraries = leftOutOf(deployment).flatMap(({ library, jar, isExcluded, clause }) => {
    const names = jar.providers(dotted(use.service.name));
    return names.length > 0 ? { library, names, isExcluded, clause, fix: bringIn(deployment, library) } : [];
  });
  return [...filteredProviders(model, use), ...ofLibraries][0];
}
