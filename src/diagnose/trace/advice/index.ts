import { artifactOfFactory, coordinates, FILE_SYSTEM_JARS } from '../../../flink/artifacts.js';
import { NEWEST_RELEASE, Release } from '../../../flink/releases.js';
import { dotted, looksLikeClassName, slashed, splitRelocation } from '../../../jar/names.js';
import { libraryName } from '../../../libraries/coordinates.js';
import { isFlinkName } from '../../../rules/support/origins.js';
import { classHistory } from '../flink-history.js';
import { type Failure, ownFrames } from '../reader.js';
import { isInitialiserFailure } from '../symptoms.js';
import { HADOOP_CLIENTS, JDBC_DRIVERS } from '../usual-owners.js';

import { absentClass } from './absent-class.js';
import { type Advice, callersOf, isOf, type Known, userOf } from './known.js';
import { absentMember, unimplemented } from './members.js';

const LOOK_UP_FIX =
  'put the jar that the message asks for beside the library that looks for it, and merge the service files when shading';

const PLANNER = 'org.apache.flink:flink-table-planner-loader';

function absentScheme({ symptom: { kind, names }, text }: Failure): Advice {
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

function absentDriver({ symptom: { names }, text }: Failure): Advice {
  const dialect = /jdbc factory that can handle url 'jdbc:(\w+)/.exec(text)?.[1]?.replace('postgresql', 'postgres');
  if (dialect) {
    const cause = `the JDBC connector has no dialect for ${dialect}; from its release 3.3, each is a module of its own`;
    return {
      cause,
      fix: `add flink-connector-jdbc-${dialect}, if there is one, beside the connector, and merge the service files when shading`,
    };
  }
  const library = JDBC_DRIVERS.get(names[0] ?? '');
  return library
    ? { cause: `its driver usually comes with ${library}, which is absent or was never registered`, library }
    : {};
}

function absentFactory({ symptom: { names } }: Failure, { release }: Known): Advice {
  const known = names[0] && artifactOfFactory(names[0], release ?? new Release(NEWEST_RELEASE));
  if (!known) return {};
  const artifact = release ? known.artifact : known.artifact.replace(NEWEST_RELEASE, '*');
  const library = libraryName({ group: known.group, artifact });
  return {
    cause: `that factory comes with ${library}, which is absent, or whose service file was lost in shading`,
    library,
    fix: `add ${release ? coordinates(known) : library} to lib/; if the job bundles it, merge the service files when shading`,
  };
}

/** Two loaders, two versions or a newer Java: the library is that of the first class that is not the JDK's. */
function ofNamedLibrary(failure: Failure, { owners }: Known): Advice {
  const { kind, names, meaning } = failure.symptom;
  const name = names.find((each) => looksLikeClassName(each) || /^[a-z]\w*\.[A-Z]/.test(each));
  const owner =
    name && !name.startsWith('java.') && owners.of(dotted(splitRelocation(slashed(name)).original), callersOf(failure));
  if (
    name &&
    isFlinkName(slashed(name)) &&
    kind === 'loader-constraint' &&
    classHistory(slashed(name)).having.length > 0
  )
    return {
      cause: "it is Flink's own, and the job's jar has a second copy",
      fix: "give Flink's modules the scope `provided`",
    };
  if (!owner) return {};
  const library = libraryName(owner.library);
  const isTwice =
    kind === 'loader-constraint' ||
    (kind === 'class-cast' && (!failure.symptom.isWeak || meaning.includes('another loader')));
  return {
    cause: `it ${isOf(owner)}, and ${meaning}`,
    library,
    fix: isTwice
      ? `keep ${library} in one place: in lib/ or in the job's jar, and not in both`
      : kind === 'class-version'
        ? `use an older ${library}, or a newer Java on the cluster`
        : undefined,
  };
}

function isRelocationClash(names: string[]): boolean {
  return new Set(names.map((name) => splitRelocation(slashed(name)).prefix)).size > 1;
}

function ofThrower(failure: Failure, known: Known): Advice {
  const cause = ownFrames(failure)[0] && failure.symptom.meaning.replace('a library', userOf(failure, known));
  return { cause, fix: LOOK_UP_FIX };
}

export function adviceOn(failure: Failure, known: Known): Advice {
  const { symptom } = failure;
  if (isInitialiserFailure(symptom))
    return {
      fix: "fix the first failure of that class: look for `ExceptionInInitializerError` earlier in the same process's log",
    };
  if (symptom.rules.length === 0)
    return {
      ...ofNamedLibrary(failure, known),
      fix: 'use one version of the library, and leave its packages out of every relocation',
    };
  if (symptom.kind === 'class-cast' && isRelocationClash(symptom.names)) {
    return {
      cause: 'code that uses a library under its own name meets code that uses it relocated',
      library: ofNamedLibrary(failure, known).library,
      fix: 'keep either the shaded jar or the thin ones, and not both',
    };
  }
  switch (symptom.kind) {
    case 'missing-class':
      if (symptom.isHint)
        return symptom.names[0] ? { ...ofNamedLibrary(failure, known), fix: LOOK_UP_FIX } : ofThrower(failure, known);
      return symptom.names[0] ? absentClass(failure, known) : {};
    case 'missing-method':
    case 'missing-field':
      return absentMember(failure, known);
    case 'abstract-method':
      return unimplemented(failure, known);
    case 'missing-file-system':
    case 'lost-service':
      return absentScheme(failure);
    case 'missing-factory':
      return absentFactory(failure, known);
    case 'jdbc-driver':
      return absentDriver(failure);
    case 'missing-planner':
      return { cause: `the table planner, ${PLANNER}, is not on the class path`, library: PLANNER };
    case 'planner-conflict':
      return {
        cause: `two table planners are on the class path, where ${PLANNER} in lib/ is enough`,
        library: PLANNER,
      };
    default:
      return ofNamedLibrary(failure, known);
  }
}
