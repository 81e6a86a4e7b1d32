import { InputError } from '../files/input-error.js';
import { nearNames } from '../files/suggest.js';
import { lineAt } from '../files/text.js';
import { yamlLibrary } from '../files/yaml.js';

interface Source {
  file: string;
  text: string;
  /** Follows an alias. */
  resolve(node: unknown): unknown;
}

const LISTED_CHOICES = 6;

/** "did you mean ...?", or the choices when they are few. */
export function adviceOn(word: string, choices: readonly string[], otherwise: string): string {
  const kebab = word.replace(/^-+/, '').replace(/(?<=[a-z])(?=[A-Z])|_/g, '-');
  const near = choices.find((each) => each === kebab.toLowerCase()) ?? nearNames(word, choices)[0];
  if (near) return `did you mean ${near}?`;
  return choices.length <= LISTED_CHOICES ? `expected one of ${choices.join(', ')}` : otherwise;
}

/** A value in the settings file. It knows its line, so that every complaint can name it. */
export class Entry {
  private readonly node: unknown;

  constructor(
    private readonly source: Source,
    readonly key: string,
    node: unknown,
    private readonly offset: number,
  ) {
    this.node = source.resolve(node);
  }

  problem(why: string): InputError {
    return new InputError(`${this.source.file}:${lineAt(this.source.text, this.offset)}`, why);
  }

  private isEmpty(): boolean {
    return !this.node || (yamlLibrary().isScalar(this.node) && !this.node.value);
  }

  isMap(): boolean {
    return yamlLibrary().isMap(this.node);
  }

  text(): string {
    if (this.isEmpty()) throw this.problem(`\`${this.key}\` has no value`);
    if (!yamlLibrary().isScalar(this.node)) throw this.problem(`\`${this.key}\` takes one plain value`);
    return String(this.node.value);
  }

  oneOf<T extends string>(choices: readonly T[]): T {
    const text = this.text();
    const choice = choices.find((each) => each === text);
    if (choice) return choice;
    throw this.problem(`\`${this.key}\` cannot be \`${text}\`; ${adviceOn(text, choices, 'see flink-inspect rules')}`);
  }

  /** A lone value is a list of one. */
  items(): Entry[] {
    const { isSeq, isNode } = yamlLibrary();
    if (!isSeq(this.node)) return this.isEmpty() ? [] : [this];
    return this.node.items.map(
      (item) => new Entry(this.source, this.key, item, (isNode(item) && item.range?.[0]) || this.offset),
    );
  }

  fields(known?: readonly string[], noun: 'key' | 'rule' = 'key'): Entry[] {
    const { isMap, isScalar } = yamlLibrary();
    if (this.isEmpty()) return [];
    if (!isMap(this.node)) throw this.problem('expected `key: value` lines');
    return this.node.items.map(({ key, value }) => {
      if (!isScalar(key)) throw this.problem('expected `key: value` lines');
      const field = new Entry(this.source, String(key.value), value, key.range?.[0] ?? this.offset);
      if (!known || known.includes(field.key)) return field;
      const manual = noun === 'rule' ? 'see flink-inspect rules' : 'the keys are the long flags of `check`';
      throw field.problem(`unknown ${noun} \`${field.key}\`; ${adviceOn(field.key, known, manual)}`);
    });
  }
}

export function parseSettingsText(file: string, text: string): Entry {
  const { parseDocument, isAlias } = yamlLibrary();
  // Every value stays text, or `flink: 1.20` would be the number 1.2.
  const document = parseDocument(text, { schema: 'failsafe', prettyErrors: false });
  const [error] = document.errors;
  if (error) throw new InputError(`${file}:${lineAt(text, error.pos[0])}`, `not valid YAML: ${error.message}`);
  const resolve = (node: unknown): unknown => {
    if (!isAlias(node)) return node;
    const target = node.resolve(document);
    if (target) return target;
    const where = `${file}:${lineAt(text, node.range?.[0] ?? 0)}`;
    throw new InputError(where, `put *${node.source} in quotes; YAML takes it for an alias`);
  };
  return new Entry({ file, text, resolve }, 'the file', document.contents, 0);
}
