import { artifactOfClass } from '../../../flink/artifacts.js';
import { dotted, packageOf, slashed, splitRelocation } from '../../../jar/names.js';
import { Jdk } from '../../../jvm/jdk.js';
import { libraryName } from '../../../libraries/coordinates.js';
import { isFlinkName } from '../../../rules/support/origins.js';
import { askedLoader, isInnerOfCaller } from '../denial.js';
import { changeIn, classHistory, movedTo, stockJarOf } from '../flink-history.js';
import type { Failure } from '../reader.js';

import { type Advice, buildFor, callersOf, isOf, type Known, SCALA, SCALA_FIX, versionsSentence } from './known.js';

const SHADED_MODULE = /^org\/apache\/flink\/shaded\/([a-z]+)\d*\//;

function absentFromFlink(name: string, { release }: Known): Advice | undefined {
  const history = classHistory(name);
  const [newest] = history.having.slice(-1);
  if (!newest) return undefined;
  const change = changeIn(history);
  const shaded = SHADED_MODULE.exec(name)?.[1];
  const module = shaded ? `org.apache.flink:flink-shaded-${shaded}` : undefined;
  const jar = stockJarOf(name, release && history.having.includes(release.minor) ? release.minor : newest);
  const place =
    jar?.path
      .split('/')
      .slice(-2)
      .join('/')
      .replace(/-\d+\.\d+\.\d+\.jar$/, '-*.jar') ?? '';
  if (change && !(release && history.having.includes(release.minor))) {
    const moved = change.went && movedTo(name, newest, change.went);
    return {
      cause: `it ${change.words}, so the code that needs it was ${release ? '' : 'likely '}built for another release than the cluster's`,
      library: module,
      details: [
        moved && `Flink ${change.went} has \`${dotted(moved)}\` in its place.`,
        !release &&
          !place.includes('flink-dist') &&
          `A release that has it ships it in ${place}; on such a cluster, that jar is out of reach.`,
      ],
      fix: buildFor(release),
    };
  }
  const known = artifactOfClass(name, undefined);
  return {
    cause: `Flink ships it in ${place}, which the loader that asked does not see`,
    library: known ? libraryName(known) : /flink-[a-z-]*[a-z]/.exec(place)?.[0],
    fix: place.startsWith('lib/')
      ? `put ${place} back; in an IDE or another program's JVM, put the \`provided\` dependencies on its class path`
      : name.includes('/table/planner/')
        ? `swap lib/flink-table-planner-loader for ${place}, or use a connector that does without the planner's classes`
        : `copy ${place} to lib/`,
  };
}

/** A prefix that no word gives away still shows where a second domain starts, as in `mine/com/google/`. */
function relocationOf(name: string): ReturnType<typeof splitRelocation> {
  const [, prefix, original] = /^(.+?\/)((?:com|org)\/[a-z]\w*\/.+)$/.exec(name) ?? [];
  return splitRelocation(name).prefix || !prefix || !original ? splitRelocation(name) : { prefix, original };
}

function absentAndRelocated(name: string, { owners }: Known): Advice | undefined {
  const { prefix, original } = relocationOf(name);
  if (!prefix) return undefined;
  const inner = owners.of(dotted(original));
  const connector = /^org\/apache\/flink\/([a-z\d]+)\/shaded\/$/.exec(prefix)?.[1];
  const holder = owners.of(dotted(name));
  const bundle = holder?.basis === 'jar' ? libraryName(holder.library) : undefined;
  const maker =
    bundle ??
    (connector && `Flink's SQL jar for ${connector}`) ??
    `the jar that relocates into \`${dotted(prefix.slice(0, -1))}\``;
  return {
    cause: `it is \`${dotted(original)}\`${inner ? ` of ${libraryName(inner.library)}` : ''} under another name, which only ${maker} can have`,
    library: bundle ?? (inner && libraryName(inner.library)),
    details: ['The plain library does not help, because it has the class under its own name.'],
    fix: `use ${maker} in the version that the code was built with; if that jar is the job's own, bundle the library and relocate all of it`,
  };
}

/** One jar holds all that is relocated under a prefix, and no shading loses only an anonymous class. */
function isAnonymousOfRunningJar(failure: Failure): boolean {
  const [name = ''] = failure.symptom.names;
  const { prefix } = splitRelocation(slashed(name));
  return prefix !== '' && /\$\d+$/.test(name) && slashed(callersOf(failure)[0] ?? '').startsWith(prefix);
}

export function absentClass(failure: Failure, known: Known): Advice {
  const [dottedName = ''] = failure.symptom.names;
  const name = slashed(dottedName);
  if (isInnerOfCaller(failure) || isAnonymousOfRunningJar(failure)) {
    return {
      cause:
        'it lies in the same jar as the class that asked for it, so their class loader had most likely been closed',
      details: [
        "Flink closes a job's loader when the job ends. Threads and shutdown hooks that live on can then load nothing.",
      ],
      fix: "stop the library's threads in the function's `close()`, or move the library to lib/",
    };
  }
  const ofFlink = isFlinkName(name) ? absentFromFlink(name, known) : absentAndRelocated(name, known);
  if (ofFlink) return ofFlink;
  const owner = known.owners.of(dottedName, callersOf(failure));
  const lastJava = Jdk.releasesWith(name).at(-1);
  if (!owner && lastJava !== undefined)
    return {
      cause: `it was part of the JDK up to Java ${lastJava}`,
      fix: 'use a version of the library that is made for a newer Java',
    };
  if (!owner)
    return {
      fix: `put the jar that has the package \`${dotted(packageOf(name))}\` ${askedLoader(failure) === 'system' ? 'into lib/' : "into the job's jar"}`,
    };
  const library = libraryName(owner.library);
  const versions = known.owners.versions(owner.library, dottedName);
  const onlyLib = askedLoader(failure) === 'system';
  const which = versions.lacking.length > 0 ? `, in a version that has it, such as ${versions.having.at(-1)}` : '';
  return {
    cause: onlyLib
      ? `it ${isOf(owner)}, and was asked of the system loader, which sees lib/ and never the job's jar`
      : `it ${isOf(owner)}, which is absent or of a version without it`,
    library,
    details: [
      lastJava !== undefined && `It was part of the JDK up to Java ${lastJava}.`,
      versionsSentence(versions),
      onlyLib && "In an IDE, the system loader sees the project's own class path instead.",
    ],
    fix:
      library === SCALA
        ? SCALA_FIX
        : library.startsWith('org.apache.hadoop:')
          ? `give the cluster Hadoop's jars, ${library} among them: export HADOOP_CLASSPATH=$(hadoop classpath)`
          : onlyLib
            ? `add ${library} to lib/${which}`
            : `bundle ${library} in the job's jar${which}`,
  };
}
