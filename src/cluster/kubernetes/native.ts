import { type FileTree, isFile, readText } from '../../files/file-tree.js';
import type { NotChecked } from '../../files/not-checked.js';
import type { Inputs } from '../../flink/inputs.js';
import { Field, readResources } from './documents.js';
import { type Pod, readPod } from './pods.js';
import { expanded } from './variables.js';
import type { Workload } from './workload.js';

export type Role = 'jobmanager' | 'taskmanager';
type Settings = Record<string, string>;

export const ARTIFACTS_KEY = 'user.artifacts.base-dir';
export const ARTIFACTS_FOLDER = '/opt/flink/artifacts';
const MAIN_CONTAINER = 'flink-main-container';
const VARIABLE_PREFIX = { jobmanager: 'containerized.master.env.', taskmanager: 'containerized.taskmanager.env.' };

export function configuredImage(settings: Settings): string | undefined {
  return settings['kubernetes.container.image.ref'] ?? settings['kubernetes.container.image'];
}

/** What Flink's pod builder makes of a template's `spec`. A setting beats the template. */
export function builtPod(role: Role, spec: Field, settings: Settings, resources: Field[]): Pod {
  const main = spec.at('containers').items.find((each) => each.at('name').text === MAIN_CONTAINER);
  const pod = readPod(spec, main ?? spec.at(MAIN_CONTAINER), resources);
  const prefix = VARIABLE_PREFIX[role];
  const added = Object.entries(settings)
    .filter(([key]) => key.startsWith(prefix))
    .map(([key, value]) => [key.slice(prefix.length), expanded(value, pod.env)]);
  const image = configuredImage(settings);
  const entryPoint = settings['kubernetes.entry.path'];
  return {
    ...pod,
    artifactsFolder: role === 'jobmanager' ? (settings[ARTIFACTS_KEY] ?? ARTIFACTS_FOLDER) : undefined,
    image: image ? { text: image } : pod.image,
    env: { ...pod.env, ...Object.fromEntries(added) },
    hook:
      pod.hook ?? (entryPoint && entryPoint !== '/docker-entrypoint.sh' ? `the entry point ${entryPoint}` : undefined),
  };
}

export function isNativeTarget({ target, properties }: Inputs): boolean {
  return /^kubernetes-/i.test(target ?? properties?.['execution.target'] ?? '');
}

/** The pods that `flink run-application -t kubernetes-application` asks for, given the client's settings. */
export function nativeWorkload(settings: Settings, local: FileTree): Workload {
  const notChecked: NotChecked[] = [];
  const podOf = (role: Role): Pod => {
    // A process's own template replaces the common one.
    const file = [`.${role}`, '.default', '']
      .map((end) => settings[`kubernetes.pod-template-file${end}`])
      .find(Boolean);
    const isThere = file !== undefined && isFile(local, file);
    if (file !== undefined && !isThere)
      notChecked.push({ what: file, why: 'this pod template is not on this machine' });
    const [template = new Field({}, () => ({ file: '' }))] = isThere ? readResources(readText(local, file), file) : [];
    const pod = builtPod(role, template.at('spec'), settings, []);
    return file === undefined || isThere ? pod : { ...pod, hook: `the pod template ${file}` };
  };
  return { builder: 'native', jobManager: podOf('jobmanager'), taskManager: podOf('taskmanager'), job: {}, notChecked };
}
