export interface Stream {
  write(text: string): unknown;
  isTTY?: boolean;
  columns?: number;
}

/** What the command uses of its process. */
export interface Host {
  cwd: string;
  env: Record<string, string | undefined>;
  stdin: AsyncIterable<Uint8Array>;
  stdout: Stream;
  stderr: Stream;
  /** Called once the analysis is loaded: Node's own modules load more slowly after a flag of V8 has changed. */
  beforeWork?(): void;
}

const USUAL_COLUMNS = 80;
const [FEWEST_COLUMNS, MOST_COLUMNS] = [40, 110];

/** A file or a pipe gets 80 columns, so that the same input gives the same bytes. */
export function columnsOf({ isTTY, columns }: Stream): number {
  return isTTY && columns ? Math.min(Math.max(columns, FEWEST_COLUMNS), MOST_COLUMNS) : USUAL_COLUMNS;
}

export function hasColour({ stdout, env }: Host): boolean {
  return stdout.isTTY === true && !env.NO_COLOR && env.TERM !== 'dumb';
}
