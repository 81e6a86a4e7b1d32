import type { UriUse } from '../../analysis/file-systems.js';
import type { Model } from '../../analysis/model.js';
import type { Deployment } from '../../deployment/deployment.js';
import { comesWithJob, hasUnseenPlugins } from '../../deployment/deployment.js';
import { groupBy } from '../../files/collections.js';
import { joinPath } from '../../files/file-tree.js';
import { FILE_SYSTEM_JARS } from '../../flink/artifacts.js';
import { SERVICE } from '../../flink/services.js';
import { dotted } from '../../jar/names.js';
import type { Draft, Rule } from '../rule.js';
import { severityOfAbsence } from '../support/certainty.js';
import { providerFailure } from '../support/provider-failure.js';
import { code } from '../support/wording.js';
import { fileSystemsInLib, intoPlugins, isUnserved, schemesIn } from './plugin-folders.js';

type Lack = Pick<Draft, 'fixes'> & Partial<Pick<Draft, 'jars' | 'subjects' | 'details'>> & { clause: string };

const HADOOP_FILE_SYSTEM = 'org/apache/hadoop/fs/FileSystem';

/** Hadoop's own configuration files may bind any scheme, so with Hadoop there only HDFS can be judged. */
function hadoopServes({ loaders, config, mode }: Deployment, scheme: string): boolean {
  const allowed = config.cluster.list('fs.allowed-fallback-filesystems') ?? [];
  if (Object.hasOwn(FILE_SYSTEM_JARS, scheme) && !allowed.includes(scheme)) return false;
  const needed = scheme === 'hdfs' ? 'org/apache/hadoop/hdfs/DistributedFileSystem' : HADOOP_FILE_SYSTEM;
  return mode.startsWith('yarn') || loaders.system.find(needed) !== undefined;
}

function brokenFileSystem(model: Model, scheme: string): Lack | undefined {
  const provider = model.fileSystems().find(({ identifier }) => identifier === scheme);
  const culprit = provider?.dropped ?? provider;
  const failure = culprit && providerFailure(model, culprit);
  if (!provider || !failure) return undefined;
  const itself = `${code(provider.entry.name)} of ${provider.entry.jar.fileName}`;
  return {
    clause: provider.dropped
      ? `the discovery ends at ${code(culprit.entry.name)}, before ${itself}`
      : `${itself} cannot be created`,
    subjects: failure.subjects,
    jars: [provider.entry.jar.path, ...failure.jars],
    details: [`${failure.message}.`],
    fixes: [...intoPlugins(model.deployment, fileSystemsInLib(model.deployment)), ...failure.fixes],
  };
}

function elsewhere({ deployment }: Model, scheme: string): Lack | undefined {
  const files = deployment.jarFiles
    .in('unused', 'job', 'usrlib', 'classpath', 'opt')
    .filter(({ jar }) => schemesIn(jar).includes(scheme));
  const jarFile = files.find(({ place }) => place !== 'opt') ?? files[0];
  if (!jarFile) return undefined;
  const withJob = comesWithJob(deployment, jarFile.jar);
  return {
    clause: withJob
      ? `it is in ${jarFile.path}, and file systems are discovered before any job's loader exists`
      : `it is in ${jarFile.path}, and not in a folder of its own under plugins/`,
    jars: [jarFile.path],
    subjects: withJob && jarFile.jar ? jarFile.jar.providers(SERVICE.fileSystem) : [],
    fixes: [
      ...files
        .filter(({ place }) => place === 'opt' || place === 'unused')
        .sort((a, b) => Number(b === jarFile) - Number(a === jarFile))
        .flatMap((each) => intoPlugins(deployment, [each])),
      ...(withJob ? absentFileSystem(deployment, scheme).fixes : []),
    ],
  };
}

function absentFileSystem({ release, workspace, loaders }: Deployment, scheme: string): Lack {
  const [artifact] = Object.hasOwn(FILE_SYSTEM_JARS, scheme) ? (FILE_SYSTEM_JARS[scheme] ?? []) : [];
  if (!artifact) {
    const lacks = loaders.system.find(HADOOP_FILE_SYSTEM) ? "Hadoop's HDFS client" : 'Hadoop';
    return {
      clause: `Flink leaves it to Hadoop, and the cluster's class path lacks ${lacks}`,
      subjects: ['HADOOP_CLASSPATH', dotted(HADOOP_FILE_SYSTEM)],
      fixes: [{ description: 'give the cluster Hadoop: `export HADOOP_CLASSPATH=$(hadoop classpath)`' }],
    };
  }
  const to = joinPath(workspace.cluster.folders.plugins, artifact.replace(/^flink-/, ''));
  const coordinates = `org.apache.flink:${artifact}:${release?.version}`;
  return {
    clause: `it comes with the plugin ${artifact}`,
    subjects: [artifact],
    fixes: [{ description: `add ${coordinates} to ${to}`, edits: [{ op: 'add', artifact: coordinates, to }] }],
  };
}

/** A batch job takes no checkpoints, and so never opens their folder. */
function mayRunInBatch(model: Model): boolean {
  const { deployment } = model;
  const key = 'execution.runtime-mode';
  const mode =
    model.script.settings.findLast((setting) => setting.key === key)?.value ?? deployment.config.client.get(key);
  const chosenInCode = [...model.walks[0].methods.keys()].some(({ info }) =>
    /^(inBatchMode|setRuntimeMode)$/.test(info.name),
  );
  return chosenInCode || (mode !== undefined && !/^streaming$/i.test(mode));
}

export const missingFileSystem: Rule = {
  id: 'missing-file-system',
  title: 'No file system is registered for a URI scheme',
  detects:
    "A scheme in the configuration, a `filesystem` table or a path in the job's code, for which neither the class path nor a plugin registers a working factory, and which Hadoop does not take over. It is a warning for a path that Flink opens only on request, such as the savepoint folder.",
  throws: '`Could not find a file system implementation for scheme`.',
  fix: 'Copy the file system from opt/ to a folder of its own under plugins/. For HDFS, set `HADOOP_CLASSPATH`.',
  check(model) {
    const { deployment } = model;
    return [...groupBy(model.uris, ({ scheme }) => scheme)].flatMap(([scheme, uses]): Draft | [] => {
      if (!isUnserved(model, scheme) || hadoopServes(deployment, scheme)) return [];
      const isOpened = ({ when }: UriUse): boolean =>
        when === 'cluster-start' ||
        when === 'running' ||
        (when === 'submission' && deployment.hasJob && !mayRunInBatch(model));
      const use = uses.find(isOpened) ?? uses[0];
      const mayAnswer = model.fileSystems().some(({ identifier, failure }) => identifier === undefined && !failure);
      const { clause, ...lack } =
        brokenFileSystem(model, scheme) ?? elsewhere(model, scheme) ?? absentFileSystem(deployment, scheme);
      return {
        jars: [],
        ...lack,
        key: scheme,
        severity: severityOfAbsence(deployment, isOpened(use) && !mayAnswer && !hasUnseenPlugins(deployment)),
        phase: use.when === 'on-request' ? 'hazard' : use.when,
        message: `No file system for the scheme '${scheme}' (${use.via}) is registered: ${clause}`,
        throws: 'org.apache.flink.core.fs.UnsupportedFileSystemSchemeException',
        subjects: [scheme, ...(lack.subjects ?? [])],
        location: use.location,
      };
    });
  },
};
