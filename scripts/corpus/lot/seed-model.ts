import { buildModel, type Model } from '../../../src/analysis/model.js';
import { withWorkspace } from '../../../src/cluster/open-workspace.js';
import type { ArchiveStore } from '../../../src/jar/archive-store.js';
import type { Observer } from '../../../src/reach/walker.js';
import { neutralEnvironment } from '../inspector.js';
import type { Change } from './changes.js';
import { deployed } from './layout.js';
import type { Seed } from './seeds.js';

interface ModelOptions {
  change?: Change;
  /** The logs for `--loaded`. */
  loaded?: string[];
  store?: ArchiveStore;
  observe?: Observer;
}

/** Follows a seed or a mutant as `check` does, in this process. Its files are open only while `use` runs. */
export function withModelOf<T>(
  seed: Seed,
  use: (model: Model) => T,
  { change, loaded, store, observe }: ModelOptions = {},
): Promise<T> {
  const { run, args } = seed.recipe;
  const job =
    run === 'sql' ? { sql: { file: 'query.sql', jars: ['job.jar'] } } : { job: 'job.jar', jobArguments: args };
  const cluster = { cwd: deployed(seed, change), env: neutralEnvironment(), flinkHome: 'flink', java: 17 };
  return withWorkspace({ ...cluster, ...job, loaded }, (workspace) => use(buildModel(workspace, observe)), { store });
}
