import { posix } from 'node:path';
import type { PythonSide } from '../../analysis/python-side.js';
import { unlessDamaged } from '../../bytecode/class-files.js';
import type { FileTree } from '../../files/file-tree.js';
import { baseName, joinPath, parentOf } from '../../files/file-tree.js';
import type { Shipment } from '../../job/python/shipment.js';
import { HOLE } from '../../reach/constants.js';
import type { Draft, Rule } from '../rule.js';

function unusable({ shipment }: PythonSide): Draft[] {
  return shipment.unusable.map(({ given, path, why }) => ({
    key: `${given.via} ${baseName(path)}`,
    severity: given.certain ? 'error' : 'warning',
    phase: 'submission',
    message: `\`${given.via}\` names \`${path}\`, which ${why}`,
    subjects: [path, given.via],
    jars: [],
    location: given.location,
    fixes: [
      {
        description:
          path === path.trim() ? 'correct the path, or put the file there' : 'leave out the spaces around the commas',
      },
    ],
  }));
}

/** Where a path that was meant for an archive really lies, if anywhere. */
export function pathMeant({ archives }: Shipment, path: string): string | undefined {
  const parts = posix.normalize(path).split('/');
  const tails = parts.map((_, start) => parts.slice(start).join('/'));
  for (const { folder, contents } of archives) {
    const starts = ['', ...(contents?.list('/') ?? []).map(({ name }) => name)];
    const inner = tails
      .flatMap((tail) => starts.map((start) => joinPath(start, tail)))
      .find((each) => contents && holds(contents, each));
    if (inner) return joinPath(folder, inner);
  }
  return undefined;
}

/** A link that leads out of the archive counts too, since it may well resolve on the worker. */
export function holds(contents: FileTree, path: string): boolean {
  return unlessDamaged(() => contents.list(parentOf(path)).some(({ name }) => name === baseName(path))) ?? true;
}

function dataPaths({ shipment, worker }: PythonSide): Draft[] {
  const paths =
    shipment.archives.length > 0 ? worker.texts.filter(({ text }) => /^[\w.-]+(\/[\w.-]+)+\.\w+$/.test(text)) : [];
  return paths.flatMap(({ text, location, certain }): Draft | [] => {
    const { archive, inner = '' } = shipment.inArchive(text) ?? {};
    if (
      shipment.archives.some(({ contents, folder }) => !contents || folder.includes(HOLE)) ||
      (archive?.contents && holds(archive.contents, inner))
    )
      return [];
    const meant = pathMeant(shipment, text);
    if (!archive && !meant) return [];
    return {
      key: text,
      // With no such file anywhere, the function may be about to write it.
      severity: certain && meant ? 'error' : 'warning',
      phase: 'running',
      message: `A function opens \`${text}\`, and the shipped archives put no such file on the worker${meant ? `; it is at \`${meant}\`` : ''}`,
      throws: 'FileNotFoundError',
      subjects: [text],
      jars: [],
      location,
      fixes: [
        {
          description: meant
            ? `write \`${meant}\`, or name the archive's folder with \`#\``
            : 'add the file to the archive',
        },
      ],
    };
  });
}

export const pythonFile: Rule = {
  id: 'python-file',
  title: 'A file of a Python job is not where it is said to be',
  detects:
    'A Python file, archive, requirements file or cache folder does not exist or cannot be read, or a function names a path that the unpacked archives do not have.',
  throws: '`FileNotFoundException` on the client, or `FileNotFoundError` on the worker.',
  fix: 'Correct the path. An archive is unpacked to a folder of its full file name, such as `data.zip/`, unless `#folder` names another.',
  check: ({ python }) => (python ? [...unusable(python), ...dataPaths(python)] : []),
};
