import { isStock } from '../../deployment/deployment.js';
import { whereFrom, whyItWins } from '../support/wording.js';
import { isAvoidable, pairRule, sharedClasses } from './pairs.js';

const GRADES = { identical: 'identical', 'same API': 'of the same API', 'different API': 'of a different API' };

export const duplicateClass = pairRule({
  id: 'duplicate-class',
  title: 'Two jars hold the same classes',
  detects:
    "Classes that one loader finds in two jars, grouped by the pair and graded identical, same API or different API. It is a warning when the APIs differ within one loader and the job loads such a class, the loser is Flink's own, or no job is given. A job's copy that wins over the cluster's is what child-first loading is for, and is a note.",
  throws: 'Nothing by itself. Where reached code needs the losing copy, a linkage rule reports that instead.',
  fix: 'Keep one version.',
  topic: 'duplicate',
  severity(deployment, pair) {
    const matters = pair.reached || !deployment.hasJob || isStock(deployment, pair.loser);
    const competes = pair.grade === 'different API' && pair.winnerLoader === pair.loserLoader;
    return competes && matters && isAvoidable(deployment, pair) ? 'warning' : 'note';
  },
  message(deployment, pair) {
    const { winner, loser, example, loader } = pair;
    const why = whyItWins(
      deployment,
      loader,
      example,
      { jar: winner, loader: pair.winnerLoader },
      { jar: loser, loader: pair.loserLoader },
    );
    return `${whereFrom(deployment, winner, example)} and ${whereFrom(deployment, loser, example)} share ${sharedClasses(pair)}, ${GRADES[pair.grade]}; the first wins because ${why}`;
  },
});
