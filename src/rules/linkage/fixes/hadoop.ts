import type { Deployment } from '../../../deployment/deployment.js';
import { HADOOP_CLIENT, hadoopModuleOf } from '../../../flink/connectors.js';
import type { Loader } from '../../../jvm/loader.js';
import { coordinateText, isFull } from '../../../libraries/coordinates.js';
import type { Fix } from '../../finding.js';
import { bringIn } from '../../support/build-fixes.js';
import { addToLib } from '../../support/edits.js';

const HADOOP = 'org/apache/hadoop/';
const CONFIGURATION = `${HADOOP}conf/Configuration`;

/** Hadoop's modules fit only their own release, whichever one a connector was compiled against. */
function complete(deployment: Deployment, loader: Loader, target: string): Fix[] | undefined {
  const { libraries } = deployment;
  const common = loader.find(CONFIGURATION)?.jar;
  const isInJob = common === libraries.jobJar;
  const library =
    common && (isInJob ? libraries.originOf(common, CONFIGURATION)?.artifact : libraries.artifactOf(common));
  if (!library || !isFull(library)) return undefined;
  if (library.artifact === 'hadoop-client-api' && target.startsWith(`${HADOOP}shaded/`)) {
    const runtime = { ...library, artifact: 'hadoop-client-runtime' };
    return [
      isInJob
        ? bringIn(deployment, runtime)
        : addToLib(deployment, [coordinateText(runtime), ...HADOOP_CLIENT.slice(2)]),
    ];
  }
  const artifact = !isInJob && library.artifact === 'hadoop-common' && hadoopModuleOf(target, library.version);
  const isThere = deployment.jarFiles.in('lib', 'hadoop').some(({ fileName }) => fileName.startsWith(`${artifact}-`));
  return artifact && !isThere ? [addToLib(deployment, [coordinateText({ ...library, artifact })])] : undefined;
}

/** Undefined where an absent class is not one that Hadoop's own jars would supply. */
export function supplyHadoop(deployment: Deployment, loader: Loader, target: string): Fix[] | undefined {
  if (!target.startsWith(HADOOP) || target.startsWith(`${HADOOP}hive/`)) return undefined;
  if (loader.find(CONFIGURATION)) return complete(deployment, loader, target);
  if (target.includes('/shaded/')) return undefined;
  const client = addToLib(deployment, HADOOP_CLIENT);
  const fixes = [
    { ...client, description: `give the cluster Hadoop: ${client.description}` },
    { description: 'give the cluster the Hadoop that it runs beside: `export HADOOP_CLASSPATH=$(hadoop classpath)`' },
  ];
  return deployment.mode.startsWith('yarn') ? fixes.reverse() : fixes;
}
