import type { Model } from '../../analysis/model.js';
import type { Definition } from '../../jvm/loader.js';
import { code, loaderName, whereFrom } from '../support/wording.js';
import type { Judged } from './causes.js';
import { linkageRule, userOf } from './describe.js';
import { supplyClass } from './fixes/supply.js';

/** The copy that the job's loader has of a class which another loader misses. */
function unseenCopy({ deployment }: Model, { reference }: Judged): Definition | undefined {
  return reference.kind === 'missing-class'
    ? (deployment.loaders.user.find(reference.target) ?? deployment.loaders.main.find(reference.target))
    : undefined;
}

export function isInvisible(model: Model, lead: Judged): boolean {
  return unseenCopy(model, lead) !== undefined;
}

export const invisibleClass = linkageRule({
  id: 'invisible-class',
  title: 'A class is deployed where its user cannot see it',
  detects:
    "A class in lib/ needs something that only the job has, a plugin needs something that only lib/ has, or code asks the thread's context loader for a class that this loader lacks. Often a copy in lib/ has hidden the job's own copy of the user.",
  throws: '`NoClassDefFoundError`, or `ClassNotFoundException` for a look-up by name.',
  fix: 'Keep a library and its dependencies in one place: all in the job jar, all in lib/, or all in the plugin folder.',
  takes: isInvisible,
  message(model, lead) {
    const { deployment } = model;
    const { target, holder, askedOf } = lead.reference;
    const where = whereFrom(deployment, unseenCopy(model, lead)?.jar, target);
    return askedOf && askedOf !== holder.loader
      ? `${userOf(deployment, lead)} looks ${code(target)} up through the context class loader, which here is ${loaderName(askedOf)} and cannot see ${where}`
      : `${userOf(deployment, lead)} needs ${code(target)}, but ${loaderName(holder.loader)} defines it and cannot see ${where}`;
  },
  fixes: supplyClass,
});
