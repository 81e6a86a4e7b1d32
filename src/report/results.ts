import type { GatedResult } from '../diagnose/adoption/policy.js';
import type { DeploymentSummary, Finding, NotChecked } from '../diagnose/result.js';

export type { GatedResult } from '../diagnose/adoption/policy.js';

export type FixStyle = 'shell' | 'dockerfile';

/** What every format may be told besides the result. */
export interface RenderOptions {
  /** Lists notes and whole call paths, in the formats that otherwise leave them out. */
  verbose?: boolean;
  /** Default: shell lines for a folder, and Dockerfile lines for any other cluster. */
  fixStyle?: FixStyle;
  /** For JUnit, where a warning is a failed test only if it fails the check. */
  failOn?: string;
  colour?: boolean;
  columns?: number;
  /** For the HTML report's search. */
  classesByJar?: () => Map<string, string[]>;
}

/** The findings on one deployment. */
export interface Section {
  name: string;
  /** Absent for a cluster that could not be read. */
  deployment?: DeploymentSummary;
  failure?: string;
  findings: Finding[];
  notChecked: NotChecked[];
}

/** What a result holds against each deployment: for `diff`, the findings that the change introduces. */
export function sectionsOf(result: GatedResult): Section[] {
  if (result.command === 'audit') return result.clusters.map((each) => ({ ...each, name: each.cluster }));
  const { notChecked } = result;
  if (result.command === 'diff') {
    const name = `${result.old.cluster} to ${result.new.cluster}`;
    return [{ name, deployment: result.new, findings: result.findings.introduced, notChecked }];
  }
  const { deployment, findings } = result;
  return [{ name: deployment.job ?? deployment.cluster, deployment, findings, notChecked }];
}

export function assumptionsOf(result: GatedResult): string[] {
  const deployments =
    result.command === 'diff' ? [result.old, result.new] : sectionsOf(result).map(({ deployment }) => deployment);
  const repositories = [...new Set(deployments.flatMap((deployment) => deployment?.repositories ?? []))];
  return [
    ...new Set(deployments.flatMap((deployment) => deployment?.assumptions ?? [])),
    ...(repositories.length > 0
      ? [
          `Libraries are as ${repositories.join(' and ')} ${repositories.length > 1 ? 'have' : 'has'} them; --no-repositories leaves this machine's repositories out.`,
        ]
      : []),
  ];
}

/** An error or a warning that still counts. */
export function isProblem({ severity, suppressed }: Finding): boolean {
  return severity !== 'note' && !suppressed;
}

/** The blind spots that leave the job itself unchecked, in whole or in part. */
export function gapsOf(result: GatedResult): NotChecked[] {
  return sectionsOf(result).flatMap(({ notChecked }) => notChecked.filter(({ incomplete }) => incomplete));
}
