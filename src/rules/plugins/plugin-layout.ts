import type { Model } from '../../analysis/model.js';
import { isWithin } from '../../cluster/cluster.js';
import { jarsOf } from '../../cluster/jar-files.js';
import { joinPath } from '../../files/file-tree.js';
import { stemOf } from '../../flink/jar-names.js';
import { SERVICE } from '../../flink/services.js';
import type { Edit } from '../finding.js';
import type { Draft, Rule } from '../rule.js';
import { inLib } from '../support/edits.js';
import { intoPlugins, isUnserved, schemesIn } from './plugin-folders.js';

/** The services that Flink's plugin manager is asked for. */
const PLUGIN_SERVICE =
  /^META-INF\/services\/org\.apache\.flink\.(core\.(fs|security|failure)|metrics|traces|events|api\.common\.externalresource|runtime\.state\.changelog)\./;

function emptyFolders({ deployment }: Model): Draft[] {
  const { plugins, strayPluginJars } = deployment.installation;
  return plugins
    .filter(({ jars }) => jars.length === 0)
    .map(({ name, folder }) => {
      const deeper = strayPluginJars.filter(({ path }) => isWithin(path, folder));
      const edits = deeper.map(
        (jarFile): Edit => ({ op: 'move', from: jarFile.path, to: joinPath(folder, jarFile.fileName) }),
      );
      const isUnknown = deployment.workspace.cluster.unknownFolders.some(
        ({ path }) => isWithin(folder, path) || isWithin(path, folder),
      );
      return {
        key: `empty ${name}`,
        severity: isUnknown ? 'warning' : 'error',
        phase: 'cluster-start',
        message: `The plugin folder ${folder} has no jar directly inside it, which stops the start of Flink`,
        throws: 'Cannot find any jar files for plugin in directory',
        subjects: [name],
        jars: deeper.map(({ path }) => path),
        fixes: [
          edits.length > 0
            ? { description: `move its jars up into ${folder}`, edits }
            : { description: `remove the folder ${folder}`, edits: [{ op: 'remove', path: folder }] },
        ],
      };
    });
}

function strayJars(model: Model): Draft[] {
  const { deployment } = model;
  const { plugins, strayPluginJars } = deployment.installation;
  return strayPluginJars
    .filter(({ path }) => !plugins.some(({ jars, folder }) => jars.length === 0 && isWithin(path, folder)))
    .filter(({ jar }) => !schemesIn(jar).some((scheme) => isUnserved(model, scheme)))
    .map((jarFile) => ({
      key: `stray ${stemOf(jarFile.fileName)}`,
      severity: 'warning',
      phase: 'hazard',
      message: `Flink ignores ${jarFile.path}: it reads only the jars that lie directly in a folder of plugins/`,
      subjects: [jarFile.fileName],
      jars: [jarFile.path],
      fixes: intoPlugins(deployment, [jarFile]),
    }));
}

function connectorsAsPlugins(model: Model): Draft[] {
  const { deployment } = model;
  const isMissed = model.needs.some(({ matches, legacy }) => matches.length + legacy.length === 0);
  return (isMissed ? [] : deployment.installation.plugins).flatMap(({ name, folder, jars }): Draft | [] => {
    const connector = jars.find(({ stock, jar }) => !stock && jar?.providers(SERVICE.factory).length);
    if (!connector || jarsOf(jars).some((jar) => jar.resources.some((entry) => PLUGIN_SERVICE.test(entry)))) return [];
    return {
      key: `connector ${name}`,
      severity: 'warning',
      phase: 'hazard',
      message: `${connector.path} holds table factories, and Flink never looks for those in plugins`,
      subjects: [name],
      jars: [connector.path],
      fixes: [{ description: `move the jars of ${folder} to ${inLib(deployment)}, and remove that folder` }],
    };
  });
}

export const pluginLayout: Rule = {
  id: 'plugin-layout',
  title: 'plugins/ is not laid out as Flink reads it',
  detects:
    'A plugin folder with no jar directly inside is an error. A jar directly in plugins/ or too deep in it, and a connector installed as a plugin, are warnings.',
  throws: '`Cannot find any jar files for plugin in directory`; or nothing.',
  fix: 'Lay plugins out as `plugins/NAME/*.jar`, and keep connectors and formats in lib/.',
  check: (model) => [...emptyFolders(model), ...strayJars(model), ...connectorsAsPlugins(model)],
};
