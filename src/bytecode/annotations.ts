import { type ClassFile, FileMember } from './class-file.js';
import { classesInDescriptor } from './descriptors.js';

export interface Annotations {
  /** The annotations' own classes. */
  types: string[];
  /** The classes that their elements name. */
  classes: string[];
}

const DEEPEST_ANNOTATION = 32;

/** What reflection can see on a class or a member (JVMS 4.7.16). */
export function annotationsOf(bearer: ClassFile | FileMember): Annotations {
  const found: Annotations = { types: [], classes: [] };
  const table = bearer.attribute('RuntimeVisibleAnnotations');
  if (!table) return found;
  const file = bearer instanceof FileMember ? bearer.file : bearer;
  let at = table.byteOffset - file.bytes.byteOffset;
  const u2 = (): number => {
    at += 2;
    return file.u2(at - 2);
  };
  const annotation = (depth: number): void => {
    found.types.push(...classesInDescriptor(file.utf8(u2())));
    for (let left = u2(); left > 0; left--) {
      u2();
      element(depth);
    }
  };
  const element = (depth: number): void => {
    if (depth > DEEPEST_ANNOTATION) throw file.damaged('its annotations nest too deep');
    const tag = String.fromCharCode(file.u2(at++) >> 8);
    if (tag === '@') annotation(depth + 1);
    else if (tag === '[') for (let left = u2(); left > 0; left--) element(depth + 1);
    else if (tag === 'c') found.classes.push(...classesInDescriptor(file.utf8(u2())));
    else at += tag === 'e' ? 4 : 2;
  };
  for (let left = u2(); left > 0; left--) annotation(0);
  return found;
}
