import { printable } from '../report/printable.js';
import { wrap } from '../report/text/screen.js';
import { columnsOf, type Host } from './host.js';

const CLEAR_LINE = '\r\x1b[K';

/** Runs `work` with one status line on a terminal, which is gone afterwards. A log or a pipe gets none. */
export async function withProgress<T>(
  { stderr, env }: Host,
  status: string,
  work: (update: (status: string) => void) => Promise<T>,
): Promise<T> {
  if (!stderr.isTTY || env.TERM === 'dumb') return work(() => undefined);
  const update = (text: string): void => {
    const [line] = wrap(printable(text), columnsOf(stderr) - 5);
    stderr.write(`${CLEAR_LINE}${line} ...`);
  };
  update(status);
  try {
    return await work(update);
  } finally {
    stderr.write(CLEAR_LINE);
  }
}

/** A line that stays, also in a log. On a terminal it takes the place of the status line. */
export function noteProgress({ stderr, env }: Host, line: string): void {
  stderr.write(`${stderr.isTTY && env.TERM !== 'dumb' ? CLEAR_LINE : ''}${printable(line)}\n`);
}
