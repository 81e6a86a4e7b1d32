import type { Coordinate } from './coordinates.js';
import type { Dependency } from './dependency.js';
import type { Held } from './holdings.js';
import { compareMavenVersions, inRange, isRange, leastAccepted } from './versions.js';

/** `same` also stands for a version inside the range that was asked for; `present`, for versions that are not known. */
export type Supply = 'absent' | 'older' | 'newer' | 'same' | 'present';

export interface Declaration {
  /** The library whose pom has it: the referring one, or one of its dependencies. */
  by: Coordinate;
  /** One artifact, in the version that was asked for. */
  asked: Dependency;
  /** What it is to the referring library. */
  kind: 'required' | 'optional' | 'provided';
  supply: Supply;
  held?: Held;
  /** Those who published the library, or a library above it, chose to go without this dependency. */
  isLeftOutByMakers: boolean;
}

/** A required dependency that is absent, or older than it was asked for. */
export function isUnmet(declaration: Declaration | undefined): declaration is Declaration {
  return (
    declaration?.kind === 'required' && !declaration.isLeftOutByMakers && /^(absent|older)$/.test(declaration.supply)
  );
}

/** The same, or one that is newer. Most newer ones do no harm. */
export function isAmiss(declaration: Declaration | undefined): declaration is Declaration {
  const isNewer = declaration?.kind === 'required' && !declaration.isLeftOutByMakers && declaration.supply === 'newer';
  return isNewer || isUnmet(declaration);
}

export function supplyOf(asked: string | undefined, held: Held | undefined): Supply {
  const version = held?.library.version;
  if (!held) return 'absent';
  if (!asked || !version) return 'present';
  if (isRange(asked) && inRange(version, asked)) return 'same';
  const order = compareMavenVersions(version, leastAccepted(asked) ?? '0');
  return order < 0 ? 'older' : order > 0 || isRange(asked) ? 'newer' : 'same';
}
