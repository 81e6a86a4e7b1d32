import { packageOf, simpleName } from '../../jar/names.js';
import { code, whereFrom } from '../support/wording.js';
import { isAvoidable, pairRule } from './pairs.js';

export const splitPackage = pairRule({
  id: 'split-package',
  title: 'One package is loaded from two versions of a library',
  detects:
    'One version hides the classes that both have, and the job also loads classes of the same package that only the other version has.',
  throws: 'Nothing by itself. Mixed versions often end in `NoSuchMethodError` or `IllegalAccessError` later.',
  fix: 'Keep one version, or relocate the bundled one.',
  topic: 'split',
  severity: (deployment, pair) => (isAvoidable(deployment, pair) ? 'warning' : 'note'),
  message: (deployment, { winner, loser, example, leftover = example }) =>
    `The package ${code(packageOf(leftover))} is split: \`${simpleName(leftover)}\` comes from ${whereFrom(deployment, loser, leftover)}, and the classes that both have from ${whereFrom(deployment, winner, leftover)}`,
});
