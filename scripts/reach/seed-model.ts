import { buildModel, type Model } from '../../src/analysis/model.js';
import { withWorkspace } from '../../src/cluster/open-workspace.js';
import { ArchiveStore } from '../../src/jar/archive-store.js';
import type { Observer } from '../../src/reach/walker.js';
import { deployed, jobArguments } from '../corpus/lot/layout.js';
import type { Seed } from '../corpus/lot/seeds.js';

/** Follows an unchanged seed as `check` does. Its files are open only while `use` runs. */
export function withModelOf<T>(seed: Seed, use: (model: Model) => T, observe?: Observer): Promise<T> {
  const words = jobArguments(seed);
  const job =
    seed.recipe.run === 'sql'
      ? { sql: { file: 'query.sql', jars: ['job.jar'] } }
      : { job: 'job.jar', jobArguments: words.slice(words.indexOf('job.jar') + 1) };
  const inputs = { cwd: deployed(seed), env: {}, flinkHome: 'flink', java: 17, ...job };
  return withWorkspace(inputs, (workspace) => use(buildModel(workspace, observe)), { store: new ArchiveStore() });
}
