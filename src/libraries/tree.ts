import { remember, uniqueBy } from '../files/collections.js';
import { type Coordinate, coordinateText, libraryName } from './coordinates.js';
import { classifierOf, conflictKey, type Dependency, type Exclusion, excludes } from './dependency.js';
import type { EffectivePom, Gap } from './maven/effective-pom.js';
import { compareMavenVersions, inRange, isRange, newestOf } from './versions.js';

/** One artifact of a resolved tree. */
export interface TreeNode extends Dependency {
  scope: string;
  /** Undefined for a direct dependency. */
  parent: TreeNode | undefined;
  children: TreeNode[];
  /** Every place in the tree that asks for it, the winner first. */
  requests: Request[];
  /** The project's own word on its version, where that overrode a library's. */
  pinnedBy?: Dependency;
}

export interface Request {
  /** Undefined for the project itself. */
  by: TreeNode | undefined;
  declared: Dependency;
}

/** A dependency that an exclusion kept out at one place. It may still have come in at another. */
export interface Excluded extends Request {
  by: TreeNode;
  /** The dependency that carries the exclusion. */
  at: TreeNode;
  /** Whether the project wrote the exclusion, and not some library. */
  byProject: boolean;
}

export interface DependencyTree {
  /** Each before its children, which is the order of the class path and of a shaded jar. */
  nodes: TreeNode[];
  excluded: Excluded[];
  gaps: Gap[];
}

export interface TreeSource {
  /** The pom of a library. One with no version may still be known, from inside a jar. */
  describe(library: Coordinate): EffectivePom | Gap;
  /** The versions that a range can choose from. */
  versions(library: Coordinate): string[];
}

export interface Roots {
  coordinate?: Coordinate;
  dependencies: readonly Dependency[];
  managed: readonly Dependency[];
  /** Maven takes the nearest version of a library; Gradle and sbt take the highest. */
  strategy?: 'nearest' | 'highest';
}

/** A request after the project's management, ranges and relocations were applied. */
interface Candidate extends Request {
  dependency: Dependency;
  range?: string;
  pom: EffectivePom | Gap | undefined;
  pinnedBy?: Dependency;
  hasManagedScope: boolean;
}

const MOST_NODES = 20_000;
const MOST_RELOCATIONS = 10;
const MOST_PASSES = 20;
const WIDEST_FIRST = ['compile', 'runtime', 'provided', 'test', 'system'];
/** These hold their dependencies, or have no pom. */
const SELF_CONTAINED = new Set(['war', 'ear', 'rar', 'par']);

function derivedScope(parent: string, child: string): string {
  if (child === 'system' || child === 'test' || parent === 'compile') return child;
  return parent === 'test' || parent === 'runtime' ? parent : 'provided';
}

/**
 * One breadth-first pass. Maven expands every version and then prunes; only the winners' subtrees are left by that,
 * so expanding the winners alone gives the same tree from far fewer poms.
 */
class Pass {
  readonly winners = new Map<string, TreeNode>();
  readonly candidates = new Map<string, Candidate[]>();
  readonly excluded: Excluded[] = [];
  readonly gaps: Gap[] = [];
  private readonly managed: Map<string, Dependency[]> = new Map();

  constructor(
    private readonly roots: Roots,
    private readonly source: TreeSource,
    /** What earlier passes learnt: the ranges that each library must lie in. */
    private readonly bounds: ReadonlyMap<string, string[]>,
  ) {
    for (const each of roots.managed) remember(this.managed, conflictKey(each), () => []).push(each);
  }

  run(): this {
    const queue: [TreeNode | undefined, readonly Dependency[]][] = [[undefined, this.roots.dependencies]];
    for (const [by, dependencies] of queue) {
      const siblings = dependencies.flatMap((declared) => this.candidate({ by, declared }, declared) ?? []);
      for (const candidate of siblings)
        remember(this.candidates, conflictKey(candidate.dependency), () => []).push(candidate);
      for (const candidate of siblings) {
        const key = conflictKey(candidate.dependency);
        if (this.winners.has(key) || this.winners.size >= MOST_NODES || !this.wins(candidate, siblings)) continue;
        const node = this.place(candidate);
        this.winners.set(key, node);
        const pom = candidate.pom ?? this.describe(node);
        if (pom) this.gaps.push(...('gaps' in pom ? pom.gaps : [pom]));
        if (pom && 'dependencies' in pom && !SELF_CONTAINED.has(node.type)) queue.push([node, pom.dependencies]);
      }
    }
    return this;
  }

