import type { Rule } from '../rule.js';
import { entryClass } from './entry-class.js';
import { ignoredJar } from './ignored-jar.js';
import { leftOut } from './left-out.js';
import { lostReferenceConf } from './lost-reference-conf.js';
import { lostResource } from './lost-resource.js';
import { lostService } from './lost-service.js';
import { minimizedJar } from './minimized-jar.js';
import { misreadResource } from './misread-resource.js';
import { missingProvider } from './missing-provider.js';
import { relocatedNative } from './relocated-native.js';
import { staleSignature } from './stale-signature.js';
import { wastedSpace } from './wasted-space.js';

export const PACKAGING_RULES: Rule[] = [
  staleSignature,
  misreadResource,
  entryClass,
  lostService,
  missingProvider,
  leftOut,
  lostReferenceConf,
  lostResource,
  relocatedNative,
  minimizedJar,
  ignoredJar,
  wastedSpace,
];
