import { type Analysis, analyse } from '../analysis/analysis.js';
import type { Workspace } from '../cluster/workspace.js';
import { buildDeployment, type Deployment } from '../deployment/deployment.js';
import { lazy, unique } from '../files/collections.js';
import type { Loader } from '../jvm/loader.js';
import { type Shadowing, shadowingsIn } from './duplicates.js';

/** All that the rules judge. */
export interface Model {
  deployment: Deployment;
  analysis: Analysis;
  shadowings(): Shadowing[];
}

/** The loaders that hold jars of their own, but for the planner's, which is costly to open. */
export function plainLoaders({ loaders }: Deployment): Loader[] {
  return unique([loaders.system, loaders.user, loaders.main, ...loaders.plugins]);
}

export function buildModel(workspace: Workspace): Model {
  const run = (deployment: Deployment): Model => ({
    deployment,
    analysis: analyse(deployment),
    shadowings: lazy(() =>
      unique([deployment.loaders.system, deployment.loaders.user, ...deployment.loaders.plugins]).flatMap(shadowingsIn),
    ),
  });
  const first = run(buildDeployment(workspace));
  // Jars that the job's own SQL adds change its loader, and only its code tells of them.
  const addedByJob = first.deployment.entry ? first.analysis.script.jars : [];
  return addedByJob.length > 0 ? run(buildDeployment(workspace, addedByJob)) : first;
}
