import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, reading } from '../../files/input-error.js';
import { withModules } from '../build.js';
import { isUrl, type LibraryInputs, type LibrarySource } from '../library-source.js';
import { downloadFolder } from '../local-repository.js';
import type { Environment } from '../maven/settings.js';
import { Downloader } from './downloader.js';
import { type Remote, remotesOf } from './remotes.js';

const MOST_CHECKS = 12;
const MOST_LEVELS = 100;
const PATIENCE_MS = 20_000;

function remotesFor(source: LibrarySource, { repositories = [] }: LibraryInputs): Remote[] {
  const build = source.build();
  const ofBuild = build ? withModules(build).flatMap((each) => each.repositories) : [];
  const remotes = remotesOf(repositories.filter(isUrl), ofBuild, source.settings());
  if (remotes.length > 0) return remotes;
  throw new InputError(
    '--download',
    "no repository is known; give --repository URL, or set a mirror in Maven's settings.xml",
  );
}

/**
 * A check reads only what is on disk, and notes what it looked for in vain. This fetches those files and checks
 * again, until nothing new is missed. Between checks only the dependency trees are resolved again, level by level.
 */
export async function withDownloads<T>(
  inputs: LibraryInputs & { cwd?: string },
  env: Environment,
  openSource: () => LibrarySource,
  check: (source: LibrarySource) => T | Promise<T>,
  patienceMs = PATIENCE_MS,
): Promise<T> {
  const cache = downloadFolder(env);
  if (cache === undefined)
    throw new InputError('--download', 'there is no folder for its cache; set HOME or XDG_CACHE_HOME');
  const folder = resolve(inputs.cwd ?? '.', cache);
  reading(folder, () => mkdirSync(folder, { recursive: true }));
  const { proxies } = openSource().settings();
  const downloader = new Downloader(folder, { proxies, patienceMs }, inputs.onDownload ?? (() => undefined));
  for (let round = 1; ; round++) {
    const source = openSource();
    const { repositories } = source;
    const fetchMore = (): Promise<boolean> =>
      downloader.fetchAll(repositories.misses, () => remotesFor(source, inputs));
    repositories.learn(downloader.listed, downloader.notChecked);
    if (round === MOST_CHECKS) return check(source);
    try {
      const result = await check(source);
      if (!(await fetchMore())) return result;
    } catch (error) {
      // An artifact that `--with` names stops the check while it is missing.
      if (!(error instanceof InputError && (await fetchMore()))) throw error;
    }
    for (let level = 0, isOpen = true; isOpen && level < MOST_LEVELS; level++) {
      repositories.learn(downloader.listed, downloader.notChecked);
      for (const again of [...repositories.resolutions]) again();
      isOpen = await fetchMore();
    }
  }
}
