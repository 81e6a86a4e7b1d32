import type * as Yaml from 'yaml';
import { lazy } from './collections.js';
import { requirePackage } from './package-data.js';

/** Loaded on first use, because a check of a release before 1.19 needs none of it. */
export const yamlLibrary = lazy(() => requirePackage('yaml') as typeof Yaml);
