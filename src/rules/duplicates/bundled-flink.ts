import { groupBy } from '../../files/collections.js';
import { minorOf } from '../../flink/releases.js';
import { librariesIn } from '../../libraries/embedded.js';
import type { Draft, Rule } from '../rule.js';
import { changeScope } from '../support/edits.js';
import { isCoreArtifact, stableName } from '../support/origins.js';
import { count, megabytes } from '../support/wording.js';
import { pairsOf } from './pairs.js';

export const bundledFlink: Rule = {
  id: 'bundled-flink',
  title: "The job bundles Flink's own classes",
  detects:
    'A jar of the job holds classes that the distribution has too. They load from the cluster, so the copies only take space. It is a warning when they are of another release, because the job was then built against an API that it does not get.',
  throws: 'Nothing by itself.',
  fix: "Give Flink's core artifacts the scope `provided`, at the cluster's version.",
  check(model) {
    const { deployment } = model;
    const { release } = deployment;
    const pairs = pairsOf(model).filter(({ topic }) => topic === 'flink');
    return [...groupBy(pairs, ({ loser }) => loser)].map(([jar, group]): Draft => {
      const classes = group.flatMap((pair) => pair.classes);
      const bytes = classes.reduce((sum, name) => sum + (jar.classEntry(name)?.compressedSize ?? 0), 0);
      const core = librariesIn(jar).filter(({ artifact }) => isCoreArtifact(artifact));
      const other = core.find(({ version }) => version && minorOf(version) !== release?.minor);
      const of = other ? `Flink ${other.version}, while the cluster runs ${release?.version}` : 'Flink';
      return {
        key: stableName(deployment, jar),
        severity: other ? 'warning' : 'note',
        phase: 'hazard',
        message: `${jar.fileName} bundles ${count(classes.length, 'class')} (${megabytes(bytes)}) of ${of}; the cluster's are loaded instead`,
        subjects: ['org.apache.flink', ...core.map(({ artifact }) => artifact)],
        jars: [jar.path, ...group.map(({ winner }) => winner.path)],
        fixes:
          core.length > 0
            ? core.slice(0, 3).map((library) => changeScope({ ...library, version: release?.version }, 'provided'))
            : [{ description: "give Flink's own artifacts the scope `provided`" }],
      };
    });
  },
};
