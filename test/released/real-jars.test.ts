import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { findCase } from '../../scripts/corpus/cases.js';
import { caseFolder } from '../../scripts/corpus/deployment.js';
import { scratch } from '../support/scratch.js';
import { runCommand } from './support/command.js';
import { PACKAGE, RECORDS } from './support/records.js';

/** The first run downloads and builds the case. */
const BUILD_MS = 1_200_000;
const RANK = { note: 0, warning: 1, error: 2 };

const label = ({ severity, rule, id, subjects }) => `${severity} ${rule} ${id} ${subjects[0]}`;

/** Ids aside, two findings are the same when one rule gave both, and one names what the other is first about. */
function isSame(old, now): boolean {
  return old.rule === now.rule && (now.subjects.includes(old.subjects[0]) || old.subjects.includes(now.subjects[0]));
}

describe.each(RECORDS)('the findings of $name on real jars', (record) => {
  describe.each(Object.entries(record.json('corpus.json')))('%s', (name, { words, baseline }) => {
    const known = record.json(baseline).findings.filter(({ id }) => !record.isCorrected(name, id));
    const check = (...flags) => {
      const run = runCommand(PACKAGE, caseFolder(findCase(name)), ['check', '--format', 'json', ...flags, ...words]);
      expect(run.stderr).toBe('');
      return JSON.parse(run.stdout).findings;
    };

    it('are accepted by their baseline', { timeout: BUILD_MS }, () => {
      const findings = check('--baseline', record.path(baseline));
      // A note never fails a check, and a known warning that has become an error counts as new.
      const isCovered = (now) => known.some((old) => isSame(old, now) && RANK[old.severity] >= RANK[now.severity]);
      const refused = findings.filter((now) => now.severity !== 'note' && !now.suppressed && isCovered(now));
      expect(refused.map(label)).toEqual([]);
    });

    it('are accepted by their ids in `ignore`', { timeout: BUILD_MS }, () => {
      const ignore = known.map(({ id }) => ({ id, reason: id }));
      const settings = join(scratch({ 'settings.yaml': JSON.stringify({ version: 1, ignore }) }), 'settings.yaml');
      const findings = check('--config', settings);
      const lost = known.filter(({ id }) => !findings.some(({ suppressed }) => suppressed?.reason === id));
      // A warning or a note may go away. It must not come back under another id.
      const isBack = (old) => findings.some((now) => !now.suppressed && isSame(old, now));
      expect(lost.filter((old) => old.severity === 'error' || isBack(old)).map(label)).toEqual([]);
    });
  });
});
