import { posix } from 'node:path';
import type { NotChecked, SourceLocation } from '../../files/not-checked.js';
import { describeLocation } from '../../files/not-checked.js';
import type { Field } from './documents.js';

export interface Mount {
  path: string;
  /** `empty`: nothing fills it. `unknown`: only the running cluster knows what it holds. */
  holds: 'empty' | 'unknown' | { files: Record<string, string> };
  /** Such as "the volume `jars`". */
  by: string;
  location?: SourceLocation;
}

/** Flink's container of some pods, which must all be able to run the job. */
export interface Pod {
  image: Field | undefined;
  env: Record<string, string>;
  mounts: Mount[];
  /** Something runs in the container beside or before Flink, and may change any of its files. */
  hook?: string;
  notChecked: NotChecked[];
}

/** `specs` are pod specs that are laid over each other, and `containers` Flink's container in each. */
export function readPod(specs: Field[], containers: Field[], resources: Field[]): Pod {
  const listed = (owners: Field[], key: string): Field[] => owners.flatMap((owner) => owner.at(key).items);
  const others = [
    ...listed(specs, 'initContainers'),
    ...listed(specs, 'containers').filter(
      (each) => !containers.some((own) => own.at('name').text === each.at('name').text),
    ),
  ];
  const filled = listed(others, 'volumeMounts').map((mount) => mount.at('name').text);
  const configMap = (name: Field): Field | undefined =>
    resources
      .find((each) => each.at('kind').text === 'ConfigMap' && each.at('metadata', 'name').text === name.text)
      ?.at('data');
  const mounts = listed(containers, 'volumeMounts').flatMap((mount): Mount | [] => {
    const [name, path] = [mount.at('name').text, mount.at('mountPath').text];
    const volume = listed(specs, 'volumes').findLast((each) => each.at('name').text === name);
    const data = volume && !mount.at('subPath').exists ? configMap(volume.at('configMap', 'name')) : undefined;
    const files = data && Object.fromEntries(data.keys.map((key) => [key, data.at(key).text ?? '']));
    const isEmpty = volume?.at('emptyDir').exists && !filled.includes(name);
    return path
      ? {
          path: posix.resolve('/', path),
          holds: files ? { files } : isEmpty ? 'empty' : 'unknown',
          by: `the volume \`${name}\``,
          location: mount.at('mountPath').location,
        }
      : [];
  });
  const variables = listed(containers, 'env');
  const unread = variables.filter(
    (each) => each.at('valueFrom').exists && /^(FLINK_|HADOOP_CLASSPATH|ENABLE_BUILT)/.test(each.at('name').text ?? ''),
  );
  const runsShell = containers.some((each) => /(^|\/)(ba)?sh$/.test(each.at('command', 0).text ?? ''));
  return {
    image: containers.map((each) => each.at('image')).findLast(({ text }) => text),
    env: Object.fromEntries(
      variables.flatMap((each) =>
        each.at('value').text ? [[each.at('name').text ?? '', each.at('value').text as string]] : [],
      ),
    ),
    mounts,
    hook: containers.some((each) => each.at('lifecycle', 'postStart').exists)
      ? 'a postStart hook'
      : runsShell
        ? "the container's own command"
        : undefined,
    notChecked: [...unread, ...listed(containers, 'envFrom')].map((each) => ({
      what: `the environment at ${describeLocation(each.location)}`,
      why: 'its value is not in the manifest',
    })),
  };
}
