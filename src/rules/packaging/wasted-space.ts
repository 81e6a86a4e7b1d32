import { jarsOf } from '../../cluster/jar-files.js';
import type { Deployment } from '../../deployment/deployment.js';
import { unique } from '../../files/collections.js';
import { dotted, projectOf } from '../../jar/names.js';
import type { Draft, Rule } from '../rule.js';
import { stableName } from '../support/origins.js';
import { megabytes } from '../support/wording.js';

const BALLAST = [
  {
    name: 'test utilities',
    packages:
      /^(org\/(junit|mockito|hamcrest|assertj|testcontainers)|junit|org\/apache\/flink\/(test|core\/testutils))(\/|$)/,
    advice: 'give test dependencies the scope `test`',
    isWasted: (): boolean => true,
  },
  {
    name: 'Hadoop',
    packages: /^org\/apache\/hadoop\/(?!hive|hbase)/,
    advice: 'give Hadoop the scope `provided`',
    isWasted: ({ loaders, mode }: Deployment): boolean =>
      mode.startsWith('yarn') || loaders.system.find('org/apache/hadoop/conf/Configuration') !== undefined,
  },
];

export const wastedSpace: Rule = {
  id: 'wasted-space',
  title: 'The job bundles what it does not need',
  detects:
    "Test utilities in the job jar, and Hadoop where the cluster has its own, with the megabytes that they take. Flink's own classes are `bundled-flink`'s to report.",
  throws: 'Nothing: the jar is slower to build and to upload.',
  fix: 'Give them the scope `test` or `provided`.',
  check: ({ deployment }) =>
    jarsOf(deployment.jarFiles.in('job')).flatMap((jar) =>
      BALLAST.flatMap(({ name, packages, advice, isWasted }): Draft | [] => {
        const held = [...jar.packages()].filter((each) => packages.test(each));
        if (held.length === 0 || !isWasted(deployment)) return [];
        return {
          key: `${stableName(deployment, jar)} ${name}`,
          severity: 'note',
          phase: 'hazard',
          message: `${jar.fileName} bundles ${name} (${megabytes(held.reduce((sum, each) => sum + jar.bytesIn(each), 0))})`,
          subjects: unique(held.map((each) => dotted(projectOf(`${each}/`)))),
          jars: [jar.path],
          fixes: [{ description: advice }],
        };
      }),
    ),
};
