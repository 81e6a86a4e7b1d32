import { whereFrom } from '../support/wording.js';
import { pairRule, sharedClasses } from './pairs.js';

/** Nearly every job bundles a logging API, and Flink means to hide it. */
const LOGGING = /^(org\/(slf4j|apache\/(log4j|logging|commons\/logging))|ch\/qos\/logback)\//;

export const hiddenClass = pairRule({
  id: 'hidden-class',
  title: "The cluster's copy of a class hides the bundled one",
  detects:
    'A job or a plugin brings classes that a parent-first pattern, or the parent-first order, takes from the cluster instead. It is a warning when the job loads one whose API differs, and a note otherwise.',
  throws: 'Nothing by itself: the job runs with another version than it was tested with.',
  fix: "Build against the cluster's version and mark it `provided`, or relocate the bundled one.",
  topic: 'hidden',
  severity: (_, { reached, example }) => (reached && !LOGGING.test(example) ? 'warning' : 'note'),
  message(deployment, pair) {
    const { winner, loser, example, loader, grade } = pair;
    const pattern = loader.patternFor(example);
    const why = pattern === undefined ? 'the resolve order is parent-first' : `\`${pattern}\` is parent-first`;
    return `${whereFrom(deployment, winner, example)} hides ${sharedClasses(pair)} of ${whereFrom(deployment, loser, example)} (${grade}), because ${why}`;
  },
});
