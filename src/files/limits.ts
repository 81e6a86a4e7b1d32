import { InputError } from './input-error.js';

const MB = 1024 * 1024;

/** Bounds on input, far above real use. docs/limits.md lists them. */
export const LIMITS = {
  /** A class, manifest, service file or pom inside an archive, inflated. */
  entryBytes: 64 * MB,
  /** A compressed archive inside an archive, inflated. A stored one is read in place and has no limit. */
  nestedArchiveBytes: 1024 * MB,
  /** How many times its compressed size an entry of over `inflationFloorBytes` may be. */
  inflationRatio: 200,
  inflationFloorBytes: 8 * MB,
  /** The same floor for a compressed tar or image layer, which is unpacked to a temporary file. */
  unpackedFloorBytes: 512 * MB,
  archiveNesting: 3,
  archiveEntries: 2_000_000,
  directoryBytes: 256 * MB,
  textFileBytes: 32 * MB,
  pythonDepth: 500,
  folderDepth: 64,
  yamlAliases: 1000,
  xmlDepth: 200,
} as const;

export function overLimit(what: string, measure: string, limit: number, unit: 'bytes' | string): InputError {
  const bound = unit === 'bytes' ? `${limit / MB} MB` : `${limit.toLocaleString('en-US')} ${unit}`;
  return new InputError(what, `${measure} is over the limit of ${bound}`);
}
