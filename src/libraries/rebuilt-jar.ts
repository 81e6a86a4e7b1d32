import { remember, unique } from '../files/collections.js';
import { type Archive, listingOf } from '../files/file-tree.js';
import { decodeText } from '../files/text.js';
import { isClassEntry } from '../jar/entries.js';
import { MANIFEST, SERVICES } from '../jar/jar.js';
import { parseServiceFile } from '../jar/metadata.js';
import { type Build, isBundled } from './build.js';
import { type BuildEdit, editedBuild } from './build-edits.js';
import { isFull } from './coordinates.js';
import type { Libraries } from './libraries.js';
import type { Ingredient } from './provenance/by-checksum.js';
import { filterAgainst, type Shading } from './shading.js';

const NOT_COPIED = /^META-INF\/(MANIFEST\.MF|INDEX\.LIST|[^/]+\.(SF|DSA|RSA|EC))$/;

function textFile(text: string): Pick<Archive, 'entry' | 'read' | 'nested'> {
  const bytes = Buffer.from(text);
  const entry = { size: bytes.length, compressedSize: bytes.length, crc: Number.NaN };
  return { entry: () => entry, read: () => bytes, nested: () => undefined as never };
}

/** What shading would make of the job's own entries and of other ingredients. Nothing is inflated but service files. */
function shaded(
  current: Archive,
  before: readonly Ingredient[],
  after: readonly Ingredient[],
  shading: Shading,
): Archive {
  const sources = new Map<string, Pick<Archive, 'entry' | 'read' | 'nested'>>();
  const services = new Map<string, string[]>();
  const providers = (archive: Archive, name: string): string[] =>
    archive.has(name) ? parseServiceFile(decodeText(archive.read(name))) : [];
  for (const name of current.names) {
    const { crc } = current.entry(name) ?? {};
    if (shading.mergesServices && name.startsWith(SERVICES)) {
      const brought = new Set(before.flatMap(({ archive }) => providers(archive, name)));
      services.set(
        name,
        providers(current, name).filter((provider) => !brought.has(provider)),
      );
    } else if (name === MANIFEST || !before.some(({ archive }) => archive.entry(name)?.crc === crc))
      sources.set(name, current);
  }
  for (const { artifact, archive } of after) {
    for (const name of archive.names) {
      if (sources.has(name) || NOT_COPIED.test(name) || filterAgainst(shading, artifact, name)) continue;
      if (shading.mergesServices && name.startsWith(SERVICES))
        remember(services, name, () => []).push(...providers(archive, name));
      else sources.set(name, archive);
    }
  }
  for (const [name, listed] of services)
    if (listed.length > 0) sources.set(name, textFile(`${unique(listed).join('\n')}\n`));
  return {
    size: current.size,
    ...listingOf([...sources.keys()], (name) => sources.get(name)?.entry(name)),
    read: (name) => (sources.get(name) ?? current).read(name),
    nested: (name) => (sources.get(name) ?? current).nested(name),
  };
}

/**
 * The job jar as an edited build would make it. Undefined unless the local repositories tell that for sure: every jar
 * is at hand, they account for every class of the present jar, and no class would have to be rewritten or weeded out.
 */
export function rebuiltJob(
  libraries: Libraries,
  edits: readonly BuildEdit[],
): { build: Build; archive: Archive } | undefined {
  const { job, jobJar, source } = libraries;
  if (!job?.build || !jobJar || job.build.savedTree) return undefined;
  const build = editedBuild(job.build, edits, (library) => {
    const bom = isFull(library) ? source.reader.find(library) : undefined;
    return bom && 'managed' in bom ? bom.managed : undefined;
  });
  const shading = build?.shading;
  if (!build || !shading || shading.minimize || shading.relocations.length > 0) return undefined;
  const tree = libraries.treeOf(build, jobJar);
  const wanted = tree.nodes.filter((node) => isBundled(build, node));
  const after = wanted.flatMap((artifact) => {
    const archive = libraries.repositories.jar(artifact);
    return archive ? { artifact, archive } : [];
  });
  const isTraced = (entry: string): boolean => {
    const origin = job.contents.originOf(entry);
    return origin
      ? origin.basis === 'checksum' || origin.artifact === job.own
      : !job.own && !job.ingredients.some(({ archive }) => archive.has(entry));
  };
  const isWhole =
    after.length === wanted.length &&
    job.ingredients.length === job.bundled.length &&
    build.gaps.length + tree.gaps.length === 0 &&
    jobJar.archive.names.every((entry) => !isClassEntry(entry) || isTraced(entry));
  return isWhole ? { build, archive: shaded(jobJar.archive, job.ingredients, after, shading) } : undefined;
}
