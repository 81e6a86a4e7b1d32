import type { SourceLocation } from '../../files/not-checked.js';
import type { Encoding } from '../../files/text.js';

export interface Setting {
  key: string;
  value: string | string[];
  /** Absent for a value from the command line or the platform. */
  location?: SourceLocation;
}

export interface ConfigFile {
  path: string;
  format: 'legacy' | 'yaml';
  encoding: Encoding;
  settings: Setting[];
  /** What stops Flink from reading the file. */
  fatal?: { line: number; why: string };
  /** Lines of a legacy file that look like settings and that Flink skips or takes for another key. */
  misread: { line: number; key: string; why: string }[];
}
