import { isStock } from '../../deployment/deployment.js';
import { runsOn, scalaCodeIn, scalaRuntimeOf } from '../../deployment/scala.js';
import { groupBy, unique } from '../../files/collections.js';
import { dotted, projectOf } from '../../jar/names.js';
import { causesOf } from '../linkage/causes.js';
import type { Draft, Rule } from '../rule.js';
import { loadedClasses } from '../support/certainty.js';
import { stableName } from '../support/origins.js';
import { code, listed } from '../support/wording.js';
import { useOwnScala } from './remedies.js';

export const scalaVersion: Rule = {
  id: 'scala-version',
  title: 'Code for one Scala version gets the library of another',
  detects:
    "Classes that were compiled for Scala 2.11, 2.12, 2.13 or 3, judged from their bytecode, under a loader that gives them the library of another binary version. It is a note when the job loads none of them. The Scala inside the planner loader and inside Flink's RPC jar is isolated, and is no conflict.",
  throws: 'Nothing by itself. Where reached code breaks, a linkage rule reports that instead.',
  fix: 'Build everything for one Scala version. From Flink 1.15 a job may bring its own, once flink-scala is out of lib/.',
  check(model) {
    const { deployment } = model;
    if (deployment.workspace.cluster.standsFor?.hasOtherScala) return [];
    const isTold = causesOf(model).some(
      ({ judged: [lead] }) => lead.severity === 'error' && lead.reference.target.startsWith('scala/'),
    );
    const used = new Set(loadedClasses(model).map(({ name }) => projectOf(name)));
    return (isTold ? [] : unique([deployment.loaders.system, deployment.loaders.user])).flatMap((loader) => {
      const runtime = scalaRuntimeOf(loader);
      if (!runtime) return [];
      const mismatches = loader.jars
        .filter((jar) => !isStock(deployment, jar) || !isStock(deployment, runtime.jar))
        .flatMap((jar) => scalaCodeIn(jar).map((found) => ({ jar, ...found })))
        .filter(({ jar, binary, example }) => !runsOn(binary, runtime.binary) && loader.find(example)?.jar === jar);
      return [...groupBy(mismatches, ({ jar, binary }) => `${stableName(deployment, jar)} ${binary}`)].map(
        ([key, group]): Draft => {
          const [{ jar, binary }] = group;
          const projects = group.map(({ example }) => projectOf(example));
          return {
            key,
            severity: !deployment.hasJob || projects.some((name) => used.has(name)) ? 'warning' : 'note',
            phase: 'hazard',
            message: `${listed(projects.map(code), 3)} in ${jar.fileName} is compiled for Scala ${binary}, and gets Scala ${runtime.version ?? runtime.binary} from ${runtime.jar.fileName}`,
            subjects: projects.map(dotted),
            jars: [jar.path, runtime.jar.path],
            fixes: [
              ...useOwnScala(deployment, runtime),
              { description: `use a build of ${jar.fileName} for Scala ${runtime.binary}` },
            ],
          };
        },
      );
    });
  },
};