  private describe(dependency: Dependency): EffectivePom | Gap | undefined {
    return dependency.scope === 'system' ? undefined : this.source.describe(dependency);
  }

  private accepts(key: string, version: string | undefined): boolean {
    return version === undefined || (this.bounds.get(key) ?? []).every((range) => inRange(version, range));
  }

  /** Of one pom's two words on a library, the higher version counts. */
  private wins({ dependency }: Candidate, siblings: Candidate[]): boolean {
    const { version } = dependency;
    const key = conflictKey(dependency);
    const isHigher = ({ dependency: other }: Candidate): boolean =>
      other.artifact === dependency.artifact &&
      conflictKey(other) === key &&
      this.accepts(key, other.version) &&
      compareMavenVersions(other.version ?? '', version ?? '') > 0;
    return this.accepts(key, version) && !siblings.some((other) => other.dependency !== dependency && isHigher(other));
  }

  private place({ by, dependency, pinnedBy }: Candidate): TreeNode {
    const node: TreeNode = {
      ...dependency,
      classifier: classifierOf(dependency),
      scope: dependency.scope ?? 'compile',
      parent: by,
      children: [],
      requests: [],
      pinnedBy,
    };
    by?.children.push(node);
    return node;
  }

  private isExcluded({ by, declared }: Request, dependency: Dependency): boolean {
    const fits = (exclusion: Exclusion): boolean => excludes(exclusion, dependency);
    for (let at = by; by && at; at = at.parent) {
      if (!at.exclusions.some(fits)) continue;
      const isManaged = this.managed.get(conflictKey(at))?.some(({ exclusions }) => exclusions.some(fits)) ?? false;
      this.excluded.push({ by, declared, at, byProject: !at.parent || isManaged });
      return true;
    }
    return false;
  }

  private candidate(request: Request, written: Dependency, moves = 0, keepsVersion = false): Candidate | undefined {
    const { by } = request;
    // Maven selects by what is written, and only then applies the project's management.
    if (by && (written.optional || written.scope === 'test' || written.scope === 'provided')) return undefined;
    if (this.isExcluded(request, written)) return undefined;
    const { coordinate: project } = this.roots;
    if (project && libraryName(project) === libraryName(written) && !classifierOf(written)) return undefined;
    const key = conflictKey(written);
    const managed = this.managed.get(key) ?? [];
    const stated = (field: 'version' | 'scope' | 'optional'): Dependency | undefined =>
      by && managed.find((each) => each[field] !== undefined);
    const pinnedBy = keepsVersion ? undefined : stated('version');
    const wanted = (pinnedBy ?? written).version;
    const range = wanted !== undefined && isRange(wanted) ? wanted : undefined;
    const dependency: Dependency = {
      ...written,
      version: range ? this.choose(written, range) : wanted,
      scope: (stated('scope') ?? written).scope,
      optional: (stated('optional') ?? written).optional,
      exclusions: [...written.exclusions, ...managed.flatMap(({ exclusions }) => exclusions)],
    };
    // Even a loser's pom is read, since it may relocate the request to another library.
    const isKnown = this.winners.has(key) && this.winners.get(key)?.version === dependency.version;
    const pom = isKnown ? undefined : this.describe(dependency);
    const moved = pom && 'relocation' in pom ? pom.relocation : undefined;
    if (moved && moves < MOST_RELOCATIONS) {
      const { group = dependency.group, artifact = dependency.artifact, version = dependency.version } = moved;
      const target = { ...dependency, group, artifact, version };
      if (coordinateText(target) !== coordinateText(dependency))
        return this.candidate(request, target, moves + 1, libraryName(target) === libraryName(dependency));
    }
    return { ...request, dependency, range, pom, pinnedBy, hasManagedScope: stated('scope') !== undefined };
  }

