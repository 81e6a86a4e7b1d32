import { simpleName } from '../../jar/names.js';
import { pairRule, sharedClasses } from './pairs.js';

export const relocationClash = pairRule({
  id: 'relocation-clash',
  title: 'A thin jar and its shaded twin are both present',
  detects:
    'Two jars hold the same classes, and one has relocated the types in their signatures: `flink-connector-kafka` beside `flink-sql-connector-kafka`, for one.',
  throws: '`NoSuchMethodError` or `ClassCastException` once code that was built for one meets the other.',
  fix: 'Keep one: the shaded jar for SQL, the thin one with its dependencies for code that names their types.',
  topic: 'relocation',
  severity: (_, { winnerLoader, loserLoader, loader }) =>
    winnerLoader === loserLoader || loserLoader === loader ? 'warning' : 'note',
  message: (_, pair) =>
    `${pair.winner.fileName} hides ${sharedClasses(pair)} of ${pair.loser.fileName}, and only one of the two has relocated the types that \`${simpleName(pair.example)}\` uses`,
});
