import { type JarFile, jarsOf } from '../cluster/jar-files.js';
import type { Jar } from '../jar/jar.js';

/** Which class Flink starts, or why it cannot tell. */
export type Entry =
  | {
      kind: 'class';
      name: string;
      namedBy: 'the command line' | 'the configuration' | 'the manifest';
      jar: Jar | undefined;
    }
  | { kind: 'unnamed'; jars: Jar[] }
  | { kind: 'ambiguous'; jars: Jar[] };

export function manifestEntryClass(jar: Jar): string | undefined {
  // Flink does not trim the name, though `java -jar` does.
  return jar.exactAttribute('program-class') ?? jar.exactAttribute('Main-Class');
}

/** Follows PackagedProgram and FromClasspathEntryClassInformationProvider. Undefined when there is no job. */
export function entryOf(
  paths: { jobJar: JarFile | undefined; entryCandidates: JarFile[] | undefined },
  given: string | undefined,
  configured: string | undefined,
): Entry | undefined {
  const jobJar = paths.jobJar?.jar;
  if (!jobJar && !paths.entryCandidates) return undefined;
  const name = given ?? configured;
  if (name !== undefined)
    return { kind: 'class', name, namedBy: given ? 'the command line' : 'the configuration', jar: jobJar };
  const jars = jobJar ? [jobJar] : jarsOf(paths.entryCandidates ?? []);
  const [jar, ...others] = jars.filter((each) => manifestEntryClass(each) !== undefined);
  if (!jar) return { kind: 'unnamed', jars };
  if (others.length > 0) return { kind: 'ambiguous', jars: [jar, ...others] };
  return { kind: 'class', name: manifestEntryClass(jar) as string, namedBy: 'the manifest', jar };
}
