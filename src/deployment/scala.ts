import type { ClassFile } from '../bytecode/class-file.js';
import { fromClassFile } from '../bytecode/class-files.js';
import { groupBy, remember } from '../files/collections.js';
import type { Jar } from '../jar/jar.js';
import { packageOf, projectOf } from '../jar/names.js';
import type { Loader } from '../jvm/loader.js';

export type ScalaBinary = '2.11' | '2.12' | '2.13' | '3';

export interface ScalaRuntime {
  jar: Jar;
  binary: ScalaBinary;
  /** The whole version, where the jar states it. */
  version: string | undefined;
}

export function scalaLibraryIn(jar: Jar): ScalaRuntime {
  const binary = jar.hasClass('scala/collection/IterableOnce')
    ? '2.13'
    : jar.hasClass('scala/collection/TraversableOnce$class')
      ? '2.11'
      : '2.12';
  return { jar, binary, version: jar.property('library.properties', 'version.number') };
}

/** The Scala library that a loader's classes get. */
export function scalaRuntimeOf(loader: Loader): ScalaRuntime | undefined {
  const jar = loader.find('scala/Predef')?.jar;
  return jar && scalaLibraryIn(jar);
}

/** Scala 3 runs on the library of 2.13. */
export function runsOn(code: ScalaBinary, library: ScalaBinary): boolean {
  return code === library || (code === '3' && library === '2.13');
}

/** No class file states its Scala version, but each compiler leaves marks that the others do not. */
function binaryOfClass(file: ClassFile): ScalaBinary | undefined {
  const has = (...marks: string[]): boolean => marks.some((mark) => file.mentions(mark));
  if (file.attribute('TASTY')) return '3';
  if (!file.attribute('Scala') && !file.attribute('ScalaSig')) return undefined;
  if (has('scala/collection/IterableOnce', 'ModuleSerializationProxy', 'immutable/ArraySeq', 'productElementName'))
    return '2.13';
  // Only 2.12 and later write Java 8 class files by default, and compile a function to a method of its class.
  if (file.majorVersion < 52 || (has('$class') && has('$init$') && !has('scala/runtime/LambdaDeserialize')))
    return '2.11';
  const before213 = has('scala/Serializable', 'collection/TraversableOnce', 'CanBuildFrom', 'mutable/WrappedArray');
  return before213 && has('scala/runtime/LambdaDeserialize', '$init$') ? '2.12' : undefined;
}

const SAMPLE = 40;
const projectCache = new WeakMap<object, { example: string; binary: ScalaBinary }[]>();

/** For each project with Scala code in a jar, but for Scala's own: a class that shows which compiler made it. */
export function scalaCodeIn(jar: Jar): { example: string; binary: ScalaBinary }[] {
  return remember(projectCache, jar.archive, () => {
    // A class whose name ends in `$` is a Scala object, and hardly any Scala code is without one.
    const objects = jar.classesEndingIn('$').filter((name) => !name.startsWith('scala/'));
    return [...groupBy(objects, projectOf).values()].flatMap((names) => {
      const beside = jar.classesIn(packageOf(names[0]));
      for (const example of [...names.slice(0, SAMPLE), ...beside.slice(0, SAMPLE)]) {
        // Scala 3 marks the class that its TASTy file describes, and not that class's object.
        const isScala3 = jar.archive.has(`${example.replace(/\$.*/, '')}.tasty`);
        const binary = isScala3 ? '3' : fromClassFile(jar, example, binaryOfClass);
        if (binary) return { example, binary };
      }
      return [];
    });
  });
}
