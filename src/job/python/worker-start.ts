import { uniqueBy } from '../../files/collections.js';
import { readText } from '../../files/file-tree.js';
import { findModule, type PathEntry } from './modules.js';
import { isStandardModule } from './versions.js';

const WORKER_MAIN = 'pyflink.fn_execution.beam.beam_sdk_worker_main';
const MOST_MODULES = 5000;
/** Strings and comments, in which a line may look like an import. */
const NO_CODE = /#.*|"""(?:[^\\]|\\[\s\S])*?"""|'''(?:[^\\]|\\[\s\S])*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g;
/** At the margin, so under no condition and no handler. A whole parse of a thousand modules would take seconds. */
const IMPORT = /^(?:import[ \t]+(.+)|from[ \t]+([\w.]+)[ \t]+import[ \t]+(\([^)]*\)|.+))/gm;

/** The modules that a source imports whenever it is loaded. Of `from a import b`, `a.b` may be one or not. */
function importedBy(source: string, packageName: string): string[] {
  const names = (list: string): string[] => list.split(',').flatMap((each) => /[\w.]+/.exec(each)?.[0] ?? []);
  return [...source.replace(NO_CODE, '').matchAll(IMPORT)].flatMap(([, plain, from = '', members = '']) => {
    if (plain) return names(plain);
    const dots = /^\.*/.exec(from)?.[0].length ?? 0;
    const parts = packageName.split('.');
    const module = [...(dots > 0 ? parts.slice(0, parts.length - dots + 1) : []), from.slice(dots)]
      .filter(Boolean)
      .join('.');
    return [module, ...names(members).map((member) => `${module}.${member}`)];
  });
}

/** The top-level modules that PyFlink's worker surely imports as it starts, and that are nowhere on a path. */
export function unmetAtWorkerStart(path: PathEntry[]): { name: string; importer: string }[] {
  const unmet: { name: string; importer: string }[] = [];
  // The iteration takes in the modules that it adds.
  const importers = new Map(path.some((entry) => findModule(entry, WORKER_MAIN)) ? [[WORKER_MAIN, '']] : []);
  for (const [name, importer] of importers) {
    if (importers.size > MOST_MODULES) break;
    const [top = ''] = name.split('.');
    if (isStandardModule(top) || top.startsWith('_') || top === '') continue;
    const parent = name.slice(0, Math.max(0, name.lastIndexOf('.')));
    if (parent && !importers.has(parent)) importers.set(parent, importer);
    const [found] = path.flatMap((entry) =>
      [findModule(entry, name)].flatMap((file) => (file ? { tree: entry.tree, file } : [])),
    );
    // A package may make up its own submodules, so only a top-level name can be missed.
    if (!found && name === top) unmet.push({ name, importer });
    if (!found?.file.endsWith('.py')) continue;
    for (const each of importedBy(readText(found.tree, found.file), found.file.endsWith('__init__.py') ? name : parent))
      if (!importers.has(each)) importers.set(each, name);
  }
  return uniqueBy(unmet, ({ name }) => name);
}
