import { uniqueBy } from '../../files/collections.js';
import type { Rule } from '../rule.js';
import { count } from '../support/wording.js';

export const hidingMount: Rule = {
  id: 'hiding-mount',
  title: "A mounted volume hides the image's jars",
  detects:
    'A pod mounts a volume over lib/, usrlib/ or plugins/, where the image has jars. An empty volume over lib/ is an error. A volume that something else fills is a warning, since it may hold copies.',
  throws: '`Flink distribution jar not found`, or a missing class or job.',
  fix: 'Mount the volume on a folder of its own inside lib/, which Flink searches to any depth, or mount single files with `subPath`.',
  check: ({ deployment }) =>
    uniqueBy(deployment.workspace.cluster.hidingMounts ?? [], ({ path }) => path).map(
      ({ folder, hidden, ...mount }) => ({
        key: mount.path,
        severity: folder === 'lib' && !mount.isUnknown ? 'error' : 'warning',
        phase: 'cluster-start',
        message: `${mount.path} is covered by ${mount.by}, which hides the ${count(hidden.length, 'jar')} that the image has in ${folder}/`,
        subjects: [mount.path],
        jars: hidden.slice(0, 10),
        location: mount.location,
        fixes: [
          {
            description: mount.by.includes('operator')
              ? 'keep the job jar outside usrlib/'
              : 'mount it on a folder of its own below that one, or mount single files with `subPath`',
          },
        ],
      }),
    ),
};
