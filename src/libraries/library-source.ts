import { lazy } from '../files/collections.js';
import { type FileTree, isDirectory, joinPath } from '../files/file-tree.js';
import { InputError } from '../files/input-error.js';
import type { NotChecked } from '../files/not-checked.js';
import type { ArchiveStore } from '../jar/archive-store.js';
import type { Jar } from '../jar/jar.js';
import type { Build } from './build.js';
import { readGradle } from './gradle/project.js';
import { downloadFolder, machineRepositories, repositoryAt } from './local-repository.js';
import { PomReader } from './maven/effective-pom.js';
import type { BuildMachine } from './maven/profiles.js';
import { MavenProject } from './maven/project.js';
import { type Environment, homeOf, type MavenSettings, readMavenSettings } from './maven/settings.js';
import { type PomStore, Poms } from './poms.js';
import { Repositories } from './repositories.js';
import { readSbt } from './sbt.js';

/** The job's build, and where its libraries can be found. */
export interface LibraryInputs {
  /** `--pom`: a pom, or its folder. */
  pom?: string;
  /** `--gradle`: a build script, or its folder. */
  gradle?: string;
  /** `--gradle-tree`: a lock file, or the saved output of `gradle dependencies`. */
  gradleTree?: string;
  /** `--sbt`: a `build.sbt`, or its folder. */
  sbt?: string;
  /** `--repository`: more folders to look in, and URLs for `download` to ask. */
  repositories?: string[];
  /** `--no-repositories` makes this false: the repositories of Maven, Gradle and Coursier are then not read. */
  machineRepositories?: boolean;
  /** `--download`: fetch the poms and jars that are not on disk. */
  download?: boolean;
  /** Is told of each download. */
  onDownload?: (line: string) => void;
}

export function isUrl(text: string): boolean {
  return /^https?:\/\//i.test(text);
}

export function namesBuild({ pom, gradle, gradleTree, sbt }: LibraryInputs): boolean {
  return (pom ?? gradle ?? gradleTree ?? sbt) !== undefined;
}

/** Where a build does not say which JDK ran it. */
const USUAL_JAVA = 17;

/** All that this machine knows of libraries. Every deployment and re-check of a workspace shares it. */
export class LibrarySource {
  readonly settings: () => MavenSettings;
  readonly repositories: Repositories;
  /** The build that the inputs name. Throws an InputError when it cannot be read. */
  readonly build: () => Build | undefined;
  /** The same on a machine that has no repository. */
  readonly alone: () => LibrarySource;
  readonly notChecked: NotChecked[] = [];
  private readonly machine: BuildMachine;
  private readonly store: PomStore;
  readonly reader: PomReader;

  constructor(
    tree: FileTree,
    archives: ArchiveStore,
    inputs: LibraryInputs & { java?: number },
    private readonly env: Environment,
  ) {
    const usesMachine = inputs.machineRepositories !== false;
    this.settings = lazy(() => readMavenSettings(tree, env));
    const nowhere = { ...inputs, repositories: [], machineRepositories: false, download: false };
    this.alone = lazy(() =>
      usesMachine || inputs.repositories?.length || inputs.download
        ? new LibrarySource(tree, archives, nowhere, env)
        : this,
    );
    const named = (inputs.repositories ?? []).filter((each) => !isUrl(each));
    for (const folder of named) if (!isDirectory(tree, folder)) throw new InputError(folder, 'no such folder');
    if (!inputs.download && named.length < (inputs.repositories?.length ?? 0))
      throw new InputError('--repository', 'a URL is asked only with --download');
    const downloads = inputs.download && !usesMachine ? downloadFolder(env) : undefined;
    this.repositories = new Repositories(
      tree,
      archives,
      lazy(() => {
        if (usesMachine) this.notChecked.push(...this.settings().notChecked);
        return [
          ...[...named, ...(downloads ? [downloads] : [])].map((folder) => repositoryAt(tree, folder)),
          ...(usesMachine ? machineRepositories(tree, env, this.settings()) : []),
        ];
      }),
    );
    const { repositories } = this;
    const settings = lazy(() => (usesMachine ? this.settings() : undefined));
    this.machine = {
      java: inputs.java ?? USUAL_JAVA,
      get profiles() {
        return settings()?.activeProfiles;
      },
      get settingsProperties() {
        return settings()?.properties;
      },
    };
    const project = new MavenProject(tree);
    this.store = { ...project.over(repositories), versions: (library) => repositories.versions(library) };
    this.reader = new PomReader(this.store, this.machine);
    this.build = lazy(() => {
      const { pom, gradle, gradleTree, sbt } = inputs;
      if (pom !== undefined) return repositories.tracking(() => project.read(pom, repositories, this.machine));
      if (sbt !== undefined) return readSbt(tree, sbt);
      const path = gradle ?? gradleTree;
      return path === undefined ? undefined : readGradle(tree, path, this.reader, gradleTree);
    });
  }

  /** The folders that have supplied something so far, with `~` for the home folder. */
  get repositoriesUsed(): string[] {
    const home = joinPath(homeOf(this.env) ?? '~', '');
    return this.repositories.foldersUsed.map((folder) =>
      folder.startsWith(home) ? `~/${folder.slice(home.length)}` : folder,
    );
  }

  /** The poms of the repositories, and of a jar. */
  pomsWith(jar: Jar | undefined): Poms {
    return new Poms(this.store, this.reader, this.machine, jar);
  }
}
