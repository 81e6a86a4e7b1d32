import { expect, it } from 'vitest';
import { compareRandomPoms } from '../../scripts/libraries/random-poms.js';
import { scratch } from '../support/scratch.js';

it('resolves random poms to the trees that Maven does', () => {
  expect(compareRandomPoms(scratch(), 2, 100)).toMatchObject({ compared: 100, differences: [] });
});
