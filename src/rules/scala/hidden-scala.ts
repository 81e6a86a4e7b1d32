import { scalaLibraryIn } from '../../deployment/scala.js';
import { compareVersions } from '../../flink/releases.js';
import { pairsOf } from '../duplicates/pairs.js';
import type { Draft, Rule } from '../rule.js';
import { loadedClasses } from '../support/certainty.js';
import { stableName } from '../support/origins.js';
import { newerScalaFirst, useOwnScala } from './remedies.js';

/** Scala 2.12.8 changed which bridge methods a class gets, and Flink 1.x stayed on 2.12.7 for that reason. */
const BOUNDARY = '2.12.8';

export const hiddenScala: Rule = {
  id: 'hidden-scala',
  title: "The cluster's Scala library hides the job's",
  detects:
    "The job bundles the Scala library, and `scala.` is parent-first. It is a warning when the job runs Scala code and the two lie on different sides of 2.12.8, which broke binary compatibility with Flink 1.x's 2.12.7. Another binary version is `scala-version`'s to report.",
  throws: 'Nothing by itself.',
  fix: "Build with the cluster's Scala version, or take flink-scala out of lib/ and bundle what the job needs.",
  check(model) {
    const { deployment } = model;
    if (deployment.workspace.cluster.standsFor?.hasOtherScala) return [];
    return pairsOf(model)
      .filter(({ topic, classes }) => topic === 'scala' && classes.includes('scala/Predef'))
      .map(({ winner, loser }): Draft => {
        const [cluster, own] = [scalaLibraryIn(winner), scalaLibraryIn(loser)];
        const [older, newer] = [cluster, own].map(({ version = BOUNDARY }) => compareVersions(version, BOUNDARY) < 0);
        const crosses = cluster.binary === '2.12' && own.binary === '2.12' && older !== newer;
        const runsScala = crosses && loadedClasses(model).some(({ name }) => name.startsWith('scala/'));
        return {
          key: stableName(deployment, loser),
          severity: runsScala ? 'warning' : 'note',
          phase: 'hazard',
          message: `${loser.fileName} bundles Scala ${own.version ?? own.binary}, and gets Scala ${cluster.version ?? cluster.binary} from ${winner.fileName}${crosses ? `, across the break at ${BOUNDARY}` : ''}`,
          subjects: ['scala-library'],
          jars: [winner.path, loser.path],
          fixes: runsScala
            ? [
                ...useOwnScala(deployment, cluster),
                ...(older && own.version ? [newerScalaFirst(deployment, own.version)] : []),
                { description: `compile the job with Scala ${cluster.version}` },
              ]
            : [],
        };
      });
  },
};
