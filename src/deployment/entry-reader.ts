import { posix } from 'node:path';
import { isWithin } from '../cluster/cluster.js';
import type { Installation } from '../cluster/installation.js';
import type { JarFile, JarPlace } from '../cluster/jar-files.js';
import type { FileRef, Workspace } from '../cluster/workspace.js';
import { locate, pathOfUrl, schemeOf } from '../cluster/workspace.js';
import { isDirectory, isFile, parentOf, walk } from '../files/file-tree.js';
import { InputError } from '../files/input-error.js';
import type { NotChecked, SourceLocation } from '../files/not-checked.js';
import { isJarName } from '../flink/jar-names.js';

/** A class path entry that was asked for and gives nothing. */
export interface BadEntry {
  reference: string;
  /** The flag, key or statement that names it. */
  via: string;
  problem: 'absent' | 'no-scheme' | 'folder-of-jars' | 'overwritten' | 'no-dist' | 'ignored' | 'several';
  /** Flink stops, and does not just go on without it. */
  fatal: boolean;
  location?: SourceLocation;
}

/** Something about a submission that makes Flink, or its operator, refuse it. */
export interface Refusal {
  key: string;
  message: string;
  fix: string;
  throws?: string;
  /** It rests on a rule that was only read, or on a version that is not known. */
  isUnsure?: boolean;
  subjects: string[];
  location?: SourceLocation;
}

const READ_BY_FLINK_ITSELF = /^flink-(rpc-akka|table-planner)\.jar$/;

/** Turns the references of one deployment into jars, and keeps what goes wrong. */
export class EntryReader {
  readonly badEntries: BadEntry[] = [];
  readonly refusals: Refusal[] = [];
  readonly notChecked: NotChecked[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly installation: Installation,
  ) {}

  find(
    reference: string,
    side: 'client' | 'cluster',
    bad: Omit<BadEntry, 'reference' | 'problem'>,
  ): FileRef | undefined {
    const located = locate(this.workspace, reference, side);
    if ('why' in located) this.notChecked.push(located);
    else if (located.exists) return located;
    else this.badEntries.push({ ...bad, reference, problem: 'absent' });
    return undefined;
  }

  jar(
    reference: string,
    place: JarPlace,
    bad: Omit<BadEntry, 'reference' | 'problem'>,
    side: 'client' | 'cluster' = 'client',
  ): JarFile[] {
    const file = this.find(reference, side, bad);
    return file ? [this.installation.jarFiles.add(file.tree, file.path, place)] : [];
  }

  /** A job jar that cannot be read leaves nothing to check. */
  jobJar(reference: string): JarFile | undefined {
    const located = locate(this.workspace, reference, 'client');
    if ('why' in located) {
      this.notChecked.push({ ...located, incomplete: true });
      return undefined;
    }
    if (!located.exists && schemeOf(reference) === 'local') {
      this.badEntries.push({ reference, via: 'jarURI', problem: 'absent', fatal: true });
      return undefined;
    }
    if (!isFile(located.tree, located.path))
      throw new InputError(reference, located.exists ? 'is a folder, not a jar' : 'no such file');
    const jarFile = this.installation.jarFiles.add(located.tree, located.path, 'job');
    if (jarFile.failure !== undefined) throw new InputError(reference, jarFile.failure);
    return jarFile;
  }

  /** Jars that the job only names, as the TaskManagers find them: each under its own path, or not at all. */
  onTaskManagers(files: readonly JarFile[]): JarFile[] {
    const { tree, taskManagers } = this.workspace.cluster;
    return files.flatMap((jarFile) => {
      const { path, place, details } = jarFile;
      if (!taskManagers || details.tree !== tree) return jarFile;
      if (taskManagers.tree.stat(path)) return this.installation.jarFiles.add(taskManagers.tree, path, place);
      return taskManagers.unknownFolders.some((folder) => isWithin(path, folder.path)) ? jarFile : [];
    });
  }

  /** PackagedProgram unpacks the entries under lib/, at any depth, and no others. */
  withNested(jobJar: JarFile | undefined, unpacks = true): JarFile[] {
    if (!jobJar) return [];
    const nested = (jobJar.jar?.resources ?? [])
      .filter((entry) => isJarName(entry) && !READ_BY_FLINK_ITSELF.test(entry))
      .map((entry) =>
        this.installation.jarFiles.addNested(jobJar, entry, unpacks && entry.startsWith('lib/') ? 'job' : 'unused'),
      );
    return [jobJar, ...nested.filter(({ place }) => place === 'job')];
  }

  /** URLs that are not uploaded. One that ends in `/` supplies loose classes, never the jars in that folder. */
  urls(urls: readonly string[], via: string): JarFile[] {
    const { jarFiles } = this.installation;
    return urls.flatMap((url) => {
      if (!schemeOf(url)) this.badEntries.push({ reference: url, via, problem: 'no-scheme', fatal: true });
      const file = this.find(url, 'cluster', { via, fatal: false });
      if (!file) return [];
      const ignored = this.jarsIn(file, 'unused', false);
      if (ignored.length > 0) this.badEntries.push({ reference: url, via, problem: 'folder-of-jars', fatal: false });
      return isDirectory(file.tree, file.path) && !url.endsWith('/')
        ? []
        : this.withManifestEntries([jarFiles.add(file.tree, file.path, 'classpath')]);
    });
  }

  jarsIn({ tree, path }: FileRef, place: JarPlace, followLinks: boolean): JarFile[] {
    return walk(tree, path, followLinks)
      .filter(isJarName)
      .map((jar) => this.installation.jarFiles.add(tree, jar, place));
  }

  /** The JVM searches the entries of a manifest's Class-Path right after that jar, and skips those that are absent. */
  withManifestEntries(files: readonly JarFile[]): JarFile[] {
    const listed = new Set(files.map(({ path }) => path));
    const ordered = new Set<JarFile>();
    const pending = files.toReversed();
    for (let jarFile = pending.pop(); jarFile; jarFile = pending.pop()) {
      const { tree } = jarFile.details;
      if (ordered.has(jarFile)) continue;
      ordered.add(jarFile);
      const named = (tree && jarFile.jar?.attribute('Class-Path')?.split(/\s+/)) || [];
      for (const entry of named.filter((each) => each && (schemeOf(each) ?? 'file') === 'file').toReversed()) {
        const { path, isFolder } = manifestEntry(jarFile.path, entry);
        if (!tree || !(isFolder ? isDirectory : isFile)(tree, path) || path.split('/').length > MOST_PATH_PARTS)
          continue;
        const known = listed.has(path) ? files.find((each) => each.path === path) : undefined;
        pending.push(
          known ?? this.installation.jarFiles.add(tree, path, jarFile.place === 'job' ? 'classpath' : jarFile.place),
        );
      }
    }
    return [...ordered];
  }
}

/** An entry is a URL relative to its jar. One that resolves to a path with a slash at its end is a folder. */
function manifestEntry(jarPath: string, entry: string): { path: string; isFolder: boolean } {
  const isFolder = /(^|\/)\.{0,2}$/.test(entry);
  const path = pathOfUrl(entry.replace(/#.*/, ''));
  return { path: /^(\/|file:)/.test(entry) ? path : posix.join(parentOf(jarPath), path), isFolder };
}

/** Ends a chain of manifests that name each other through ever longer paths. */
const MOST_PATH_PARTS = 64;
