import { inEachProcess } from '../platform/each-process.js';
import type { Rule } from '../rule.js';
import { badConfiguration } from './bad-configuration.js';
import { builtForOtherFlink } from './built-for-other-flink.js';
import { classpathEntry } from './classpath-entry.js';
import { missingAddOpens } from './missing-add-opens.js';
import { mixedFlinkVersions } from './mixed-flink-versions.js';
import { multipleDist } from './multiple-dist.js';
import { unknownRelease } from './unknown-release.js';
import { unreadableJar } from './unreadable-jar.js';

export const INSTALLATION_RULES: Rule[] = [
  inEachProcess(multipleDist),
  unreadableJar,
  inEachProcess(mixedFlinkVersions),
  builtForOtherFlink,
  unknownRelease,
  classpathEntry,
  inEachProcess(badConfiguration),
  inEachProcess(missingAddOpens),
];
