import type { Model } from '../../analysis/model.js';
import { unlessDamaged } from '../../bytecode/class-files.js';
import { groupBy } from '../../files/collections.js';
import type { Jar } from '../../jar/jar.js';
import { dotted, packageOf, simpleName } from '../../jar/names.js';
import type { LoadedMember } from '../../jvm/loaded-class.js';
import { type Relocation, relocationOf, unrelocated } from '../../libraries/shading.js';
import { pathDoubt } from '../../reach/path-doubt.js';
import type { Site } from '../../reach/site.js';
import { callPath } from '../linkage/describe.js';
import type { Draft, Rule } from '../rule.js';
import { LIKELY } from '../support/certainty.js';
import { buildFix } from '../support/edits.js';
import { code } from '../support/wording.js';

interface RenamedCall {
  method: LoadedMember;
  site: Site;
  /** The name that its class had before shading. */
  original: string;
  relocation: Relocation;
}

/** Clusters run on Linux. A jar holds one such library for each processor, and all have the same functions. */
const SHARED_OBJECT = /\.so(\.\d+)*$/;

/** How the JNI specification ("Resolving Native Method Names") starts the C functions of a class. */
function functionPrefix(className: string): string {
  const escaped = className.replace(/[^A-Za-z\d]/g, (char) =>
    char === '/' ? '_' : char === '_' ? '_1' : `_0${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return `Java_${escaped}_`;
}

/** The library that has a class's functions under the old name. One that registers its functions itself has neither. */
function libraryForOldName(jar: Jar, { method, original }: RenamedCall): string | undefined {
  const libraries = jar.resources.filter((entry) => SHARED_OBJECT.test(entry));
  const has = (className: string) => (entry: string) =>
    unlessDamaged(() => jar.archive.read(entry).includes(functionPrefix(className)));
  return libraries.some(has(method.owner.name)) ? undefined : libraries.find(has(original));
}

function renamedCalls({ deployment: { libraries }, walks }: Model): RenamedCall[] {
  const relocations = libraries.job?.build?.shading?.relocations ?? [];
  return walks
    .flatMap(({ natives }) => [...natives])
    .flatMap(([method, site]) => {
      const original = unrelocated(relocations, method.owner.name);
      const isRenamed = method.owner.jar === libraries.jobJar && original !== method.owner.name;
      const relocation = isRenamed && relocationOf(relocations, original);
      return relocation ? { method, site, original, relocation } : [];
    })
    .sort((a, b) => a.site.doubt - b.site.doubt);
}

export const relocatedNative: Rule = {
  id: 'relocated-native',
  title: 'Shading renamed a class whose methods are in a native library',
  detects:
    "Reached code calls a native method of a class that the job's build relocates, and the `.so` file in the job jar has its functions only under the old name. It is a warning when the call is unlikely, or under a handler.",
  throws: '`UnsatisfiedLinkError`.',
  fix: 'Keep that package out of the relocation.',
  check: (model) =>
    [...groupBy(renamedCalls(model), ({ original }) => packageOf(original)).values()].flatMap((calls): Draft | [] => {
      const call = calls.find(({ site }) => site.guard === 0) ?? calls[0];
      const { method, site, original, relocation } = call;
      const jar = method.owner.jar as Jar;
      const library = libraryForOldName(jar, call);
      if (!library) return [];
      const kept = dotted(packageOf(original));
      return {
        key: packageOf(original),
        severity: site.guard === 0 && pathDoubt(site) <= LIKELY ? 'error' : 'warning',
        phase: 'running',
        doubt: site.doubt,
        message: `\`${simpleName(original)}.${method.name}\` is native, and the build renames its class to ${code(method.owner.name)}, while ${simpleName(library)} has its functions only for ${code(original)}`,
        throws: 'java.lang.UnsatisfiedLinkError',
        subjects: [dotted(original), dotted(method.owner.name)],
        jars: [jar.path],
        location: relocation.location,
        path: callPath(site),
        fixes: [
          buildFix(`keep \`${kept}\` out of the relocation of \`${relocation.from}\``, [
            { op: 'keep-name', from: relocation.from, package: kept },
          ]),
        ],
      };
    }),
};
