import { artifactOfFactory, coordinates, FILE_SYSTEM_JARS } from '../../../flink/artifacts.js';
import { libraryName } from '../../../libraries/coordinates.js';
import { listed } from '../../../rules/support/wording.js';
import { HADOOP_CLIENTS, JDBC_DIALECTS, JDBC_DRIVERS } from '../owners/usual.js';
import { type Failure, ownFrames } from '../reader.js';
import { type Advice, type Known, userOf } from './known.js';

/** Advice on what is found by a name or through a service file. */

export const LOOK_UP_FIX =
  'put the jar that the message asks for beside the library that looks for it, and merge the service files when shading';

export function absentScheme({ symptom: { kind, names }, text }: Failure): Advice {
  const [scheme = ''] = names;
  const [plugin] =
    kind === 'missing-file-system' && Object.hasOwn(FILE_SYSTEM_JARS, scheme) ? (FILE_SYSTEM_JARS[scheme] ?? []) : [];
  if (plugin) {
    const fix = `copy opt/${plugin}-*.jar into a folder of its own under plugins/, on every machine and on the client`;
    return { cause: `that scheme needs the plugin ${plugin}`, library: `org.apache.flink:${plugin}`, fix };
  }
  const client = HADOOP_CLIENTS.get(scheme === 's3' ? 's3a' : scheme);
  if (!client) return {};
  const fix =
    scheme === 's3'
      ? `write the path as s3a://, and add ${client} beside Hadoop's other jars`
      : kind === 'missing-file-system'
        ? `give the cluster Hadoop's jars, ${client} among them: export HADOOP_CLASSPATH=$(hadoop classpath)`
        : `add ${client} beside Hadoop's other jars; if they are in the job's jar, merge the service files when shading`;
  const isHadoops = text.includes('No FileSystem');
  return {
    cause: `that scheme needs Hadoop's client ${client}`,
    library: client,
    details: [isHadoops && "Hadoop's own `FileSystem` was asked, which does not see Flink's plugins."],
    fix,
  };
}

export function absentDriver({ symptom: { names }, text }: Failure): Advice {
  const dialect = /jdbc factory that can handle url 'jdbc:(\w+)/.exec(text)?.[1]?.replace('postgresql', 'postgres');
  if (dialect) {
    const cause = `the JDBC connector has no dialect for ${dialect}; from its release 3.3, each is a module of its own`;
    return {
      cause,
      library: JDBC_DIALECTS.has(dialect) ? `org.apache.flink:flink-connector-jdbc-${dialect}` : undefined,
      fix: `add flink-connector-jdbc-${dialect}, if there is one, beside the connector, and merge the service files when shading`,
    };
  }
  if (text.includes('jdbc factories'))
    return {
      cause:
        'the JDBC connector finds no dialect at all: each is a module of its own, with a service file of the same name',
      fix: "add the database's flink-connector-jdbc-* module beside the connector, and merge the service files when shading",
    };
  const library = JDBC_DRIVERS.get(names[0] ?? '');
  return library
    ? { cause: `its driver usually comes with ${library}, which is absent or was never registered`, library }
    : {};
}

export function absentFactory({ symptom: { names } }: Failure, { release, isScript }: Known): Advice {
  const known = names[0] && artifactOfFactory(names[0], release);
  if (!known) return {};
  const { artifact } = known;
  // An SQL jar is a module with its dependencies. A script takes that jar, and a build the module.
  const library = libraryName({
    group: known.group,
    artifact: isScript ? artifact : artifact.replace(/^flink-sql-/, 'flink-'),
  });
  return {
    cause: `that factory comes with ${library}, which is absent, or whose service file was lost in shading`,
    library,
    details: [
      names[0] === 'jdbc' &&
        'From its release 3.3, the connector is flink-connector-jdbc-core and a module for each database.',
    ],
    fix: `add ${coordinates(known)} to lib/; if the job bundles the module, merge the service files when shading`,
  };
}

/** A library looked for an implementation, and names no class. */
export function absentProvider(failure: Failure, known: Known): Advice {
  const [top] = ownFrames(failure);
  if (!top) return { fix: LOOK_UP_FIX };
  const [module, ...others] = known.owners.siblingsIn(failure.text, top.className).map(libraryName);
  const user = userOf(failure, known);
  if (!module) return { cause: failure.symptom.meaning.replace('a library', user), fix: LOOK_UP_FIX };
  return {
    cause: `${user} finds no implementation, and asks for ${listed([module, ...others]).replace(' and ', ' or ')}`,
    library: module,
    fix: `add ${module} beside it, in the same version, and merge the service files when shading`,
  };
}
