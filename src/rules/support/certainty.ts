import type { Model } from '../../analysis/model.js';
import type { Deployment } from '../../deployment/deployment.js';
import type { LoadedClass } from '../../jvm/loaded-class.js';
import type { Severity } from '../finding.js';

/** Up to this doubt, code counts as something that the job may well run. */
export const LIKELY = 12;
/** Up to this doubt, the classes that code loads are taken as loaded. */
export const SURE = 6;

/** Something is absent: an error only when it is surely needed, and no unseen folder could hold it. */
export function severityOfAbsence({ hasUnseenJars }: Deployment, surelyNeeded: boolean): Severity {
  return surelyNeeded && !hasUnseenJars ? 'error' : 'warning';
}

/** The classes that reached code loads, up to some doubt. */
export function loadedClasses(model: Model, most = LIKELY): LoadedClass[] {
  return model.walks.flatMap((walk) => [...walk.loaded].flatMap(([type, doubt]) => (doubt <= most ? type : [])));
}
