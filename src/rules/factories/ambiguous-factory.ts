import { unique } from '../../files/collections.js';
import { dotted } from '../../jar/names.js';
import type { Draft, Rule } from '../rule.js';
import { leaveOut } from '../support/build-fixes.js';
import { isRemovable, removeJars } from '../support/edits.js';
import { code, listed } from '../support/wording.js';

export const ambiguousFactory: Rule = {
  id: 'ambiguous-factory',
  title: 'Two factories answer to one identifier',
  detects:
    'Two classes of different names implement the interface that is asked for and have the identifier that the job names. One class in two jars is not ambiguous: ServiceLoader drops the repeat.',
  throws: '`Multiple factories for identifier`.',
  fix: 'Keep one of the two jars. A connector that moved to another package, or a relocated copy, is the usual cause.',
  check(model) {
    const { deployment } = model;
    return model.needs
      .toSorted((a, b) => Number(b.certain) - Number(a.certain))
      .flatMap((need): Draft | [] => {
        const { kind, identifier, option, directions, certain } = need;
        const unusedSide = directions.length === 1 ? (directions[0] === 'source' ? 'Sink' : 'Source') : undefined;
        const rivals = need.interfaces
          .filter((name) => !name.endsWith(`DynamicTable${unusedSide}Factory`))
          .map((name) => model.factories.implementing(name).filter((provider) => provider.identifier === identifier))
          .find((providers) => providers.length > 1);
        if (!rivals || need.legacy.length > 0) return [];
        const files = unique(rivals.map(({ entry }) => deployment.jarFiles.fileOf(entry.jar)));
        const bundled = rivals.flatMap(
          ({ entry }) =>
            (entry.jar === deployment.libraries.jobJar &&
              deployment.libraries.originOf(entry.jar, entry.name)?.artifact) ||
            [],
        );
        return {
          key: `${kind} ${identifier}`,
          severity: certain ? 'error' : 'warning',
          phase: 'planning',
          message: `The ${kind} '${identifier}' has ${rivals.length} factories: ${listed(rivals.map(({ entry }) => `${code(entry.name)} in ${entry.jar.fileName}`))}`,
          throws: 'org.apache.flink.table.api.ValidationException',
          subjects: [identifier, ...rivals.map(({ entry }) => dotted(entry.name))],
          jars: files.map(({ path }) => path),
          location: option.location,
          fixes: [
            ...files.filter(isRemovable).flatMap((jarFile) => removeJars([jarFile])),
            ...bundled.map((library) => leaveOut(deployment, library)),
            { description: `keep one factory for '${identifier}' on the class path` },
          ],
        };
      });
  },
};
