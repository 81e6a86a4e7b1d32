import type { JarFile } from '../../cluster/jar-files.js';
import type { Deployment } from '../../deployment/deployment.js';
import { isStock } from '../../deployment/deployment.js';
import { unique } from '../../files/collections.js';
import { stemOf } from '../../flink/jar-names.js';
import type { Jar } from '../../jar/jar.js';

import type { Draft, Rule } from '../rule.js';
import { inLib, isRemovable, removeJars } from '../support/edits.js';
import { stableName } from '../support/origins.js';
import { listed } from '../support/wording.js';
import type { Slf4j } from './slf4j.js';
import { bindingJars, slf4jOf } from './slf4j.js';

function ofCluster(deployment: Deployment, { api, generation, bindings, unseen }: Slf4j): Draft[] {
  const [winner, ...losers] = bindings;
  const files = (jars: Jar[]): JarFile[] => jars.map((jar) => deployment.jarFiles.fileOf(jar)).filter(isRemovable);
  const names = (jars: Jar[]): string => listed(jars.map(({ fileName }) => fileName));
  const common = { phase: 'hazard' as const, subjects: ['org.slf4j'] };
  if (!winner) {
    const why = unseen.length > 0 ? `${names(unseen)} is for SLF4J ${3 - generation}` : 'lib/ has none';
    return [
      {
        ...common,
        key: 'none',
        severity: 'warning',
        message: `All logs are lost: SLF4J ${generation} from ${api.fileName} finds no binding, since ${why}`,
        jars: [api, ...unseen].map(({ path }) => path),
        fixes: [
          ...removeJars(files([api])),
          {
            description: `put a binding for SLF4J ${generation} in ${inLib(deployment)}, such as log4j-slf4j${generation === 2 ? '2' : ''}-impl`,
          },
        ],
      },
    ];
  }
  if (losers.length === 0) return [];
  const isFlinks = (jar: Jar): boolean => isStock(deployment, jar) || stemOf(jar.fileName) === 'log4j-slf4j-impl';
  const displacesFlinks = !isFlinks(winner) && losers.some(isFlinks);
  return [
    {
      ...common,
      key: 'several',
      severity: displacesFlinks ? 'warning' : 'note',
      message: `SLF4J binds to ${winner.fileName} and not to ${names(losers)}${displacesFlinks ? ", so Flink's logging configuration may be ignored" : ''}`,
      jars: bindings.map(({ path }) => path),
      fixes: [
        ...(displacesFlinks ? removeJars(files([winner])) : []),
        { description: 'keep one binding on the class path' },
      ],
    },
  ];
}

function ofJob(deployment: Deployment, { bindings: [winner] }: Slf4j): Draft[] {
  const { user } = deployment.loaders;
  if (!winner || user.orderFor('org/slf4j/') !== 'parent-first') return [];
  return unique(bindingJars(user).flat())
    .filter((jar) => jar !== winner)
    .map((jar) => ({
      key: stableName(deployment, jar),
      severity: 'note',
      phase: 'hazard',
      message: `The SLF4J binding in ${jar.fileName} is never used: the job logs through ${winner.fileName}`,
      subjects: ['org.slf4j'],
      jars: [jar.path, winner.path],
      fixes: [{ description: 'leave logging backends out of the job jar' }],
    }));
}

export const loggingBinding: Rule = {
  id: 'logging-binding',
  title: 'SLF4J has no binding, or several',
  detects:
    "The cluster's SLF4J API finds no binding of its generation, or finds several. It is a warning when logs are lost or an added binding displaces Flink's, and a note when Flink's wins.",
  throws: 'Nothing: SLF4J prints a line on standard error, and logs go nowhere or elsewhere.',
  fix: 'Keep one binding in lib/, of the generation of the API.',
  check({ deployment }) {
    const slf4j = deployment.release && slf4jOf(deployment);
    return slf4j ? [...ofCluster(deployment, slf4j), ...ofJob(deployment, slf4j)] : [];
  },
};
