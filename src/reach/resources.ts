import { packageOf } from '../jar/names.js';
import type { LoadedClass } from '../jvm/loaded-class.js';
import { derive } from './computed.js';
import { HOLE } from './constants.js';
import type { Model, Parts } from './parts.js';
import { isNull, NULL, SOME, UNKNOWN, type Value } from './values.js';

/** Whether a resource exists. Libraries look for a file of settings, and parse it only if it is there. */

/** Folders and the JDK's own files are not listed. */
const LISTED = /^(?!(javax?|sun|jdk)\/)[\w$/.-]+\.\w+$/;

function found({ reflection }: Parts, holder: LoadedClass, name: string | undefined): Value {
  if (name === undefined || !LISTED.test(name) || name.includes('./') || name.startsWith('/')) return UNKNOWN.computed;
  return [holder.loader, reflection.contextFor(holder)].some((loader) => loader.resourceJars(name).length > 0)
    ? SOME
    : NULL;
}

function nameIn(value: Value): string | undefined {
  return value.kind === 'text' && !value.text.includes(HOLE) ? value.text : undefined;
}

export const findsByLoader: Model = (walk, call, parts) => {
  const holder = call.site.method?.owner;
  if (!holder) return false;
  return derive(walk, call, call.args.slice(-1), (name) =>
    isNull(name) ? undefined : found(parts, holder, nameIn(name)),
  );
};

/** `Class.getResource` takes a name from the class's package, unless it starts with a slash. */
export const findsByClass: Model = (walk, call, parts) => {
  const holder = call.site.method?.owner;
  if (!holder) return false;
  return derive(walk, call, call.args, (type, value) => {
    if (isNull(type) || isNull(value)) return undefined;
    const name = nameIn(value);
    if (name?.startsWith('/')) return found(parts, holder, name.slice(1));
    const folder = type.kind === 'class' ? packageOf(type.type.name) : '';
    return found(parts, holder, name && folder ? `${folder}/${name}` : undefined);
  });
};
