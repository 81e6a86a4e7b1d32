import { remember } from '../files/collections.js';
import type { Jar } from '../jar/jar.js';
import { packageOf, projectOf } from '../jar/names.js';
import { embeddedLibraries, type Library, ownLibrary } from './embedded.js';
import { bestFit } from './name-fit.js';

const packageLibraries = new WeakMap<Jar, Map<string, Library | undefined>>();

function libraryOfPackage(jar: Jar, packageName: string): Library | undefined {
  return remember(
    remember(packageLibraries, jar, () => new Map()),
    packageName,
    () => {
      const own = ownLibrary(jar);
      const embedded = embeddedLibraries(jar);
      const named = bestFit(packageName, embedded.includes(own) || !own.version ? embedded : [...embedded, own]);
      return (
        named ?? (own.version && embedded.every((library) => library === own) && isSingleProject(jar) ? own : undefined)
      );
    },
  );
}

const singleProjects = new WeakMap<object, boolean>();

function isSingleProject(jar: Jar): boolean {
  return remember(
    singleProjects,
    jar.archive,
    () => new Set([...jar.packages()].map((name) => projectOf(`${name}/`))).size <= 2,
  );
}

/**
 * The library that release 0.1 took a class to be of, going by names. It is often wrong, and some ids of findings are
 * made from it, so it stays as it was, and serves for nothing else.
 */
export function libraryForId(jar: Jar, className: string): Library | undefined {
  return libraryOfPackage(jar, packageOf(className));
}
