import { remember, unique } from '../files/collections.js';
import type { Jar } from '../jar/jar.js';
import type { BrokenReference } from '../jvm/broken-reference.js';
import { LoadedClass } from '../jvm/loaded-class.js';
import type { Loader } from '../jvm/loader.js';
import type { Libraries } from '../libraries/libraries.js';
import { type Need, Needs } from '../libraries/needs.js';
import type { Deployment } from './deployment.js';

const known = new WeakMap<Libraries, Map<Loader, Needs>>();

function visibleJars(loader: Loader): Jar[] {
  const inherited = loader.parent && loader.order !== 'isolated' ? visibleJars(loader.parent) : [];
  return unique(loader.order === 'parent-first' ? [...inherited, ...loader.jars] : [...loader.jars, ...inherited]);
}

/** What libraries declare, against what a loader sees. */
export function needsUnder({ libraries }: Deployment, loader: Loader): Needs {
  const byLoader = remember(known, libraries, () => new Map<Loader, Needs>());
  return remember(byLoader, loader, () => new Needs(libraries, visibleJars(loader)));
}

const NOTHING: Need = { user: undefined, hasPom: false, owner: undefined, isOwnerKnown: false, declaration: undefined };

/** What the poms say of a broken reference: whose the target is, who declared that artifact and how, and what is there. */
export function needBehind(deployment: Deployment, { holder, target, found, askedOf, kind }: BrokenReference): Need {
  const { jar, name } = holder;
  if (!jar || (found && !found.jar)) return NOTHING;
  const needs = needsUnder(deployment, askedOf ?? holder.loader);
  const need = needs.of({ jar, name }, target, found?.jar);
  const isAmiss = ({ declaration }: Need): boolean =>
    declaration?.supply === 'older' || declaration?.supply === 'newer';
  if (isAmiss(need) || !(found instanceof LoadedClass) || (kind !== 'missing-method' && kind !== 'missing-field'))
    return need;
  // The member may be one that the named class inherits from another library.
  const inherited = [...found.supertypes].flatMap((type) =>
    type.jar ? needs.of({ jar, name }, type.name, type.jar) : [],
  );
  return inherited.find(isAmiss) ?? need;
}
