import type { BrokenReference } from '../jvm/broken-reference.js';
import type { LoadedMember } from '../jvm/loaded-class.js';

/** Why a walk starts somewhere. The layer above gives `stage` its meaning. */
export interface Root {
  /** Such as "the job's entry class". */
  label: string;
  stage: 'cluster-start' | 'submission' | 'planning' | 'running';
}

/** A point in reached code, with the way there. */
export interface Site {
  readonly root: Root;
  /** Undefined at the root itself. */
  readonly method: LoadedMember | undefined;
  readonly pc: number;
  /** Where `method` was called from. */
  readonly caller: Site | undefined;
  readonly doubt: number;
  /** How many calls deep into the framework's own code this is. */
  readonly frameworkDepth: number;
  /** The way here passes through a call that the framework or the JDK makes back. */
  readonly calledBack: boolean;
}

export function rootSite(root: Root, doubt = 0): Site {
  return { root, method: undefined, pc: 0, caller: undefined, doubt, frameworkDepth: 0, calledBack: false };
}

export function moreDoubtful(site: Site, extra: number, calledBack = site.calledBack): Site {
  return extra === 0 && calledBack === site.calledBack ? site : { ...site, doubt: site.doubt + extra, calledBack };
}

/** The calls from the root to a site, root first. */
export function callPathOf(site: Site): Site[] {
  const path: Site[] = [];
  for (let step: Site | undefined = site; step?.method; step = step.caller) path.push(step);
  return path.reverse();
}

/** A broken reference in reached code, at its least doubtful. */
export interface BrokenUse {
  reference: BrokenReference;
  site: Site;
}
