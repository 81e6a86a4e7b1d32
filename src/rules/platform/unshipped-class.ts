import { chosenFactories } from '../../analysis/factories.js';
import { groupBy } from '../../files/collections.js';
import { dotted } from '../../jar/names.js';
import type { Draft, Rule } from '../rule.js';
import { LIKELY, severityOfAbsence } from '../support/certainty.js';
import { code } from '../support/wording.js';

export const unshippedClass: Rule = {
  id: 'unshipped-class',
  title: 'A function is in a jar that the TaskManagers lack',
  detects:
    "`main` hands Flink a function whose class the TaskManagers cannot load. Flink ships only the job jar and the jars inside it. Of usrlib/, class path URLs and fetched artifacts the tasks get only the paths, and of the client's or the JobManager's lib/ nothing.",
  throws: '`ClassNotFoundException`, inside `Cannot load user class`.',
  fix: 'Give the TaskManagers the same jar under the same path, or bundle it in the job jar.',
  check({ deployment, needs, walks: [{ shipped }] }) {
    const { loaders, mode, workspace } = deployment;
    const sent = [...shipped.objects, ...shipped.methods.map(({ method, site }) => ({ type: method.owner, site }))];
    // A table's connector and formats make the functions that read and write it.
    const ofTables = needs
      .filter(({ certain, declaration }) => certain && declaration.kind === 'table')
      .flatMap(chosenFactories);
    const lacking = [...ofTables.map((type) => ({ type, site: { doubt: 0 } })), ...sent]
      .filter(({ type }) => type.jar && !loaders.user.find(type.name))
      .sort((a, b) => a.site.doubt - b.site.doubt);
    const holder =
      mode.endsWith('application') || (workspace.kubernetes && !workspace.kubernetes.isClient)
        ? 'JobManager'
        : 'client';
    return [...groupBy(lacking, ({ type }) => type.jar)].map(([jar, uses]): Draft => {
      const [{ type, site }] = uses;
      return {
        key: type.name.split('/').slice(0, 2).join('/'),
        severity: severityOfAbsence(deployment, site.doubt <= LIKELY / 2),
        phase: 'running',
        process: 'taskmanager',
        message: `On the TaskManagers: a task needs ${code(type.name)}, and only the ${holder} has ${jar?.path}, which the job does not ship`,
        throws: 'java.lang.ClassNotFoundException',
        subjects: uses.map((use) => dotted(use.type.name)).slice(0, 10),
        jars: jar ? [jar.path] : [],
        fixes: [
          {
            description: mode.startsWith('yarn')
              ? `ship ${jar?.fileName} with \`yarn.ship-files\``
              : `give the TaskManagers ${jar?.path} too`,
          },
          { description: `bundle ${jar?.fileName} in the job jar` },
        ],
      };
    });
  },
};
