import { inEachProcess } from '../platform/each-process.js';
import type { Rule } from '../rule.js';
import { misplacedFileSystem } from './misplaced-file-system.js';
import { missingFileSystem } from './missing-file-system.js';
import { missingReporter } from './missing-reporter.js';
import { pluginLayout } from './plugin-layout.js';

export const PLUGIN_RULES: Rule[] = [pluginLayout, missingFileSystem, misplacedFileSystem, missingReporter].map(
  inEachProcess,
);
