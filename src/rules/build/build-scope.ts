import { jarsOf } from '../../cluster/jar-files.js';
import type { Deployment } from '../../deployment/deployment.js';
import { stemOf } from '../../flink/jar-names.js';
import { librariesIn } from '../../libraries/embedded.js';
import type { Fix } from '../finding.js';
import type { Draft, Rule } from '../rule.js';
import { bundle, changeScope } from '../support/edits.js';
import { isCoreArtifact } from '../support/origins.js';
import { type Declared, declaredIn, namedBuilds } from './declared.js';

const IN_EVERY_DISTRIBUTION = /^flink-(table-(runtime|planner.*|api-java-uber)|runtime-web|dist)$/;
const FOR_TESTS =
  /^(flink-(table-|connector-)?test-utils.*|junit(-jupiter.*)?|mockito-.*|assertj-core|testcontainers)$/;
const OPTIONAL_MODULE =
  /^flink-((sql-)?(connector-(?!base$|files$|datagen$).*|avro.*|parquet|orc|protobuf)|table-api-scala.*|state-processor-api)$/;

function clusterHas({ loaders, jarFiles }: Deployment, artifact: string): boolean {
  const plain = (name: string): string => stemOf(name).replace('flink-sql-', 'flink-');
  const jars = [...loaders.system.jars, ...jarsOf(jarFiles.in('usrlib', 'classpath'))];
  return jars.some((jar) =>
    [jar.fileName, ...librariesIn(jar).map((library) => library.artifact)].some(
      (name) => plain(name) === plain(artifact),
    ),
  );
}

function problemOf(deployment: Deployment, dependency: Declared): { message: string; fix: Fix } | undefined {
  const { group, artifact, destination: scope } = dependency;
  const stem = artifact.replace(/_2\.\d+$/, '');
  if ((scope === 'bundled' || scope === 'beside') && FOR_TESTS.test(stem))
    return {
      message: `${artifact} is for tests, and the build ${scope === 'bundled' ? 'bundles it with all that it needs' : 'declares it for the job itself'}`,
      fix: changeScope(dependency, 'test'),
    };
  if (group !== 'org.apache.flink') return undefined;
  // From 1.15 a job may bring Flink's Scala API, with a Scala of its own.
  if (
    scope === 'bundled' &&
    (IN_EVERY_DISTRIBUTION.test(stem) || (isCoreArtifact(artifact) && !stem.endsWith('scala')))
  )
    return {
      message: `${artifact} is part of every Flink cluster, and the build bundles it`,
      fix: changeScope(dependency, 'provided'),
    };
  if (
    scope !== 'provided' ||
    !OPTIONAL_MODULE.test(stem) ||
    !deployment.release ||
    deployment.hasUnseenJars ||
    clusterHas(deployment, artifact)
  )
    return undefined;
  return {
    message: `The build leaves ${artifact} to the cluster, and ${deployment.workspace.cluster.label} does not have it`,
    fix: bundle(dependency, `bundle ${artifact}, or add it to lib/ with its dependencies`),
  };
}

export const buildScope: Rule = {
  id: 'build-scope',
  title: 'A dependency has the wrong scope',
  detects:
    "In a pom or a Gradle script: Flink's core is bundled, a connector or format is `provided` and the cluster lacks it, or test utilities are outside `test`.",
  throws: 'Nothing by itself. With the built jar, the other rules say whether it breaks.',
  fix: "Give Flink's core `provided` (`compileOnly`), connectors the default scope, and test utilities `test`.",
  check: ({ deployment }) =>
    namedBuilds(deployment)
      .flatMap(declaredIn)
      .flatMap((dependency): Draft | [] => {
        const problem = problemOf(deployment, dependency);
        const { artifact, location } = dependency;
        return problem
          ? {
              key: artifact,
              severity: 'warning',
              phase: 'hazard',
              message: problem.message,
              subjects: [artifact],
              jars: [],
              location,
              fixes: [problem.fix],
            }
          : [];
      }),
};
