import { type FileTree, isFile, joinPath, readBytes } from '../files/file-tree.js';
import { reading } from '../files/input-error.js';
import { decodeText, detectEncoding } from '../files/text.js';
import { parseLegacy, trimmed } from './config-file/legacy.js';
import type { ConfigFile, Setting } from './config-file/setting.js';
import { parseStandard, sequenceIn } from './config-file/standard.js';
import type { Release } from './releases.js';

export type { ConfigFile, Setting };

export function parseConfigFile(path: string, bytes: Buffer): ConfigFile {
  const text = decodeText(bytes);
  const common = { path, encoding: detectEncoding(bytes), misread: [] };
  return path.endsWith('flink-conf.yaml')
    ? { ...common, format: 'legacy', ...parseLegacy(text, path) }
    : { ...common, format: 'yaml', ...reading(path, () => parseStandard(text, path)) };
}

export function readConfigFile(tree: FileTree, folder: string, release: Release): ConfigFile | undefined {
  const path = release.configFiles.map((name) => joinPath(folder, name)).find((each) => isFile(tree, each));
  return path === undefined ? undefined : parseConfigFile(path, readBytes(tree, path));
}

/** StructuredOptionsSplitter: a quote counts only at the start of an item, and a doubled one stands for itself. */
function splitAtSemicolons(text: string): string[] {
  const item = /\s*(?:'((?:[^']|'')*)'|"((?:[^"]|"")*)"|([^;]*))\s*(?:;|$)/gy;
  return [...text.matchAll(item)]
    .filter(([whole]) => whole.trim() !== '')
    .map(
      ([, single, double, plain = '']) =>
        single?.replaceAll("''", "'") ?? double?.replaceAll('""', '"') ?? trimmed(plain),
    );
}

/** The settings that one Flink process sees. */
export class Configuration {
  private readonly settings: Map<string, Setting>;

  /** `standardYaml`: list values may be written `[a, b]`, as they may when the cluster reads config.yaml. */
  constructor(
    settings: Iterable<Setting>,
    readonly standardYaml: boolean,
  ) {
    this.settings = new Map([...settings].map((setting) => [setting.key, setting]));
  }

  with(overrides: Record<string, string> = {}): Configuration {
    const added = Object.entries(overrides).map(([key, value]) => ({ key, value }));
    return new Configuration([...this.settings.values(), ...added], this.standardYaml);
  }

  all(): Setting[] {
    return [...this.settings.values()];
  }

  /** The first of some keys that is set: a current key, then its older names. */
  setting(...keys: string[]): Setting | undefined {
    return keys.map((key) => this.settings.get(key)).find((setting) => setting !== undefined);
  }

  get(...keys: string[]): string | undefined {
    const value = this.setting(...keys)?.value;
    return Array.isArray(value) ? value.join(';') : value;
  }

  /** A comma separates only inside `[...]`. `;;` gives an empty item, and a trailing `;` does not. */
  list(...keys: string[]): string[] | undefined {
    const value = this.setting(...keys)?.value;
    if (typeof value !== 'string') return value;
    return (this.standardYaml ? sequenceIn(value) : undefined) ?? splitAtSemicolons(value);
  }
}
