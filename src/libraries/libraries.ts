import { lazy, present, remember } from '../files/collections.js';
import type { Archive } from '../files/file-tree.js';
import { InputError } from '../files/input-error.js';
import type { NotChecked } from '../files/not-checked.js';
import { hasClasses } from '../jar/entries.js';
import { Jar } from '../jar/jar.js';
import { dotted, packageOf } from '../jar/names.js';
import { type Build, isBundled, withModules } from './build.js';
import { type Coordinate, coordinateOfFileName, fileNameOf, isFull, sameLibrary } from './coordinates.js';
import { embeddedLibraries, type Library } from './embedded.js';
import { embeddedBuild, projectLibrary, treeBlindSpots } from './job-build.js';
import type { LibrarySource } from './library-source.js';
import type { Poms } from './poms.js';
import type { Ingredient } from './provenance/by-checksum.js';
import { type Contents, contentsOfArtifact, contentsOfFatJar, isRelocated } from './provenance/contents.js';
import type { Origin } from './provenance/origin.js';
import { type LibraryShare, sharesOf } from './provenance/shares.js';
import type { Repositories } from './repositories.js';
import { resolveTree } from './resolver.js';
import { type DependencyTree, NO_TREE, pathTo, type TreeNode } from './tree.js';

/** A jar that the user built, with all that is known of how. */
export interface Project {
  own: Coordinate | undefined;
  build: Build | undefined;
  tree: DependencyTree;
  /** The artifacts that the build puts into the jar, in their order there. */
  bundled: TreeNode[];
  ingredients: Ingredient[];
  /** Bundled artifacts that no class can be traced to: their jars are not at hand, or hold no class. */
  untraced: Coordinate[];
  contents: Contents;
  notChecked: NotChecked[];
}

/** What a deployment says of its jars. */
export interface Roles {
  /** The jar that the job's build makes. */
  job: Jar | undefined;
  /** An internal name. */
  entryClass: string | undefined;
  /** Stands in for the job's own build, when a fix is tried. */
  build?: Build;
  comesWithJob(jar: Jar): boolean;
  /** Flink's and Hadoop's own jars, whose files need no looking up. */
  isGiven(jar: Jar): boolean;
}

interface Caches {
  projects: WeakMap<Archive, Project | undefined>;
  artifacts: WeakMap<Archive, Map<string, Contents>>;
  poms: WeakMap<Archive, Poms>;
  shares: WeakMap<Contents, LibraryShare[]>;
}

const caches = new WeakMap<LibrarySource, Caches>();

/** The libraries of one deployment: which class came from where, and what the job's build resolves. */
export class Libraries {
  private readonly cache: Caches;
  private readonly nested = new Map<Origin, Map<Origin, Origin>>();
  private readonly bundles = new Map<Jar, boolean>();

  constructor(
    readonly source: LibrarySource,
    private readonly roles: Roles,
  ) {
    const fresh = (): Caches => ({
      projects: new WeakMap(),
      artifacts: new WeakMap(),
      poms: new WeakMap(),
      shares: new WeakMap(),
    });
    this.cache = remember(caches, source, fresh);
  }

  get repositories(): Repositories {
    return this.source.repositories;
  }

  /** What the job's own files tell, with no repository. */
  readonly alone: () => Libraries = lazy(() => new Libraries(this.source.alone(), this.roles));

  get jobJar(): Jar | undefined {
    return this.roles.job;
  }

  get entryPackage(): string | undefined {
    return this.roles.entryClass && packageOf(this.roles.entryClass);
  }

  /** The job jar's project. */
  get job(): Project | undefined {
    return this.roles.job && this.projectOf(this.roles.job);
  }

  isThinJarOfJob(jar: Jar): boolean {
    return this.roles.comesWithJob(jar) && embeddedLibraries(jar).length === 1;
  }

  pomsOf(jar: Jar): Poms {
    return remember(this.cache.poms, jar.archive, () => this.source.pomsWith(jar));
  }

  treeOf(build: Build, jar?: Jar): DependencyTree {
    const poms = jar ? this.pomsOf(jar) : this.source.pomsWith(undefined);
    return build.savedTree ?? this.repositories.tracking(() => resolveTree(build, poms));
  }

