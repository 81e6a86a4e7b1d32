import { readFileSync } from 'node:fs';
import { type ClassShape, type Member, opaqueShape } from '../bytecode/class-shape.js';
import { bufferSource } from '../files/byte-source.js';
import { lazy, remember } from '../files/collections.js';
import { packageFile } from '../files/package-data.js';
import { packageOf } from '../jar/names.js';
import { ZipArchive } from '../jar/zip-archive.js';

export const OLDEST_JAVA = 8;
export const NEWEST_JAVA = 25;

/**
 * data/jdk-api.zip, made by scripts/make-jdk-api.ts. `<package>.api` holds a paragraph for each class: its name, then
 * lines of `<releases> C <access> <super> <interfaces...>` and `<releases> M <access> <name> <descriptor>`.
 */
const data = lazy(() => {
  const archive = new ZipArchive(bufferSource(readFileSync(packageFile('data/jdk-api.zip'))), 'data/jdk-api.zip');
  const lines = (entry: string): string[] => archive.read(entry).toString('latin1').split('\n');
  const exported = lines('exported').map((line) => line.split(' ') as [string, string]);
  return {
    archive,
    exported: new Map(exported.map(([name, bits]) => [name, Number.parseInt(bits, 16)])),
    internal: new Set(lines('internal')),
    paragraphs: new Map<string, Map<string, string>>(),
  };
});

function paragraphOf(className: string): string | undefined {
  const { archive, paragraphs } = data();
  const entry = `${packageOf(className)}.api`;
  if (!archive.has(entry)) return undefined;
  return remember(paragraphs, entry, () => {
    const classes = archive.read(entry).toString('latin1').split('\n\n');
    return new Map(classes.map((text) => [text.slice(0, text.indexOf('\n')), text]));
  }).get(className);
}

function releaseBit(release: number): number {
  return 1 << (Math.min(release, NEWEST_JAVA) - OLDEST_JAVA);
}

function shapeIn(release: number, name: string): ClassShape | undefined {
  const bit = releaseBit(release);
  const fields: Member[] = [];
  const methods: Member[] = [];
  let shape: ClassShape | undefined;
  for (const line of paragraphOf(name)?.split('\n').slice(1) ?? []) {
    if (!(Number.parseInt(line, 16) & bit)) continue;
    const [, kind, flags = '0', first = '', ...rest] = line.split(' ');
    const access = Number.parseInt(flags, 16);
    if (kind === 'C') {
      shape = { name, access, superName: first === '-' ? undefined : first, interfaceNames: rest, fields, methods };
    } else {
      const descriptor = rest[0] as string;
      (descriptor[0] === '(' ? methods : fields).push({ access, name: first, descriptor });
    }
  }
  return shape;
}

/** Names under which every JDK keeps classes that differ by vendor and platform, and that no data lists whole. */
const PRIVATE_NAMESPACES = /^(sun|jdk|com\/sun\/(.*\/)?internal|com\/ibm\/(security|lang|jvm|oti)|com\/apple)(\/|$)/;
const JAVA_8_ONLY_INTERNALS = /^com\/sun\/(xml|istack|corba|activation)\//;

/** The classes that a Java runtime brings. */
export class Jdk {
  private readonly shapes = new Map<string, ClassShape | undefined>();

  constructor(readonly release: number) {}

  exports(packageName: string): boolean {
    return ((data().exported.get(packageName) ?? 0) & releaseBit(this.release)) !== 0;
  }

  /** In the JDK and not exported: from Java 17 other code cannot link to it without `--add-exports`. */
  encapsulates(packageName: string): boolean {
    return data().internal.has(packageName);
  }

  private holdsUnlisted(name: string): boolean {
    const packageName = packageOf(name);
    if (this.exports(packageName)) return false;
    if (this.encapsulates(packageName)) return true;
    if (this.release > 8 && JAVA_8_ONLY_INTERNALS.test(name)) return false;
    // Java 8 predates the data for sun.misc and its like; later, a package that was once exported and is not now is gone.
    if (data().exported.has(packageName)) return this.release === 8 && /^(sun|com\/sun|jdk)\//.test(name);
    return PRIVATE_NAMESPACES.test(packageName);
  }

  /** A class of an internal package is taken on trust, as opaque. */
  shapeOf(name: string): ClassShape | undefined {
    if (!/^(java|jdk|sun|com\/(sun|ibm|apple)|org\/(w3c|xml|ietf|omg|jcp)|netscape)/.test(name)) return undefined;
    return remember(this.shapes, name, () =>
      this.holdsUnlisted(name) ? opaqueShape(name) : shapeIn(this.release, name),
    );
  }

  /** The releases whose API has a class, or a member of it given as `name` and `descriptor`. */
  static releasesWith(className: string, member?: Pick<Member, 'name' | 'descriptor'>): number[] {
    const wanted = (line: string): boolean =>
      member ? line.endsWith(` ${member.name} ${member.descriptor}`) : line.includes(' C ');
    const lines = paragraphOf(className)?.split('\n').slice(1).filter(wanted) ?? [];
    const bits = lines.reduce((all, line) => all | Number.parseInt(line, 16), 0);
    return Array.from({ length: NEWEST_JAVA - OLDEST_JAVA + 1 }, (_, i) => OLDEST_JAVA + i).filter(
      (release) => bits & releaseBit(release),
    );
  }
}

const jdks = new Map<number, Jdk>();

export function jdkOf(release: number): Jdk {
  return remember(jdks, release, () => new Jdk(release));
}
