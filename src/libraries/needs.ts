import { lazy, remember } from '../files/collections.js';
import { hasClasses } from '../jar/entries.js';
import type { Jar } from '../jar/jar.js';
import { packageOf, splitRelocation } from '../jar/names.js';
import { destinationOf } from './build.js';
import { type Coordinate, sameLibrary } from './coordinates.js';
import { type Declaration, isAmiss, supplyOf } from './declaration.js';
import { isJar } from './dependency.js';
import { type Held, Holdings } from './holdings.js';
import type { Libraries } from './libraries.js';
import { bestFit, fit, isAkin, spelledOut, wordsOfPackage } from './name-fit.js';
import type { Origin } from './provenance/origin.js';
import { unrelocated } from './shading.js';
import { pathTo, type TreeNode } from './tree.js';
import { type User, Users } from './users.js';

/** What a library declares, against what is there. */

/** What the poms say of one reference from a class to another. */
export interface Need {
  /** The library of the referring class. */
  user: Coordinate | undefined;
  /** Whether its pom could be read, so that no `declaration` means that it declares none. */
  hasPom: boolean;
  /** The artifact that has the target, or should have had it. */
  owner: Coordinate | undefined;
  /** False where nothing but a likeness of names ties the target to `owner` and to `declaration`. */
  isOwnerKnown: boolean;
  declaration: Declaration | undefined;
}

/** Jars that are opened to find one absent class. */
const MOST_JARS_TRIED = 8;

/** The needs of the classes that see one class path. */
export class Needs {
  private readonly users: Users;
  private readonly holdings: Holdings;
  private readonly answers = new Map<User | undefined, Map<string, Need>>();

  constructor(
    private readonly libraries: Libraries,
    /** In the order in which they are searched. */
    private readonly jars: readonly Jar[],
  ) {
    this.users = new Users(libraries);
    this.holdings = new Holdings(libraries, jars);
  }

  held(library: Coordinate): Held | undefined {
    return this.holdings.of(library);
  }

  /** A jar with no classes is there for its pom, which says what goes with it and what stays out. */
  private readonly sets = lazy(() =>
    this.jars.flatMap((jar) => {
      const set = jar.classCount === 0 ? this.libraries.artifactOf(jar) : undefined;
      return set ? [this.users.of(jar, set, false)] : [];
    }),
  );

  private isLeftOutOfSet(user: User, node: TreeNode): boolean {
    return this.sets().some(
      (set) =>
        set.required().some((each) => sameLibrary(each, user.library)) &&
        set.excluded().some((each) => pathTo(node).some((above) => sameLibrary(each, above))),
    );
  }

  private declarationOf(user: User, node: TreeNode, held = this.held(node)): Declaration {
    const [top] = pathTo(node);
    const by = node.parent ?? user.library;
    const isOfUser = user.required().includes(node);
    const tree = this.libraries.projectOf(user.jar)?.tree;
    // An exclusion on one way to a library says nothing where another way brings it.
    const isResolved = tree?.nodes.some((each) => sameLibrary(each, node));
    const exclusions = isResolved ? [] : (tree?.excluded.filter((each) => sameLibrary(each.declared, node)) ?? []);
    // A version that is left to a parent is unknown without it. But a project's modules are released together.
    const isBehind = !node.version && node.group === by.group && supplyOf(by.version, held) === 'older';
    const supply = isBehind ? 'older' : supplyOf(node.version, held);
    // Makers who left a dependency out did so for their own version of the library that needs it.
    const isRepinned = exclusions.some(
      ({ by: { pinnedBy, version, requests } }) => pinnedBy && requests[0]?.declared.version !== version,
    );
    return {
      by,
      asked: node,
      kind: isOfUser ? 'required' : top?.optional ? 'optional' : 'provided',
      supply,
      held,
      isLeftOutByMakers:
        user.isPacked ||
        (supply === 'absent' &&
          (exclusions.length > 0
            ? !isRepinned && !exclusions.some(({ byProject }) => byProject)
            : this.isLeftOutOfSet(user, node))),
    };
  }

  /** A library that is old or absent on the way to an absent one is why that one is absent. */
  private blame(user: User, node: TreeNode, held?: Held): Declaration {
    const own = this.declarationOf(user, node, held);
    // A bundle may have the libraries on the way packed in, with nothing that names them.
    if (own.supply === 'absent' && node.parent && this.libraries.isBundle(user.jar))
      return { ...own, isLeftOutByMakers: true };
    const above = own.supply === 'absent' ? pathTo(node).slice(0, -1).filter(isJar) : [];
    return (
      above
        .map((each) => this.declarationOf(user, each))
        .find(({ supply }) => supply === 'older' || supply === 'absent') ?? own
    );
  }

