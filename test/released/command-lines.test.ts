import { describe, expect, it } from 'vitest';
import { scratch } from '../support/scratch.js';
import { outcomeOf } from './support/outcome.js';
import { lacking, PACKAGE, RECORDS } from './support/records.js';

describe.each(RECORDS)('command lines, snapshots, baselines and settings of $name', (record) => {
  const { lines, fields } = record.json('command-lines.json');

  it.each(Object.keys(fields))('%s', (command) => {
    const cwd = scratch({ ...record.folders.work, ...record.stored });
    const printed = [];
    for (const line of Object.keys(lines).filter((each) => each.split(' ')[0] === command)) {
      const outcome = outcomeOf(PACKAGE, cwd, line.split(' '));
      const lost = lacking(lines[line], outcome.facts).filter((fact) => !record.isCorrected(line, fact));
      expect.soft(lost, `${line}\nnow ${outcome.facts.join(', ')}\n`).toEqual([]);
      printed.push(...outcome.fields);
    }
    expect(lacking(fields[command], printed)).toEqual([]);
  });
});
