import { type Model, walkOf } from '../../analysis/model.js';
import { fromClassFile } from '../../bytecode/class-files.js';
import { isStock } from '../../deployment/deployment.js';
import { needBehind } from '../../deployment/needs.js';
import { remember } from '../../files/collections.js';
import { packageOf } from '../../jar/names.js';
import type { BrokenReference } from '../../jvm/broken-reference.js';
import type { LoadedClass } from '../../jvm/loaded-class.js';
import { type BrokenUse, callPathOf } from '../../reach/site.js';
import { nodeInJob } from '../support/shortfall.js';

const packages = new WeakMap<ReadonlySet<string>, Set<string>>();

const goneSinceLog = new WeakMap<Model, Set<string>>();

/** The run may have had another version of a class's library: the build pins it, or it has lost a class of the log. */
function mayBeNewerThanLog(model: Model, { jar, name, loader }: LoadedClass): boolean {
  const { deployment, loadedElsewhere: log = [] } = model;
  const library = jar && deployment.libraries.libraryOf(jar, name);
  if (!jar || !library) return false;
  // The JVM also logs the classes that it and libraries generate.
  const isGone = (each: string): boolean => !each.includes('$') && !loader.find(each);
  const gone = remember(goneSinceLog, model, () => new Set([...log].filter(isGone).map(packageOf)));
  const isOfLibrary = (each: string): boolean =>
    jar.classesIn(each).some((other) => deployment.libraries.libraryOf(jar, other) === library);
  return nodeInJob(deployment, library)?.pinnedBy !== undefined || [...gone].some(isOfLibrary);
}

/**
 * The class at which the way to a reference leaves what the run of `--loaded` did, where it does so under a condition.
 * A class that the code is sure to need is no such sign: it may be new in the version that is being checked.
 */
export function whereRunTurnedOff(model: Model, { reference, site }: BrokenUse): string | undefined {
  const { loadedElsewhere: log, deployment } = model;
  if (!log) return undefined;
  const walk = walkOf(model, site);
  const path = callPathOf(site);
  const at = path.findIndex(
    ({ method }) => method && !log.has(method.owner.name) && !isStock(deployment, method.owner.jar),
  );
  const left = path[at]?.method?.owner;
  // The log is of a process, or of a test, that does not run this part of the job.
  if (left && (at === 0 || walk.isOwnCode(left))) return undefined;
  if (left) return (path[at - 1]?.doubt ?? 0) > 0 && !mayBeNewerThanLog(model, left) ? left.name : undefined;
  const { declaration } = needBehind(deployment, reference);
  const isNeverLoaded =
    reference.kind === 'missing-class' &&
    declaration?.supply === 'absent' &&
    // A version that the build sets by hand may not be the one that ran.
    !nodeInJob(deployment, declaration.by)?.pinnedBy &&
    !remember(packages, log, () => new Set([...log].map(packageOf))).has(packageOf(reference.target));
  return isNeverLoaded && site.doubt > 0 ? reference.target : undefined;
}

/**
 * Whether the run loaded an absent class for code that is still there. Where its library has another version now, that
 * library may have loaded it for itself.
 */
export function wasLoadedForOthers({ loadedElsewhere: log, deployment }: Model, reference: BrokenReference): boolean {
  const { target, holder } = reference;
  if (!log?.has(target) || !log.has(holder.name)) return false;
  const { libraries, jarFiles } = deployment;
  const { asked, held } = needBehind(deployment, reference).declaration ?? {};
  const archive = asked && held && libraries.repositories.jar(asked);
  if (!asked || !archive) return !held;
  const jar = libraries.jarOf({ artifact: asked, archive }, jarFiles.java);
  const earlier = [...log].slice(0, [...log].indexOf(target));
  const isOfTarget = (name: string): boolean => name.startsWith(`${target}$`) || target.startsWith(`${name}$`);
  return !earlier.some((name) => !isOfTarget(name) && fromClassFile(jar, name, (file) => file.mentions(target)));
}
