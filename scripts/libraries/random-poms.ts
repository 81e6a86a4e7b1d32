import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { diskTree } from '../../src/files/disk-tree.js';
import { readMavenSettings } from '../../src/libraries/maven/settings.js';
import { element } from '../corpus/maven.js';
import { type Comparison, compareTrees, DEPENDENCY_PLUGIN, runMaven, writeTrees } from './trees.js';

const LIBRARIES = 24;
const VERSIONS = ['1.0-beta-2', '1.0', '1.0.1', '1.2', '1.10', '2.0-RC1', '2.0', '2.0-jre'];
const RANGES = ['[1.0,2.0)', '[1.0.1,)', '(,1.10]', '[1.2]', '(1.0,2.0]', '(,1.0],[1.10,)'];
const SCOPES = ['compile', 'runtime', 'runtime', 'provided', 'test'];
const ACTIVATIONS = [
  element('activeByDefault', 'true'),
  element('jdk', '[11,)'),
  element('jdk', '1.8'),
  element('jdk', '!1.8'),
  element('os', element('family', 'windows')),
  element('os', element('family', 'unix')),
  element('property', element('name', '!absent')),
  element('property', element('name', 'absent')),
];
const PROPERTIES = ['one', 'two', 'three'];

/** A repository of poms that use every feature of resolution, all under the group `zz`. The seed fixes it. */
class RandomPoms {
  private draws = 0;

  constructor(private readonly seed: number) {}

  private below(limit: number): number {
    return (
      createHash('sha256')
        .update(`${this.seed} ${this.draws++}`)
        .digest()
        .readUInt32BE() % limit
    );
  }

  private pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)] as T;
  }

  private sometimes(percent: number, make: () => string): string {
    return this.below(100) < percent ? make() : '';
  }

  private several(most: number, make: () => string): string {
    return Array.from({ length: this.below(most + 1) }, make).join('');
  }

  private name(library: number): string {
    return element('groupId', `zz.g${library % 3}`) + element('artifactId', `a${library}`);
  }

  private exclusions(): string {
    const wildcard = element('groupId', `zz.g${this.below(3)}`) + element('artifactId', '*');
    const one = (): string =>
      element('exclusion', this.sometimes(15, () => wildcard) || this.name(this.below(LIBRARIES)));
    return element('exclusions', one() + this.several(2, one));
  }

  /** Libraries depend on later ones only: Maven's own outcome for a circle depends on the order of a hash table. */
  private dependencies(after: number, most: number, isManagement = false): string {
    const libraries = new Set(
      Array.from(
        { length: after < LIBRARIES - 1 ? this.below(most + 1) : 0 },
        () => after + 1 + this.below(LIBRARIES - after - 1),
      ),
    );
    const one = (library: number): string =>
      this.name(library) +
      element(
        'version',
        this.sometimes(4, () => this.pick(RANGES)) ||
          this.sometimes(25, () => `\${${this.pick(PROPERTIES)}}`) ||
          this.pick(VERSIONS),
      ) +
      (this.sometimes(4, () => element('classifier', 'extra')) ||
        this.sometimes(3, () => element('type', this.pick(['test-jar', 'pom'])))) +
      this.sometimes(isManagement ? 20 : 35, () => element('scope', this.pick(SCOPES))) +
      this.sometimes(8, () => element('optional', 'true')) +
      this.sometimes(20, () => this.exclusions());
    return [...libraries].map((library) => element('dependency', one(library))).join('');
  }

  private properties(names: string[]): string {
    return element('properties', names.map((name) => element(name, this.pick(VERSIONS))).join(''));
  }

  private support(name: string): string {
    return element('groupId', 'zz') + element('artifactId', name) + element('version', 1);
  }

  private management(after: number, imports: boolean): string {
    const bom = (): string =>
      element('dependency', this.support(`bom${this.below(3)}`) + element('type', 'pom') + element('scope', 'import'));
    return element(
      'dependencyManagement',
      element('dependencies', this.dependencies(after, 4, true) + (imports ? this.sometimes(40, bom) : '')),
    );
  }

  body(after: number, most: number): string {
    const profile = (id: number): string =>
      element(
        'profile',
        element('id', id) +
          element('activation', this.pick(ACTIVATIONS)) +
          this.properties([this.pick(PROPERTIES)]) +
          element('dependencies', this.dependencies(after, 2)),
      );
    const own = this.dependencies(after, most);
    const last = this.name(LIBRARIES - 1);
    const unversioned =
      after < LIBRARIES - 2 && !own.includes(last) ? this.sometimes(15, () => element('dependency', last)) : '';
    return (
      element(
        'parent',
        this.support(`parent${after < LIBRARIES - 3 ? this.below(3) : 0}`) + element('relativePath', ''),
      ) +
      this.sometimes(40, () => this.properties([this.pick(PROPERTIES)])) +
      this.sometimes(after < 0 ? 70 : 25, () => this.management(after, true)) +
      element('dependencies', own + unversioned) +
      this.sometimes(25, () => element('profiles', profile(1) + this.sometimes(50, () => profile(2))))
    );
  }

  writeTo(repository: string): void {
    const write = (path: string, text: string): void => {
      mkdirSync(join(repository, path, '..'), { recursive: true });
      writeFileSync(join(repository, path), text);
    };
    const project = (content: string): string => element('project', element('modelVersion', '4.0.0') + content);
    const support = (name: string, content: string): void =>
      write(`zz/${name}/1/${name}-1.pom`, project(this.support(name) + element('packaging', 'pom') + content));
    const managed = element('dependency', this.name(LIBRARIES - 1) + element('version', '${one}'));
    support('parent0', this.properties(PROPERTIES) + element('dependencyManagement', element('dependencies', managed)));
    for (const index of [1, 2]) {
      const inherited = element('dependencies', this.dependencies(LIBRARIES - 3, 1));
      support(
        `parent${index}`,
        element('parent', this.support(`parent${index - 1}`)) +
          this.properties([this.pick(PROPERTIES)]) +
          this.management(LIBRARIES - 3, true) +
          inherited,
      );
    }
    for (const index of [0, 1, 2]) support(`bom${index}`, this.properties(PROPERTIES) + this.management(-1, false));
    for (let library = 0; library < LIBRARIES; library++) {
      const folder = `zz/g${library % 3}/a${library}`;
      const listed = element(
        'versioning',
        element('versions', VERSIONS.map((version) => element('version', version)).join('')),
      );
      write(`${folder}/maven-metadata-local.xml`, element('metadata', this.name(library) + listed));
      for (const version of VERSIONS) {
        const moved =
          library < LIBRARIES - 1
            ? this.sometimes(3, () => element('distributionManagement', element('relocation', this.name(library + 1))))
            : '';
        write(
          `${folder}/${version}/a${library}-${version}.pom`,
          project(this.name(library) + element('version', version) + (moved || this.body(library, 4))),
        );
      }
    }
  }
}

/** Maven runs offline, so that no made-up name is asked of any server. Its plugins come from the real local repository. */
export function compareRandomPoms(folder: string, seed: number, count: number): Comparison {
  const repository = join(folder, 'repository');
  const random = new RandomPoms(seed);
  random.writeTo(repository);
  const real = readMavenSettings(diskTree(), process.env).localRepository as string;
  runMaven(folder, `${DEPENDENCY_PLUGIN}:help`);
  for (const name of readdirSync(real)) symlinkSync(join(real, name), join(repository, name));
  const bodies = Array.from({ length: count }, () => random.body(-1, 7));
  writeTrees(folder, bodies, '--offline', `-Dmaven.repo.local=${repository}`);
  return compareTrees(folder, count, repository);
}
