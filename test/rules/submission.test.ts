import { functionJob, jobJar } from '../support/fake-flink.js';
import { documents, flinkDeployment, pod } from '../support/manifests.js';
import { ruleCases } from '../support/rule-cases.js';

const JOB = { 'job.jar': jobJar() };
const onYarn = (properties, files = {}) => ({
  files: { ...JOB, ...files },
  inputs: { mode: 'yarn-application', properties },
});
const native = (job, properties = {}) => ({ inputs: { target: 'kubernetes-application', job, properties } });
const sessionJob = (jarURI) => ({
  files: {
    'k8s.yaml': documents(flinkDeployment({}), {
      kind: 'FlinkSessionJob',
      spec: { deploymentName: 'main', job: { jarURI } },
    }),
  },
  inputs: { k8s: 'k8s.yaml' },
});

ruleCases('refused-submission', {
  'per-job mode on Flink 2': { files: JOB, flink: ['2.2.0'], inputs: { target: 'yarn-per-job' }, is: 'error' },
  'per-job mode on Flink 1': { files: JOB, inputs: { target: 'yarn-per-job', action: 'run' }, is: 'silent' },
  'run-application on Flink 2': { files: JOB, flink: ['2.2.0'], inputs: { action: 'run-application' }, is: 'error' },
  'an application by `flink run` on Flink 2': {
    files: JOB,
    flink: ['2.2.0'],
    inputs: { action: 'run', target: 'yarn-application' },
    is: 'silent',
  },
  '--jars before 1.19': {
    files: { 'a.jar': jobJar() },
    flink: ['1.18.1'],
    inputs: { artifacts: ['a.jar'] },
    is: 'error',
  },
  'a local provided folder': {
    ...onYarn({ 'yarn.provided.lib.dirs': 'file:flink/lib' }),
    is: 'error',
    says: 'only remote',
  },
  'a remote provided folder': { ...onYarn({ 'yarn.provided.lib.dirs': 'hdfs:///flink/lib' }), is: 'silent' },
  'a provided usrlib of another name': { ...onYarn({ 'yarn.provided.usrlib.dir': 'hdfs:///jars' }), is: 'error' },
  'a ship folder called usrlib': { ...onYarn({ 'yarn.ship-files': 'usrlib' }, { 'usrlib/': '' }), is: 'error' },
  'an unknown way to include the job jar': { ...onYarn({ 'yarn.classpath.include-user-jar': 'NEVER' }), is: 'error' },
  'a remote jar on Kubernetes before 1.19': { ...native('s3://a/job.jar'), flink: ['1.18.1'], is: 'error' },
  'a jar over plain HTTP': { ...native('http://a/job.jar'), is: 'error' },
  'plain HTTP that is enabled': {
    ...native('http://a/job.jar', { 'user.artifacts.raw-http-enabled': 'true' }),
    is: 'silent',
  },
  "a session job's local jar": { ...sessionJob('local:///jobs/job.jar'), is: 'error' },
  "a session job's jar over HTTPS": { ...sessionJob('https://a/job.jar'), is: 'silent' },
});

/** An empty volume hides usrlib/ from the TaskManagers. */
const onlyOnJobManager = (job) => {
  const hiding = { args: ['taskmanager'], volumeMounts: [{ name: 'v', mountPath: '/opt/flink/usrlib' }] };
  const pods = [pod({ args: ['standalone-job'] }), pod(hiding, { volumes: [{ name: 'v', emptyDir: {} }] })];
  return {
    files: { 'k8s.yaml': documents(...pods), 'flink/usrlib/job.jar': job },
    inputs: { k8s: 'k8s.yaml' },
    also: ['warning hiding-mount'],
  };
};

ruleCases('unshipped-class', {
  "a function in the JobManager's usrlib/": {
    ...onlyOnJobManager(functionJob([])),
    is: 'error',
    has: { process: 'taskmanager' },
  },
  'a job there that has no function of its own': { ...onlyOnJobManager(jobJar()), is: 'silent' },
});
