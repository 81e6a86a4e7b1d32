import type * as ParseXml from '@rgrove/parse-xml';
import { lazy } from './collections.js';
import { InputError } from './input-error.js';
import { LIMITS, overLimit } from './limits.js';
import { requirePackage } from './package-data.js';
import { lineAt } from './text.js';

export interface XmlElement {
  name: string;
  attributes: Record<string, string>;
  children: XmlElement[];
  /** The element's own text, trimmed. */
  text: string;
  /** Where its start tag is in the document, for `lineAt`. */
  offset: number;
}

// Loaded on first use: most checks read no XML.
const library = lazy(() => requirePackage('@rgrove/parse-xml') as typeof ParseXml);

/** Poms have 10,000s of elements, and hardly any has an attribute. */
const NO_ATTRIBUTES: Record<string, string> = Object.create(null);

function toElement(node: ParseXml.XmlElement, shift: number, depth: number): XmlElement {
  if (depth > LIMITS.xmlDepth) throw new RangeError('too deep');
  const children: XmlElement[] = [];
  let text = '';
  for (const child of node.children) {
    if (child.type === 'element') children.push(toElement(child as ParseXml.XmlElement, shift, depth + 1));
    else if (child.type === 'text') text += (child as ParseXml.XmlText).text;
  }
  const name = node.name.slice(node.name.indexOf(':') + 1);
  const attributes = Object.keys(node.attributes).length > 0 ? node.attributes : NO_ATTRIBUTES;
  return { name, attributes, children: children.slice(), text: text.trim(), offset: node.start + shift };
}

/** The root element. A document that is not well-formed is refused, with its line. */
export function parseXml(text: string, file: string): XmlElement {
  const { parseXml: parse, XmlError } = library();
  const document = text.trimStart();
  const shift = text.length - document.length;
  try {
    // Entities that a document declares stay as written: Maven does not need them, and they can expand without end.
    const { root } = parse(document, { ignoreUndefinedEntities: true, includeOffsets: true });
    return toElement(root as ParseXml.XmlElement, shift, 0);
  } catch (error) {
    if (error instanceof RangeError) throw overLimit(file, 'its nesting', LIMITS.xmlDepth, 'elements');
    if (!(error instanceof XmlError)) throw error;
    const line = lineAt(text, shift) + error.line - 1;
    throw new InputError(file, `line ${line} is not well-formed XML: ${error.message.replace(/ \(line \d+.*/s, '')}`);
  }
}

export function descendants(element: XmlElement): XmlElement[] {
  return element.children.flatMap((child) => [child, ...descendants(child)]);
}

/** The elements at the end of a path of names. */
export function elementsAt(root: XmlElement | undefined, ...path: string[]): XmlElement[] {
  return path.reduce<XmlElement[]>(
    (found, name) => found.flatMap((element) => element.children.filter((child) => child.name === name)),
    root ? [root] : [],
  );
}

export function textAt(root: XmlElement | undefined, ...path: string[]): string | undefined {
  return (path.length === 1 ? root?.children.find(({ name }) => name === path[0]) : elementsAt(root, ...path)[0])?.text;
}
