import fc from 'fast-check';
import { expect, it } from 'vitest';
import { NameTable } from '../../src/files/name-table.js';
import { runs } from '../support/fuzzing.js';

const part = fc.oneof(
  fc.constantFrom('a', 'b', 'Aa', 'BB', '', 'é', '名', 'x'.repeat(700)),
  fc.string({ maxLength: 3 }),
);
const name = fc.array(part, { minLength: 1, maxLength: 4 }).map((parts) => parts.join('/'));

it('keeps the names of an archive as a list without repeats would', () => {
  const check = (names: string[], others: string[]) => {
    const [table, other] = [NameTable.of(names), NameTable.of(others)];
    const listed = [...new Set(names)];
    expect(Array.from({ length: table.size }, (_, place) => table.nameAt(place))).toEqual(listed);
    listed.forEach((each, place) => {
      expect(table.folderAt(place)).toBe(each.slice(0, Math.max(0, each.lastIndexOf('/'))));
      expect(table.endsWith(place, 'Aa')).toBe(each.endsWith('Aa'));
    });
    for (const each of [...names, ...others]) expect(table.placeOf(each)).toBe(listed.indexOf(each));
    for (const each of others) expect(table.placeOfSame(other, other.placeOf(each))).toBe(listed.indexOf(each));
  };
  fc.assert(fc.property(fc.array(name, { maxLength: 30 }), fc.array(name), check), runs(300));
});
