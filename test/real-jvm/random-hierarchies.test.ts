import fc from 'fast-check';
import { expect, it } from 'vitest';
import { create } from '../support/class-writer.js';
import { jar } from '../support/jar-writer.js';
import { brokenReferencesOf } from '../support/plain-walk.js';
import { askJvm, RELEASE, write } from './support/jvm.js';

// Hierarchies that no compiler would let through in one go, as separate releases of libraries leave them.
const RUNS = Number(process.env.FUZZ_RUNS ?? 3000);
const INTERFACES = 3;
const CLASSES = 3;

const mostly = (usual, ...others) =>
  fc.oneof({ arbitrary: fc.constant(usual), weight: 2 }, { arbitrary: fc.constantFrom(...others), weight: 1 });
const access = mostly('public', 'protected', 'package', 'private');
const packageName = mostly('p', 'q');
const interfacesBelow = (count) => fc.subarray([...Array(count).keys()]);

const anInterface = (index) =>
  fc.record({
    packageName,
    interfaces: interfacesBelow(index),
    method: fc.constantFrom(undefined, 'abstract', 'abstract', 'default', 'default', 'static', 'private'),
    field: mostly(undefined, 'static final'),
  });
const aClass = fc.record({
  packageName,
  interfaces: interfacesBelow(INTERFACES),
  access,
  method: fc.constantFrom(undefined, undefined, undefined, 'plain', 'plain', 'plain', 'abstract', 'static', 'final'),
  field: fc.constantFrom(undefined, undefined, 'plain', 'plain', 'static', 'final'),
});
const worlds = fc.record({
  interfaces: fc.tuple(...Array.from({ length: INTERFACES }, (_, index) => anInterface(index))),
  classes: fc.array(aClass, { minLength: CLASSES, maxLength: CLASSES }),
  /** How many of the classes, from the top, are in the parent loader with the interfaces. */
  inParent: mostly(CLASSES, 0, 1, 2),
  caller: fc.record({ packageName, extendsClass: fc.boolean() }),
  use: fc.constantFrom('virtual', 'virtual', 'interface', 'interface', 'super', 'static', 'get', 'put', 'getstatic'),
  named: fc.nat(2),
});

const words = (...all) => all.filter((word) => word && word !== 'plain' && word !== 'default').join(' ');
const body = (kind) => (kind === 'abstract' ? null : []);

function programOf({ interfaces, classes, inParent, caller, use, named }) {
  const interfaceName = (index) => `${interfaces[index].packageName}/I${index}`;
  const className = (index) => `${classes[index].packageName}/C${index}`;
  const [parent, child] = [{}, {}];
  interfaces.forEach(({ method, field, interfaces: supertypes }, index) => {
    parent[interfaceName(index)] = {
      modifiers: 'interface',
      implements: supertypes.map(interfaceName),
      fields: field ? [`${field} f:I`] : [],
      methods: method ? { [words(method, 'm()V')]: body(method) } : {},
    };
  });
  classes.forEach(({ method, field, access: level, interfaces: supertypes }, index) => {
    const methodAccess = method === 'abstract' && level === 'private' ? 'public' : level;
    (index < inParent ? parent : child)[className(index)] = {
      extends: index > 0 ? className(index - 1) : undefined,
      implements: supertypes.map(interfaceName),
      fields: field ? [words(level, field, 'f:I')] : [],
      methods: method ? { [words(methodAccess, method, 'm()V')]: body(method) } : {},
    };
  });
  const main = `${caller.packageName}/Main`;
  const isSubclass = caller.extendsClass || use === 'super';
  const receiver = create(isSubclass && (use === 'super' || named === 0) ? main : className(CLASSES - 1));
  const instructions = {
    virtual: [...receiver, `invokevirtual ${className(named)}.m()V`],
    interface: [...receiver, `invokeinterface ${interfaceName(named)}.m()V`],
    super: [...receiver, `invokespecial ${className(CLASSES - 1)}.m()V`],
    static: [`invokestatic ${className(named)}.m()V`],
    get: [...receiver, `getfield ${className(named)}.f:I`, 'pop'],
    put: [...receiver, 'iconst_0', `putfield ${className(named)}.f:I`],
    getstatic: [`getstatic ${className(named)}.f:I`, 'pop'],
  };
  child[main] = {
    extends: isSubclass ? className(CLASSES - 1) : undefined,
    methods: { 'static main([Ljava/lang/String;)V': instructions[use] },
  };
  return { main, parent: [jar(parent)], child: [jar(child)], java: RELEASE, spec: { parent, child } };
}

/** We do not follow values, so an object that lacks the interface which it is called through is beyond us. */
function implementsNamed({ interfaces, classes, use, named }): boolean {
  const reaches = (index) => index === named || interfaces[index].interfaces.some(reaches);
  return use !== 'interface' || classes.some((each) => each.interfaces.some(reaches));
}

it('gives the verdict of the JVM on random hierarchies', () => {
  const programs = fc
    .sample(worlds.filter(implementsNamed), { seed: 13, numRuns: RUNS, unbiased: true })
    .map(programOf);
  const outcomes = askJvm(
    programs.map(({ main, parent, child }, index) => ({
      main,
      order: 'parent-first',
      parent: [write(`${index}-parent.jar`, parent[0])],
      child: [write(`${index}-child.jar`, child[0])],
    })),
  );
  const disagreements = programs.flatMap((program, index) => {
    const [ours, { throws, trace }] = [brokenReferencesOf(program)[0]?.throws, outcomes[index]];
    return ours === throws ? [] : [`ours: ${ours}; JVM: ${trace.split('\n')[0]}; ${JSON.stringify(program.spec)}`];
  });
  expect(disagreements.slice(0, 3), `${disagreements.length} disagreements`).toEqual([]);
  expect(new Set(outcomes.map(({ throws }) => throws)).size).toBeGreaterThan(5);
  expect(outcomes.filter(({ throws }) => !throws).length).toBeGreaterThan(RUNS / 5);
});
