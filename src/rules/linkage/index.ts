import { unique, uniqueBy } from '../../files/collections.js';
import type { Rule } from '../rule.js';
import { brokenProvider } from './broken-provider.js';
import type { Judged } from './causes.js';
import { causesOf, leadForId } from './causes.js';
import { abstractMethod, illegalAccess, incompatibleChange } from './changed-class.js';
import { classVersion } from './class-version.js';
import type { LinkageRule } from './describe.js';
import { invisibleClass } from './invisible-class.js';
import { missingClass } from './missing-class.js';
import { missingField, missingMethod } from './missing-member.js';
import { classCast, loaderConstraint } from './split-type.js';

const RULES: LinkageRule[] = [
  missingClass,
  invisibleClass,
  missingMethod,
  missingField,
  abstractMethod,
  incompatibleChange,
  illegalAccess,
  classVersion,
  loaderConstraint,
  classCast,
  brokenProvider,
];

export const LINKAGE_RULES: (LinkageRule & Rule)[] = RULES.map((rule) => ({
  ...rule,
  check: (model) =>
    causesOf(model)
      .filter(({ judged }) => rule.takes(model, judged[0]))
      .map((cause) => {
        const ruleOf = (lead: Judged): string[] => RULES.filter((each) => each.takes(model, lead)).map(({ id }) => id);
        const [idRule] = ruleOf(leadForId(model, cause));
        const kinds = uniqueBy(cause.judged, ({ reference }) => reference.kind);
        return { ...rule.draft(model, cause), idRule, otherIdRules: unique(kinds.flatMap(ruleOf)).sort() };
      }),
}));
