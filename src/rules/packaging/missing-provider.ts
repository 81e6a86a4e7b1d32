import type { Model } from '../../analysis/model.js';
import { SERVICES } from '../../jar/jar.js';
import { dotted, simpleName } from '../../jar/names.js';
import { providerEntries } from '../../jvm/providers.js';
import { pathDoubt } from '../../reach/path-doubt.js';
import type { ServiceUse } from '../../reach/reflection.js';
import { callPath } from '../linkage/describe.js';
import type { Draft, Rule } from '../rule.js';
import { bringIn } from '../support/build-fixes.js';
import { LIKELY, SURE, severityOfAbsence } from '../support/certainty.js';
import { code, whereFrom } from '../support/wording.js';
import { askedServices, callOfProvider, isProvided, isSurvived, lostProvidersOf } from './providers.js';

/** A library in lib/ that asks its own loader sees none of the providers that the job brings. */
function unseenProviders({ deployment, framework }: Model, { service, loader, site }: ServiceUse): Draft | [] {
  const { user, system } = deployment.loaders;
  const asker = site.method?.owner;
  if (!asker?.jar || loader !== system || user === system || framework.owns(asker) || site.doubt > LIKELY) return [];
  const name = dotted(service.name);
  const [unseen] = providerEntries(user, name).filter((entry) => entry.loader === user && !system.find(entry.name));
  // With its own copy of the service, the job's providers are for another copy of the library.
  if (!unseen || user.find(service.name)?.loader !== system) return [];
  const library = deployment.libraries.libraryOf(asker.jar, asker.name);
  return {
    key: `${service.name} unseen`,
    severity: 'warning',
    phase: 'running',
    doubt: site.doubt,
    message: `\`${simpleName(asker.name)}\` (${whereFrom(deployment, asker.jar, asker.name)}) looks for providers of ${code(service.name)}, probably with its own loader, which does not see those in ${unseen.jar.fileName}, such as ${code(unseen.name)}`,
    subjects: [name, dotted(unseen.name)],
    jars: [asker.jar.path, unseen.jar.path],
    path: callPath(site),
    fixes: [
      ...(library ? [bringIn(deployment, library)] : []),
      { description: `put the library that has \`${dotted(unseen.name)}\` beside ${asker.jar.fileName}` },
    ],
  };
}

export const missingProvider: Rule = {
  id: 'missing-provider',
  title: 'A service that the job needs has no provider',
  detects:
    'Reached code asks `ServiceLoader` for a service that no visible service file lists a provider for, no other code creates one, and the library goes on to call one without a test. It is a warning when a library in lib/ asks, and cannot see the providers in the job jar.',
  throws: "The library's own message that no provider or implementation was found.",
  fix: 'Add an implementation of that API, and keep its file under `META-INF/services/` when shading.',
  check: (model) =>
    model.walks.flatMap((walk) => {
      const { deployment, framework } = model;
      return askedServices(walk).flatMap((use): Draft | [] => {
        const { service, site } = use;
        const name = dotted(service.name);
        const call =
          site.doubt <= LIKELY && service.jar && !framework.owns(service) ? callOfProvider(walk, use) : undefined;
        if (!call?.method || pathDoubt(call) > LIKELY || isProvided(model, walk, use))
          return unseenProviders(model, use);
        if (lostProvidersOf(model, use)) return [];
        const user = call.method.owner;
        return {
          key: service.name,
          severity: severityOfAbsence(deployment, pathDoubt(call) <= SURE && !isSurvived(walk, call)),
          phase: 'running',
          doubt: call.doubt,
          message: `\`${simpleName(user.name)}\` (${whereFrom(deployment, user.jar, user.name)}) needs a provider of ${code(service.name)}, and no service file lists one`,
          subjects: [name],
          jars: [user.jar?.path ?? []].flat(),
          path: callPath(site),
          fixes: [{ description: `add a library that provides \`${name}\`, with its file \`${SERVICES}${name}\`` }],
        };
      });
    }),
};
