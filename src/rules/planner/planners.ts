import type { Provider } from '../../analysis/discovery.js';
import type { Model } from '../../analysis/model.js';
import { callPath } from '../linkage/describe.js';
import type { Draft } from '../rule.js';

export const EXECUTOR_FACTORY = 'org/apache/flink/table/delegation/ExecutorFactory';

/** The providers that a table environment finds when it asks for its executor; undefined where it asks otherwise. */
export function executorFactories(model: Model): Provider[] | undefined {
  const { deployment } = model;
  // Up to 1.13 two planners lie side by side, and the job chooses one.
  if (!deployment.release?.atLeast('1.14') || !deployment.loaders.main.find(EXECUTOR_FACTORY)) return undefined;
  return model.factories.implementing(EXECUTOR_FACTORY).filter(({ identifier }) => identifier === 'default');
}

/** A planner that cannot start fails every job that creates a table environment, and no other. */
export function plannerTrouble({ tableApi }: Model): Pick<Draft, 'severity' | 'phase' | 'path' | 'details'> {
  return tableApi
    ? { severity: 'error', phase: 'submission', path: callPath(tableApi) }
    : { severity: 'warning', phase: 'hazard', details: ['Any job that uses the Table API or SQL would fail.'] };
}