  /** The required dependencies of a part of a jar that are absent, or of another version. It may get on well all the same. */
  unmetBy(jar: Jar, { artifact }: Origin): Declaration[] {
    const user = artifact && this.users.of(jar, artifact, false);
    const hasNoCode = (node: TreeNode): boolean => {
      const archive = isJar(node) && this.held(node) && this.libraries.repositories.jar(node);
      return archive ? !hasClasses(archive.table) : !isJar(node);
    };
    return (user?.required() ?? [])
      .filter((node) => isJar(node) && pathTo(node).slice(0, -1).every(hasNoCode))
      .map((node) => this.declarationOf(user as User, node))
      .filter(isAmiss);
  }

  /** All that a library requires, directly or not, and that is absent. Undefined where its pom is not at hand. */
  lackedBy(library: Coordinate): TreeNode[] | undefined {
    const jar = this.held(library)?.jar ?? this.jars[0];
    const user = jar && this.users.of(jar, library, false);
    // What is there has its own dependencies, or does without them.
    const isLacking = (node: TreeNode): boolean => pathTo(node).every((each) => !this.held(each));
    return user?.hasPom ? user.required().filter((node) => isJar(node) && isLacking(node)) : undefined;
  }

  /** For a class whose user declares nothing that fits: an absent artifact that a related jar of the class path requires. */
  declaredByOthers(target: string): { library: Coordinate; isKnown: boolean } | undefined {
    const words = wordsOfPackage(packageOf(target));
    const absent = this.holdings.all
      .filter(({ library, within }) => !within && fit(words, library) > 1)
      .flatMap(({ jar, library }) => this.users.of(jar, library, false).required())
      .filter((node) => isJar(node) && !this.held(node));
    const proved = this.withClass(absent, target, true);
    const likely = absent.filter(
      (node) => spelledOut(words, node)?.length && !this.libraries.repositories.locate(node, 'jar'),
    );
    const library = proved ?? bestFit(packageOf(target), likely);
    return library && { library, isKnown: proved !== undefined };
  }

  /** The required library that a class is of, where some other jar has it packed in and does not say so. */
  private packedUnnamed(user: User, target: string): { node: TreeNode; isKnown: boolean } | undefined {
    const words = wordsOfPackage(packageOf(target));
    const akin = user.required().filter((node) => isJar(node) && isAkin(words, node));
    const proved = this.withClass(akin, target, true);
    const likely = akin.filter(
      (node) => !node.parent && !this.libraries.repositories.locate(node, 'jar') && spelledOut(words, node),
    );
    const node =
      proved ??
      bestFit(
        packageOf(target),
        likely.filter((each) => !this.held(each)),
      );
    return node && { node, isKnown: proved !== undefined };
  }

  private ofPresent(user: User | undefined, jar: Jar, target: string): Omit<Need, 'user' | 'hasPom'> {
    const origin = this.libraries.originOf(jar, target);
    const owner = origin?.inner ?? origin?.artifact;
    const isOther = user && owner && !sameLibrary(owner, user.library);
    const isOwner = (node: TreeNode): boolean => owner !== undefined && sameLibrary(node, owner);
    const node = isOther ? (user.required().find(isOwner) ?? user.others().find(isOwner)) : undefined;
    const hidden =
      user && !node && (isOther || !owner) && !origin?.inner ? this.packedUnnamed(user, target) : undefined;
    if (user && hidden) {
      const { group, artifact } = hidden.node;
      const copy = { library: { group, artifact }, jar, within: owner ?? { artifact: jar.fileName } };
      return {
        owner: hidden.isKnown ? copy.library : owner,
        isOwnerKnown: hidden.isKnown,
        declaration: this.declarationOf(user, hidden.node, copy),
      };
    }
    const held = owner && { library: owner, jar, within: origin?.inner && origin.artifact };
    return {
      owner,
      isOwnerKnown: owner !== undefined,
      declaration: user && node && this.declarationOf(user, node, held),
    };
  }

  /** The first candidate whose real jar has a class. Those that are there in the right version cannot be the one. */
  private withClass<T extends Coordinate>(
    candidates: readonly T[],
    name: string,
    needsLikeness: boolean,
  ): T | undefined {
    const words = wordsOfPackage(packageOf(name));
    return candidates
      .filter((each) => (!needsLikeness || isAkin(words, each)) && supplyOf(each.version, this.held(each)) !== 'same')
      .map((candidate) => ({ candidate, score: fit(words, candidate) }))
      .sort((a, b) => b.score - a.score)
      .slice(0, MOST_JARS_TRIED)
      .find(({ candidate }) => this.libraries.repositories.jar(candidate)?.has(`${name}.class`))?.candidate;
  }

