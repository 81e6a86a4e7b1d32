import type { Provider } from '../../analysis/discovery.js';
import { discover } from '../../analysis/discovery.js';
import type { Model } from '../../analysis/model.js';
import type { Deployment } from '../../deployment/deployment.js';
import { isStock } from '../../deployment/deployment.js';
import { groupBy, present } from '../../files/collections.js';
import { SERVICE } from '../../flink/services.js';
import { dotted } from '../../jar/names.js';
import { providerEntries } from '../../jvm/providers.js';
import type { Severity } from '../finding.js';
import { SEVERITY_ORDER } from '../linkage/causes.js';
import type { Draft, Rule } from '../rule.js';
import { isRemovable, removeJars } from '../support/edits.js';
import { stableName } from '../support/origins.js';
import { isFailureTold, providerFailure } from '../support/provider-failure.js';
import { code } from '../support/wording.js';

/** From 1.15 table discovery skips a provider that fails with NoClassDefFoundError as it is loaded, and no other. */
export function isFatal({ release }: Deployment, { failure }: Provider): boolean {
  if (!failure) return false;
  return !(
    release?.atLeast('1.15') &&
    failure.stage === 'load' &&
    failure.brokenUse.reference.kind === 'missing-class'
  );
}

interface Broken {
  provider: Provider;
  severity: Severity;
  /** Completes "..., which ...". */
  effect: string;
}

function tableProviders(model: Model): Broken[] {
  const { deployment } = model;
  const { factories, tableApi, script, needs } = model;
  const current = factories.providers().map((provider): Broken | false => {
    if (isFatal(deployment, provider))
      return {
        provider,
        severity: tableApi ? 'error' : 'warning',
        effect: 'stops the discovery of every table factory',
      };
    const isNeeded = needs.some(
      ({ identifier, matches }) => identifier === provider.identifier && matches.length === 0,
    );
    return !isNeeded && { provider, severity: deployment.hasJob ? 'note' : 'warning', effect: 'makes Flink skip it' };
  });
  const readsLegacy = script.declarations.some((declaration) => factories.readsLegacyService(declaration));
  const legacy = factories.legacyProviders().map(
    (provider): Broken => ({
      provider,
      severity: readsLegacy ? 'error' : tableApi || !deployment.hasJob ? 'warning' : 'note',
      effect: 'stops the discovery of old-style factories, as for any catalog or module',
    }),
  );
  return [...current, ...legacy].filter(present);
}

/** Every `execute` looks for an executor. It goes on past a constructor that fails, and past nothing else. */
function executorProviders(model: Model): Broken[] {
  const { deployment } = model;
  const { main } = deployment.loaders;
  if (providerEntries(main, SERVICE.executor).every(({ jar }) => isStock(deployment, jar))) return [];
  const severity = deployment.hasJob && deployment.mode.endsWith('session') ? 'error' : 'warning';
  return discover(model.linker, model.framework, main, SERVICE.executor, 'getName')
    .filter(({ failure }) => failure?.stage !== 'creation')
    .map((provider) => ({ provider, severity, effect: 'stops the search for an executor' }));
}

export const brokenFactory: Rule = {
  id: 'broken-factory',
  title: 'A registered factory cannot be created',
  detects:
    'A provider of a table factory or of an executor is absent, is of the wrong type, or needs a class that is not there. Flink creates every provider, so one that the job never uses can stop it. From Flink 1.15 a table factory whose supertype is missing is skipped instead.',
  throws:
    '`Unexpected error when trying to load service provider`, `Could not load service provider for factories`, or `ServiceConfigurationError`.',
  fix: 'Remove the jar if it is not needed, use its build for this Flink, or add what it lacks.',
  check(model) {
    const { deployment } = model;
    if (!deployment.release) return [];
    const broken = [...tableProviders(model), ...executorProviders(model)]
      .filter(({ provider }) => provider.failure && !isFailureTold(model, provider))
      .filter(
        ({ provider: { entry, failure } }) =>
          !isStock(deployment, entry.jar) || !isStock(deployment, failure?.brokenUse.reference.found?.jar),
      )
      .sort((a, b) => SEVERITY_ORDER.indexOf(a.severity) - SEVERITY_ORDER.indexOf(b.severity));
    return [...groupBy(broken, ({ provider }) => stableName(deployment, provider.entry.jar))].flatMap(
      ([key, group]): Draft | [] => {
        const [{ provider, severity, effect }] = group;
        const failure = providerFailure(model, provider);
        if (!failure) return [];
        const { entry } = provider;
        const { kind, throws } = provider.failure?.brokenUse.reference ?? {};
        const unsure = kind === 'class-version' ? deployment.installation.javaAssumed : deployment.hasUnseenJars;
        return {
          ...failure,
          key,
          severity: severity === 'error' && unsure ? 'warning' : severity,
          phase: 'submission',
          message: `The factory ${code(entry.name)} of ${entry.jar.fileName} cannot be created, which ${effect}: ${failure.message}`,
          throws,
          subjects: [...group.map((each) => dotted(each.provider.entry.name)), ...failure.subjects],
          jars: [entry.jar.path, ...failure.jars],
          fixes: [
            ...failure.fixes,
            ...removeJars([deployment.jarFiles.fileOf(entry.jar)].filter(isRemovable), 'if no job needs it'),
          ],
        };
      },
    );
  },
};
