import type { Deployment } from '../../deployment/deployment.js';
import { unique } from '../../files/collections.js';
import { type Jar, MANIFEST, SERVICES } from '../../jar/jar.js';
import { classNamesIn, dotted, slashed } from '../../jar/names.js';
import { type Coordinate, describeLibrary, libraryName } from '../../libraries/coordinates.js';
import { DOUBT } from '../../reach/doubt.js';
import { isUnderCondition, type Site } from '../../reach/site.js';
import type { Walk } from '../../reach/walk.js';
import { callPath } from '../linkage/describe.js';
import type { Draft, Rule } from '../rule.js';
import { SURE, severityOfAbsence } from '../support/certainty.js';
import { buildFix } from '../support/edits.js';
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

/** Files of one entry to a line can follow each other, unless two have the same key: a reader would keep only one. */
function canBeJoined({ libraries }: Deployment, jar: Jar, resource: string): boolean {
  const texts = (libraries.job?.ingredients ?? []).flatMap(
    (each) => libraries.jarOf(each, jar.java).text(resource) ?? [],
  );
  const keys = texts.flatMap((text) => unique(text.match(/^[^\s#!][^=\r\n]*/gm) ?? []).map((key) => key.trim()));
  return (
    !/\.(xml|json|ya?ml)$/.test(resource) && keys.every((key) => /^\w/.test(key)) && unique(keys).length === keys.length
  );
}

/** The most doubt of the call at which a lost entry is an error. */
const NEARLY_SURE = 3;

/** A call that only an object of a lost class could answer, with no test before it that there is one. */
function callInVain(walk: Walk, resource: string, names: string[]): { name: string; site: Site } | undefined {
  if ((walk.parts.mentions.resources.get(resource) ?? DOUBT.max) > SURE) return undefined;
  const lost = names.flatMap((name) => walk.linker.space.tryLoad(walk.contextLoader, slashed(name)) ?? []);
  for (const { named, site } of walk.parts.dispatcher.unanswered) {
    const type = lost.find((each) => each.isConcrete && each.isSubtypeOf(named));
    if (!type || site.doubt > NEARLY_SURE || site.guard > 0 || !named.isInterface) continue;
    const isTested = [site, site.caller].some((each) => each && isUnderCondition(each));
    if (!isTested && ![...walk.instances.keys()].some((each) => each.isSubtypeOf(named)))
      return { name: dotted(type.name), site };
  }
  return undefined;
}

export const lostResource: Rule = {
  id: 'lost-resource',
  title: 'Shading kept one of several files in which libraries list their classes',
  detects:
    "Reached code names a resource, several bundled libraries have a file of that name, and the job jar's copy lacks classes that they list. It is an error where the job surely calls an interface that only such a class implements. This needs the libraries' jars in a repository. Service files and `reference.conf` have their own rules.",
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
        const names = losers.flatMap((loser) => loser.names);
        const [call] = walks.flatMap((walk) => callInVain(walk, resource, names) ?? []);
        return {
          key: resource,
          severity: severityOfAbsence(deployment, call !== undefined),
          phase: call ? 'running' : 'hazard',
          path: call && callPath(call.site),
          message: `\`${resource}\` in ${jar.fileName} lacks the entries of ${listed(libraries, 3)}: the build keeps only the first file of each name`,
          subjects: [resource, ...losers.map(({ library }) => libraryName(library))],
          jars: [jar.path],
          details: call
            ? [`It does not list \`${call.name}\`, and the job comes to a call that no other class answers.`]
            : losers.slice(0, 3).map((loser) => `It does not list \`${loser.names[0]}\`.`),
          fixes: [
            canBeJoined(deployment, jar, resource)
              ? buildFix(`join the copies of ${resource} when shading`, [{ op: 'append', resource }])
              : {
                  description: `merge the copies of ${resource} when shading; where they share keys, join the values of each key`,
                },
          ],
        };
      });
  },
};
