import type { Model } from '../../analysis/model.js';
import type { Deployment } from '../../deployment/deployment.js';
import { nearNames } from '../../files/suggest.js';
import type { Setting } from '../../flink/configuration.js';
import { dotted, slashed } from '../../jar/names.js';
import type { Draft, Rule } from '../rule.js';
import { setKey } from '../support/edits.js';
import { providerFailure } from '../support/provider-failure.js';
import { code } from '../support/wording.js';
import { intoPlugins } from './plugin-folders.js';

const REPORTER_KEY = /^metrics\.reporter\.([^.]+)\.(factory\.class|class)$/;

function configuredReporters({ config: { cluster } }: Deployment): Setting[] {
  const enabled = cluster.get('metrics.reporters')?.split(/\s*[,;]\s*/);
  return cluster.all().filter(({ key }) => {
    const name = REPORTER_KEY.exec(key)?.[1];
    return name !== undefined && (enabled?.includes(name) ?? true);
  });
}

/** Once any reporter is configured Flink goes through all factories, and a LinkageError there is not caught. */
function unloadable(model: Model): Draft[] {
  return model.reporters().flatMap((provider): Draft | [] => {
    const failure = provider.failure?.stage === 'load' && providerFailure(model, provider);
    if (!failure) return [];
    return {
      ...failure,
      key: provider.entry.name,
      severity:
        model.deployment.installation.javaAssumed && provider.failure?.brokenUse.reference.kind === 'class-version'
          ? 'warning'
          : 'error',
      phase: 'cluster-start',
      message: `The reporter factory ${code(provider.entry.name)} cannot be loaded, which stops the start of Flink: ${failure.message}`,
      throws: provider.failure?.brokenUse.reference.throws,
    };
  });
}

export const missingReporter: Rule = {
  id: 'missing-reporter',
  title: 'A configured metrics reporter is not found',
  detects:
    'A `metrics.reporter.NAME.factory.class` that neither a plugin nor the class path registers. Flink logs this and goes on, so it is a warning. A factory whose supertype is missing stops the start, and is an error.',
  throws: 'Nothing: the metrics are lost. `NoClassDefFoundError` for a factory that cannot be loaded.',
  fix: 'Give the reporter a folder of its own under plugins/, or correct the class name.',
  check(model) {
    const { deployment } = model;
    const settings = deployment.release ? configuredReporters(deployment) : [];
    if (settings.length === 0) return [];
    const { system, plugins } = deployment.loaders;
    const registered = model.reporters().map(({ entry }) => dotted(entry.name));
    const missing = settings.flatMap(({ key, value, location }): Draft | [] => {
      const name = String(value);
      const byFactory = key.endsWith('factory.class');
      if (byFactory ? registered.includes(name) : [system, ...plugins].some((loader) => loader.find(slashed(name))))
        return [];
      const unseen = deployment.jarFiles.in('opt', 'unused').filter(({ jar }) => jar?.hasClass(slashed(name)));
      const [near] = nearNames(name, registered);
      return {
        key,
        severity: 'warning',
        phase: 'cluster-start',
        message: `\`${key}\` names \`${name}\`, which Flink does not find, so it runs without that reporter`,
        subjects: [name, key],
        jars: unseen.map(({ path }) => path),
        location,
        fixes: [
          ...(near ? [setKey(key, near)] : []),
          ...intoPlugins(deployment, unseen.slice(0, 1)),
          { description: "put the reporter's jar in a folder of its own under plugins/" },
        ],
      };
    });
    return [...unloadable(model), ...missing];
  },
};
