import type { Inputs } from '../../flink/inputs.js';
import { type Field, kindOf } from './documents.js';
import { builtPod, type Role } from './native.js';
import { type Pod, stated } from './pods.js';
import { pythonJob, type Workload } from './workload.js';

/** Follows FlinkConfigBuilder and the standalone decorators of the Flink Kubernetes Operator. */

const USRLIB = '/opt/flink/usrlib';
const MERGE_BY_NAME = 'kubernetes.operator.pod-template.merge-arrays-by-name';

export function isDeployment(resource: Field): boolean {
  return /^Flink(BlueGreen)?Deployment$/.test(kindOf(resource));
}

export function isSessionJob(resource: Field): boolean {
  return kindOf(resource) === 'FlinkSessionJob';
}

function specOf(deployment: Field): Field {
  return kindOf(deployment) === 'FlinkDeployment' ? deployment.at('spec') : deployment.at('spec', 'template', 'spec');
}

function settingsOf(spec: Field): Record<string, string> {
  return Object.fromEntries(spec.at('flinkConfiguration').flattened());
}

function jobOf(job: Field): Inputs {
  const [entryClass, jobArguments] = [job.at('entryClass').text, job.at('args').words];
  const savepoint = job.at('initialSavepointPath').text;
  return {
    savepoint,
    ...(pythonJob(entryClass, jobArguments) ?? { job: job.at('jarURI').text, entryClass, jobArguments }),
  };
}

function clusterOf(spec: Field, resources: Field[]): Omit<Workload, 'job'> {
  const configuration = settingsOf(spec);
  const podOf = (role: Role, own: string): Pod => {
    const byName = configuration[MERGE_BY_NAME]?.toLowerCase() === 'true';
    const template = spec.at('podTemplate').mergedWith(spec.at(own, 'podTemplate'), byName);
    const pod = builtPod(role, template.at('spec'), configuration, resources);
    return { ...pod, image: stated(spec.at('image')) ?? pod.image, configuration };
  };
  return {
    builder: spec.at('mode').text === 'standalone' ? 'standalone' : 'native',
    jobManager: podOf('jobmanager', 'jobManager'),
    taskManager: podOf('taskmanager', 'taskManager'),
    flinkVersion: stated(spec.at('flinkVersion')),
    isOperated: true,
    notChecked: [],
  };
}

export function deploymentWorkload(deployment: Field, resources: Field[]): Workload {
  const spec = specOf(deployment);
  const cluster = clusterOf(spec, resources);
  if (!spec.at('job').exists) return { ...cluster, job: { mode: 'session' } };
  const { builder, jobManager } = cluster;
  const hasClassPath = spec.at('job', 'jarURI').text ?? jobManager.configuration['pipeline.classpaths'];
  // UserLibMountDecorator, which only the JobManager's pod goes through.
  if (builder === 'standalone' && hasClassPath && !jobManager.mounts.some(({ path }) => path.startsWith(USRLIB))) {
    const by = "the empty volume of the operator's standalone mode";
    jobManager.mounts.push({ path: USRLIB, holds: 'empty', by, location: spec.at('mode').location });
  }
  return { ...cluster, job: { ...jobOf(spec.at('job')), mode: 'application' } };
}

/** `host` is the session cluster's FlinkDeployment, if the manifests hold it. */
export function sessionJobWorkload(sessionJob: Field, host: Field | undefined, resources: Field[]): Workload {
  const spec = sessionJob.at('spec');
  const name = spec.at('deploymentName').text;
  return {
    ...clusterOf(host ? specOf(host) : spec.at('deploymentName'), resources),
    isOperated: host !== undefined,
    sessionJobJar: stated(spec.at('job', 'jarURI')),
    job: { ...jobOf(spec.at('job')), mode: 'session', properties: settingsOf(spec) },
    notChecked: host ? [] : [{ what: `FlinkDeployment ${name}`, why: 'give its manifest with a further --k8s' }],
  };
}
