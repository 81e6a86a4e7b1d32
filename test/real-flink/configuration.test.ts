import { expect, it } from 'vitest';
import { Configuration, parseConfigFile } from '../../src/flink/configuration.js';
import { Release } from '../../src/flink/releases.js';
import { askFlink, FLINK } from './support/judge.js';
import { randomInputs, times } from './support/random.js';

/** Files as people write them, with their slips. */
function randomFile(pick) {
  const rarely = (usual, ...slips) => pick(...times(11, () => usual), () => pick(...slips));
  const word = () =>
    pick('a', 'org.b.', 'x y', 's3://b/c', '-Da=1', 'a;b', 'a; b;', 'a,b', '12', 'true', '${HOME}', 'é', 'a#b', () =>
      pick(
        'a;;b',
        "it's",
        "'a;b';c",
        'a:b',
        'a\tb',
        '*.x',
        '@a',
        '%a',
        '~',
        'null',
        'Null',
        'a: b',
        'a\u00a0',
        '1.5',
        '-',
        '?x',
        '!a',
        '',
      ),
    );
  const gap = (indent) => pick(' ', ' ', '', '\n', `\n${indent}  `, rarely(' ', '\t'));
  const quoted = (indent) =>
    pick(
      () => `"${word()}${gap(indent)}${word()}"`,
      () => `'${word().replaceAll("'", "''")}'`,
    );
  const item = (indent) => pick('a.', 'org.b', '"c, d"', "'e'", 'file:///x.jar', () => quoted(indent));
  const value = (indent) =>
    pick(
      word,
      word,
      word,
      () => quoted(indent),
      () => `[${gap(indent)}${times(pick(0, 1, 2), () => item(indent)).join(`,${gap(indent)}`)}${gap(indent)}]`,
      () =>
        pick(
          () => times(2, () => `\n${indent}${rarely('  ', '', '   ')}- ${item(indent)}`).join(''),
          () => `${pick('|', '>', '>-')}\n${indent}  ${word()}\n${indent}  ${word()}`,
          () => `a\n${indent}${rarely('  ', '', '\t')}${word()}`,
          () => `{ k:${pick(' ', gap(indent))}${item(indent)} }`,
          () => pick('&n a', '*n', '"[a, b]"'),
        ),
    );
  const end = () => rarely('', ' # why', '# why', ' ', '\t', '\t# why', '\n', '\n# why', '\n\t', '\n  # why', '\r');
  let keys = 0;
  const key = () =>
    rarely(() => `${pick('k', 'a.b', 'c-d')}${keys++}`, 'k', 'k', '"q r"', '7', 'true', '\tk', ' k', 'k ');
  const entry = (indent, depth) =>
    depth > 0 && pick(true, false, false)
      ? `${indent}${key()}:${end()}\n${entries(indent + rarely('  ', '    ', '\t', ''), depth - 1)}`
      : `${indent}${key()}${rarely(': ', ':', ':\t', ':  ', '=', ' : ')}${value(indent)}${end()}`;
  const entries = (indent, depth) => times(pick(1, 1, 2), () => entry(indent, depth)).join('\n');
  const text = `${rarely('', '---\n', '# top\n')}${entries('', 2)}${rarely('\n', '', '\n---\na: b\n', '\n...\n')}`;
  return pick(false, false, false, true) ? text.replaceAll('\n', '\r\n') : text;
}

it.each(new Release(FLINK).configFiles)("reads %s as Flink's loader does", (name) => {
  const texts = randomInputs(1000, randomFile);
  const answers = askFlink(
    'ConfigurationJudge',
    texts.map((text) => ({ name, text })),
  );
  const differences = texts.flatMap((text, i) => {
    const { settings, fatal, format } = parseConfigFile(name, Buffer.from(text));
    const config = new Configuration(settings, format === 'yaml');
    const { lists, refused } = answers[i];
    const keys = [...new Set(settings.map(({ key }) => key))].sort();
    const ours = Object.fromEntries(keys.map((key) => [key, lists?.[key] === null ? null : config.list(key)]));
    const sorted = (values) => JSON.stringify(Object.entries(values).sort());
    const agrees = refused ? fatal : !fatal && sorted(ours) === sorted(lists);
    return agrees ? [] : JSON.stringify({ text, flink: refused ?? lists, ours: fatal ?? ours });
  });
  const refusals = answers.filter(({ refused }) => refused).length;
  console.log(`${name}: ${texts.length} files, of which Flink refuses ${refusals}; ${differences.length} differences`);
  expect(refusals).toBeLessThan(texts.length * 0.7);
  expect(differences.sort((a, b) => a.length - b.length).slice(0, 30)).toEqual([]);
});
