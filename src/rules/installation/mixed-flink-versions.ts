import type { JarFile } from '../../cluster/jar-files.js';
import type { Deployment } from '../../deployment/deployment.js';
import { groupBy } from '../../files/collections.js';
import { stemOf } from '../../flink/jar-names.js';
import { minorOf } from '../../flink/releases.js';
import { coordinateOfFileName } from '../../libraries/coordinates.js';
import type { Draft, Rule } from '../rule.js';
import { removeJars } from '../support/edits.js';
import { listed } from '../support/wording.js';

/** Artifacts whose version is Flink's own. Connectors have had theirs since 1.16, and other projects always. */
export const RELEASED_WITH_FLINK =
  /^flink-(core|java|runtime|clients|optimizer|annotations|scala|streaming-.*|table(-.*)?|cep(-scala)?|csv|json|(sql-)?(avro.*|parquet|orc|protobuf)|connector-(base|files|datagen)|python|sql-(client|gateway)|metrics-.*|.*-fs-(hadoop|presto|native)|state.*|yarn|kubernetes|hadoop-compatibility)$/;

function otherVersionOf({ release }: Deployment, { fileName }: JarFile): string | undefined {
  const { version } = coordinateOfFileName(fileName);
  const stem = stemOf(fileName);
  // The planner has a rule of its own.
  const counts = RELEASED_WITH_FLINK.test(stem) && !/^flink-table-(planner|store)/.test(stem);
  return counts && /^[12]\.\d+\.\d+$/.test(version ?? '') && version !== release?.version ? version : undefined;
}

export const mixedFlinkVersions: Rule = {
  id: 'mixed-flink-versions',
  title: 'The installation mixes Flink releases',
  detects:
    "Jars of Flink's own modules in lib/ or plugins/ whose version is not flink-dist's. Another minor release is a warning, another patch a note.",
  throws: 'Nothing by itself. Internal interfaces change between releases, so linkage errors are likely.',
  fix: "Replace each with the same artifact at the cluster's version.",
  check({ deployment }) {
    const { release, jarFiles } = deployment;
    if (!release) return [];
    return [...groupBy(jarFiles.in('lib', 'plugin'), (jarFile) => otherVersionOf(deployment, jarFile))].flatMap(
      ([version, files]): Draft | [] => {
        if (version === undefined) return [];
        const names = listed(files.map(({ fileName }) => fileName));
        return {
          key: version,
          severity: minorOf(version) === release.minor ? 'note' : 'warning',
          phase: 'hazard',
          message: `The cluster runs Flink ${release.version} and holds ${names}, of Flink ${version}`,
          subjects: files.map(({ fileName }) => fileName),
          jars: files.map(({ path }) => path),
          fixes: [{ description: `replace ${names} with version ${release.version}` }, ...removeJars(files)],
        };
      },
    );
  },
};
