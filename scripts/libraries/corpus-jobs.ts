import { groupBy } from '../../src/files/collections.js';
import { cached, digest } from '../corpus/cache.js';
import { type Case, type JobRecipe, loadCases } from '../corpus/cases.js';
import { pomBody } from '../corpus/job.js';
import { writeTrees } from './trees.js';

export interface CorpusJob {
  /** The first case that has this pom. */
  one: Case;
  job: JobRecipe;
}

/** The corpus's different poms, and the folder in which Maven has written the tree of each. */
export function corpusJobs(): { jobs: CorpusJob[]; folder: string } {
  const all = loadCases().flatMap((one) => (one.recipe.job ? { one, job: one.recipe.job } : []));
  const byPom = groupBy(all, ({ one, job }) => pomBody(job, job.flink ?? one.recipe.flink));
  const bodies = [...byPom.keys()];
  const folder = cached(`trees/${digest(...bodies)}`, (made) => writeTrees(made, bodies));
  return { jobs: [...byPom.values()].map(([first]) => first), folder };
}
