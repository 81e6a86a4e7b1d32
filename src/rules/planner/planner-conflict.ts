import { comesWithJob } from '../../deployment/deployment.js';
import { present, unique } from '../../files/collections.js';
import { dotted, simpleName } from '../../jar/names.js';
import type { Rule } from '../rule.js';
import { changeScope, removeJars } from '../support/edits.js';
import { listed } from '../support/wording.js';
import { EXECUTOR_FACTORY, executorFactories, plannerTrouble } from './planners.js';

export const plannerConflict: Rule = {
  id: 'planner-conflict',
  title: 'Two table planners are registered',
  detects:
    'The planner loader and the plain planner both register an executor factory, whether both are in lib/ or one is in the job. It is an error for a job that uses the Table API, and a warning for any other.',
  throws: "`Multiple factories for identifier 'default'`, inside `Could not instantiate the executor`.",
  fix: 'Keep one planner in lib/, and give the planner the scope `provided` or `test` in the job.',
  check(model) {
    const { deployment } = model;
    const providers = executorFactories(model) ?? [];
    if (providers.length < 2) return [];
    const jars = unique(providers.flatMap(({ entry, type }) => [entry.jar, type?.jar].filter(present)));
    const places = providers.map(({ entry }) => `\`${simpleName(entry.name)}\` in ${entry.jar.fileName}`);
    const inLib = jars.map((jar) => deployment.jarFiles.fileOf(jar)).filter(({ place }) => place === 'lib');
    const bundled = providers.find(({ entry }) => comesWithJob(deployment, entry.jar));
    const artifact = bundled?.entry.name.includes('/loader/')
      ? 'flink-table-planner-loader'
      : 'flink-table-planner_2.12';
    // The loader is what a release ships with, so taking the other planner away is the smaller change.
    const plainFirst = inLib.toSorted((a, b) => Number(/loader/.test(a.fileName)) - Number(/loader/.test(b.fileName)));
    return [
      {
        key: 'planners',
        ...plannerTrouble(model),
        message: `Two table planners register an \`ExecutorFactory\` as 'default': ${listed(places)}`,
        throws: 'org.apache.flink.table.api.ValidationException',
        subjects: [dotted(EXECUTOR_FACTORY), ...providers.map(({ entry }) => dotted(entry.name))],
        jars: jars.map(({ path }) => path),
        fixes: [
          ...(bundled
            ? [changeScope({ group: 'org.apache.flink', artifact, version: deployment.release?.version }, 'provided')]
            : []),
          ...plainFirst.flatMap((jarFile) => removeJars([jarFile])),
        ],
      },
    ];
  },
};
