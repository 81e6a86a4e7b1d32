import { flinkVersionOf } from '../../flink/jar-names.js';
import { minorOf } from '../../flink/releases.js';
import { causesOf } from '../linkage/causes.js';
import { replacePlanner } from '../linkage/fixes/other-flink.js';
import type { Rule } from '../rule.js';
import { executorFactories } from './planners.js';

export const plannerVersion: Rule = {
  id: 'planner-version',
  title: 'The table planner is of another Flink release',
  detects:
    "The planner in lib/ is of another release than flink-dist. Its code is followed like a connector's, so what is seen to break is an error of a linkage rule instead.",
  throws: 'Nothing by itself. The planner uses interfaces that change in every minor release.',
  fix: "Replace it with the planner of the cluster's release.",
  check(model) {
    const { deployment } = model;
    const { release, jarFiles } = deployment;
    const jar = executorFactories(model)?.[0]?.type?.jar;
    const jarFile = jar && jarFiles.fileOf(jar);
    const version = jar && jarFile?.fileName.startsWith('flink-table-planner') ? flinkVersionOf(jar) : undefined;
    if (!jarFile || !version || !release || version === release.version) return [];
    const isTold = causesOf(model).some(
      ({ judged: [lead] }) => lead.severity === 'error' && lead.reference.holder.jar?.path.startsWith(jarFile.path),
    );
    return isTold
      ? []
      : [
          {
            key: 'planner',
            severity: minorOf(version) === release.minor ? 'note' : 'warning',
            phase: 'hazard',
            message: `The table planner ${jarFile.fileName} is of Flink ${version}, and the cluster runs ${release.version}`,
            subjects: [jarFile.fileName],
            jars: [jarFile.path],
            fixes: replacePlanner(deployment, jarFile),
          },
        ];
  },
};
