import { PYFLINK_NAMES } from '../../cluster/stored/derived-data.js';
import { stockPatchFor } from '../../cluster/stored/stock.js';
import { nearNames } from '../../files/suggest.js';
import { minorOf } from '../../flink/releases.js';
import type { Import } from '../../job/python/syntax.js';
import type { Draft, Rule } from '../rule.js';

type Modules = Record<string, string[] | null>;

function isPackageOrModule(modules: Modules, name: string): boolean {
  return Object.hasOwn(modules, name) || Object.keys(modules).some((each) => each.startsWith(`${name}.`));
}

function offers(modules: Modules, { module, member }: Import): boolean {
  if (!isPackageOrModule(modules, module)) return false;
  if (member === undefined || member === '*' || member.startsWith('__') || modules[module] === null) return true;
  return Boolean(modules[module]?.includes(member)) || isPackageOrModule(modules, `${module}.${member}`);
}

function fixesFor(modules: Modules, { module, member = '' }: Import): string[] {
  const [moved] = Object.keys(modules)
    .filter((each) => !each.startsWith('pyflink.examples') && modules[each]?.includes(member))
    .sort((a, b) => a.length - b.length);
  const [near] = nearNames(member, modules[module] ?? []);
  return [...(moved ? [`import \`${member}\` from \`${moved}\``] : []), ...(near ? [`write \`${near}\``] : [])];
}

export const pyFlinkImport: Rule = {
  id: 'pyflink-import',
  title: "A script imports what the release's PyFlink does not have",
  detects:
    'An import of a module or a name of `pyflink` that surely runs on the client, and that the wheel of this release lacks. It is a warning when another patch stands in and no known release has the name.',
  throws: '`ImportError: cannot import name`, or `ModuleNotFoundError`.',
  fix: 'Use what replaced it, or a release that has it.',
  check({ deployment: { python, release } }) {
    // The compiled modules of fn_execution have no source to list.
    const imports = python?.imports.filter(({ module }) => /^pyflink(\.(?!fn_execution)|$)/.test(module)) ?? [];
    const patch = release && imports.length > 0 && stockPatchFor(release.version);
    const modules = patch && PYFLINK_NAMES.all()[patch];
    if (!release || !modules) return [];
    return imports
      .filter((each) => !offers(modules, each))
      .map((each): Draft => {
        const name =
          each.member && isPackageOrModule(modules, each.module) ? `${each.module}.${each.member}` : each.module;
        const having = Object.entries(PYFLINK_NAMES.all()).flatMap(([version, theirs]) =>
          offers(theirs, each) ? minorOf(version) : [],
        );
        const span = having.length > 1 ? `${having[0]} to ${having.at(-1)}` : having[0];
        return {
          key: name,
          severity: patch === release.version || having.length > 0 ? 'error' : 'warning',
          phase: 'submission',
          message: `The script imports \`${name}\`, which PyFlink ${release.minor} does not have`,
          throws: name === each.module ? 'ModuleNotFoundError' : 'ImportError',
          subjects: [name],
          jars: [],
          location: each.location,
          details: span ? [`Of the releases that ship with flink-inspect, it is in ${span}.`] : [],
          fixes: [...fixesFor(modules, each), `rewrite the script for PyFlink ${release.minor}`].map((description) => ({
            description,
          })),
        };
      });
  },
};
