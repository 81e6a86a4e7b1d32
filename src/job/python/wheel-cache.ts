import { unlessDamaged } from '../../bytecode/class-files.js';
import type { FileRef } from '../../cluster/workspace.js';
import { groupBy, lazy, remember, unique, uniqueBy } from '../../files/collections.js';
import type { Archive } from '../../files/file-tree.js';
import { joinPath } from '../../files/file-tree.js';
import { decodeText } from '../../files/text.js';
import type { ArchiveStore } from '../../jar/archive-store.js';
import type { PipTarget } from './markers.js';
import { machineOf, markerHolds } from './markers.js';
import type { Requirement } from './requirements.js';
import { distributionName, fitsRange, parseRequirement } from './requirements.js';

/** A wheel or a source archive in the folder that pip is given with `--no-index --find-links`. */
export interface CachedFile {
  name: string;
  version: string;
  fileName: string;
  /** Set when a requirement names this very file. */
  url?: string;
  /** Undefined for a source archive. */
  tags?: { pythons: string[]; abi: string; platforms: string[] };
  /** Undefined when only a build could tell. */
  contents(): { requires: Requirement[]; requiresPython: string; modules: string[] } | undefined;
}

function readWheel(archive: Archive): ReturnType<CachedFile['contents']> {
  const entry = archive.names.find((name) => /^[^/]+\.dist-info\/METADATA$/.test(name));
  const headers = entry ? (decodeText(archive.read(entry)).split('\n\n', 1)[0] as string) : '';
  const values = (key: string): string[] =>
    [...headers.matchAll(new RegExp(`^${key}:(.*)$`, 'gim'))].map((match) => (match[1] as string).trim());
  return {
    requires: values('Requires-Dist').flatMap((line) => parseRequirement(line) ?? []),
    requiresPython: values('Requires-Python')[0]?.replace(/\s/g, '') ?? '',
    modules: unique(archive.names.map((name) => name.split(/[/.]/, 1)[0] as string)),
  };
}

export function readCache(
  store: ArchiveStore,
  { tree, path }: FileRef,
  names = tree.list(path).map(({ name }) => name),
): CachedFile[] {
  return names.flatMap((fileName): CachedFile | [] => {
    const [, source, sourceVersion = ''] = /^(.+)-(\d[^-]*)\.(?:tar\.gz|zip|tar\.bz2|tgz)$/.exec(fileName) ?? [];
    if (source) return { name: distributionName(source), version: sourceVersion, fileName, contents: () => undefined };
    const [name = '', version = '', ...rest] = fileName.replace(/\.whl$/, '').split('-');
    const [pythons, abi, platforms] = rest.slice(-3);
    if (!fileName.endsWith('.whl') || !pythons || !abi || !platforms) return [];
    return {
      name: distributionName(name),
      version,
      fileName,
      tags: { pythons: pythons.split('.'), abi, platforms: platforms.split('.') },
      contents: lazy(() => unlessDamaged(() => readWheel(store.open(tree, joinPath(path, fileName))))),
    };
  });
}

/** PEP 425, for CPython on a Linux with a recent glibc, as Flink's images have. */
function fitsTarget({ tags, contents }: CachedFile, target: PipTarget): boolean {
  if (!tags) return true;
  const minor = Number(target.python.split('.')[1]);
  const fitsPython = (tag: string): boolean => {
    const [, kind, digits] = /^(py|cp)3(\d*)$/.exec(tag) ?? [];
    return (
      kind !== undefined &&
      (digits === '' || Number(digits) === minor || ((kind === 'py' || tags.abi === 'abi3') && Number(digits) <= minor))
    );
  };
  const fitsPlatform = (tag: string): boolean =>
    tag === 'any' || (/^(many)?linux/.test(tag) && tag.endsWith(`_${machineOf(target)}`));
  return (
    tags.pythons.some(fitsPython) &&
    tags.platforms.some(fitsPlatform) &&
    fitsRange(`${target.python}.99`, contents()?.requiresPython ?? '')
  );
}

export interface Unmet {
  requirement: Requirement;
  /** The cached file that asks for it; absent for a line of the requirements file. */
  neededBy?: CachedFile;
  /** Files of that name which do not fit. */
  misfits: CachedFile[];
}

/** Whether a file is one that a requirement may take. One that names its file takes no other. */
export function serves(file: CachedFile, { name, range, url }: Requirement, target: PipTarget): boolean {
  if (file.name !== name || (url !== undefined && url !== file.url)) return false;
  return fitsRange(file.version, range) && fitsTarget(file, target);
}

/** What a file requires in turn, for a requirement that takes it. */
export function requiredBy(file: CachedFile, { extras }: Requirement, target: PipTarget): Requirement[] {
  const applies = ({ marker }: Requirement): boolean =>
    !marker || ['', ...extras].some((extra) => markerHolds(marker, target, extra));
  // pip fetches what is named by a URL, whatever the cache holds.
  return (file.contents()?.requires ?? []).filter((each) => applies(each) && each.url === undefined);
}

/** What pip would not find. Of several fitting versions it may take any, so only all of them failing counts. */
export function unmetRequirements(
  requirements: readonly Requirement[],
  cache: readonly CachedFile[],
  target: PipTarget,
): Unmet[] {
  const byName = groupBy(cache, ({ name }) => name);
  const outcomes = new Map<string, Unmet[]>();
  const resolve = (requirement: Requirement, neededBy?: CachedFile): Unmet[] => {
    const named = byName.get(requirement.name) ?? [];
    const fitting = named.filter((file) => serves(file, requirement, target));
    if (fitting.length === 0) return [{ requirement, neededBy, misfits: named }];
    const results = fitting.map((file) => {
      const key = `${file.fileName} ${requirement.extras}`;
      return remember(outcomes, key, () => {
        outcomes.set(key, []);
        return unique(requiredBy(file, requirement, target).flatMap((inner) => resolve(inner, file)));
      });
    });
    return results.find((unmet) => unmet.length === 0) ?? results.at(-1) ?? [];
  };
  const wanted = requirements.filter(({ marker }) => !marker || markerHolds(marker, target));
  return uniqueBy(
    wanted.flatMap((requirement) => resolve(requirement)),
    ({ requirement }) => requirement.name,
  );
}
