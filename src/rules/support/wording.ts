import { type Deployment, isStock } from '../../deployment/deployment.js';
import { present } from '../../files/collections.js';
import { withCommas } from '../../files/text.js';
import type { Jar } from '../../jar/jar.js';
import { dotted } from '../../jar/names.js';
import type { Definition, Loader } from '../../jvm/loader.js';
import { describeLibrary } from '../../libraries/coordinates.js';

/** A class or package name for a message. */
export function code(internalName: string): string {
  return `\`${dotted(internalName)}\``;
}

export function count(amount: number, noun: string): string {
  return `${withCommas(amount)} ${amount === 1 ? noun : /(s|x)$/.test(noun) ? `${noun}es` : `${noun}s`}`;
}

export function megabytes(bytes: number): string {
  return bytes < 100_000 ? 'under 0.1 MB' : `${(bytes / 1_000_000).toFixed(1)} MB`;
}

/** "a, b and c", or "a, b, c and 4 more". */
export function listed(items: readonly string[], most = 4): string {
  const shown = items.length > most ? [...items.slice(0, most - 1), `${items.length - most + 1} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

/** For a fix, which is no use with a part left out. */
export function listedInFull(items: readonly string[]): string {
  return listed(items, items.length);
}

/** "gson 2.8.0 in job.jar" for a library inside another jar; just the file name for a jar that is the library. */
export function whereFrom(deployment: Deployment, jar: Jar | undefined, className: string): string {
  if (!jar) return `Java ${deployment.jarFiles.java}`;
  const { libraries } = deployment;
  const { artifact, inner } = libraries.originOf(jar, className) ?? {};
  const project = libraries.projectOf(jar);
  const parts = [inner, project && artifact !== project.own && artifact].filter(present).map(describeLibrary);
  const isFlinks = isStock(deployment, jar) && className.startsWith('org/apache/flink/');
  return parts.length === 0 || isFlinks ? jar.fileName : `${parts.join(' inside ')} in ${jar.fileName}`;
}

export function loaderName({ id }: Loader): string {
  return id.startsWith('plugin:')
    ? `the loader of plugin ${id.slice('plugin:'.length)}`
    : id === 'client'
      ? "the client's user loader"
      : `the ${id} loader`;
}

/** Why a loader takes one copy of a class over another. */
export function whyItWins(
  deployment: Deployment,
  loader: Loader,
  name: string,
  winner: Definition,
  loser: Definition,
): string {
  if (winner.loader === loader && loser.loader !== loader) return 'the loader is child-first';
  if (winner.loader !== loser.loader) {
    const pattern = loader.patternFor(name);
    if (!winner.jar) return 'the JDK comes first';
    return loader.order === 'parent-first'
      ? 'the resolve order is parent-first'
      : `the parent-first pattern \`${pattern}\` matches`;
  }
  const [first, second] = [winner, loser].map(({ jar }) => jar && deployment.jarFiles.fileOf(jar));
  if (second && deployment.installation.dist.includes(second)) return 'flink-dist always comes last in lib/';
  if (first?.place === 'lib' && second?.place === 'lib') return 'its path sorts first';
  if (first?.place === 'lib' && second?.place === 'hadoop') return 'lib/ comes before HADOOP_CLASSPATH';
  if (first?.place === 'usrlib' && second?.place === 'usrlib')
    return 'it is listed first, though Flink does not sort usrlib/';
  return 'it comes first on the class path';
}
