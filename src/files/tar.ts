import { posix } from 'node:path';
import type * as TarHeader from 'tar/header';
import type { ByteSource } from './byte-source.js';
import { sliceSource } from './byte-source.js';
import { lazy } from './collections.js';
import { InputError } from './input-error.js';
import { LIMITS, overLimit } from './limits.js';
import { requirePackage } from './package-data.js';
import { decompressed } from './spool.js';

export interface TarEntry {
  /** With no leading or trailing slash, and no `..`: an entry cannot lie outside its archive. */
  path: string;
  kind: 'file' | 'directory' | 'symlink' | 'hardlink';
  target: string;
  content: ByteSource;
}

const BLOCK = 512;
const LONGEST_METADATA = 1 << 20;
const KINDS: Record<string, TarEntry['kind'] | undefined> = {
  File: 'file',
  OldFile: 'file',
  ContiguousFile: 'file',
  Directory: 'directory',
  SymbolicLink: 'symlink',
  Link: 'hardlink',
};

const library = lazy(() => requirePackage('tar/header') as typeof TarHeader);

export function insideRoot(path: string): string {
  return posix.resolve('/', path).slice(1);
}

function decoded(block: Buffer): TarHeader.Header | undefined {
  try {
    return new (library().Header)(block);
  } catch {
    return undefined;
  }
}

/** A pax record is `LENGTH KEY=VALUE\n`. Only its length ends it: a value may hold a NUL or a line break. */
function paxRecords(bytes: Buffer): Map<string, string> {
  const records = new Map<string, string>();
  for (let at = 0, length = 0; at < bytes.length; at += length) {
    length = Number.parseInt(bytes.toString('latin1', at, at + 12), 10);
    if (!(length > 0)) break;
    const [, key, value = ''] = /^\d+ ([^=]+)=(.*)\n$/s.exec(bytes.toString('utf8', at, at + length)) ?? [];
    if (key) records.set(key, value);
  }
  return records;
}

/** Lists a tar, compressed or not, by stepping from header to header. No entry is ever written out as a file. */
export function tarEntries(archive: ByteSource, what: string): TarEntry[] {
  const source = decompressed(archive, what);
  const entries: TarEntry[] = [];
  let extended: { path?: string; linkpath?: string; size?: string } = {};
  for (let at = 0, headers = 0; at < source.size; headers++) {
    if (headers > LIMITS.archiveEntries)
      throw overLimit(what, 'its number of entries', LIMITS.archiveEntries, 'entries');
    const block = source.read(at, BLOCK);
    if (block.length < BLOCK) throw new InputError(what, at === 0 ? 'is not a tar archive' : 'is cut off');
    if (block.every((byte) => byte === 0)) break;
    const header = decoded(block);
    if (!header?.cksumValid) throw new InputError(what, at === 0 ? 'is not a tar archive' : `is damaged at byte ${at}`);
    const kind = KINDS[header.type];
    const size =
      kind === undefined ? (header.size ?? 0) : kind === 'file' ? Number(extended.size ?? header.size ?? 0) : 0;
    if (!Number.isSafeInteger(size) || size < 0) throw new InputError(what, `is damaged at byte ${at}`);
    if (at + BLOCK + size > source.size) throw new InputError(what, 'is cut off');
    const content = sliceSource(source, at + BLOCK, size);
    const text = (): string => content.read(0, LONGEST_METADATA).toString().replace(/\0.*/s, '');
    at += BLOCK + Math.ceil(size / BLOCK) * BLOCK;
    if (header.type === 'ExtendedHeader') {
      const records = paxRecords(content.read(0, LONGEST_METADATA));
      const [path = extended.path, linkpath = extended.linkpath, realSize] = ['path', 'linkpath', 'size'].map(
        (key) => records.get(key) || undefined,
      );
      extended = { path, linkpath, size: realSize };
    } else if (header.type === 'NextFileHasLongPath') extended.path = text();
    else if (header.type === 'NextFileHasLongLinkpath') extended.linkpath = text();
    else {
      const path = insideRoot(String(extended.path ?? header.path ?? ''));
      if (kind && path)
        entries.push({ path, kind, target: String(extended.linkpath ?? header.linkpath ?? ''), content });
      extended = {};
    }
  }
  return entries;
}
