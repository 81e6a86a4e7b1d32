import type { NotChecked } from '../../files/not-checked.js';
import type { Cluster } from '../cluster.js';

/**
 * A pack holds clusters without their jars' bulk: a snapshot has one, and the stock data one for each release.
 * Released snapshots must open for ever, so a change to anything here needs a new FORMAT_VERSION.
 *
 *     flink-inspect snapshot VERSION \n | length of the header (4 bytes) | header (JSON, gzip) | blocks (Brotli)
 *
 * A block is the lengths of its blobs, as varints, and then the blobs. Blobs are numbered through all blocks.
 */
export const MAGIC = 'flink-inspect snapshot ';
export const FORMAT_VERSION = 1;

/** The first byte of an entry's blob. */
export const BLOB = { verbatim: 0, outline: 1, archive: 2, failure: 3 } as const;

export interface StoredArchive {
  size: number;
  /** The blob with each entry's name: the length of what it shares with the one before, then the rest, then a NUL. */
  names: number;
  /** The blob with a column each of checksums, sizes, compressed sizes and blob numbers (0 for none, else one more). */
  numbers: number;
  /** Its classes are kept without their code. */
  outlined?: true;
}

export interface StoredFile {
  path: string;
  /** A `dangling` link is listed in its folder and leads nowhere. */
  kind: 'file' | 'directory' | 'dangling';
  size?: number;
  isLink?: true;
  origin?: string;
  /** An index into `archives`. */
  archive?: number;
  /** Why it cannot be read. */
  failure?: string;
  /** In Base64. A file with neither this nor an archive reads as empty. */
  content?: string;
}

export interface StoredCluster {
  /** Its Flink version; absent for a plain folder of jars. */
  flink?: string;
  folders: Cluster['folders'];
  hadoopClasspath: string[];
  env: Record<string, string>;
  configOverrides: Record<string, string>;
  runtime: Cluster['runtime'];
  unknownFolders: Cluster['unknownFolders'];
  assumptions: string[];
  notChecked: NotChecked[];
  files: StoredFile[];
}

export interface PackHeader {
  /** Of all blocks, as they are stored. */
  sha256: string;
  blocks: { bytes: number; blobs: number }[];
  archives: StoredArchive[];
  clusters: StoredCluster[];
}

export function encodeVarints(values: readonly number[]): Buffer {
  const bytes: number[] = [];
  for (let value of values) {
    for (; value >= 128; value = Math.floor(value / 128)) bytes.push((value % 128) + 128);
    bytes.push(value);
  }
  return Buffer.from(bytes);
}

export function decodeVarints(bytes: Buffer, start: number, count: number): { values: Float64Array; end: number } {
  const values = new Float64Array(count);
  let at = start;
  for (let i = 0; i < count; i++) {
    let value = 0;
    for (let scale = 1, byte = 128; byte >= 128; scale *= 128) {
      byte = bytes[at++] ?? 0;
      value += (byte & 127) * scale;
    }
    values[i] = value;
  }
  return { values, end: at };
}

/** Neighbouring entries have neighbouring blobs, so the steps between them are stored, with the sign in the low bit. */
export function toSteps(values: readonly number[]): number[] {
  let previous = 0;
  return values.map((value) => {
    if (value === 0) return 0;
    const step = value - previous;
    previous = value;
    return 1 + (step < 0 ? -2 * step - 1 : 2 * step);
  });
}

export function fromSteps(steps: Float64Array): Float64Array {
  let previous = 0;
  return steps.map((step) => {
    if (step === 0) return 0;
    previous += step % 2 === 0 ? -step / 2 : (step - 1) / 2;
    return previous;
  });
}
