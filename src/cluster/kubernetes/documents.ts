import { InputError, reading } from '../../files/input-error.js';
import { LIMITS } from '../../files/limits.js';
import type { SourceLocation } from '../../files/not-checked.js';
import { lineAt } from '../../files/text.js';
import { yamlLibrary } from '../../flink/configuration.js';

/** A place in a parsed manifest. Asking for what is not there gives an empty field, so no shape can break a reader. */
export class Field {
  constructor(
    private readonly value: unknown,
    private readonly lineOf: (path: readonly (string | number)[]) => SourceLocation,
    private readonly path: readonly (string | number)[] = [],
  ) {}

  at(...keys: (string | number)[]): Field {
    const step = (value: unknown, key: string | number): unknown =>
      typeof value === 'object' && value !== null && Object.hasOwn(value, key)
        ? (value as Record<string, unknown>)[key]
        : undefined;
    return new Field(keys.reduce(step, this.value), this.lineOf, [...this.path, ...keys]);
  }

  get exists(): boolean {
    return this.value !== undefined;
  }

  get text(): string | undefined {
    return (typeof this.value === 'string' && this.value) || undefined;
  }

  get items(): Field[] {
    return Array.isArray(this.value) ? this.value.map((_, index) => this.at(index)) : [];
  }

  get keys(): string[] {
    return typeof this.value === 'object' && this.value !== null && !Array.isArray(this.value)
      ? Object.keys(this.value)
      : [];
  }

  get location(): SourceLocation {
    return this.lineOf(this.path);
  }

  /** Nested maps with dots between their keys, and lists as Flink writes them. */
  flattened(prefix = ''): [string, string][] {
    return this.keys.flatMap((key): [string, string][] => {
      const field = this.at(key);
      if (field.keys.length > 0)
        return this.path.length < LIMITS.folderDepth ? field.flattened(`${prefix}${key}.`) : [];
      return [[prefix + key, field.text ?? field.items.map(({ text }) => text).join(';')]];
    });
  }
}

/** The resources of a file of several YAML documents, those inside a `List` too. */
export function readResources(text: string, file: string): Field[] {
  const { parseAllDocuments, isNode } = yamlLibrary();
  const documents = reading(file, () =>
    parseAllDocuments(text, { schema: 'failsafe', merge: true, prettyErrors: false, logLevel: 'error' }),
  );
  return documents.flatMap((document) => {
    const [error] = document.errors;
    const hint = text.includes('{{') ? '; render a Helm chart first' : '';
    if (error) throw new InputError(`${file}:${lineAt(text, error.pos[0])}`, `not valid YAML: ${error.message}${hint}`);
    const lineOf = (path: readonly (string | number)[]): SourceLocation => {
      const node = document.getIn(path, true);
      return { file, line: isNode(node) && node.range ? lineAt(text, node.range[0]) : undefined };
    };
    const root = new Field(
      reading(file, () => document.toJS({ maxAliasCount: LIMITS.yamlAliases })),
      lineOf,
    );
    return root.at('kind').text === 'List' ? root.at('items').items : [root];
  });
}
