/**
 * One of the sets that `npm run reach -- libraries --fit` tries. The fit's own choice orders the open seeds' libraries
 * a little better, and catches fewer of their mutants.
 */
export const WAY_WEIGHTS = { free: 0.4, lessPerDoubling: 0.05, ownCode: 0.5, object: 0.25, unlikely: 0.5 };
