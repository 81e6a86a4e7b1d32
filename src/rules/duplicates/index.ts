import type { Rule } from '../rule.js';
import { bundledFlink } from './bundled-flink.js';
import { duplicateClass } from './duplicate-class.js';
import { hiddenClass } from './hidden-class.js';
import { libOrder } from './lib-order.js';
import { relocationClash } from './relocation-clash.js';
import { sealedPackage } from './sealed-package.js';
import { splitPackage } from './split-package.js';

export const DUPLICATE_RULES: Rule[] = [
  duplicateClass,
  hiddenClass,
  splitPackage,
  sealedPackage,
  relocationClash,
  libOrder,
  bundledFlink,
];
