import type { NotChecked, SourceLocation } from '../../files/not-checked.js';

/** SQL from a file, or from a string in a job. Unknown parts of a string are written as HOLE. */
export interface SqlText {
  text: string;
  location: SourceLocation;
  /** The text's own line breaks are those of the file, so that lines can be counted on from `location`. */
  verbatim: boolean;
  /** Its statements run one after another, and after those of the texts before it. */
  inOrder?: boolean;
  /** Nothing that earlier texts declared is left. */
  startsSession?: boolean;
}

export interface Option {
  key: string;
  value: string;
  location: SourceLocation;
}

/** Something that Flink creates through a factory that it finds by name. */
export interface Declaration {
  kind: 'table' | 'catalog' | 'module';
  name: string;
  options: Option[];
  location: SourceLocation;
  /** For a table: what the job was seen to do with it. Flink looks for a connector only then. */
  read?: boolean;
  written?: boolean;
  /** For a table: it lives in a catalog that may bring its own way of making tables. */
  inCustomCatalog?: boolean;
}

export interface FunctionDeclaration {
  name: string;
  /** A class name, or `module.object` for Python. */
  identifier: string;
  language: 'java' | 'scala' | 'python';
  /** Flink loads a temporary function's class at once, and another's when a query calls it. */
  loaded: boolean;
  location: SourceLocation;
}

/** What some SQL asks of the class path. */
export interface Script {
  declarations: Declaration[];
  functions: FunctionDeclaration[];
  /** `ADD JAR` and `USING JAR`. */
  jars: { uri: string; location: SourceLocation }[];
  hasUnknownJars: boolean;
  settings: Option[];
  hasLookupJoin: boolean;
  notChecked: NotChecked[];
}

export function emptyScript(): Script {
  return {
    declarations: [],
    functions: [],
    jars: [],
    hasUnknownJars: false,
    settings: [],
    hasLookupJoin: false,
    notChecked: [],
  };
}

/** The last value wins, as in Flink. */
export function optionOf(declaration: Declaration, key: string): Option | undefined {
  return declaration.options.findLast((option) => option.key === key);
}

/** Whether a value is filled in later: at run time, or by a template engine before the script is submitted. */
export function isPlaceholder(value: string): boolean {
  return /\uE000|\$\{|\{\{|%s|^\$\w+$|^<[\w -]+>$/.test(value);
}
