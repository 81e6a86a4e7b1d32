import { createHash } from 'node:crypto';
import type { Model } from '../analysis/model.js';
import { unique, uniqueBy } from '../files/collections.js';
import { withProvenance } from '../rules/build/provenance.js';
import type { Finding } from '../rules/finding.js';
import { RULES } from '../rules/index.js';
import { SEVERITY_ORDER } from '../rules/linkage/causes.js';
import { withPlatform } from '../rules/platform/where.js';
import { type Draft, PHASES } from '../rules/rule.js';

export function findingId(rule: string, key: string): string {
  return createHash('sha256').update(`${rule}\n${key}`).digest('hex').slice(0, 8);
}

export function toFinding(model: Model, rule: string, draft: Draft): Finding {
  const {
    key,
    idRule = rule,
    otherIdRules = [],
    isDeclared: _isDeclared,
    phase: _phase,
    doubt: _doubt,
    severity,
    message,
    throws,
    subjects,
    jars,
    path,
    copies,
    details,
    fixes,
    ...rest
  } = withProvenance(model, withPlatform(model, draft));
  const orNone = <T>(list: T[] | undefined): T[] | undefined => (list?.length ? list : undefined);
  return {
    id: findingId(idRule, key),
    otherIds: orNone(otherIdRules.filter((other) => other !== idRule).map((other) => findingId(other, key))),
    rule,
    severity,
    message: message.replace(/^the /, 'The '),
    throws,
    subjects: unique(subjects),
    jars: unique(jars),
    path: orNone(path),
    copies: orNone(copies),
    ...rest,
    details: orNone(details),
    fixes: uniqueBy(fixes, ({ description }) => description),
  };
}

/** Runs every rule. The likeliest first failure is on top; fixes are still unchecked candidates. */
export function findingsOf(model: Model): Finding[] {
  const drafts = RULES.flatMap((rule) => rule.check(model).map((draft) => ({ rule: rule.id, draft })));
  const order = ({ severity, phase, doubt = 0, isDeclared }: Draft): number[] => [
    SEVERITY_ORDER.indexOf(severity),
    Number(severity === 'warning' && !isDeclared),
    PHASES.indexOf(phase),
    doubt,
  ];
  drafts.sort((a, b) => {
    const [left, right] = [order(a.draft), order(b.draft)];
    return left.map((value, i) => value - (right[i] as number)).find((difference) => difference !== 0) ?? 0;
  });
  return uniqueBy(drafts, ({ rule, draft }) => `${rule}\n${draft.key}`).map(({ rule, draft }) =>
    toFinding(model, rule, draft),
  );
}
