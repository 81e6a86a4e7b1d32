import type { Build } from './build.js';
import { type Coordinate, libraryName, sameLibrary } from './coordinates.js';
import type { Dependency } from './dependency.js';
import { type Shading, shadePattern } from './shading.js';

/** A change to the job's build. `artifact` is `group:artifact`, with `:version` where the change needs one. */
export type BuildEdit =
  /** Declare it so that it is bundled; `first` puts it before all others. Either replaces its declaration, if any. */
  | { op: 'add' | 'first'; artifact: string }
  /** Set its version. `direct`: the project declares it itself, and that is the place to change. */
  | { op: 'pin'; artifact: string; direct?: true }
  | { op: 'import'; artifact: string }
  | { op: 'scope'; artifact: string; scope: 'compile' | 'provided' | 'test' }
  | { op: 'remove'; artifact: string }
  /** Add an exclusion to the direct dependency `from`, or drop one, in which `*` may stand. */
  | { op: 'exclude' | 'drop-exclusion'; artifact: string; from: string }
  /** Add a pattern to the artifacts that the shading step takes, or drop one from those that it leaves out or filters. */
  | { op: 'shade' | 'drop-shade-exclusion' | 'drop-filter'; pattern: string }
  | { op: 'relocate'; from: string; to: string }
  /** Keep a package out of the relocation of `from`. */
  | { op: 'keep-name'; from: string; package: string }
  | { op: 'append'; resource: string }
  | { op: 'main-class'; name: string }
  | { op: 'release'; java: number }
  | { op: 'no-minimize' | 'merge-services' | 'drop-signatures' };

export function coordinateOfEdit(text: string): Coordinate & { group: string } {
  const [group = '', artifact = '', version, classifier] = text.split(':');
  return { group, artifact, version, classifier };
}

function withDependencies(
  build: Build,
  edit: Extract<BuildEdit, { artifact: string }>,
  bom: (library: Coordinate) => Dependency[] | undefined,
): Build | undefined {
  const named = coordinateOfEdit(edit.artifact);
  const isIt = (each: Dependency): boolean => sameLibrary(each, named) && each.classifier === named.classifier;
  const fresh: Dependency = { type: 'jar', exclusions: [], ...build.dependencies.find(isIt), ...named };
  const changed = (
    list: readonly Dependency[],
    test: (each: Dependency) => boolean,
    change: (each: Dependency) => Partial<Dependency>,
  ): Dependency[] => list.map((each) => (test(each) ? { ...each, ...change(each) } : each));
  const others = build.dependencies.filter((each) => !isIt(each));
  switch (edit.op) {
    case 'first':
      return { ...build, dependencies: [{ ...fresh, scope: 'compile' }, ...others] };
    case 'add':
    case 'scope': {
      const declared = { ...fresh, scope: edit.op === 'scope' ? edit.scope : 'compile' };
      return {
        ...build,
        dependencies: build.dependencies.some(isIt)
          ? changed(build.dependencies, isIt, () => declared)
          : [...others, declared],
      };
    }
    case 'pin': {
      const { version } = named;
      const managed = [...changed(build.managed, isIt, () => ({ version })), { ...named, type: 'jar', exclusions: [] }];
      return { ...build, managed, dependencies: changed(build.dependencies, isIt, () => ({ version })) };
    }
    case 'import': {
      const imported = bom(named);
      return imported && { ...build, managed: [...build.managed, ...imported] };
    }
    case 'remove':
      return { ...build, dependencies: others };
    default: {
      const isFrom = (each: Dependency): boolean => libraryName(each) === edit.from;
      const change = ({ exclusions }: Dependency): Partial<Dependency> => ({
        exclusions:
          edit.op === 'exclude'
            ? [...exclusions, named]
            : exclusions.filter((each) => libraryName(each) !== edit.artifact),
      });
      return {
        ...build,
        dependencies: changed(build.dependencies, isFrom, change),
        managed: changed(build.managed, isFrom, change),
      };
    }
  }
}

function withShading(shading: Shading, edit: BuildEdit): Shading | undefined {
  switch (edit.op) {
    case 'shade':
      return { ...shading, includes: [...shading.includes, shadePattern(edit.pattern)] };
    case 'drop-shade-exclusion':
      return { ...shading, excludes: shading.excludes.filter(({ text }) => text !== edit.pattern) };
    case 'drop-filter':
      return { ...shading, filters: shading.filters.filter(({ artifact }) => artifact.text !== edit.pattern) };
    case 'no-minimize':
      return { ...shading, minimize: undefined };
    case 'merge-services':
      return { ...shading, mergesServices: true };
    default:
      return undefined;
  }
}

/** The build after some edits. Undefined for an edit whose outcome only a real build would show. */
export function editedBuild(
  build: Build,
  edits: readonly BuildEdit[],
  bom: (library: Coordinate) => Dependency[] | undefined,
): Build | undefined {
  const [edit, ...rest] = edits;
  if (!edit) return build;
  const shading = build.shading && withShading(build.shading, edit);
  const edited = 'artifact' in edit ? withDependencies(build, edit, bom) : shading && { ...build, shading };
  return edited && editedBuild(edited, rest, bom);
}
