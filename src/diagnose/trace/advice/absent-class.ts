import { artifactOfFactory } from '../../../flink/artifacts.js';
import { dotted, isAnonymousName, packageOf, slashed, splitRelocation } from '../../../jar/names.js';
import { Jdk, NEWEST_JAVA } from '../../../jvm/jdk.js';
import { libraryName } from '../../../libraries/coordinates.js';
import { isFlinkName } from '../../../rules/support/origins.js';
import { askedLoader, isInnerOfCaller } from '../denial.js';
import type { Owner } from '../owners/owners.js';
import type { Failure } from '../reader.js';
import { absentFlinkClass } from './flink.js';
import {
  type Advice,
  callersOf,
  isOf,
  type Known,
  SCALA,
  SCALA_FIX,
  versionsSentence,
  wantedVersion,
} from './known.js';

/** A prefix that no word gives away still shows where a second domain starts, as in `mine/com/google/`. */
function relocationOf(name: string): ReturnType<typeof splitRelocation> {
  const [, prefix, original] = /^(.+?\/)((?:com|org)\/[a-z]\w*\/.+)$/.exec(name) ?? [];
  return splitRelocation(name).prefix || !prefix || !original ? splitRelocation(name) : { prefix, original };
}

function absentAndRelocated(name: string, failure: Failure, { owners }: Known): Advice | undefined {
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
    details: [
      'The plain library does not help, because it has the class under its own name.',
      slashed(callersOf(failure)[0] ?? '').startsWith(prefix) &&
        'Its caller has the same prefix, so that jar is there. If the jar has the class, a supertype of it is absent, and an earlier error in the log names that.',
    ],
    fix: `use ${maker} in the version that the code was built with; if that jar is the job's own, bundle the library and relocate all of it`,
  };
}

/** One jar holds all that is relocated under a prefix, and no shading loses only an anonymous class. */
function isAnonymousOfRunningJar(failure: Failure): boolean {
  const [name = ''] = failure.symptom.names;
  const { prefix } = splitRelocation(slashed(name));
  return prefix !== '' && isAnonymousName(name) && slashed(callersOf(failure)[0] ?? '').startsWith(prefix);
}

/** The JDK's common pool gives its threads the system loader as their context loader. Flink's own pools are Pekko's. */
function isLookUpOnCommonPool({ headline, frames }: Failure): boolean {
  const has = (pattern: RegExp): boolean => frames.some(({ className }) => pattern.test(className));
  return (
    headline.includes('ClassNotFoundException') && has(/^java\..*ForkJoinWorkerThread$/) && !has(/\b(?:akka|pekko)\./)
  );
}

/** A name with no package, which a setting or a script gave. */
function absentShortName(name: string, { isScript }: Known): Advice {
  if (/^[a-z]/.test(name))
    return {
      cause:
        'it is most likely a short name in a setting, which this Flink release does not know and took for the name of a class',
      fix: 'correct the setting, or use a Flink release that has what it names',
    };
  return {
    fix: isScript ? 'add the jar of that connector or format to lib/' : "give the class's full name, with its package",
  };
}

function fixFor(owner: Owner, wanted: string | undefined, isForLib: boolean, { isScript, release }: Known): string {
  const library = libraryName(owner.library);
  const which = wanted ? `, in a version that has it, such as ${wanted}` : '';
  if (library === SCALA) return SCALA_FIX;
  if (library.startsWith('org.apache.hadoop:'))
    return `give the cluster Hadoop's jars, ${library} among them: export HADOOP_CLASSPATH=$(hadoop classpath)`;
  const connector = isScript ? /^org\.apache\.flink:flink-connector-(.*)/.exec(library)?.[1] : undefined;
  const whole = connector ? artifactOfFactory(connector, release) : undefined;
  if (whole?.artifact.startsWith('flink-sql-'))
    return `add ${libraryName(whole)}, which holds the connector and its dependencies, to lib/`;
  return isForLib || isScript ? `add ${library} to lib/${which}` : `bundle ${library} in the job's jar${which}`;
}

export function absentClass(failure: Failure, known: Known): Advice {
  const [dottedName = ''] = failure.symptom.names;
  const name = slashed(dottedName);
  if (!name.includes('/')) return absentShortName(name, known);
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
  const special = isFlinkName(name) ? absentFlinkClass(name, failure, known) : absentAndRelocated(name, failure, known);
  if (special) return special;
  const owner = known.owners.of(dottedName, callersOf(failure));
  const javas = Jdk.releasesWith(name);
  const lastJava = javas.includes(NEWEST_JAVA) ? undefined : javas.at(-1);
  if (!owner && javas.includes(NEWEST_JAVA))
    return {
      cause: `it is part of the JDK from Java ${javas[0]} on, so the cluster's Java is older, or lacks that module`,
      fix: `run Flink on a whole JDK of Java ${javas[0]} or later`,
    };
  if (!owner && lastJava !== undefined)
    return {
      cause: `it was part of the JDK up to Java ${lastJava}`,
      fix: 'use a version of the library that is made for a newer Java',
    };
  const isOnPool = isLookUpOnCommonPool(failure);
  const isForLib = isOnPool || askedLoader(failure) === 'system';
  const asked = isOnPool
    ? "was looked up on a thread of the JDK's common pool, whose context loader is not the job's"
    : "was asked of the system loader, which sees lib/ and never the job's jar";
  const inIde = isForLib && !isOnPool && "In an IDE, the system loader sees the project's own class path instead.";
  if (!owner)
    return {
      cause: isForLib ? `it ${asked}` : undefined,
      details: [inIde],
      fix: `put the jar that has the package \`${dotted(packageOf(name))}\` into ${isForLib || known.isScript ? 'lib/' : "the job's jar"}`,
    };
  const versions = known.owners.versions(owner.library, dottedName);
  return {
    cause: `it ${isOf(owner)}, ${isForLib ? `and ${asked}` : 'which is absent or of a version without it'}`,
    library: libraryName(owner.library),
    details: [
      lastJava !== undefined && `It was part of the JDK up to Java ${lastJava}.`,
      versionsSentence(versions),
      inIde,
    ],
    fix: fixFor(owner, wantedVersion(owner, versions), isForLib, known),
  };
}
