import { ClassFile } from '../../bytecode/class-file.js';
import { unlessDamaged } from '../../bytecode/class-files.js';
import { outlineOf } from '../../bytecode/class-outline.js';
import { stripClass } from '../../bytecode/class-stripper.js';
import { remember } from '../../files/collections.js';
import type { Archive, ArchiveEntry } from '../../files/file-tree.js';
import { InputError } from '../../files/input-error.js';
import { maskSecrets } from '../../files/secrets.js';
import { decodeText } from '../../files/text.js';
import { stemOf } from '../../flink/jar-names.js';
import { Jar, MANIFEST, SERVICES } from '../../jar/jar.js';
import { parseProperties, parseServiceFile } from '../../jar/metadata.js';
import { declaredDependencies, librariesIn } from '../../libraries/embedded.js';
import { BLOB } from './pack-format.js';
import { isOutlined } from './pack-reader.js';
import type { Blob, PackedEntry, PackWriter } from './pack-writer.js';
import { type NoteTaker, noteTaker } from './stock-notes.js';

const VERSION_FILE = /(^|\/)(pom|library|[^/]*version|[^/]*-build)\.properties$/;
const POM = /^META-INF\/maven\/.*\/pom\.xml$/;

type Content = [kind: number, bytes: Buffer];

const lines = (texts: string[]): Content => [BLOB.verbatim, Buffer.from(texts.map((text) => `${text}\n`).join(''))];

/** A relocated class sorts beside the original, of which it is nearly a copy. */
function sortKey(name: string): string {
  return name.endsWith('.class') ? name.replace(/^.*\/(?=(com|org)\/)/, '') : `\0${name}`;
}

function packClass(bytes: Buffer, entry: string, notesOn: NoteTaker | undefined): Content {
  const file = new ClassFile(bytes, entry);
  if (!notesOn) return [BLOB.verbatim, stripClass(file)];
  return [BLOB.outline, Buffer.from(outlineOf(file, entry.slice(0, -'.class'.length), notesOn))];
}

/** A pom that holds nothing but the dependencies of the real one. */
function dependencyList(jar: Jar, entry: string): Content {
  const library = librariesIn(jar).find(({ pom }) => pom === entry);
  const element = (name: string, text: string | undefined): string => (text ? `<${name}>${text}</${name}>` : '');
  const rows = (library ? declaredDependencies(jar, library) : [])
    .filter(({ scope }) => scope !== 'test')
    .map(({ group, artifact, version, scope, optional }) => {
      const fields = { groupId: group, artifactId: artifact, version, scope, optional: optional ? 'true' : undefined };
      return element(
        'dependency',
        Object.entries(fields).reduce((xml, field) => xml + element(...field), ''),
      );
    });
  return lines(['<project><dependencies>', ...rows, '</dependencies></project>']);
}

/** Of a resource that no check reads, which may hold a job's secrets, only the name is kept. */
function packResource(jar: Jar, name: string, outlined: boolean): Content | undefined {
  const text = (): string => decodeText(jar.archive.read(name));
  if (name === MANIFEST) return lines(text().split('\n\n', 1));
  if (name.startsWith(SERVICES)) return lines(parseServiceFile(text()));
  if (VERSION_FILE.test(name))
    return lines([...parseProperties(text())].filter(([key]) => /version/i.test(key)).map((pair) => pair.join('=')));
  if (POM.test(name)) return outlined ? dependencyList(jar, name) : lines([text()]);
  return !outlined && /\.sql$|^reference\.conf$/i.test(name) ? lines([maskSecrets(text())]) : undefined;
}

/** Puts jars into a pack. */
export class ArchivePacker {
  private readonly indexes = new Map<Archive, number>();

  /** `sorted` gives up the order of a jar's entries, which packs tighter when several builds of it are stored. */
  constructor(
    private readonly writer: PackWriter,
    private readonly sorted = false,
  ) {}

  /**
   * Gives the archive's index. An archive stays as it was first added. With `distribution`, the stock jars that this
   * one can see, its classes are stored as outlines, but for the entries that `keepsCode` names.
   */
  add(jar: Jar, distribution: readonly Jar[] | undefined, keepsCode?: (entry: string) => boolean): number {
    const { archive } = jar;
    return remember(this.indexes, archive, () => {
      const notesOn = distribution && noteTaker([jar, ...distribution]);
      const contentOf = (name: string): Content | undefined => {
        if (name.endsWith('.jar')) {
          const index = this.add(
            new Jar(name, archive.nested(name), jar.java),
            distribution,
            keepsCode?.(name) ? keepsCode : undefined,
          );
          return [BLOB.archive, Buffer.from(String(index))];
        }
        if (!name.endsWith('.class')) return packResource(jar, name, notesOn !== undefined);
        const bytes = archive.read(name);
        // A damaged class stays as it is, to be found damaged in the same way.
        return (
          unlessDamaged(() => packClass(bytes, name, keepsCode?.(name) ? undefined : notesOn)) ?? [BLOB.verbatim, bytes]
        );
      };
      const names = archive.names.filter((name) => !name.includes('\0'));
      const entries = (this.sorted ? names.sort() : names).map(
        (name): PackedEntry => ({ name, ...(archive.entry(name) as ArchiveEntry), blob: this.blob(name, contentOf) }),
      );
      const outlined = (distribution !== undefined && !keepsCode) || isOutlined(archive);
      return this.writer.add({ family: stemOf(jar.fileName), size: archive.size, outlined, entries });
    });
  }

  private blob(name: string, contentOf: (name: string) => Content | undefined): Blob | undefined {
    try {
      const content = contentOf(name);
      return content && this.writer.blob(sortKey(name), ...content);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return this.writer.blob(sortKey(name), BLOB.failure, Buffer.from(error.why));
    }
  }
}
