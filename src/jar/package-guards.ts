import { remember } from '../files/collections.js';
import type { Jar } from './jar.js';
import { parseManifest } from './metadata.js';

/** Sealing and signing, by which a jar keeps other jars out of its packages. */

const sectionCache = new WeakMap<Jar, Map<string, string>>();

/** The text of each section of the manifest after the main one, by its `Name`. */
function sectionsOf(jar: Jar): Map<string, string> {
  return remember(sectionCache, jar, () => {
    const sections = (jar.text(jar.manifestEntry) ?? '').replace(/\n /g, '').split(/\n\n+/).slice(1);
    return new Map(sections.map((text) => [/^Name: (.*)$/im.exec(text)?.[1] ?? '', `${text}\n`]));
  });
}

/** URLClassLoader.isSealed: the package's own section, or else the main one. */
export function isSealed(jar: Jar, packageName: string): boolean {
  const own = parseManifest(sectionsOf(jar).get(`${packageName}/`) ?? '').get('sealed');
  return (own ?? jar.attribute('Sealed'))?.toLowerCase() === 'true';
}

/** The values inside a DER value, each with its tag. */
function partsOf(content: Buffer | undefined): { tag: number; content: Buffer }[] {
  const parts: { tag: number; content: Buffer }[] = [];
  for (let at = 0; content && at + 2 <= content.length; ) {
    const [tag, first] = [content[at] as number, content[at + 1] as number];
    const extra = first < 0x80 ? 0 : first - 0x80;
    if (first === 0x80 || extra > 4 || at + 2 + extra > content.length) return [];
    const start = at + 2 + extra;
    at = start + (extra === 0 ? first : content.readUIntBE(at + 2, extra));
    parts.push({ tag, content: content.subarray(start, at) });
  }
  return parts;
}

/** The issuer and serial number of each signer in a PKCS #7 block (RFC 2315, 9.1 and 9.2). */
function signersIn(block: Buffer): string[] {
  const signedData = partsOf(partsOf(partsOf(block)[0]?.content)[1]?.content)[0];
  const signerInfos = partsOf(partsOf(signedData?.content).at(-1)?.content);
  return signerInfos.flatMap(({ content }) => partsOf(content)[1]?.content.toString('hex') ?? []);
}

/** Who signed a class, as text to compare: empty for nobody, and undefined where the JVM's verdict is not known. */
export function signersOf(jar: Jar, className: string): string | undefined {
  const blocks = jar.resources.filter((entry) => /^META-INF\/[^/]+\.(RSA|DSA|EC)$/i.test(entry));
  const section = blocks.length > 0 ? sectionsOf(jar).get(jar.entryNameOf(className)) : undefined;
  if (section === undefined) return '';
  // Recent JDKs take a jar that is signed with a weak digest as unsigned.
  if (!/^SHA-?(256|384|512)-Digest/im.test(section)) return undefined;
  const signers = blocks.flatMap((entry) => (jar.text(entry) === undefined ? [] : signersIn(jar.archive.read(entry))));
  return signers.length > 0 ? signers.sort().join() : undefined;
}