  /** Of the named build and its modules, the one that made a jar. */
  private namedBuild(jar: Jar, own: Library | undefined): Build | undefined {
    const named = this.source.build();
    if (!named || named.modules.length === 0) return named;
    const fileName = coordinateOfFileName(jar.fileName).artifact;
    const isIts = ({ coordinate, file }: Build): boolean =>
      coordinate ? sameLibrary(coordinate, own ?? { artifact: fileName }) : file.split('/').at(-2) === fileName;
    return withModules(named).find(isIts) ?? (named.dependencies.length > 0 ? named : undefined);
  }

  /** Undefined for a jar that someone else published. */
  projectOf(jar: Jar): Project | undefined {
    const isJob = jar === this.roles.job;
    if (!isJob && !this.roles.comesWithJob(jar)) return undefined;
    return remember(this.cache.projects, jar.archive, () => {
      const entryClass = isJob ? this.roles.entryClass : undefined;
      const library = projectLibrary(jar, entryClass);
      const named = isJob ? (this.roles.build ?? this.namedBuild(jar, library)) : undefined;
      const found = named ?? (library && embeddedBuild(jar, library, this.source.reader));
      const build = found instanceof InputError ? undefined : found;
      // Those who publish a bundle list what goes into it. A job's helper jar takes all that it needs.
      if (!isJob && (!build?.shading || build.shading.includes.length > 0)) return undefined;
      const tree = build ? this.treeOf(build, jar) : NO_TREE;
      const own = library ?? (build?.coordinate && isFull(build.coordinate) ? build.coordinate : undefined);
      const bundled = tree.nodes.filter((node) => build && isBundled(build, node));
      const ingredients = this.ingredientsOf(jar, bundled, own);
      const unseen = bundled
        .filter((node) => !ingredients.some(({ artifact }) => artifact === node))
        .map((node) => asHeld(node, tree));
      const notChecked = [
        ...(found instanceof InputError ? [{ what: found.what, why: found.why }] : []),
        ...(build ? treeBlindSpots(build, tree) : []),
      ];
      const comesThrough = (library: Coordinate, other: Coordinate): boolean =>
        bundled.some((node) => sameLibrary(node, library) && pathTo(node).some((above) => sameLibrary(above, other)));
      const recipe = { own, entryClass, shading: build?.shading, ingredients, unseen, comesThrough };
      const contents = contentsOfFatJar(jar, recipe);
      const empty = ingredients.filter(({ archive }) => !hasClasses(archive.table)).map(({ artifact }) => artifact);
      return { own, build, tree, bundled, ingredients, untraced: [...unseen, ...empty], contents, notChecked };
    });
  }

  /** The tree's jars, and then those of the embedded poms, for a jar that the tree does not explain. */
  private ingredientsOf(jar: Jar, bundled: TreeNode[], own: Coordinate | undefined): Ingredient[] {
    const atHand = (artifact: Coordinate): Ingredient[] => {
      const archive = this.repositories.jar(artifact);
      return archive ? [{ artifact, archive }] : [];
    };
    const ofTree = bundled.flatMap(atHand);
    const isExplained = ({ entry = '' }: Library): boolean =>
      ofTree.some(({ archive }) => archive.entry(entry)?.crc === jar.archive.entry(entry)?.crc);
    return [
      ...ofTree,
      ...embeddedLibraries(jar)
        .filter((each) => each !== own && !isExplained(each))
        .flatMap(atHand),
    ];
  }

  /** The artifact that a published jar is, where its pom or its file name tells. */
  artifactOf(jar: Jar): Coordinate | undefined {
    const embedded = embeddedLibraries(jar);
    const named = coordinateOfFileName(jar.fileName);
    const isIt = ({ artifact, version }: Library): boolean =>
      artifact === named.artifact || jar.fileName.startsWith(`${artifact}-${version}`);
    const own =
      embedded.find(isIt) ?? (!named.version && embedded.length === 1 && embedded[0]?.pom ? embedded[0] : undefined);
    const version = named.version ?? jar.attribute('Implementation-Version');
    if (own || !version) return own;
    // Maven's archiver writes the group there. Other tools write the vendor's name.
    const vendor = jar.attribute('Implementation-Version') === version ? jar.attribute('Implementation-Vendor-Id') : '';
    const stated = /^[a-z][\w.-]*$/.test(vendor ?? '') ? vendor : undefined;
    const group = stated ?? (this.roles.isGiven(jar) ? undefined : this.groupInRepository(jar, { ...named, version }));
    return { ...named, group, version };
  }

