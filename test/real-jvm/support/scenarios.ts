import { beforeAll, describe, expect, it } from 'vitest';
import { type JarSpec, jar } from '../../support/jar-writer.js';
import { brokenReferencesOf } from '../../support/plain-walk.js';
import { askJvm, compile, RELEASE, write } from './jvm.js';

/**
 * A client that is compiled against one version of a library and run against another. Types are written without
 * `public`, which they get unless they start with `package`. In `lib` and `now`, `other: class X {}` is in a
 * second package of the library.
 */
export interface Scenario {
  lib?: string[];
  /** The library's types as they are when the client runs. The others stay as they were compiled. */
  now?: string[];
  gone?: string[];
  /** The client's own types, and the body of its `main`. */
  app?: string[];
  main: string;
  /** The client is in the library's package. */
  samePackage?: boolean;
  /** Library types by loader. By default the child has them all. With `now`, the child keeps its old copies. */
  split?: { parent: string[]; child: string[]; order?: 'parent-first' };
  /** Service files of the child's jar: a library type, and its providers. */
  services?: Record<string, string[]>;
  /** The first Java that has the feature. */
  since?: number;
}

const KEYWORD = /\b(?:class|interface|enum|record) (\w+)/;

function sourcesOf(types: string[], home: string, id: string, hasOther: boolean): [string, string][] {
  return types.map((text) => {
    const packageName = text.startsWith('other: ') ? 'other' : home;
    const declaration = `public ${text.replace(/^other: /, '')}`.replace('public package ', '');
    const imports = `import ${id}.lib.*; ${hasOther ? `import ${id}.other.*;` : ''} import java.util.*;`;
    return [
      `${id}/${packageName}/${KEYWORD.exec(text)[1]}`,
      `package ${id}.${packageName}; ${imports}\n${declaration}`,
    ];
  });
}

function prepare(scenario: Scenario, id: string) {
  const { lib = [], now = [], app = [], main, samePackage } = scenario;
  const home = samePackage ? 'lib' : 'app';
  const hasOther = lib.some((text) => text.startsWith('other: '));
  const entry = `class Main { public static void main(String[] args) throws Exception { ${main} } }`;
  const client = sourcesOf([...app, entry], home, id, hasOther);
  return {
    main: `${id}/${home}/Main`,
    client: client.map(([name]) => name),
    before: [...sourcesOf([...lib, 'class Anchor {}'], 'lib', id, hasOther), ...client],
    after: sourcesOf(now, 'lib', id, hasOther),
  };
}

const outerName = (name: string) => name.split('$')[0];
const simple = (name: string) => name.split('/').at(-1);

function jarsOf({ gone = [], split, services = {} }: Scenario, id: string, client: string[], before, after) {
  const own = (classes: Map<string, Buffer>) => [...classes].filter(([name]) => name.startsWith(`${id}/`));
  const recompiled = own(after).map(([name]) => outerName(name));
  const current = [...own(before).filter(([name]) => !recompiled.includes(outerName(name))), ...own(after)].filter(
    ([name]) => !gone.includes(simple(name)),
  );
  const entries = (classes: [string, Buffer][]): JarSpec =>
    Object.fromEntries(classes.map(([name, bytes]) => [`${name}.class`, bytes]));
  const named = (names: string[]) => (entry) => names.includes(simple(outerName(entry[0])));
  const serviceFiles = Object.entries(services).map(([service, providers]) => [
    `META-INF/services/${id}.lib.${service}`,
    providers.map((name) => `${id}.lib.${name}\n`).join(''),
  ]);
  const child = split ? own(before).filter(named([...split.child, ...client.map(simple)])) : current;
  return {
    parent: jar(entries(split ? current.filter(named(split.parent)) : [])),
    child: jar({ ...entries(child), ...Object.fromEntries(serviceFiles) }),
  };
}

/** Requires our verdict on each scenario to equal the JVM's. Those under `breaks` must fail there, the others run. */
export function judgeByJvm(
  groups: Record<string, { breaks: Record<string, Scenario>; runs: Record<string, Scenario> }>,
) {
  const all = Object.values(groups)
    .flatMap(({ breaks, runs }) => [...Object.values(breaks), ...Object.values(runs)])
    .filter(({ since = 8 }) => since <= RELEASE);
  const results = new Map();

  beforeAll(() => {
    const prepared = all.map((scenario, index) => ({ scenario, id: `c${index}`, ...prepare(scenario, `c${index}`) }));
    const before = compile('before', new Map(prepared.flatMap((each) => each.before)));
    const after = compile('after', new Map(prepared.flatMap((each) => each.after)), 'before');
    const programs = prepared.map(({ scenario, id, client, main }) => {
      const { parent, child } = jarsOf(scenario, id, client, before, after);
      const order = scenario.split?.order ?? 'child-first';
      results.set(scenario, { program: { main, order, parent: [parent], child: [child], java: RELEASE } });
      return { main, order, parent: [write(`${id}/parent.jar`, parent)], child: [write(`${id}/child.jar`, child)] };
    });
    for (const [index, outcome] of askJvm(programs).entries()) results.get(all[index]).outcome = outcome;
  });

  for (const [group, { breaks, runs }] of Object.entries(groups)) {
    describe(group, () => {
      for (const [name, scenario] of Object.entries(breaks)) {
        it.runIf(all.includes(scenario))(`breaks: ${name}`, () => {
          const { program, outcome } = results.get(scenario);
          expect(outcome.throws).toBeDefined();
          expect(brokenReferencesOf(program)[0]?.throws, outcome.trace).toBe(outcome.throws);
        });
      }
      for (const [name, scenario] of Object.entries(runs)) {
        it.runIf(all.includes(scenario))(`runs: ${name}`, () => {
          const { program, outcome } = results.get(scenario);
          expect(outcome.trace).toBe('');
          expect(brokenReferencesOf(program).map(({ throws, target }) => `${throws} ${target}`)).toEqual([]);
        });
      }
    });
  }
}
