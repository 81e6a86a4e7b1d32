import { lazy, remember } from '../files/collections.js';
import { SERVICE } from '../flink/services.js';
import { discover } from './discovery.js';
import { fileSystemProviders, uriUses } from './file-systems.js';
import type { Model } from './model.js';

const views = new WeakMap<Model, Model>();

/** The model with the TaskManagers' files, settings and plugins. Undefined when those are the JobManager's. */
export function taskManagerModel(model: Model): Model | undefined {
  const { linker, framework } = model;
  const deployment = model.deployment.onTaskManagers;
  if (!deployment) return undefined;
  const { plugins, system } = deployment.loaders;
  return remember(views, model, () => ({
    ...model,
    deployment,
    // A job's paths reach the tasks with the job. Those of a process come from its own settings.
    uris: [
      ...model.uris.filter(({ when }) => when !== 'cluster-start'),
      ...uriUses(deployment, [], [], []).filter(({ when }) => when === 'cluster-start'),
    ],
    fileSystems: lazy(() => fileSystemProviders(deployment, linker, framework)),
    reporters: lazy(() =>
      [...plugins, system].flatMap((loader) => discover(linker, framework, loader, SERVICE.reporter, '')),
    ),
  }));
}
