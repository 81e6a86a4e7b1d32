import type { Model } from '../analysis/model.js';
import type { Finding } from './finding.js';

/** A rule's page in the manual. */
export interface RulePage {
  id: string;
  /** A few words that name the bad thing. */
  title: string;
  detects: string;
  /** What Flink throws or does. */
  throws: string;
  fix: string;
}

/** When a failure shows, earliest first. Findings are sorted by it, so that the likeliest first failure is on top. */
export const PHASES = ['cluster-start', 'submission', 'planning', 'running', 'hazard'] as const;
export type Phase = (typeof PHASES)[number];

/** A finding as a rule writes it. Its fixes are candidates, best first: they are re-checked before they are offered. */
export interface Draft extends Omit<Finding, 'id' | 'otherIds' | 'rule' | 'suppressed'> {
  /** What the cause is, among this rule's findings. It becomes the id, so it holds no path, line or job jar name. */
  key: string;
  /** The rule whose name goes into the id, where that is not the one that reports the finding. */
  idRule?: string;
  /** The rules that would report this cause if another of its references were the surest. */
  otherIdRules?: string[];
  /** A pom requires what is missing, so among warnings this one comes first. */
  isDeclared?: boolean;
  phase: Phase;
  /** Orders findings of one phase: lower is likelier. */
  doubt?: number;
}

export interface Rule extends RulePage {
  check(model: Model): Draft[];
}
