import { FileMember } from '../bytecode/class-file.js';
import { unlessDamaged } from '../bytecode/class-files.js';
import { sureOffsets } from '../bytecode/flow-graph.js';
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
  /** It passes through a function that no code is seen to call. */
  readonly presumed: boolean;
  /** For how many more calls a handler above is taken to catch a linkage error on purpose. It stops at 1. */
  readonly guard: number;
}

/** The `guard` under a handler that names a linkage error: it holds however deep the calls go. */
export const ALL_CALLS = 1 << 20;

export function rootSite(root: Root, doubt = 0): Site {
  return {
    root,
    method: undefined,
    pc: 0,
    caller: undefined,
    doubt,
    frameworkDepth: 0,
    calledBack: false,
    presumed: false,
    guard: 0,
  };
}

export function moreDoubtful(site: Site, extra: number, calledBack = site.calledBack): Site {
  if (extra === 0 && calledBack === site.calledBack) return site;
  const { root, method, pc, caller, frameworkDepth, presumed, guard } = site;
  return { root, method, pc, caller, doubt: site.doubt + extra, frameworkDepth, calledBack, presumed, guard };
}

export function withDoubt(site: Site, doubt: number): Site {
  return moreDoubtful(site, doubt - site.doubt);
}

/** Where a call from the framework or the JDK comes from. It may come much later, outside any handler. */
export function calledBackFrom(site: Site, extra: number, presumed = site.presumed): Site {
  const { root, method, pc, caller, frameworkDepth } = site;
  return { root, method, pc, caller, doubt: site.doubt + extra, frameworkDepth, calledBack: true, presumed, guard: 0 };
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

/** Whether a call of its method may return without coming to a site. */
export function isUnderCondition({ method, pc }: Site): boolean {
  const info = method?.info;
  if (!(info instanceof FileMember)) return false;
  const code = unlessDamaged(() => info.code());
  return code !== undefined && unlessDamaged(() => sureOffsets(info.file, code)(pc)) === false;
}
