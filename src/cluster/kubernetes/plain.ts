import { describeLocation } from '../../files/not-checked.js';
import type { Inputs } from '../../flink/inputs.js';
import { type Field, kindOf, nameOf } from './documents.js';
import { type Pod, readPod } from './pods.js';
import { expanded } from './variables.js';
import { pythonJob, valuesOf, type Workload } from './workload.js';

/** One of Flink's processes, as a container starts it. */
export interface Started {
  role: string;
  /** What follows the role. */
  words: string[];
  pod: Pod;
}

export interface FlinkContainer extends Started {
  resource: Field;
}

const ROLE = /(?:^|\/)(standalone-job|jobmanager|taskmanager)(?:\.sh)?$/;
const POD_SPECS: Record<string, string[]> = {
  Pod: ['spec'],
  CronJob: ['spec', 'jobTemplate', 'spec', 'template', 'spec'],
  ...Object.fromEntries(
    ['Deployment', 'StatefulSet', 'DaemonSet', 'ReplicaSet', 'Job'].map((kind) => [kind, ['spec', 'template', 'spec']]),
  ),
};

function definedIn(words: string[]): Record<string, string> {
  const defined = words.flatMap((word, i) =>
    word === '-D' ? (words[i + 1] ?? []) : (/^-D(.+)/s.exec(word)?.[1] ?? []),
  );
  return Object.fromEntries(defined.map((text) => [...text.split(/=(.*)/s, 2), 'true']));
}

/** The words of a shell's script, less their quotes, and with the variables that are known. */
function shellWords(script: string, env: Record<string, string>): string[] {
  const known = (whole: string, name: string): string => (Object.hasOwn(env, name) ? (env[name] as string) : whole);
  const words = script.replace(/\$\{?(\w+)\}?/g, known).match(/(?:"[^"]*"|'[^']*'|[^\s"';\\])+/g) ?? [];
  return words.map((word) => word.replace(/["']/g, ''));
}

/** `command` replaces the image's entry point, and `written` is the whole command line. */
export function startedBy(command: string[], written: string[], pod: Pod): Started | undefined {
  const runsShell = /(^|\/)(ba)?sh$/.test(written[0] ?? '');
  const all = runsShell ? written.flatMap((word) => shellWords(word, pod.env)) : written;
  const at = all.findIndex((word) => ROLE.test(word));
  const [starter = '', ...words] = all.slice(at);
  if (at < 0) return undefined;
  const isEntryPoint = (word: string): boolean => word.endsWith('/docker-entrypoint.sh');
  const callsEntryPoint = command.length === 0 || all.slice(0, at).some(isEntryPoint);
  const isWrapped = runsShell || (!callsEntryPoint && at > 0);
  const started: Pod = {
    ...pod,
    hook: pod.hook ?? (isWrapped ? "the container's own command" : undefined),
    skipsEntryPoint: !callsEntryPoint && starter.endsWith('.sh'),
    configuration: definedIn(words),
  };
  return { role: ROLE.exec(starter)?.[1] as string, words, pod: started };
}

export function flinkContainers(resources: Field[]): FlinkContainer[] {
  return resources.flatMap((resource) => {
    if (!Object.hasOwn(POD_SPECS, kindOf(resource))) return [];
    const spec = resource.at(...(POD_SPECS[kindOf(resource)] as string[]));
    return spec.at('containers').items.flatMap((container) => {
      const pod = readPod(spec, container, resources);
      const command = container.at('command').words;
      const started = startedBy(
        command,
        [...command, ...container.at('args').words].map((word) => expanded(word, pod.env)),
        pod,
      );
      return started ? { ...started, resource } : [];
    });
  });
}

/** Of several kinds of TaskManager: those of the same file, or else of the most alike name. */
function taskManagersOf({ resource }: FlinkContainer, all: FlinkContainer[]): FlinkContainer[] {
  const sharedLength = (other: string): number => [...other, ''].findIndex((char, i) => char !== nameOf(resource)[i]);
  const nearness = ({ resource: other }: FlinkContainer): number =>
    2 * sharedLength(nameOf(other)) + Number(other.location.file === resource.location.file);
  return all.filter(({ role }) => role === 'taskmanager').sort((a, b) => nearness(b) - nearness(a));
}

/** The job that a process is started with. `unknown`: a variable names it. */
export function applicationOf({ role, words }: Started): { job: Inputs; unknown: boolean } {
  const [entryClass] = valuesOf(words, /^(--job-classname|-j)$/);
  const artifacts = valuesOf(words, /^--jars$/).flatMap((list) => list.split(','));
  const isComputed = [entryClass ?? '', ...artifacts].some((word) => /(^|[^\w])\$|\$[({]/.test(word));
  const application: Inputs = {
    ...(pythonJob(entryClass, words) ?? { entryClass }),
    mode: 'application',
    savepoint: valuesOf(words, /^(-s|--fromSavepoint)$/)[0],
    artifacts: artifacts.length > 0 ? artifacts : undefined,
  };
  return { job: role === 'standalone-job' && !isComputed ? application : { mode: 'session' }, unknown: isComputed };
}

/** The cluster of one JobManager, or of TaskManagers that stand alone. */
export function plainWorkload(lead: FlinkContainer, all: FlinkContainer[]): Workload {
  const { pod, resource } = lead;
  const { job, unknown } = applicationOf(lead);
  const [taskManager, ...others] = taskManagersOf(lead, all).filter((each) => each !== lead);
  const unknownJob = {
    what: `the job at ${describeLocation(resource.location)}`,
    why: 'a variable that is not in the manifest names it',
  };
  return {
    builder: 'manifest',
    jobManager: pod,
    taskManager: taskManager?.pod,
    job,
    notChecked: [
      ...(unknown ? [unknownJob] : []),
      ...others.map((each) => ({
        what: `${kindOf(each.resource)} ${nameOf(each.resource)}`,
        why: 'one check covers one kind of TaskManager',
      })),
    ],
  };
}
