import { check } from '../../src/index.js';
import { scratch } from './scratch.js';

/** Manifests as JSON, which is YAML too. */
export const documents = (...resources: object[]): string =>
  resources.map((each) => JSON.stringify(each)).join('\n---\n');

export const variables = (env: Record<string, string>) => Object.entries(env).map(([name, value]) => ({ name, value }));

export const flinkDeployment = (spec: object, name = 'main') => ({
  kind: 'FlinkDeployment',
  metadata: { name },
  spec: { image: 'flink:1.20.1', flinkVersion: 'v1_20', ...spec },
});

export const podTemplate = (container: object, spec: object = {}) => ({
  podTemplate: { spec: { containers: [{ name: 'flink-main-container', ...container }], ...spec } },
});

/** A plain pod of the official image. */
export const pod = (container: object, spec: object = {}, name = 'main') => ({
  kind: 'Pod',
  metadata: { name },
  spec: { containers: [{ name: 'flink', image: 'flink:1.20.1', args: ['jobmanager'], ...container }], ...spec },
});

export const configMap = (name: string, parts: object) => ({ kind: 'ConfigMap', metadata: { name }, ...parts });

/** Checks manifests against the stock data. With no PATH, no tool can export an image. */
export function checkManifests(resources: object[], files = {}, inputs = {}) {
  return check({
    cwd: scratch({ 'k8s.yaml': documents(...resources), ...files }),
    env: {},
    k8s: 'k8s.yaml',
    ...inputs,
  });
}
