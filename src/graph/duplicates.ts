import type { ClassFile } from '../bytecode/class-file.js';
import { fromClassFile } from '../bytecode/class-files.js';
import { ACC, type Member, signatureOf } from '../bytecode/class-shape.js';
import type { Deployment } from '../deployment/deployment.js';
import { remember, unique } from '../files/collections.js';
import { type Jar, sameBytes } from '../jar/jar.js';
import { splitRelocation } from '../jar/names.js';
import type { Loader } from '../jvm/loader.js';

export type Grade = 'identical' | 'same API' | 'different API';

/** The classes for which one loader takes one jar's copy over another's. */
export interface Shadowing {
  loader: Loader;
  winner: Jar;
  winnerLoader: Loader;
  loser: Jar;
  loserLoader: Loader;
  classes: string[];
}

/** Every case of one of a loader's own jars shadowing, or being shadowed by, a jar that the loader sees. */
export function shadowingsIn(loader: Loader): Shadowing[] {
  const holders = new Map<string, { own: Jar[]; inherited: readonly Jar[] }>();
  const { parent } = loader;
  for (const jar of loader.jars) {
    for (const name of jar.packages()) {
      const seesParent = parent && loader.orderFor(`${name}/`) !== 'isolated';
      remember(holders, name, () => ({ own: [], inherited: seesParent ? parent.jarsWithPackage(name) : [] })).own.push(
        jar,
      );
    }
  }
  const pairs = new Map<Jar, Map<Jar, Shadowing>>();
  for (const [packageName, { own, inherited }] of holders) {
    if (own.length + inherited.length < 2) continue;
    const firsts = new Map<string, { jar: Jar; loader: Loader }>();
    const record = (name: string, winner: { jar: Jar; loader: Loader }, loser: Jar, loserLoader: Loader): void => {
      const byLoser = remember(pairs, winner.jar, () => new Map<Jar, Shadowing>());
      remember(byLoser, loser, () => ({
        loader,
        winner: winner.jar,
        winnerLoader: winner.loader,
        loser,
        loserLoader,
        classes: [],
      })).classes.push(name);
    };
    for (const jar of own) {
      for (const name of jar.classesIn(packageName)) {
        const first = firsts.get(name);
        const theirs = first ? undefined : inherited.find((each) => each.hasClass(name));
        const winner =
          first ??
          (theirs && parent && loader.orderFor(name) === 'parent-first'
            ? { jar: theirs, loader: parent }
            : { jar, loader });
        firsts.set(name, winner);
        if (winner.jar !== jar || winner.loader !== loader) record(name, winner, jar, loader);
        else if (theirs && parent) record(name, winner, theirs, parent);
      }
    }
  }
  return [...pairs.values()].flatMap((byLoser) => [...byLoser.values()]);
}

function apiOf(file: ClassFile): string {
  const KEPT = ACC.public | ACC.protected | ACC.static | ACC.final | ACC.abstract | ACC.interface;
  const visible = ({ access }: Member): boolean => !(access & (ACC.private | ACC.synthetic));
  const members = [...file.fields, ...file.methods].filter((member) => visible(member) && member.name !== '<clinit>');
  const header = [file.access & KEPT, file.superName, ...file.interfaceNames.toSorted()];
  return [...header, ...members.map((member) => `${member.access & KEPT} ${signatureOf(member)}`).sort()].join('\n');
}

export function sameApi(className: string, a: Jar, b: Jar): boolean {
  return sameBytes(className, a, b) || fromClassFile(a, className, apiOf) === fromClassFile(b, className, apiOf);
}

/** Whether two copies of a class are of one API, but for the prefix under which a build moved the types in it. */
export function differOnlyByRelocation(className: string, a: Jar, b: Jar): boolean {
  const unrelocated = (file: ClassFile): string =>
    apiOf(file)
      .replace(/(?<=^|[(;[):][BCDFIJSZ[]*L)[\w/$]+/gm, (name) => splitRelocation(name).original)
      .split('\n')
      .sort()
      .join();
  return fromClassFile(a, className, unrelocated) === fromClassFile(b, className, unrelocated);
}

const grades = new WeakMap<Shadowing, { grade: Grade; example?: string }>();

/** How far the copies differ, with a class that shows it. Anonymous classes have no API of their own. */
export function gradeOf(shadowing: Shadowing): { grade: Grade; example?: string } {
  return remember(grades, shadowing, () => {
    const { winner, loser, classes } = shadowing;
    const differing = classes.filter((name) => !sameBytes(name, winner, loser));
    const sizeGap = (name: string): number =>
      Math.abs((winner.classEntry(name)?.size ?? 0) - (loser.classEntry(name)?.size ?? 0));
    // The classes whose sizes differ most are the likeliest to show it, which saves reading the rest.
    const suspects = differing
      .filter((name) => !/\$\d/.test(name))
      .map((name) => ({ name, gap: sizeGap(name) }))
      .sort((a, b) => b.gap - a.gap);
    const example = suspects.find(({ name }) => !sameApi(name, winner, loser))?.name;
    return example ? { grade: 'different API', example } : { grade: differing.length > 0 ? 'same API' : 'identical' };
  });
}

const shadowingCache = new WeakMap<Deployment, Shadowing[]>();

export function shadowingsOf(deployment: Deployment): Shadowing[] {
  const { system, user, plugins } = deployment.loaders;
  return remember(shadowingCache, deployment, () => unique([system, user, ...plugins]).flatMap(shadowingsIn));
}
