import type { Rule } from '../rule.js';
import { builtInPlugin } from './built-in-plugin.js';
import { classpathVariable } from './classpath-variable.js';
import { inEachProcess } from './each-process.js';
import { hidingMount } from './hiding-mount.js';
import { imageVersion } from './image-version.js';
import { refusedSubmission } from './refused-submission.js';
import { unshippedClass } from './unshipped-class.js';

export const PLATFORM_RULES: Rule[] = [
  inEachProcess(hidingMount),
  imageVersion,
  inEachProcess(builtInPlugin),
  inEachProcess(classpathVariable),
  refusedSubmission,
  unshippedClass,
];
