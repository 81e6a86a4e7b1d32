/** Written by `npm run reach -- libraries --fit`, from which libraries load in real runs of the open seeds. */
export const WAY_WEIGHTS = { free: 0.4, lessPerDoubling: 0.05, ownCode: 0.5, object: 0.25, unlikely: 0.5 };
