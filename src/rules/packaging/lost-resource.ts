import type { Deployment } from '../../deployment/deployment.js';
import { unique } from '../../files/collections.js';
import { type Jar, MANIFEST, SERVICES } from '../../jar/jar.js';
import { classNamesIn, slashed } from '../../jar/names.js';
import { type Coordinate, describeLibrary, libraryName } from '../../libraries/coordinates.js';
import type { Draft, Rule } from '../rule.js';
import { listed } from '../support/wording.js';
import { shadeSettings } from './shading.js';

/** The libraries whose own copy of a resource names classes that the job jar has, and that its copy does not name. */
function losersOf({ libraries }: Deployment, jar: Jar, resource: string): { library: Coordinate; names: string[] }[] {
  const holders = (libraries.job?.ingredients ?? []).filter(({ archive }) => archive.has(resource));
  const kept = holders.length > 1 ? jar.text(resource) : undefined;
  return (kept === undefined ? [] : holders).flatMap((ingredient) => {
    const text = libraries.jarOf(ingredient, jar.java).text(resource) ?? '';
    const names = classNamesIn(text).filter((name) => !kept?.includes(name) && jar.hasClass(slashed(name)));
    return names.length > 0 ? { library: ingredient.artifact, names } : [];
  });
}

export const lostResource: Rule = {
  id: 'lost-resource',
  title: 'Shading kept one of several files in which libraries list their classes',
  detects:
    "Reached code names a resource, several bundled libraries have a file of that name, and the job jar's copy lacks classes that they list. This needs the libraries' jars in a repository. Service files and `reference.conf` have their own rules.",
  throws: "The library's own message that something is unknown; or it goes on without.",
  fix: 'Merge the files when shading.',
  check({ deployment, walks }) {
    const shade = shadeSettings(deployment);
    if (!shade) return [];
    const { jar } = shade;
    const named = unique(walks.flatMap(({ parts }) => [...parts.mentions.resources.keys()]));
    return named
      .filter((resource) => resource !== MANIFEST && !resource.startsWith(SERVICES) && !resource.endsWith('.conf'))
      .flatMap((resource): Draft | [] => {
        const losers = losersOf(deployment, jar, resource);
        if (losers.length === 0) return [];
        const libraries = losers.map(({ library }) => describeLibrary(library));
        return {
          key: resource,
          severity: 'warning',
          phase: 'hazard',
          message: `\`${resource}\` in ${jar.fileName} lacks the entries of ${listed(libraries, 3)}: the build keeps only the first file of each name`,
          subjects: [resource, ...losers.map(({ library }) => libraryName(library))],
          jars: [jar.path],
          details: losers.slice(0, 3).map(({ names }) => `It does not list \`${names[0]}\`.`),
          fixes: [
            {
              description: `merge the copies of ${resource} when shading; where they share keys, join the values of each key`,
            },
          ],
        };
      });
  },
};
