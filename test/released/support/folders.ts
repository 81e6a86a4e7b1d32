import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { brotliCompressSync, brotliDecompressSync } from 'node:zlib';

/** Paths to contents. A path that ends in `/` is an empty folder. */
type Files = Record<string, Buffer | string | undefined>;

/** Many small folders as one file. They are frozen with the record, so that no later test helper can change them. */
export function packFolders(folders: Record<string, Files>): Buffer {
  const contents = {};
  const stored = (content) => {
    const key = createHash('sha256').update(content).digest('hex').slice(0, 12);
    contents[key] = Buffer.from(content).toString('base64');
    return key;
  };
  const index = Object.entries(folders).map(([name, files]) => [
    name,
    Object.entries(files).flatMap(([path, content]) => (content === undefined ? [] : [[path, stored(content)]])),
  ]);
  return brotliCompressSync(JSON.stringify({ index, contents }));
}

export function unpackFolders(bytes: Buffer): Record<string, Files> {
  const { index, contents } = JSON.parse(brotliDecompressSync(bytes).toString());
  const filesOf = (files) =>
    Object.fromEntries(files.map(([path, key]) => [path, Buffer.from(contents[key], 'base64')]));
  return Object.fromEntries(index.map(([name, files]) => [name, filesOf(files)]));
}

export function writeFolder(folder: string, files: Files): string {
  for (const [path, content] of Object.entries(files)) {
    if (content === undefined) continue;
    mkdirSync(path.endsWith('/') ? join(folder, path) : dirname(join(folder, path)), { recursive: true });
    if (!path.endsWith('/')) writeFileSync(join(folder, path), content);
  }
  return folder;
}
