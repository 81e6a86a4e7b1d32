import { remember } from '../files/collections.js';
import { InputError } from '../files/input-error.js';
import type { Jar } from '../jar/jar.js';
import { ClassFile } from './class-file.js';

/** By archive, or by family of archives. */
const parsed = new WeakMap<object, Map<string, ClassFile>>();

function keyOf({ archive }: Jar, entry: string): string {
  const found = archive.family && archive.entry(entry);
  return found ? `${entry} ${found.size} ${found.crc}` : entry;
}

/** Reads a class without keeping it, for a scan over many. Damage comes back as a value: it costs only that class. */
function peekClassFile(jar: Jar, className: string): ClassFile | InputError {
  const entry = jar.entryNameOf(className);
  const known = parsed.get(jar.archive.family ?? jar.archive)?.get(keyOf(jar, entry));
  if (known) return known;
  try {
    const file = new ClassFile(jar.archive.read(entry), `${jar.path}!/${entry}`);
    return file.name === className ? file : file.damaged(`it holds another class, ${file.name}`);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** Reads a class once for all loaders, clusters and re-checks that share its archive. */
export function readClassFile(jar: Jar, className: string): ClassFile | InputError {
  const files = remember(parsed, jar.archive.family ?? jar.archive, () => new Map<string, ClassFile>());
  const file = peekClassFile(jar, className);
  // A checksum tells what the bytes should be, and one copy may be damaged where another is sound.
  if (file instanceof ClassFile) files.set(keyOf(jar, jar.entryNameOf(className)), file);
  return file;
}

/** What `read` gives; undefined when it meets a damaged class file. */
export function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** What `read` learns from a class; undefined when the class is absent or damaged. */
export function fromClassFile<T>(jar: Jar, className: string, read: (file: ClassFile) => T): T | undefined {
  const file = jar.hasClass(className) ? peekClassFile(jar, className) : undefined;
  return file instanceof ClassFile ? unlessDamaged(() => read(file)) : undefined;
}
