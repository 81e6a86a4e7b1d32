import { isWithin } from '../../cluster/cluster.js';
import { builtInPlugins, hasBuiltInPlugin } from '../../cluster/image/container.js';
import { stemOf } from '../../flink/jar-names.js';
import type { Draft, Rule } from '../rule.js';

export const builtInPlugin: Rule = {
  id: 'built-in-plugin',
  title: '`ENABLE_BUILT_IN_PLUGINS` names a jar that opt/ lacks',
  detects:
    'The variable, in an image or a pod, holds a name that is not exactly that of a file in opt/. After an upgrade it mostly still has the old version.',
  throws: '`Plugin ... does not exist. Exiting.`, as the container starts.',
  fix: 'Write the exact file names, with `;` between them.',
  check({
    deployment: {
      workspace: { cluster },
      installation,
    },
  }) {
    return builtInPlugins(cluster)
      .filter((name) => !hasBuiltInPlugin(cluster, name))
      .map((name): Draft => {
        const inOpt = installation.opt.find(({ fileName }) => stemOf(fileName) === stemOf(name))?.fileName;
        const ofTag = name.replace(/-\d+\.\d.*\.jar$|(\.jar)?$/, `-${cluster.standsFor?.version}.jar`);
        const meant = cluster.standsFor ? [ofTag].find((each) => hasBuiltInPlugin(cluster, each)) : inOpt;
        return {
          key: stemOf(name),
          severity: cluster.unknownFolders.some(({ path }) => isWithin(cluster.folders.opt, path))
            ? 'warning'
            : 'error',
          phase: 'cluster-start',
          message: `\`ENABLE_BUILT_IN_PLUGINS\` names ${name}, which is not in ${cluster.folders.opt}, so the container exits`,
          subjects: [name, 'ENABLE_BUILT_IN_PLUGINS'],
          jars: [],
          fixes: [{ description: meant ? `write ${meant}` : 'name a file of opt/' }],
        };
      });
  },
};
