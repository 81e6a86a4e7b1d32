import type { GatedResult } from '../diagnose/adoption/policy.js';
import type { DeploymentSummary } from '../diagnose/result.js';
import type { Finding } from '../rules/finding.js';
import type { Content, Markup } from './markup.js';
import { html, lines } from './markup.js';
import { describeStale, describeSuppression } from './phrases.js';
import type { RenderOptions, Section } from './results.js';
import { assumptionsOf, sectionsOf } from './results.js';
import { findingAsText } from './text/finding.js';

interface TestCase {
  group: string;
  name: string;
  outcome?: 'failure' | 'error' | 'skipped';
  message?: string;
  text?: string;
}

function caseOf(finding: Finding, deployment: DeploymentSummary | undefined, failOn: string): TestCase {
  const { id, rule, severity, message, suppressed, subjects } = finding;
  const fails = (severity === 'error' && failOn !== 'never') || (severity === 'warning' && failOn === 'warning');
  return {
    group: rule,
    name: `${severity}: ${subjects[0] ?? rule} (${id})`,
    outcome: suppressed ? 'skipped' : fails ? 'failure' : undefined,
    message: suppressed ? describeSuppression(suppressed) : message,
    text: findingAsText(finding, deployment),
  };
}

function suiteOf(
  { name, deployment, failure, findings, notChecked }: Section,
  remarks: string[],
  { verbose, failOn = 'error' }: RenderOptions,
): Markup {
  const cases: TestCase[] = [
    {
      group: 'flink-inspect',
      name: 'the deployment can be read',
      outcome: failure ? 'error' : undefined,
      message: failure,
    },
    ...findings
      .filter(({ severity }) => verbose || severity !== 'note')
      .map((finding) => caseOf(finding, deployment, failOn)),
    ...notChecked.map(
      ({ what, why, incomplete }): TestCase => ({
        group: 'not-checked',
        name: what,
        outcome: incomplete && failOn === 'incomplete' ? 'failure' : 'skipped',
        message: why,
      }),
    ),
  ];
  const counted = (outcome: TestCase['outcome']): number => cases.filter((each) => each.outcome === outcome).length;
  const inside = ({ outcome, message, text = '' }: TestCase): Content =>
    outcome
      ? html`<${outcome} message="${message}">${lines(text)}</${outcome}>`
      : text && html`<system-out>${lines(text)}</system-out>`;
  return html`<testsuite name="${name}" tests="${cases.length}" failures="${counted('failure')}" errors="${counted('error')}" skipped="${counted('skipped')}">
    ${cases.map((each) => html`<testcase classname="${each.group}" name="${each.name}">${inside(each)}</testcase>\n`)}<system-out>${remarks.map((remark) => html`${remark}\n`)}</system-out>
    </testsuite>\n`;
}

/** A failed test for each finding that fails the check, and a skipped one for each blind spot and accepted finding. */
export function renderJunit(result: GatedResult, options: RenderOptions = {}): string {
  const remarks = [...assumptionsOf(result), ...(result.stale?.map(describeStale) ?? [])];
  return html`<?xml version="1.0" encoding="UTF-8"?>
    <testsuites name="flink-inspect">
    ${sectionsOf(result).map((each) => suiteOf(each, remarks, options))}</testsuites>\n`.text;
}
