import { uniqueBy } from '../files/collections.js';
import { slashed } from '../jar/names.js';
import type { JobString } from '../job/job-strings.js';
import type { Loader } from '../jvm/loader.js';
import type { Walk } from '../reach/walk.js';
import type { NamedClass } from './named-classes.js';

const HADOOP_FILES = 'org/apache/hadoop/fs/';
/** The most doubt at which the job is taken to open a path. */
const SURELY_OPENED = 6;

/** A site's own file comes before Hadoop's defaults. */
function configuredClass(loader: Loader, key: string): string | undefined {
  const property = new RegExp(`<name>\\s*${key.replaceAll('.', '\\.')}\\s*</name>\\s*<value>\\s*([\\w.$]+)`);
  return ['core-site.xml', 'core-default.xml']
    .map((name) => property.exec(loader.resourceJars(name)[0]?.jar.text(name) ?? '')?.[1])
    .find(Boolean);
}

/**
 * A path of Hadoop's own does not go through Flink's file systems or plugins. Hadoop loads the class that
 * `fs.SCHEME.impl` names, through the context loader.
 */
export function hadoopFileSystems(walk: Walk, strings: JobString[]): NamedClass[] {
  const loader = walk.contextLoader;
  const lookup = [...walk.methods].find(
    ([{ owner, info }]) => owner.name === `${HADOOP_FILES}FileSystem` && info.name === 'getFileSystemClass',
  );
  const named = strings.flatMap(({ text, call, method, location }): NamedClass | [] => {
    const scheme = call?.ref.owner === `${HADOOP_FILES}Path` ? /^([a-z][a-z\d]*):\//.exec(text)?.[1] : undefined;
    const key = `fs.${scheme}.impl`;
    const isSetByJob = strings.some((other) => other.text.endsWith(key));
    const name = scheme && lookup && !isSetByJob ? configuredClass(loader, key) : undefined;
    if (!name || !call) return [];
    const isSure = Math.max(walk.doubtAt(method, call.pc), lookup?.[1].doubt ?? 0) <= SURELY_OPENED;
    return { name: slashed(name), via: `Hadoop's \`${key}\``, location, loader, required: isSure };
  });
  return uniqueBy(named, ({ name }) => name);
}
