import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { scratch } from '../support/scratch.js';
import { PACKAGE, RECORDS } from './support/records.js';

const { check } = await import(/* @vite-ignore */ pathToFileURL(join(PACKAGE, 'dist/index.js')).href);

describe.each(RECORDS)('the id that $name gave to', (record) => {
  const cases = record.json('rule-cases.json');
  const kept = Object.keys(cases).filter((name) => !record.isCorrected(name, cases[name].id));

  it('a finding of each rule is on record', () => {
    expect(new Set(kept.map((name) => cases[name].rule))).toEqual(new Set(record.json('interface.json').rules));
  });

  it.each(kept)('%s', async (name) => {
    const { inputs, rule, id } = cases[name];
    const { findings } = await check({ ...inputs, cwd: scratch(record.folders[name]) });
    expect(findings.map((finding) => `${finding.rule} ${finding.id}`)).toContain(`${rule} ${id}`);
  });
});
