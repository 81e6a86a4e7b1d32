import { present } from '../../files/collections.js';
import type { Rule } from '../rule.js';
import { DROP_SIGNATURES, MERGE_SERVICES } from '../support/edits.js';
import { namedBuilds } from './declared.js';

export const buildShading: Rule = {
  id: 'build-shading',
  title: 'The fat jar is made in a way that loses services or keeps signatures',
  detects: 'The shade, shadow or assembly step does not merge service files, or does not leave out signature files.',
  throws:
    'Nothing by itself. With the built jar, `missing-factory`, `lost-service` and `stale-signature` say whether it breaks.',
  fix: 'Use `ServicesResourceTransformer` or `mergeServiceFiles()`, and filter `META-INF/*.SF`, `*.DSA` and `*.RSA`.',
  check: ({ deployment }) =>
    namedBuilds(deployment).flatMap((build) => {
      if (!build.shading || build.lacksParent) return [];
      const { plugin, mergesServices, dropsSignatures, location } = build.shading;
      const common = { severity: 'warning' as const, phase: 'hazard' as const, subjects: [plugin], jars: [], location };
      return [
        !mergesServices && {
          ...common,
          key: 'services',
          message: `With these settings ${plugin} keeps only one service file of each name, so factories and drivers get lost`,
          fixes: [MERGE_SERVICES],
        },
        !dropsSignatures && {
          ...common,
          key: 'signatures',
          message: `With these settings ${plugin} keeps signature files, so one signed dependency makes the job jar unloadable`,
          fixes: [DROP_SIGNATURES],
        },
      ].filter(present);
    }),
};