  /** A group mostly begins its packages. A repository's jar of the same size under that name confirms one. */
  private groupInRepository(jar: Jar, named: Coordinate): string | undefined {
    const packages = [...jar.packages()].slice(0, 50).map((name) => dotted(name).split('.'));
    const groups = new Set(packages.flatMap((parts) => [2, 3, 4].map((length) => parts.slice(0, length).join('.'))));
    return [...groups].find((group) => this.repositories.sizeOf({ ...named, group }, 'jar') === jar.archive.size);
  }

  private artifactContents(jar: Jar, artifact: () => Coordinate | undefined): Contents {
    return remember(
      remember(this.cache.artifacts, jar.archive, () => new Map()),
      jar.fileName,
      () => contentsOfArtifact(jar, artifact()),
    );
  }

  contentsOf(jar: Jar): Contents {
    return this.projectOf(jar)?.contents ?? this.artifactContents(jar, () => this.artifactOf(jar));
  }

  /** The real jar of one of a fat jar's artifacts. */
  jarOf({ artifact, archive }: Ingredient, java: number): Jar {
    return new Jar(
      isFull(artifact) ? fileNameOf(artifact, 'jar') : artifact.artifact,
      archive,
      archive.legacyName ? 8 : java,
    );
  }

  /** Where a class of a jar came from. Undefined where that is not known: it is never guessed. */
  originOf(jar: Jar, className: string): Origin | undefined {
    if (!jar.hasClass(className)) return undefined;
    const entry = jar.entryNameOf(className);
    const origin = this.contentsOf(jar).originOf(entry);
    const ingredient = origin && this.projectOf(jar)?.ingredients.find(({ artifact }) => artifact === origin.artifact);
    if (!origin || !ingredient) return origin;
    const real = this.jarOf(ingredient, jar.java);
    const within = this.artifactContents(real, () => ingredient.artifact).originOf(entry);
    if (!within?.inner) return origin;
    return remember(
      remember(this.nested, origin, () => new Map()),
      within,
      () => ({ ...origin, inner: within.inner, isRenamed: within.isRenamed }),
    );
  }

  /** The library whose code a class is. */
  libraryOf(jar: Jar, className: string): Coordinate | undefined {
    const origin = this.originOf(jar, className);
    return origin?.inner ?? origin?.artifact;
  }

  /** The artifacts of a jar that the user built; the libraries inside one that was published. */
  compositionOf(jar: Jar): LibraryShare[] {
    const contents = this.contentsOf(jar);
    const isProject = this.projectOf(jar) !== undefined;
    return remember(this.cache.shares, contents, () =>
      sharesOf(jar, contents, ({ artifact, inner }) => (isProject ? artifact : (inner ?? artifact))),
    );
  }

  /** A published jar that is mostly other libraries. It is made to be used alone, without what its makers left out. */
  isBundle(jar: Jar): boolean {
    return remember(this.bundles, jar, () => {
      if (this.projectOf(jar)) return false;
      const contents = this.contentsOf(jar);
      const isPacked = (name: string): boolean =>
        isRelocated(name) || contents.originOf(jar.entryNameOf(jar.classesIn(name)[0] ?? ''))?.inner !== undefined;
      const packed = [...jar.packages()].filter(isPacked).reduce((sum, name) => sum + jar.classCountIn(name), 0);
      return 2 * packed > jar.classCount;
    });
  }

  /** The trees of the named build and its modules, where no jar is given. */
  readonly namedTrees: () => { build: Build; tree: DependencyTree }[] = lazy(() => {
    const named = this.source.build();
    return (named ? withModules(named) : []).map((build) => ({ build, tree: this.treeOf(build) }));
  });

  get notChecked(): NotChecked[] {
    const named = this.source.build();
    return [
      ...(named ? withModules(named) : []).flatMap(({ notChecked }) => notChecked),
      ...(this.job?.notChecked ?? this.namedTrees().flatMap(({ build, tree }) => treeBlindSpots(build, tree))),
      ...this.repositories.notChecked,
      ...this.source.notChecked,
    ].filter(present);
  }
}

/** In a tree with gaps, a nearer request may be hidden, and only the project's own word on a version is sure. */
function asHeld(node: TreeNode, tree: DependencyTree): Coordinate {
  const { group, artifact, version, classifier } = node;
  return {
    group,
    artifact,
    classifier,
    version: !node.parent || node.pinnedBy || tree.gaps.length === 0 ? version : undefined,
  };
}