  private choose(library: Dependency, range: string): string | undefined {
    const exact = /^\[([^,\]]+)\]$/.exec(range)?.[1];
    const fitting = exact ? [exact] : this.source.versions(library).filter((version) => inRange(version, range));
    return newestOf(fitting.filter((version) => this.accepts(conflictKey(library), version))) ?? newestOf(fitting);
  }
}

/** In Maven a direct dependency keeps its scope. Any other gets the widest that some path to it gives. */
function settleScopes({ winners, candidates }: Pass, { strategy }: Roots): void {
  const rank = (scope: string): number => WIDEST_FIRST.indexOf(scope) >>> 0;
  const settled = new Map<TreeNode, string>();
  for (let changed = true, round = 0; changed && round < MOST_PASSES; round++) {
    changed = false;
    for (const [key, node] of winners) {
      const scopes = (candidates.get(key) ?? []).flatMap(
        ({ by, dependency: { scope = 'compile' }, hasManagedScope }) => {
          if (!by || hasManagedScope) return scope;
          const above = settled.get(by);
          return above === undefined || isBelow(by, node) ? [] : derivedScope(above, scope);
        },
      );
      const keepsOwn = (!node.parent && strategy !== 'highest') || node.scope === 'system';
      const scope = keepsOwn ? node.scope : (scopes.sort((a, b) => rank(a) - rank(b))[0] ?? node.scope);
      changed ||= settled.get(node) !== scope;
      settled.set(node, scope);
    }
  }
  for (const [node, scope] of settled) node.scope = scope;
}

function isBelow(node: TreeNode | undefined, ancestor: TreeNode): boolean {
  for (let at = node; at; at = at.parent) if (at === ancestor) return true;
  return false;
}

/** Adds the ranges that this pass's winners break, and says whether there were any. */
function tighten(bounds: Map<string, string[]>, pass: Pass, { strategy }: Roots): boolean {
  let tightened = false;
  for (const [key, { version }] of pass.winners) {
    const rivals = pass.candidates.get(key) ?? [];
    const versions = rivals.flatMap(({ dependency }) => dependency.version ?? []);
    const demanded = strategy === 'highest' ? [`[${newestOf(versions)},)`] : rivals.flatMap(({ range }) => range ?? []);
    const all = [...(bounds.get(key) ?? []), ...demanded];
    if (version === undefined || demanded.every((range) => inRange(version, range))) continue;
    // Maven gives up on ranges that exclude each other. The nearest version then stands in.
    if (!versions.some((each) => all.every((range) => inRange(each, range))) && !rivals.every(({ range }) => range))
      continue;
    bounds.set(key, all);
    tightened = true;
  }
  return tightened;
}

/** The artifacts that a build gets, resolved as Maven 3 resolves them. */
export function resolveTree(roots: Roots, source: TreeSource): DependencyTree {
  const bounds = new Map<string, string[]>();
  let pass = new Pass(roots, source, bounds).run();
  for (let count = 1; count < MOST_PASSES && tighten(bounds, pass, roots); count++)
    pass = new Pass(roots, source, bounds).run();
  settleScopes(pass, roots);
  for (const [key, node] of pass.winners) {
    const requests = (pass.candidates.get(key) ?? []).map(({ by, declared }) => ({ by, declared }));
    node.requests = requests.sort((a, b) => Number(b.by === node.parent) - Number(a.by === node.parent));
  }
  const nodes = inClassPathOrder([...pass.winners.values()].filter(({ parent }) => !parent));
  return { nodes, excluded: pass.excluded, gaps: uniqueBy(pass.gaps, ({ pom }) => pom) };
}

export function inClassPathOrder(direct: readonly TreeNode[]): TreeNode[] {
  const nodes: TreeNode[] = [];
  for (const stack = direct.toReversed(); stack.length > 0; ) {
    const node = stack.pop() as TreeNode;
    nodes.push(node);
    stack.push(...node.children.toReversed());
  }
  return nodes;
}

/** From the project's direct dependency down to a node. */
export function pathTo(node: TreeNode): TreeNode[] {
  const path: TreeNode[] = [];
  for (let at: TreeNode | undefined = node; at; at = at.parent) path.push(at);
  return path.reverse();
}
