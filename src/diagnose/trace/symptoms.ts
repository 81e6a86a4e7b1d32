import { lazy } from '../../files/collections.js';
import { dotted } from '../../jar/names.js';
import { WORDINGS } from './wordings.js';

/** What a throwable says went wrong. */
export interface Symptom {
  /** The id of the rule that is first to report it. */
  kind: string;
  /** The rules whose findings can end in it. */
  rules: string[];
  /** Dotted classes, the one that failed first; or identifiers. */
  names: string[];
  member?: string;
  /** Of the member, where the text has all of it. */
  descriptor?: string;
  /** It has ordinary causes too, so it counts only where the jars bear it out. */
  isWeak?: boolean;
  /** A library said it in words of its own, so a class that it names may be present. */
  isHint?: boolean;
  /** A clause on what it means. */
  meaning: string;
}

const patterns = lazy(() =>
  WORDINGS.map(([pattern]) => new RegExp(pattern.replace(/^\(\[\\w\$\]/, '(?<![\\w$./])$&'))),
);

export function symptomOf(wrapped: string): Symptom | undefined {
  const text = wrapped.replace(/\s+/g, ' ');
  for (const [index, [, rules, meaning, read]] of WORDINGS.entries()) {
    const match = patterns()[index]?.exec(text);
    if (!match) continue;
    const isPath = /^python-(file|interpreter)$/.test(rules[0] as string);
    const names = match[1] ? [isPath ? match[1] : dotted(match[1])] : [];
    return { kind: rules[0] as string, rules, meaning, names, ...read?.([...match]) };
  }
  return undefined;
}

export function isInitialiserFailure({ meaning }: Symptom): boolean {
  return meaning === WORDINGS[1]?.[2];
}
