import { present } from '../../files/collections.js';
import type { FileTree } from '../../files/file-tree.js';
import { isFile, readText } from '../../files/file-tree.js';
import { InputError } from '../../files/input-error.js';
import type { NotChecked } from '../../files/not-checked.js';
import { describeLocation } from '../../files/not-checked.js';
import type { Inputs, PythonInputs } from '../../flink/inputs.js';
import { isWithin } from '../cluster.js';
import type { Field } from './documents.js';
import { readResources } from './documents.js';
import type { Pod } from './pods.js';
import { readPod } from './pods.js';

/** One Flink deployment of a manifest. */
export interface Workload {
  pods: Pod[];
  image: Field | undefined;
  flinkVersion: Field | undefined;
  /** Written over the cluster's configuration file. */
  configuration: Record<string, string>;
  /** What the manifest says in the words of `flink run`. */
  job: Inputs;
  notChecked: NotChecked[];
}

const MAIN_CONTAINER = 'flink-main-container';
const PYTHON_FLAGS: [RegExp, keyof PythonInputs][] = [
  [/^(-py|--python)$/, 'script'],
  [/^(-pym|--pyModule)$/, 'module'],
  [/^(-pyfs|--pyFiles)$/, 'files'],
  [/^(-pyreq|--pyRequirements)$/, 'requirements'],
  [/^(-pyarch|--pyArchives)$/, 'archives'],
  [/^(-pyexec|--pyExecutable)$/, 'executable'],
  [/^(-pyclientexec|--pyClientExecutable)$/, 'clientExecutable'],
];

const wordsOf = (list: Field): string[] => list.items.flatMap(({ text }) => text ?? []);
const after = (words: string[], flag: RegExp): string | undefined =>
  words.find((_, i) => flag.test(words[i - 1] ?? ''));
const kindOf = (resource: Field): string => resource.at('kind').text ?? '';
const nameOf = (resource: Field): string => resource.at('metadata', 'name').text ?? '';

function pythonJob(entryClass: string | undefined, words: string[]): Inputs | undefined {
  if (!entryClass?.endsWith('.PythonDriver')) return undefined;
  return { python: Object.fromEntries(PYTHON_FLAGS.map(([flag, name]) => [name, after(words, flag)])) };
}

function operatorJob(job: Field): Inputs {
  const [entryClass, jobArguments] = [job.at('entryClass').text, wordsOf(job.at('args'))];
  return pythonJob(entryClass, jobArguments) ?? { job: job.at('jarURI').text, entryClass, jobArguments };
}

function ofOperator(deployment: Field | undefined, sessionJob: Field | undefined, resources: Field[]): Workload {
  const spec = (deployment ?? (sessionJob as Field).at('absent')).at('spec');
  const pods = ['jobManager', 'taskManager'].map((role) => {
    const specs = [spec.at('podTemplate', 'spec'), spec.at(role, 'podTemplate', 'spec')];
    const containers = specs
      .flatMap((each) => each.at('containers').items)
      .filter((each) => each.at('name').text === MAIN_CONTAINER);
    return readPod(specs, containers, resources);
  });
  const configuration = Object.fromEntries(spec.at('flinkConfiguration').flattened());
  const common = {
    pods,
    configuration,
    image: spec.at('image').text ? spec.at('image') : pods[0]?.image,
    flinkVersion: spec.at('flinkVersion'),
    notChecked: [],
  };
  if (sessionJob) {
    const properties = Object.fromEntries(sessionJob.at('spec', 'flinkConfiguration').flattened());
    return { ...common, job: { ...operatorJob(sessionJob.at('spec', 'job')), mode: 'session', properties } };
  }
  if (!spec.at('job').exists) return { ...common, job: { mode: 'session' } };
  const job: Inputs = { ...operatorJob(spec.at('job')), mode: 'application' };
  if (spec.at('mode').text !== 'standalone' || !job.job) return { ...common, job };
  // UserLibMountDecorator, since standalone mode passes jarURI as pipeline.classpaths.
  const usrlib = '/opt/flink/usrlib';
  if (!pods[0]?.mounts.some(({ path }) => isWithin(path, usrlib)))
    pods[0]?.mounts.push({
      path: usrlib,
      holds: 'empty',
      by: "the empty volume of the operator's standalone mode",
      location: spec.at('mode').location,
    });
  return { ...common, job };
}

