import { beforeAll, describe, expect, it } from 'vitest';
import { fromClassFile } from '../../src/bytecode/class-files.js';
import { InputError } from '../../src/files/input-error.js';
import { defectsOf } from '../../src/jar/defects.js';
import { jar, manifest } from '../support/jar-writer.js';
import { MANIFESTS, REFUSED_MANIFESTS, REFUSED_SERVICE_FILES, SERVICE_FILES } from '../support/odd-texts.js';
import { MAIN_CLASS, printing, READABLE, UNREADABLE, withLegacyName } from '../support/odd-zips.js';
import { openJar } from '../support/plain-walk.js';
import { askJvm, RELEASE, write } from './support/jvm.js';

const ENTRY = `${MAIN_CLASS}.class`;

function multiRelease(flag: string, ...releases: (number | string)[]): Buffer {
  const copies = releases.map((release) =>
    release === 'base' ? [ENTRY, printing('base')] : [`META-INF/versions/${release}/${ENTRY}`, printing(`v${release}`)],
  );
  return jar({ ...manifest({ 'Multi-Release': flag }), ...Object.fromEntries(copies) });
}

const JARS = {
  ...READABLE,
  ...UNREADABLE,
  'a name in a code page': withLegacyName,
  'multi-release': () => multiRelease('true', 'base', 11, 9, 17, 21, 99),
  'multi-release, in capitals': () => multiRelease('TRUE', 'base', 9),
  'multi-release, switched off': () => multiRelease('false', 'base', 9),
  'multi-release, with no base class': () => multiRelease('true', 9),
  'multi-release, for Java 7': () => multiRelease('true', 'base', 7),
};

/** The word that the copy which we read would print. */
function ourWord(bytes: Buffer): string {
  try {
    return fromClassFile(openJar(bytes, RELEASE), MAIN_CLASS, (file) => file.stringConstants()[0]) ?? '';
  } catch (error) {
    if (error instanceof InputError) return '';
    throw error;
  }
}

const bytes = new Map<string, Buffer>();
const outcomes = new Map();
const withManifest = (text) => jar({ 'META-INF/MANIFEST.MF': text });
const withServiceFile = (text) =>
  jar({
    'META-INF/services/java.lang.Runnable': text,
    'app/Provider': { implements: ['java/lang/Runnable'], methods: { 'run()V': [] } },
    [MAIN_CLASS]: {
      methods: {
        'static main([Ljava/lang/String;)V': [
          'ldc java/lang/Runnable',
          'invokestatic java/util/ServiceLoader.load(Ljava/lang/Class;)Ljava/util/ServiceLoader;',
          'invokevirtual java/util/ServiceLoader.iterator()Ljava/util/Iterator;',
          'invokeinterface java/util/Iterator.next()Ljava/lang/Object;',
        ],
      },
    },
  });

beforeAll(async () => {
  const steps = new Map();
  for (const [name, make] of Object.entries(JARS)) {
    bytes.set(name, await make());
    const child = [write(`${steps.size}.jar`, bytes.get(name))];
    steps.set(name, { main: MAIN_CLASS, order: 'parent-first', parent: [], child });
  }
  for (const [name, text] of Object.entries({ ...MANIFESTS, ...REFUSED_MANIFESTS })) {
    steps.set(`manifest: ${name}`, { attribute: 'Main-Class', jar: write(`${steps.size}.jar`, withManifest(text)) });
  }
  for (const [name, text] of Object.entries({ ...SERVICE_FILES, ...REFUSED_SERVICE_FILES })) {
    const child = [write(`${steps.size}.jar`, withServiceFile(text))];
    steps.set(`service: ${name}`, { main: MAIN_CLASS, order: 'parent-first', parent: [], child });
  }
  const names = [...steps.keys()];
  for (const [index, outcome] of askJvm([...steps.values()]).entries()) outcomes.set(names[index], outcome);
});

describe('the copy of a class that a jar gives', () => {
  it.each(Object.keys(JARS))('%s', (name) => {
    const { printed, trace } = outcomes.get(name);
    if (name in READABLE) expect(printed, trace).toBe('good');
    if (name in UNREADABLE) expect(printed).toBe('');
    expect(ourWord(bytes.get(name)), trace).toBe(printed);
  });
});

const isRefused = (bytes: Buffer) => defectsOf(openJar(bytes)).some(({ fatal }) => fatal);

describe('a manifest', () => {
  it.each(Object.entries(MANIFESTS))('is read: %s', (name, text) => {
    const { printed, trace } = outcomes.get(`manifest: ${name}`);
    expect(trace).toBe('');
    expect(openJar(withManifest(text)).attribute('Main-Class') ?? '').toBe(printed);
    expect(isRefused(withManifest(text))).toBe(false);
  });

  it.each(Object.entries(REFUSED_MANIFESTS))('is refused: %s', (name, text) => {
    expect(outcomes.get(`manifest: ${name}`).throws).toBe('java.io.IOException');
    expect(isRefused(withManifest(text))).toBe(true);
  });
});

describe('a service file', () => {
  it.each(Object.entries(SERVICE_FILES))('is read: %s', (name, text) => {
    expect(outcomes.get(`service: ${name}`).trace).toBe('');
    expect(isRefused(withServiceFile(text))).toBe(false);
  });

  it.each(Object.entries(REFUSED_SERVICE_FILES))('is refused: %s', (name, text) => {
    expect(outcomes.get(`service: ${name}`).throws).toBe('java.util.ServiceConfigurationError');
    expect(isRefused(withServiceFile(text))).toBe(true);
  });
});
