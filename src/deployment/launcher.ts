import { ARTIFACTS_KEY } from '../cluster/kubernetes/native.js';
import { present } from '../files/collections.js';
import type { ClassPathRequest } from './class-path-types.js';
import type { EntryReader, Refusal } from './entry-reader.js';

/** What bin/flink does to a submission before any cluster sees it. */

/** It overwrites pipeline.classpaths with `-C`, or in 1.x with nothing. */
export function erasesClassPaths({ workspace, installation }: ClassPathRequest): boolean {
  return !installation.release?.atLeast('2.0') || Boolean(workspace.inputs.classpaths?.length);
}

export function noteOverwritten({ config }: ClassPathRequest, reader: EntryReader, keys: string[]): void {
  for (const via of keys) {
    const location = config.setting(via)?.location;
    for (const reference of config.list(via) ?? [])
      reader.badEntries.push({ reference, via, problem: 'overwritten', fatal: false, location });
  }
}

/** Actions, targets and flags that the release does not have. */
export function refusedByRelease({
  workspace: { inputs, kubernetes },
  installation: { release },
  config,
  mode,
}: ClassPathRequest): Refusal[] {
  if (!release) return [];
  const isSecond = release.atLeast('2.0');
  const target = inputs.target ?? config.get('execution.target') ?? '';
  const refusal = (subject: string, message: string, fix: string): Refusal => ({
    key: subject,
    message: `Flink ${release.minor} ${message}`,
    fix,
    subjects: [subject],
  });
  const pod = kubernetes?.jobManager;
  const twice = release.atLeast('1.19') && pod?.mounts.find(({ path }) => path === pod.artifactsFolder);
  return [
    twice && {
      ...refusal(
        ARTIFACTS_KEY,
        `mounts a volume of its own on ${twice.path}, and Kubernetes refuses a pod with ${twice.by} on the same path`,
        `mount it elsewhere, or set \`${ARTIFACTS_KEY}\` to another folder`,
      ),
      location: twice.location,
      isUnsure: true,
    },
    isSecond &&
      mode === 'yarn-per-job' &&
      refusal('yarn-per-job', 'has no `yarn-per-job` mode', 'write `-t yarn-application`'),
    isSecond &&
      inputs.action === 'run-application' &&
      refusal('run-application', 'has no action `run-application`', 'write `flink run`'),
    !isSecond &&
      inputs.action === 'run' &&
      /^(yarn|kubernetes)-application$/i.test(target) &&
      refusal(target, `has no executor for \`flink run -t ${target}\``, 'write `flink run-application`'),
    !release.atLeast('1.19') &&
      inputs.artifacts !== undefined &&
      refusal('--jars', 'has no `--jars`: standalone-job.sh takes it from 1.19', 'put the jars in usrlib/'),
  ].filter(present);
}
