import { uniqueBy } from '../../files/collections.js';
import { SERVICES } from '../../jar/jar.js';
import { dotted, simpleName } from '../../jar/names.js';
import { providerEntries } from '../../jvm/providers.js';
import { isUnderCondition, pathDoubt, type Site } from '../../reach/site.js';
import { callPath } from '../linkage/describe.js';
import type { Draft, Rule } from '../rule.js';
import { LIKELY, SURE, severityOfAbsence } from '../support/certainty.js';
import { code, whereFrom } from '../support/wording.js';

/** Code that can do without a provider calls it in a loop over all of them, or after a test. */
function isUnavoidable(site: Site): boolean {
  const isLambda = site.method?.info.name.startsWith('lambda$');
  return !isLambda && site.guard === 0 && [site, site.caller].every((step) => !step || !isUnderCondition(step));
}

export const missingProvider: Rule = {
  id: 'missing-provider',
  title: 'A service that the job needs has no provider',
  detects:
    'Reached code asks `ServiceLoader` for a service that no visible service file lists a provider for, no other code creates one, and the library goes on to call one without a test.',
  throws: "The library's own message that no provider or implementation was found.",
  fix: 'Add an implementation of that API, and keep its file under `META-INF/services/` when shading.',
  check: ({ walks, framework, deployment }) =>
    walks.flatMap(({ reflection, parts, instances }) => {
      const asked = reflection.services
        .filter(({ service, site }) => site.doubt <= LIKELY && service.jar && !framework.owns(service))
        .toSorted((a, b) => a.site.doubt - b.site.doubt);
      return uniqueBy(asked, ({ service }) => service).flatMap(({ service, loader, site }): Draft | [] => {
        const name = dotted(service.name);
        const call = parts.dispatcher.unanswered.find((each) => each.named === service && isUnavoidable(each.site));
        if (!call?.site.method || pathDoubt(call.site) > LIKELY) return [];
        const isProvided =
          [loader, deployment.loaders.user].some((each) => providerEntries(each, name).length > 0) ||
          [...instances.keys()].some((type) => type.isSubtypeOf(service));
        if (isProvided) return [];
        const user = call.site.method.owner;
        return {
          key: service.name,
          severity: severityOfAbsence(deployment, pathDoubt(call.site) <= SURE),
          phase: 'running',
          doubt: call.site.doubt,
          message: `\`${simpleName(user.name)}\` (${whereFrom(deployment, user.jar, user.name)}) needs a provider of ${code(service.name)}, and no service file lists one`,
          subjects: [name],
          jars: [user.jar?.path ?? []].flat(),
          path: callPath(site),
          fixes: [{ description: `add a library that provides \`${name}\`, with its file \`${SERVICES}${name}\`` }],
        };
      });
    }),
};
