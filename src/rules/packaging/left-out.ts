import type { Model } from '../../analysis/model.js';
import { isStock } from '../../deployment/deployment.js';
import { uniqueBy } from '../../files/collections.js';
import { dotted, simpleName } from '../../jar/names.js';
import { providerEntries } from '../../jvm/providers.js';
import { libraryName } from '../../libraries/coordinates.js';
import { pathDoubt } from '../../reach/path-doubt.js';
import { causesOf } from '../linkage/causes.js';
import { callPath } from '../linkage/describe.js';
import type { Draft, Rule } from '../rule.js';
import { bringIn } from '../support/build-fixes.js';
import { LIKELY } from '../support/certainty.js';
import { promisedLibraryWith } from '../support/left-out.js';
import { code, whereFrom } from '../support/wording.js';
import {
  askedServices,
  callOfProvider,
  failsOnNone,
  isProvided,
  isSurvived,
  lostProvidersOf,
  nameGivenByJob,
} from './providers.js';
import { unseenNeeds } from './unseen-needs.js';

function ofServices(model: Model): Draft[] {
  const { deployment, walks } = model;
  return walks.flatMap((walk) =>
    askedServices(walk).flatMap((use): Draft | [] => {
      const { service, loader, site } = use;
      const asker = site.method?.owner;
      const lost = lostProvidersOf(model, use);
      const name = dotted(service.name);
      // One provider is often excluded in favour of another.
      if (!asker || !lost || (lost.isExcluded && providerEntries(loader, name).length > 0)) return [];
      const wanted = nameGivenByJob(walk, use, lost);
      const needsAny = (): boolean => failsOnNone(walk, use) || callOfProvider(walk, use) !== undefined;
      const isNeeded = wanted !== undefined || (!isProvided(model, walk, use) && needsAny());
      const need = wanted ? `needs the provider \`${wanted}\`` : isNeeded ? 'needs a provider' : 'looks for providers';
      return {
        key: libraryName(lost.library),
        severity: isNeeded && pathDoubt(site) <= LIKELY && !isSurvived(walk, site) ? 'error' : 'warning',
        phase: 'running',
        doubt: site.doubt,
        message: `\`${simpleName(asker.name)}\` (${whereFrom(deployment, asker.jar, asker.name)}) ${need} of ${code(service.name)}, and ${lost.clause}`,
        subjects: [name, libraryName(lost.library), ...lost.names.slice(0, 10)],
        jars: [asker.jar?.path ?? []].flat(),
        path: callPath(site),
        fixes: [lost.fix],
      };
    }),
  );
}

function ofTests(model: Model): Draft[] {
  const { deployment, walks } = model;
  const isTold = (has: (name: string) => boolean): boolean =>
    causesOf(model).some(({ judged }) =>
      judged.some(({ severity, reference }) => severity !== 'note' && has(reference.target)),
    );
  const probes = walks.flatMap(({ reflection }) => reflection.probes).filter(({ by }) => !isStock(deployment, by.jar));
  return uniqueBy(probes, ({ name }) => name).flatMap(({ name, by }): Draft | [] => {
    const promised = promisedLibraryWith(deployment, name);
    if (!promised || isTold((each) => promised.jar.hasClass(each))) return [];
    return {
      key: libraryName(promised.library),
      severity: 'warning',
      phase: 'hazard',
      message: `\`${simpleName(by.name)}\` (${whereFrom(deployment, by.jar, by.name)}) tests for ${code(name)}, and ${promised.clause}`,
      subjects: [dotted(name), libraryName(promised.library)],
      jars: [by.jar?.path ?? []].flat(),
      details: ['In a test or an IDE the library is there, so the job takes another way on the cluster.'],
      fixes: [bringIn(deployment, promised.library)],
    };
  });
}

export const leftOut: Rule = {
  id: 'left-out',
  title: 'The build leaves out a library or a service file that code looks for',
  detects:
    "Reached code tests for a class by name, or asks for a service's providers. A library of the job's build has them, and it is `provided` or filtered out, and not on the cluster. It is an error when no provider is left and the code fails on finding none, or when the job names the provider that is gone. Where no such code is seen, it still warns of a service file that a filter drops, of a library that serves another, and of one that the build both needs and leaves to the cluster. This needs the library's jar in a repository.",
  throws: "The library's own message that no provider or implementation was found; or it goes on without.",
  fix: 'Bundle the library, or keep its service file.',
  check: (model) => uniqueBy([...ofServices(model), ...ofTests(model), ...unseenNeeds(model)], ({ key }) => key),
};
