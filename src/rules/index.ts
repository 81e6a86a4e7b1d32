import { BUILD_RULES } from './build/index.js';
import { DUPLICATE_RULES } from './duplicates/index.js';
import { FACTORY_RULES } from './factories/index.js';
import { INSTALLATION_RULES } from './installation/index.js';
import { knownIssue } from './known-issues.js';
import { LINKAGE_RULES } from './linkage/index.js';
import { lostOverride } from './linkage/lost-override.js';
import { unmetDependency } from './linkage/unmet-dependency.js';
import { LOGGING_RULES } from './logging/index.js';
import { PACKAGING_RULES } from './packaging/index.js';
import { PLANNER_RULES } from './planner/index.js';
import { PLATFORM_RULES } from './platform/index.js';
import { PLUGIN_RULES } from './plugins/index.js';
import { PYTHON_RULES } from './python/index.js';
import type { Rule } from './rule.js';
import { hiddenScala } from './scala/hidden-scala.js';
import { scalaVersion } from './scala/scala-version.js';

export const RULES: readonly Rule[] = [
  ...INSTALLATION_RULES,
  ...PACKAGING_RULES,
  ...LOGGING_RULES,
  ...PLANNER_RULES,
  ...PLUGIN_RULES,
  ...FACTORY_RULES,
  ...LINKAGE_RULES,
  unmetDependency,
  lostOverride,
  knownIssue,
  scalaVersion,
  hiddenScala,
  ...DUPLICATE_RULES,
  ...BUILD_RULES,
  ...PLATFORM_RULES,
  ...PYTHON_RULES,
];
