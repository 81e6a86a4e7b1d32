import { expect, it } from 'vitest';
import { Configuration, parseConfigFile } from '../../src/flink/configuration.js';

/** test/real-flink/configuration.test.ts has Flink's loader judge the same on random files. */
const read = (text: string) => parseConfigFile('config.yaml', Buffer.from(text));

it.each([
  ['a quoted value that goes on at the margin', 'a: "-Da=1\n-Db=2"\n', ['-Da=1 -Db=2']],
  ['a comment with no space before it', 'a: "b"# why\n', ['b']],
  ['a list whose bracket closes at the margin', 'a: [\n"b.",\n"c."\n]\n', ['b.', 'c.']],
  ['a tab inside a value', 'a: b\tc\t\n', ['b\tc']],
  ['a quoted item with a semicolon', `a: x;'b;c'`, ['x', 'b;c']],
])('config.yaml may have %s', (_, text, list) => {
  const { fatal, settings } = read(text);
  expect([fatal, new Configuration(settings, true).list('a')]).toEqual([undefined, list]);
});

it.each([
  ['a: 1\nrest:\n  # port: 8081\n', 2, '`rest` has no value'],
  ['a: null\n', 1, '`a` has no value'],
  ['a: 1\nb:\tc\n', 2, 'a tab'],
  ['a:b\n', 1, 'not a map'],
  ['a:\n  7: b\n', 2, 'not text'],
  ['a: !b c\n', 1, 'not valid YAML'],
])('Flink refuses %j', (text, line, why) => {
  expect(read(text).fatal).toEqual({ line, why: expect.stringContaining(why) });
});
