import type { Provider } from '../../analysis/discovery.js';
import type { Model } from '../../analysis/model.js';
import type { Judged } from '../linkage/causes.js';
import { causesOf } from '../linkage/causes.js';
import { weigh } from '../linkage/evidence.js';
import { LINKAGE_RULES } from '../linkage/index.js';
import type { Draft } from '../rule.js';

/** Why a provider cannot be created, told as the linkage rules would tell it. */
export function providerFailure(
  model: Model,
  { failure }: Provider,
): Pick<Draft, 'message' | 'subjects' | 'jars' | 'fixes' | 'copies'> | undefined {
  if (!failure) return undefined;
  const { brokenUse } = failure;
  const evidence = weigh(model, brokenUse) ?? { strength: 'absent' };
  const lead: Judged = { doubt: 0, ...brokenUse, evidence, severity: 'error', phase: 'planning' };
  const draft = LINKAGE_RULES.find((rule) => rule.takes(model, lead))?.draft(model, { key: '', judged: [lead] });
  return (
    draft && {
      message: draft.message,
      subjects: draft.subjects,
      jars: draft.jars,
      fixes: draft.fixes,
      copies: draft.copies,
    }
  );
}

/** Whether a linkage rule already reports, as an error, what breaks this provider. */
export function isFailureTold(model: Model, { failure }: Provider): boolean {
  return causesOf(model).some(({ judged }) =>
    judged.some(
      ({ severity, reference }) => severity === 'error' && reference.target === failure?.brokenUse.reference.target,
    ),
  );
}
