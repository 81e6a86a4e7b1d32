import { ClassFile } from '../../bytecode/class-file.js';
import { unlessDamaged } from '../../bytecode/class-files.js';
import { signatureOf } from '../../bytecode/class-shape.js';
import type { Deployment } from '../../deployment/deployment.js';
import { present } from '../../files/collections.js';
import type { Archive } from '../../files/file-tree.js';
import { isClassEntry } from '../../jar/entries.js';
import type { BrokenReference } from '../../jvm/broken-reference.js';
import { type Coordinate, sameLibrary } from '../../libraries/coordinates.js';
import { unrelocated } from '../../libraries/shading.js';

export interface Overwritten {
  className: string;
  winner: Coordinate;
  loser: Coordinate;
  /** Most of the winner's classes are the loser's too, so that nothing is lost with it. */
  isSameLibrary: boolean;
  /** The loser's copy declares the very method or field that is missing. */
  wouldLink: boolean;
}

function declares(archive: Archive, entry: string, signature: string): boolean {
  const members = unlessDamaged(() => {
    const { methods, fields } = new ClassFile(archive.read(entry), entry);
    return [...methods, ...fields].map(signatureOf);
  });
  return members?.includes(signature) ?? false;
}

/** A class of a broken reference that the job jar has from one artifact, while another has it with other bytes. */
export function overwritten(
  { libraries }: Deployment,
  { holder, target, found, member, kind }: BrokenReference,
): Overwritten | undefined {
  const { job, jobJar } = libraries;
  if (!job || !jobJar) return undefined;
  const suspects = [found?.jar === jobJar && target, holder.jar === jobJar && (!found || !member) && holder.name];
  for (const className of suspects.filter(present)) {
    const entry = `${unrelocated(job.build?.shading?.relocations ?? [], className)}.class`;
    const [first, ...others] = job.ingredients.filter(({ archive }) => archive.has(entry));
    const rivals = others.filter(({ archive }) => archive.entry(entry)?.crc !== first?.archive.entry(entry)?.crc);
    const loser = rivals.find(({ archive }) => !member || archive.read(entry).includes(member.name));
    if (!first || !loser || sameLibrary(first.artifact, loser.artifact)) continue;
    const classes = first.archive.names.filter(isClassEntry);
    const isSameLibrary = classes.filter((name) => loser.archive.has(name)).length * 2 > classes.length;
    const lacksMember = className === target && (kind === 'missing-method' || kind === 'missing-field');
    const wouldLink = lacksMember && member !== undefined && declares(loser.archive, entry, signatureOf(member));
    return { className, winner: first.artifact, loser: loser.artifact, isSameLibrary, wouldLink };
  }
  return undefined;
}
