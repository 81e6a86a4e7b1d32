import type { ClassFile } from '../../bytecode/class-file.js';
import { TAG } from '../../bytecode/class-file.js';
import { fromClassFile } from '../../bytecode/class-files.js';
import { uniqueBy } from '../../files/collections.js';
import type { Jar } from '../../jar/jar.js';
import { dotted, packageOf, projectOf, slashed } from '../../jar/names.js';
import { THROWS } from '../../jvm/broken-reference.js';
import { libraryName } from '../../libraries/coordinates.js';
import { callPath } from '../linkage/describe.js';
import type { Draft, Rule } from '../rule.js';
import { noMinimize } from '../support/build-fixes.js';
import { LIKELY } from '../support/certainty.js';
import { code } from '../support/wording.js';
import { shadeSettings } from './shading.js';

/** Whether a class of this name's start is there that no other class refers to, and so was kept on purpose. */
function keepsUnreferenced(jar: Jar, prefix: string): boolean {
  const candidates = jar.classesIn(packageOf(prefix)).filter((name) => name.startsWith(prefix) && !name.includes('$'));
  const referenced = new Set(
    jar
      .classNames()
      .flatMap(
        (name) =>
          fromClassFile(jar, name, (file) =>
            referencedClasses(file).filter((other) => other !== name && other.startsWith(prefix)),
          ) ?? [],
      ),
  );
  return candidates.some((name) => !referenced.has(name));
}

function referencedClasses(file: ClassFile): string[] {
  return file.constantsOf(TAG.utf8).flatMap((index) => file.utf8(index).match(/(?<=^|L)[\w$]+(?:\/[\w$]+)+/g) ?? []);
}

export const minimizedJar: Rule = {
  id: 'minimized-jar',
  title: '`minimizeJar` dropped classes that are loaded by a computed name',
  detects:
    "The job's embedded pom turns `minimizeJar` on, reached code builds a class name at run time and fails without that class, and the jar has kept no class of that package beyond those that other classes refer to.",
  throws: '`ClassNotFoundException`, mostly inside an exception of the library.',
  fix: 'Turn `minimizeJar` off, or add a filter that includes all of that library.',
  check(model) {
    const { deployment } = model;
    const shade = shadeSettings(deployment);
    if (!shade?.shading.minimize) return [];
    const { jar } = shade;
    const lookups = model.walks
      .flatMap((walk) => walk.reflection.computed)
      .filter(
        ({ prefix, tolerant, site }) =>
          !tolerant && site.doubt <= 2 * LIKELY && jar.hasPackage(packageOf(slashed(prefix))) && prefix.includes('.'),
      )
      .sort((a, b) => a.site.doubt - b.site.doubt);
    return uniqueBy(lookups, ({ prefix }) => projectOf(slashed(prefix))).flatMap(({ prefix, site }): Draft | [] => {
      const start = slashed(prefix);
      if (keepsUnreferenced(jar, start)) return [];
      const library = deployment.libraries.libraryOf(jar, jar.classesIn(packageOf(start))[0] ?? '');
      return {
        key: projectOf(start),
        severity: site.doubt <= LIKELY ? 'error' : 'warning',
        phase: 'running',
        doubt: site.doubt,
        message: `\`minimizeJar\` dropped from ${jar.fileName} the classes of ${code(packageOf(start))} that are loaded by a computed name`,
        throws: THROWS.classNotFound,
        subjects: [dotted(packageOf(start)), 'minimizeJar'],
        jars: [jar.path],
        path: callPath(site),
        location: shade.shading.minimize,
        fixes: [
          noMinimize(shade.shading.plugin),
          ...(library?.group
            ? [
                {
                  description: `keep all of ${library.artifact}`,
                  maven: `<filter>\n  <artifact>${libraryName(library)}</artifact>\n  <includes><include>**</include></includes>\n</filter>`,
                },
              ]
            : []),
        ],
      };
    });
  },
};
