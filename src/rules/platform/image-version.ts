import { releaseNamed } from '../../cluster/stored/stock.js';
import { present } from '../../files/collections.js';
import type { Rule } from '../rule.js';

export const imageVersion: Rule = {
  id: 'image-version',
  title: 'A manifest and its image disagree',
  detects:
    '`flinkVersion` names another release than the image holds, or the TaskManagers run another image than the JobManager.',
  throws:
    'Nothing by itself. The operator writes the configuration, and calls the REST API, of the release that it is told.',
  fix: 'Make `flinkVersion` and all images agree.',
  check({ deployment: { workspace, release } }) {
    const { flinkVersion, jobManager, taskManager } = workspace.kubernetes ?? {};
    const declared = releaseNamed(flinkVersion?.text ?? '');
    const image = jobManager?.image;
    const other = taskManager?.image?.text === image?.text ? undefined : taskManager?.image;
    const common = { severity: 'warning' as const, phase: 'cluster-start' as const, jars: [] };
    return [
      declared &&
        release &&
        declared !== release.minor && {
          ...common,
          key: 'flinkVersion',
          message: `\`flinkVersion\` is ${flinkVersion?.text}, and the image holds Flink ${release.version}`,
          subjects: ['flinkVersion'],
          location: flinkVersion?.location,
          fixes: [{ description: `write \`flinkVersion: v${release.minor.replace('.', '_')}\`` }],
        },
      other && {
        ...common,
        key: 'images',
        message: `The TaskManagers run ${other.text}, and the JobManager ${image?.text}`,
        subjects: ['image'],
        location: other.location,
        fixes: [{ description: 'use one image for both' }],
      },
    ].filter(present);
  },
};