function ofPlain(resources: Field[]): Workload | undefined {
  const flinks = resources
    .filter((resource) => /^(Deployment|StatefulSet|Job|Pod)$/.test(kindOf(resource)))
    .flatMap((resource) => {
      const spec = kindOf(resource) === 'Pod' ? resource.at('spec') : resource.at('spec', 'template', 'spec');
      return spec.at('containers').items.flatMap((container) => {
        const words = [...wordsOf(container.at('command')), ...wordsOf(container.at('args'))].flatMap((word) =>
          word.split(/\s+/),
        );
        const role = words
          .map((word) => /(?:^|\/)(standalone-job|jobmanager|taskmanager)(?:\.sh)?$/.exec(word)?.[1])
          .find(present);
        return role ? { role, words, pod: readPod([spec], [container], resources) } : [];
      });
    });
  const lead = flinks.find(({ role }) => role !== 'taskmanager') ?? flinks[0];
  if (!lead) return undefined;
  const { role, words } = lead;
  const entryClass = after(words, /^(--job-classname|-j)$/);
  const application: Inputs = {
    ...(pythonJob(entryClass, words) ?? { entryClass }),
    mode: 'application',
    artifacts: after(words, /^--jars$/)?.split(','),
  };
  const defined = words.flatMap((word, i) =>
    word === '-D' ? (words[i + 1] ?? []) : word.startsWith('-D') ? word.slice(2) : [],
  );
  const managers = flinks.filter((each) => each !== lead && each.role !== 'taskmanager');
  return {
    pods: [lead, ...flinks.filter((each) => each !== lead && each.role === 'taskmanager')].map(({ pod }) => pod),
    image: lead.pod.image,
    flinkVersion: undefined,
    configuration: Object.fromEntries(defined.map((text) => text.split(/=(.*)/s, 2))),
    job: role === 'standalone-job' ? application : { mode: 'session' },
    notChecked: managers.map(({ pod }) => ({
      what: `the JobManager at ${pod.image && describeLocation(pod.image.location)}`,
      why: 'one check covers one cluster',
    })),
  };
}

/** `word` is a file, or `FILE#NAME` for one of several jobs in it. */
export function readWorkload(local: FileTree, word: string): Workload {
  const [file = word, name] = isFile(local, word) ? [word] : word.split('#');
  const resources = readResources(readText(local, file), file);
  const deployments = resources.filter((resource) => kindOf(resource) === 'FlinkDeployment');
  const sessionJobs = resources.filter((resource) => kindOf(resource) === 'FlinkSessionJob');
  const hostOf = (job: Field): Field | undefined =>
    deployments.find((each) => nameOf(each) === job.at('spec', 'deploymentName').text);
  const jobs = [...sessionJobs, ...deployments.filter((each) => !sessionJobs.some((job) => hostOf(job) === each))];
  const chosen = name === undefined ? jobs[0] : [...sessionJobs, ...deployments].find((each) => nameOf(each) === name);
  if (!chosen && name !== undefined)
    throw new InputError(file, `has no FlinkDeployment or FlinkSessionJob named ${name}`);
  const workload = !chosen
    ? ofPlain(resources)
    : sessionJobs.includes(chosen)
      ? ofOperator(hostOf(chosen), chosen, resources)
      : ofOperator(chosen, undefined, resources);
  if (!workload)
    throw new InputError(
      file,
      'holds no FlinkDeployment, no FlinkSessionJob, and no container that starts a JobManager or a TaskManager',
    );
  const skipped = name === undefined ? jobs.slice(1) : [];
  return {
    ...workload,
    notChecked: [
      ...workload.notChecked,
      ...workload.pods.flatMap(({ notChecked }) => notChecked),
      ...skipped.map((each) => ({
        what: `${kindOf(each)} ${nameOf(each)}`,
        why: `one check covers one job; name this one as ${file}#${nameOf(each)}`,
      })),
    ],
  };
}
