import type * as Yaml from 'yaml';
import { InputError } from '../../files/input-error.js';
import { LIMITS } from '../../files/limits.js';
import { lineAt } from '../../files/text.js';
import { yamlLibrary } from '../../files/yaml.js';
import { asSpecifiedYaml } from './scanner.js';
import type { ConfigFile, Setting } from './setting.js';

const OPTIONS = { schema: 'core', prettyErrors: false, logLevel: 'error' } as const;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that YAML forbids
const UNPRINTABLE = /[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]/;

/** A float keeps its spelling, as `1.20` would otherwise be shown as `1.2`. */
function textOf({ value, source }: Yaml.Scalar): string {
  return typeof value === 'number' && source?.includes('.') ? source : String(value);
}

function itemsOf(list: Yaml.YAMLSeq, document: Yaml.Document): string[] {
  const values: unknown[] = list.toJS(document, { maxAliasCount: LIMITS.yamlAliases });
  const { isAlias, isScalar } = yamlLibrary();
  return list.items
    .map((item) => (isAlias(item) ? item.resolve(document) : item))
    .map((item, i) => (isScalar(item) ? textOf(item) : String(values[i])));
}

function hasLooseAlias(document: Yaml.Document): boolean {
  const { visit, isAlias, isNode } = yamlLibrary();
  const anchors = new Set<string | undefined>();
  let isLoose = false;
  visit(document, (_, node) => {
    if (isAlias(node)) isLoose ||= !anchors.has(node.source);
    else if (isNode(node)) anchors.add(node.anchor);
  });
  return isLoose;
}

/** The items of a value that is itself written as a YAML sequence. */
export function sequenceIn(value: string): string[] | undefined {
  if (!/^\s*(\[|- )/.test(value)) return undefined;
  const document = yamlLibrary().parseDocument(value, OPTIONS);
  const { contents, errors } = document;
  return errors.length === 0 && !hasLooseAlias(document) && yamlLibrary().isSeq(contents)
    ? itemsOf(contents, document)
    : undefined;
}

/** GlobalConfiguration.loadYAMLResource: nested maps are flattened, and a key with no value is fatal. */
export function parseStandard(written: string, file: string): Pick<ConfigFile, 'settings' | 'fatal'> {
  const { parseDocument, LineCounter, isAlias, isMap, isScalar, isSeq } = yamlLibrary();
  const { text, tabLine } = asSpecifiedYaml(written);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { ...OPTIONS, lineCounter });
  const lineOf = (offset = 0): number => lineCounter.linePos(offset).line;
  const settings: Setting[] = [];
  const faults: NonNullable<ConfigFile['fatal']>[] = [];
  let aliases = 0;
  const flatten = (prefix: string, { items }: Yaml.YAMLMap, depth: number): void => {
    if (depth > LIMITS.folderDepth)
      throw new InputError(file, `its keys nest deeper than the limit of ${LIMITS.folderDepth}`);
    for (const pair of items) {
      const name = isScalar(pair.key) ? pair.key : undefined;
      const [key, line] = [prefix + String(name?.value), lineOf(name?.range?.[0])];
      if (isAlias(pair.value) && ++aliases > LIMITS.yamlAliases)
        throw new InputError(file, `it has more aliases than the limit of ${LIMITS.yamlAliases}`);
      const value = isAlias(pair.value) ? pair.value.resolve(document) : pair.value;
      if (typeof name?.value !== 'string')
        faults.push({ line, why: `the key \`${key}\` is not text; put it in quotes` });
      else if (isMap(value)) flatten(`${key}.`, value, depth + 1);
      else if (isSeq(value)) settings.push({ key, value: itemsOf(value, document), location: { file, line } });
      else if (isScalar(value) && value.value !== null)
        settings.push({ key, value: textOf(value), location: { file, line } });
      else faults.push({ line, why: `\`${key}\` has no value` });
    }
  };

  const [error] = [...document.errors, ...document.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED')];
  const { contents } = document;
  const odd = UNPRINTABLE.exec(text);
  if (odd) faults.push({ line: lineAt(text, odd.index), why: 'it holds a control character' });
  if (tabLine) faults.push({ line: tabLine, why: 'a tab stands where Flink takes only spaces' });
  if (error) {
    const why = error.code === 'DUPLICATE_KEY' ? 'a key is repeated' : 'it is not valid YAML';
    faults.push({ line: lineOf(error.pos[0]), why });
  }
  if (hasLooseAlias(document))
    faults.push({ line: lineAt(text, text.search(/(?<=[\s[,])\*/)), why: 'a value that starts with `*` needs quotes' });
  else if (isMap(contents)) flatten('', contents, 0);
  else if (contents && !(isScalar(contents) && contents.value === null))
    faults.push({ line: lineOf(contents.range[0]), why: 'it is not a map of keys; a colon needs a space after it' });
  return { settings, fatal: faults[0] };
}
