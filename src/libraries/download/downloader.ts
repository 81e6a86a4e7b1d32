import { createHash, randomUUID } from 'node:crypto';
import { mkdir, open as openFile, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { reasonOf } from '../../files/input-error.js';
import { LIMITS } from '../../files/limits.js';
import type { NotChecked } from '../../files/not-checked.js';
import { decodeText } from '../../files/text.js';
import { elementsAt, parseXml } from '../../files/xml.js';
import { coordinateText, libraryFolder, libraryName, repositoryPath } from '../coordinates.js';
import type { Miss } from '../repositories.js';
import { type Connection, chunksOf, open, Unreachable } from './http.js';
import type { Remote } from './remotes.js';

/** Every repository has SHA-1, so the others are asked for only when that is absent. */
const CHECKSUMS = ['sha1', 'sha512', 'sha256', 'md5'];
const AT_ONCE = 6;
const MOST_NAMED = 3;

/** Fetches files into a folder of Maven's layout. A file appears there whole and verified, or not at all. */
export class Downloader {
  /** The versions that repositories list, by `group:artifact`. */
  readonly listed = new Map<string, string[]>();
  private readonly tried = new Set<string>();
  private readonly failures = new Map<string, string>();
  private readonly notFound: string[] = [];
  private readonly silent = new Map<string, string>();

  constructor(
    private readonly folder: string,
    private readonly connection: Connection,
    private readonly tell: (line: string) => void,
  ) {}

  get notChecked(): NotChecked[] {
    const absent = this.notFound.toSorted();
    const names =
      absent.slice(0, MOST_NAMED).join(', ') +
      (absent.length > MOST_NAMED ? ` and ${absent.length - MOST_NAMED} more` : '');
    return [
      ...[...this.silent].map(([what, why]) => ({ what, why: `nothing could be downloaded from it: ${why}` })),
      ...[...this.failures].sort().map(([what, why]) => ({ what, why: `it was not downloaded: ${why}` })),
      ...(absent.length > 0 ? [{ what: names, why: 'not found in the repositories that were asked' }] : []),
    ];
  }

  private async text(remote: Remote, path: string): Promise<string | undefined> {
    const response = await open(remote, path, this.connection);
    if (!response) return undefined;
    const chunks: Buffer[] = [];
    for await (const chunk of chunksOf(response, LIMITS.textFileBytes)) chunks.push(chunk);
    return decodeText(Buffer.concat(chunks));
  }

  private async verify(remote: Remote, path: string, digests: Map<string, string>): Promise<void> {
    for (const [algorithm, actual] of digests) {
      const stated = await this.text(remote, `${path}.${algorithm}`);
      if (stated === undefined) continue;
      // Some tools write the file's name beside the sum.
      if (
        stated
          .toLowerCase()
          .split(/[\s=]+/)
          .includes(actual)
      )
        return;
      throw new Error(`its ${algorithm} checksum is wrong`);
    }
    throw new Error('the repository has no checksum for it');
  }

  /** False when the repository does not have the file. */
  private async file(remote: Remote, path: string, mostBytes: number): Promise<boolean> {
    const response = await open(remote, path, this.connection);
    if (!response) return false;
    const target = join(this.folder, path);
    const partial = join(this.folder, `${randomUUID()}.part`);
    const hashes = CHECKSUMS.map((algorithm) => [algorithm, createHash(algorithm)] as const);
    try {
      const output = await openFile(partial, 'wx');
      try {
        for await (const chunk of chunksOf(response, mostBytes)) {
          for (const [, hash] of hashes) hash.update(chunk);
          await output.writeFile(chunk);
        }
      } finally {
        await output.close();
      }
      await this.verify(remote, path, new Map(hashes.map(([algorithm, hash]) => [algorithm, hash.digest('hex')])));
      await mkdir(dirname(target), { recursive: true });
      await rename(partial, target);
      this.tell(`Downloaded ${new URL(path, remote.url).href}`);
      return true;
    } finally {
      response.destroy();
      await rm(partial, { force: true });
    }
  }

  private async versions(remote: Remote, { coordinate }: Miss): Promise<boolean> {
    const path = `${libraryFolder(coordinate)}/maven-metadata.xml`;
    const text = await this.text(remote, path);
    if (text === undefined) return false;
    this.listed.set(
      libraryName(coordinate),
      elementsAt(parseXml(text, path), 'versioning', 'versions', 'version').map((each) => each.text),
    );
    return true;
  }

  private async fetch(miss: Miss, remotes: readonly Remote[]): Promise<void> {
    const { coordinate, kind } = miss;
    const name =
      kind === 'versions'
        ? `the versions of ${libraryName(coordinate)}`
        : `the ${kind} of ${coordinateText(coordinate)}`;
    let problem = coordinate.version.endsWith('-SNAPSHOT')
      ? 'a snapshot is taken only from a local repository'
      : undefined;
    let wasAnswered = false;
    for (const remote of problem ? [] : remotes) {
      if (this.silent.has(remote.url.href)) continue;
      try {
        const limit = kind === 'jar' ? LIMITS.nestedArchiveBytes : LIMITS.textFileBytes;
        if (
          await (kind === 'versions'
            ? this.versions(remote, miss)
            : this.file(remote, repositoryPath(coordinate, kind), limit))
        )
          return;
        wasAnswered = true;
      } catch (error) {
        if (error instanceof Unreachable) this.silent.set(remote.url.href, error.message);
        else problem ??= `${reasonOf(error)} (${remote.url.href})`;
        this.tell(`Could not download ${name} from ${remote.url.href}: ${reasonOf(error)}`);
      }
    }
    if (problem) this.failures.set(name, problem);
    else if (wasAnswered) this.notFound.push(name);
  }

  /** Tries each file that was not tried before, and says whether there was any. */
  async fetchAll(misses: ReadonlyMap<string, Miss>, remotes: () => readonly Remote[]): Promise<boolean> {
    const fresh = [...misses].filter(([key]) => !this.tried.has(key));
    if (fresh.length === 0) return false;
    const asked = remotes();
    for (const [key] of fresh) this.tried.add(key);
    const queue = fresh.values();
    const work = async (): Promise<void> => {
      for (const [, miss] of queue) await this.fetch(miss, asked);
    };
    await Promise.all(Array.from({ length: AT_ONCE }, work));
    return true;
  }
}
