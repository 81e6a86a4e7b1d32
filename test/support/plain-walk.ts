import { bufferSource } from '../../src/files/byte-source.js';
import { Jar } from '../../src/jar/jar.js';
import { ZipArchive } from '../../src/jar/zip-archive.js';
import { BrokenReference } from '../../src/jvm/broken-reference.js';
import { ClassSpace } from '../../src/jvm/class-space.js';
import { jdkOf } from '../../src/jvm/jdk.js';
import { Linker } from '../../src/jvm/linker.js';
import { Loader } from '../../src/jvm/loader.js';
import { type BrokenUse, rootSite } from '../../src/reach/site.js';
import { Walk } from '../../src/reach/walk.js';

export function openJar(bytes: Buffer, java = 17, path = 'test.jar'): Jar {
  return new Jar(path, new ZipArchive(bufferSource(bytes), path), java);
}

export const NO_FRAMEWORK = {
  owns: () => false,
  hasReplacedClasses: false,
  callDoubt: () => undefined,
  reflectsOn: () => [],
  serialises: () => false,
  managesService: () => false,
  discoversServices: () => false,
};

interface PlainProgram {
  main: string;
  child: Buffer[];
  parent?: Buffer[];
  order?: 'parent-first' | 'child-first';
  java?: number;
  isOwnCode?: (type: { name: string }) => boolean;
}

/** What breaks when a main class runs under two loaders, with no Flink about. The least doubtful comes first. */
export function brokenReferencesOf(program: PlainProgram): BrokenReference[] {
  return brokenUsesOf(program).map(({ reference }) => reference);
}

export function brokenUsesOf({
  main,
  child,
  parent = [],
  order = 'parent-first',
  java = 17,
  isOwnCode = () => true,
}: PlainProgram): BrokenUse[] {
  const loaderOf = (id, jars, spec) =>
    Loader.create({ id, jars: jars.map((bytes) => openJar(bytes, java, `${id}.jar`)), ...spec });
  const outer = loaderOf('parent', parent, { parent: Loader.ofJdk(jdkOf(java)), order: 'parent-first' });
  const loader = loaderOf('child', child, { parent: outer, order });
  const space = new ClassSpace(new Set());
  const type = space.load({ name: main, loader, jar: undefined }, main);
  const walk = new Walk(new Linker(space), { framework: NO_FRAMEWORK, contextLoader: loader, isOwnCode });
  const site = rootSite({ label: 'main', stage: 'running' });
  if (type instanceof BrokenReference) return [{ reference: type, site }];
  walk.initialize(type, site);
  walk.run().enter(type.declared('main([Ljava/lang/String;)V'), site);
  return walk.run().brokenUses();
}
