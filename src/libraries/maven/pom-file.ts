import { InputError } from '../../files/input-error.js';
import type { SourceLocation } from '../../files/not-checked.js';
import { lineAt } from '../../files/text.js';
import { parseXml, textAt, type XmlElement } from '../../files/xml.js';

/** One pom as it is written, before parents, profiles and properties. */
export interface PomFile {
  /** As reports name it. */
  file: string;
  root: XmlElement;
  locationOf(element: XmlElement): SourceLocation;
}

/** Throws an InputError for a file that is no pom. */
export function parsePomFile(text: string, file: string): PomFile {
  const root = parseXml(text, file);
  if (root.name !== 'project') throw new InputError(file, `is not a pom: its root element is <${root.name}>`);
  return { file, root, locationOf: ({ offset }) => ({ file, line: lineAt(text, offset) }) };
}

/** The group and the version may be left to the parent. */
export function inheritedText({ root }: PomFile, name: 'groupId' | 'version'): string | undefined {
  return textAt(root, name) || textAt(root, 'parent', name);
}
