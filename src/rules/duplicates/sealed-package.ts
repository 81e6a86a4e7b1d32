import { groupBy } from '../../files/collections.js';
import type { Jar } from '../../jar/jar.js';
import { dotted, packageOf } from '../../jar/names.js';
import { isSealed, signersOf } from '../../jar/package-guards.js';
import type { LoadedClass } from '../../jvm/loaded-class.js';
import type { Draft, Rule } from '../rule.js';
import { loadedClasses, SURE } from '../support/certainty.js';
import { code } from '../support/wording.js';

/** Why the JVM refuses two classes of one package and one loader, if it does. */
function refusal(a: LoadedClass, b: LoadedClass): string | undefined {
  const [first, second] = [a.jar, b.jar] as [Jar, Jar];
  const sealing = [first, second].find((jar) => isSealed(jar, packageOf(a.name)));
  if (sealing) return `${sealing.fileName} seals it`;
  const [one, other] = [signersOf(first, a.name), signersOf(second, b.name)];
  if (one === undefined || other === undefined || one === other) return undefined;
  return one && other ? 'they have different signers' : `only ${(one ? first : second).fileName} is signed`;
}

export const sealedPackage: Rule = {
  id: 'sealed-package',
  title: 'A sealed or signed package is split over two jars',
  detects:
    'One loader takes classes of a package from two jars, and one of these seals the package in its manifest, or their signers differ. It is an error when the job surely loads a class of each.',
  throws: '`SecurityException`: a sealing violation, or signer information that does not match.',
  fix: 'Let one jar supply the whole package: remove the other copy of the library.',
  check(model) {
    const sure = new Set(loadedClasses(model, SURE));
    const loaded = [...sure, ...loadedClasses(model)].filter(({ jar }) => jar);
    const packages = groupBy(loaded, ({ loader, name }) => `${loader.id} ${packageOf(name)}`);
    return [...packages.values()].flatMap(([first, ...others]): Draft | [] => {
      for (const [jar, [second]] of groupBy(others, (type) => type.jar as Jar)) {
        const why = jar !== first.jar && refusal(first, second);
        if (!why) continue;
        const jars = [first.jar as Jar, jar];
        const name = packageOf(first.name);
        return {
          key: name,
          severity: sure.has(second) ? 'error' : 'warning',
          phase: 'running',
          message: `The package ${code(name)} is loaded from both ${jars.map(({ fileName }) => fileName).join(' and ')}, and ${why}`,
          throws: 'java.lang.SecurityException',
          subjects: [name, first.name, second.name].map(dotted),
          jars: jars.map(({ path }) => path),
          fixes: [{ description: `keep \`${dotted(name)}\` in only one of the two jars` }],
        };
      }
      return [];
    });
  },
};
