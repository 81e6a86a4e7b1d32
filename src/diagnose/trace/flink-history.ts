import { fromClassFile } from '../../bytecode/class-files.js';
import type { Cluster } from '../../cluster/cluster.js';
import { stockCluster, stockVersions } from '../../cluster/stored/stock.js';
import { lazy, present, unique } from '../../files/collections.js';
import { walk } from '../../files/file-tree.js';
import { compareVersions, minorOf } from '../../flink/releases.js';
import { Jar } from '../../jar/jar.js';
import { simpleName } from '../../jar/names.js';
import { NEWEST_JAVA } from '../../jvm/jdk.js';

export interface Member {
  name: string;
  /** Without it, any member of that name will do. */
  descriptor?: string;
}

interface StockRelease {
  minor: string;
  /** Those of lib/ first. */
  jars(): Jar[];
}

/** The releases that have something, and those that have not. Oldest first. */
export interface History {
  having: string[];
  lacking: string[];
}

const HOLDS_FLINKS_CLASSES = /\/(?:lib\/flink-|opt\/flink-(?:table|sql|python))[^/]*\.jar$/;

const releases = lazy((): StockRelease[] =>
  unique(stockVersions().map(minorOf))
    .sort(compareVersions)
    .map((minor) => ({ minor, jars: lazy(() => jarsOf(stockCluster(minor))) })),
);

function jarsOf({ tree, folders }: Cluster): Jar[] {
  const paths = [folders.lib, folders.opt].flatMap((folder) => walk(tree, folder, false));
  return paths.flatMap((path) => {
    const archive = HOLDS_FLINKS_CLASSES.test(path) && tree.stat(path)?.archive?.();
    return archive ? new Jar(path, archive, NEWEST_JAVA) : [];
  });
}

function jarWith(jars: readonly Jar[], className: string): Jar | undefined {
  return jars.find(({ archive }) => archive.has(`${className}.class`));
}

/** Whether a class or a supertype of it in these jars has a member. Undefined where the class cannot be read. */
export function hasMember(jars: readonly Jar[], className: string, wanted: Member, depth = 0): boolean | undefined {
  const jar = depth < 20 ? jarWith(jars, className) : undefined;
  return (
    jar &&
    fromClassFile(jar, className, (file) => {
      const fits = ({ name, descriptor }: Required<Member>): boolean =>
        name === wanted.name && descriptor === (wanted.descriptor ?? descriptor);
      const inherited = wanted.name === '<init>' ? [] : [file.superName, ...file.interfaceNames].filter(present);
      return (
        [...file.methods, ...file.fields].some(fits) ||
        inherited.some((name) => hasMember(jars, name, wanted, depth + 1))
      );
    })
  );
}

function historyOf(has: (jars: Jar[]) => boolean | undefined): History {
  const answers = releases().map(({ minor, jars }) => ({ minor, answer: has(jars()) }));
  const those = (wanted: boolean): string[] => answers.flatMap(({ minor, answer }) => (answer === wanted ? minor : []));
  return { having: those(true), lacking: those(false) };
}

export function classHistory(className: string): History {
  return historyOf((jars) => jarWith(jars, className) !== undefined);
}

/** Of the releases that have the class. */
export function memberHistory(className: string, member: Member): History {
  return historyOf((jars) => hasMember(jars, className, member));
}

/** The jar of a release that holds a class. */
export function stockJarOf(className: string, minor: string): Jar | undefined {
  return jarWith(
    releases()
      .find((each) => each.minor === minor)
      ?.jars() ?? [],
    className,
  );
}

/** The one class of the same simple name that a release has and that the other release lacked. */
export function movedTo(className: string, from: string, to: string): string | undefined {
  const ending = `/${simpleName(className)}.class`;
  const jars =
    releases()
      .find(({ minor }) => minor === to)
      ?.jars() ?? [];
  const namesakes = unique(jars.flatMap(({ archive }) => archive.names.filter((name) => name.endsWith(ending))))
    .map((name) => name.slice(0, -'.class'.length))
    .filter((name) => name.startsWith('org/apache/flink/') && !stockJarOf(name, from));
  return namesakes.length === 1 ? namesakes[0] : undefined;
}

/** When something came or went: "came with Flink 1.19", "went in Flink 2.0". Undefined if all releases are alike. */
export function changeIn({ having, lacking }: History): { came?: string; went?: string; words: string } | undefined {
  const [first, last = ''] = [having[0], having.at(-1)];
  if (!first || lacking.length === 0) return undefined;
  const came = lacking.some((minor) => compareVersions(minor, first) < 0) ? first : undefined;
  const went = lacking.find((minor) => compareVersions(minor, last) > 0);
  const words = [came && `came with Flink ${came}`, went && `went in Flink ${went}`].filter(present).join(' and ');
  return { came, went, words: words || `is not in Flink ${lacking.join(', ')}` };
}