  private ofAbsent(user: User | undefined, jar: Jar, target: string): Omit<Need, 'user' | 'hasPom'> {
    const project = this.libraries.projectOf(jar);
    const name = unrelocated(project?.build?.shading?.relocations ?? [], target);
    const found = (node: TreeNode, isOwnerKnown: boolean, held?: Held): Omit<Need, 'user' | 'hasPom'> => ({
      owner: node,
      isOwnerKnown,
      declaration: user && this.blame(user, node, held),
    });
    const declared = (owner: Coordinate): TreeNode | undefined =>
      user?.required().find((node) => sameLibrary(node, owner)) ??
      user?.others().find((node) => sameLibrary(node, owner));
    const undeclared = (owner: Coordinate): Omit<Need, 'user' | 'hasPom'> => ({
      owner,
      isOwnerKnown: true,
      declaration: undefined,
    });

    // A filter or `minimizeJar` dropped it from an artifact that is there.
    const trimmed = project?.ingredients.find(({ archive }) => archive.has(`${name}.class`))?.artifact;
    if (trimmed) return declared(trimmed) ? found(declared(trimmed) as TreeNode, true) : undeclared(trimmed);
    const proved =
      user &&
      (this.withClass(user.required().filter(isJar), name, false) ??
        this.withClass(user.others().filter(isJar), name, true) ??
        // The user's own thin jar declares little, and a package need not be named after its artifact.
        (this.libraries.isThinJarOfJob(jar)
          ? this.withClass(
              user.others().filter((node) => isJar(node) && !node.parent),
              name,
              false,
            )
          : undefined));
    if (proved) return found(proved, true);
    const build = project?.build;
    const leftOut = build && [
      ...project.tree.nodes.filter((node) => isJar(node) && destinationOf(build, node) !== 'bundled'),
      ...project.tree.excluded.map((each) => each.declared),
    ];
    const ofBuild = this.withClass(leftOut ?? [], name, true);
    if (ofBuild) return declared(ofBuild) ? found(declared(ofBuild) as TreeNode, true) : undeclared(ofBuild);

    const neighbour = this.holdings.neighbour(target);
    const beside = neighbour && declared(neighbour.library);
    if (beside && supplyOf(beside.version, neighbour) !== 'same')
      return found(beside, neighbour.library.version !== undefined, neighbour);
    const likely = user && this.byName(user, splitRelocation(name).original, neighbour !== undefined);
    return likely ? found(likely, false) : { owner: neighbour?.library, isOwnerKnown: false, declaration: undefined };
  }

  /** Of the dependencies whose jars are not at hand and that are not there as asked, the likeliest by its name. */
  private byName(user: User, name: string, isPackageThere: boolean): TreeNode | undefined {
    const words = wordsOfPackage(packageOf(name));
    const scored = [...user.required(), ...user.others()]
      .filter((node) => isJar(node) && isAkin(words, node))
      .map((node) => ({
        node,
        score: fit(words, node) - pathTo(node).length / 100,
        supply: supplyOf(node.version, this.held(node)),
      }))
      .filter(
        ({ node, supply }) =>
          supply !== 'same' &&
          (supply !== 'present' || isPackageThere) &&
          !this.libraries.repositories.locate(node, 'jar'),
      )
      .sort((a, b) => b.score - a.score);
    // The library's own name may fit better than any dependency's, and then the class is one of its own.
    return scored[0] && (!isPackageThere || scored[0].score >= fit(words, user.library) - 1)
      ? scored[0].node
      : undefined;
  }

  /** `found`: the jar that has the target. */
  of(holder: { jar: Jar; name: string }, target: string, found: Jar | undefined): Need {
    const { jar } = holder;
    const isOwnCode = jar === this.libraries.jobJar && packageOf(holder.name) === this.libraries.entryPackage;
    const user = this.users.ofClass(jar, holder.name) ?? (isOwnCode ? this.users.ownCode(jar) : undefined);
    return remember(
      remember(this.answers, user, () => new Map()),
      `${user ? '' : jar.path} ${target} ${found?.path}`,
      () => ({
        user: user?.library,
        hasPom: user?.hasPom ?? false,
        ...(found ? this.ofPresent(user, found, target) : this.ofAbsent(user, jar, target)),
      }),
    );
  }
}
