/** A blind spot: something that could not be read or decided. Every format shows these. */
export interface NotChecked {
  what: string;
  why: string;
  /** So much of the job is left out that a report without errors says little. */
  incomplete?: true;
}

/** A place in one of the user's text files. Lines count from 1. */
export interface SourceLocation {
  file: string;
  line?: number;
}

export function describeLocation({ file, line }: SourceLocation): string {
  return line === undefined ? file : `${file}:${line}`;
}
