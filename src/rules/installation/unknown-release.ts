import { NEWEST_RELEASE, OLDEST_RELEASE } from '../../flink/releases.js';
import type { Rule } from '../rule.js';

export const unknownRelease: Rule = {
  id: 'unknown-release',
  title: 'The Flink release is outside the known range',
  detects: `A release before ${OLDEST_RELEASE} or after ${NEWEST_RELEASE}. Its jars are read as they are, and its loaders are taken to be those of the nearest known release.`,
  throws: 'Nothing.',
  fix: 'Use a newer flink-inspect, if there is one.',
  check({ deployment: { release } }) {
    if (!release || release.isKnown) return [];
    const nearest = release.atLeast(OLDEST_RELEASE) ? NEWEST_RELEASE : OLDEST_RELEASE;
    return [
      {
        key: release.minor,
        severity: 'note',
        phase: 'hazard',
        message: `Flink ${release.version} is not a release that is known here, and is treated as ${nearest}`,
        subjects: [release.version],
        jars: [],
        fixes: [],
      },
    ];
  },
};
