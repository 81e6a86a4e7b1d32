import { compareText } from '../../files/text.js';
import { pairRule, sharedClasses } from './pairs.js';

export const libOrder = pairRule({
  id: 'lib-order',
  title: 'The locale decides which jar wins',
  detects:
    "Two jars in lib/ hold different copies of a class, and their paths sort one way as bytes and the other way in English. Flink's scripts sort lib/ in the locale of whoever starts them.",
  throws: 'Nothing by itself: the same files work on one machine and fail on another.',
  fix: 'Remove one of the jars, or rename them so that both orders agree.',
  topic: 'lib-order',
  severity: (_, { grade }) => (grade === 'different API' ? 'warning' : 'note'),
  message(_, pair) {
    const [inBytes, inEnglish] = [pair.winner, pair.loser].sort((a, b) => compareText(a.path, b.path));
    return `${inBytes?.fileName} wins under the C locale and ${inEnglish?.fileName} under en_US, for ${sharedClasses(pair)} (${pair.grade})`;
  },
});
