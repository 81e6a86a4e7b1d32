import { remember, unique } from '../files/collections.js';
import type { Jar } from '../jar/jar.js';
import type { BrokenReference } from '../jvm/broken-reference.js';
import type { Loader } from '../jvm/loader.js';
import { type Need, Needs } from '../libraries/needs.js';
import type { Deployment } from './deployment.js';

const byLoader = new WeakMap<Loader, Needs>();

function visibleJars(loader: Loader): Jar[] {
  const inherited = loader.parent && loader.order !== 'isolated' ? visibleJars(loader.parent) : [];
  return unique(loader.order === 'parent-first' ? [...inherited, ...loader.jars] : [...loader.jars, ...inherited]);
}

/** What libraries declare, against what a loader sees. */
export function needsUnder({ libraries }: Deployment, loader: Loader): Needs {
  return remember(byLoader, loader, () => new Needs(libraries, visibleJars(loader)));
}

const NOTHING: Need = { user: undefined, hasPom: false, owner: undefined, isOwnerKnown: false, declaration: undefined };

/** What the poms say of a broken reference: whose the target is, who declared that artifact and how, and what is there. */
export function needBehind(deployment: Deployment, { holder, target, found, askedOf }: BrokenReference): Need {
  const { jar, name } = holder;
  if (!jar || (found && !found.jar)) return NOTHING;
  return needsUnder(deployment, askedOf ?? holder.loader).of({ jar, name }, target, found?.jar);
}
