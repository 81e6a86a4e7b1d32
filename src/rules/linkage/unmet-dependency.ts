import { needBehind } from '../../deployment/needs.js';
import { present, uniqueBy } from '../../files/collections.js';
import { dotted, simpleName } from '../../jar/names.js';
import { libraryName } from '../../libraries/coordinates.js';
import type { Draft, Rule } from '../rule.js';
import { fatTwin } from '../support/lib-fixes.js';
import { isFlinkName } from '../support/origins.js';
import { describeShortfall } from '../support/shortfall.js';
import { causesOf } from './causes.js';
import { dependencyPaths, wanted } from './describe.js';
import { supplyLibrary } from './fixes/supply.js';
import { meetDeclaration } from './fixes/versions.js';
import { unmetUses } from './unreached.js';

export const unmetDependency: Rule = {
  id: 'unmet-dependency',
  title: 'A library lacks a dependency that it declares, or gets a version that does not fit',
  detects:
    "A library that the job bundles or loads requires a dependency that is absent, or older than it asks for, or newer where the build parts it from the modules that it was released with, and some class of the library refers to what is missing. The job is not seen to reach that class: where it is, a linkage rule reports it instead. A choice of versions that breaks no reference is not reported, nor is a dependency that the makers of a library left out, nor the build tool's own choice of a version for an indirect dependency of which the job is seen to load nothing.",
  throws: '`NoClassDefFoundError`, `NoSuchMethodError` or `NoSuchFieldError`, if that class runs.',
  fix: 'Pin the version that is asked for, drop the exclusion, or add the dependency beside the library.',
  check(model) {
    const { deployment } = model;
    const told = new Set(
      causesOf(model)
        .flatMap(({ judged }) => judged.filter(({ severity }) => severity !== 'note'))
        .flatMap(({ reference }) => needBehind(deployment, reference).declaration ?? [])
        .map(({ asked }) => libraryName(asked)),
    );
    // What a library misses of Flink itself is a matter of releases, which other rules judge.
    const uses = unmetUses(model).filter(
      ({ declaration, reference }) =>
        !told.has(libraryName(declaration.asked)) &&
        (!isFlinkName(reference.target) || reference.target.includes('/shaded/')),
    );
    return uniqueBy(uses, ({ declaration }) => libraryName(declaration.asked)).map(
      ({ declaration, reference, isSure }): Draft => {
        const { asked, by, held } = declaration;
        const { holder, target, throws } = reference;
        const file = holder.jar && deployment.jarFiles.fileOf(holder.jar);
        const supply = (): Draft['fixes'] => [
          ...(file ? fatTwin(deployment, file).filter(({ edits }) => edits) : []),
          ...supplyLibrary(deployment, asked, { ...holder, library: by }),
        ];
        return {
          key: libraryName(asked),
          severity: 'warning',
          phase: 'hazard',
          isDeclared: true,
          message: describeShortfall(deployment, declaration),
          throws,
          subjects: [asked.artifact, libraryName(asked), dotted(target)],
          jars: [holder.jar, held?.jar].filter(present).map(({ path }) => path),
          details: [
            `\`${simpleName(holder.name)}\` finds no ${wanted(reference)}${isSure ? '' : `, which by its name is probably of ${asked.artifact}`}.`,
            ...dependencyPaths(deployment, declaration),
            'The job is not seen to reach that code.',
          ],
          fixes: held ? meetDeclaration(deployment, declaration, holder.jar) : supply(),
        };
      },
    );
  },
};
