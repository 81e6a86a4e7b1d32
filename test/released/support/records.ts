import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { unpackFolders } from './folders.js';

/** The package under test. */
export const PACKAGE = resolve('.');

/** What each released commit offered and wrote: see ../record/main.ts. */
export const RECORDS = readdirSync('fixtures/released').map((name) => {
  const path = (file: string) => resolve('fixtures/released', name, file);
  const json = (file: string) => JSON.parse(readFileSync(path(file), 'utf8'));
  const stored = readdirSync(path('stored')).map((file) => [
    `stored/${file}`,
    readFileSync(join(path('stored'), file)),
  ]);
  const corrections: Record<string, Record<string, string>> = json('corrections.json');
  return {
    name,
    path,
    json,
    folders: unpackFolders(readFileSync(path('inputs.json.br'))),
    stored: Object.fromEntries(stored),
    /** A wrong result may be corrected. corrections.json holds each, as `{ case: { fact or id: reason } }`. */
    isCorrected: (one: string, what: string): boolean => Boolean(corrections[one]?.[what]),
  };
});

export function lacking(wanted: string[], present: string[]): string[] {
  return wanted.filter((each) => !present.includes(each));
}
