import type { JarFile } from '../../cluster/jar-files.js';
import type { Deployment } from '../../deployment/deployment.js';
import { ADDITIONAL_PATTERNS } from '../../deployment/loaders.js';
import { joinPath } from '../../files/file-tree.js';
import { dotted } from '../../jar/names.js';
import type { Coordinate } from '../../libraries/coordinates.js';
import type { Edit, Fix } from '../finding.js';
import { listed } from './wording.js';

/** Candidate fixes that several rules share. */

export function inLib({ workspace }: Deployment, fileName = ''): string {
  const { lib } = workspace.cluster.folders;
  return fileName ? joinPath(lib, fileName) : lib;
}

/** A file of the cluster that someone added, and so may take away. */
export function isRemovable({ stock, place, details }: JarFile): boolean {
  return !stock && !details.container && (place === 'lib' || place === 'usrlib' || place === 'plugin');
}

export function removeJars(files: readonly JarFile[], reason = ''): Fix[] {
  if (files.length === 0) return [];
  const description = `remove ${listed(files.map(({ path }) => path))}${reason && `, ${reason}`}`;
  return [{ description, edits: files.map(({ path }) => ({ op: 'remove', path })) }];
}

/** A jar in opt/ stays there, as Flink's manual has it; a jar that lies in a wrong place leaves it. */
export function placeJar(jarFile: JarFile, to: string): Fix[] {
  if (jarFile.details.container) return [];
  const op = jarFile.place === 'opt' || jarFile.place === 'hadoop' || jarFile.place === 'classpath' ? 'copy' : 'move';
  return [{ description: `${op} ${jarFile.path} to ${to}`, edits: [{ op, from: jarFile.path, to }] }];
}

export function setKey(key: string, value: string): Fix {
  return { description: `set \`${key}: ${value}\` in the cluster's configuration`, edits: [{ op: 'set', key, value }] };
}

export function loadParentFirst({ config }: Deployment, packages: readonly string[]): Fix {
  const patterns = [...(config.cluster.list(ADDITIONAL_PATTERNS) ?? []), ...packages.map((name) => `${dotted(name)}.`)];
  return setKey(ADDITIONAL_PATTERNS, [...new Set(patterns)].join(';'));
}

export function addToLib(deployment: Deployment, artifacts: readonly string[]): Fix {
  const edits = artifacts.map((artifact): Edit => ({ op: 'add', artifact, to: inLib(deployment) }));
  return { description: `add ${listed(artifacts)} to ${inLib(deployment)}`, edits };
}

function mavenDependency({ group = 'GROUP', artifact, version = 'VERSION' }: Coordinate, more: string[] = []): string {
  const lines = [
    `<groupId>${group}</groupId>`,
    `<artifactId>${artifact}</artifactId>`,
    `<version>${version}</version>`,
    ...more,
  ];
  return ['<dependency>', ...lines.map((line) => `  ${line}`), '</dependency>'].join('\n');
}

function gradleDependency(
  configuration: string,
  { group = 'GROUP', artifact, version = 'VERSION' }: Coordinate,
): string {
  return `${configuration}("${group}:${artifact}:${version}")`;
}

export function bundle(library: Coordinate, description = `bundle ${library.artifact} in the job jar`): Fix {
  return { description, maven: mavenDependency(library), gradle: gradleDependency('implementation', library) };
}

export function changeScope(library: Coordinate, scope: 'provided' | 'test'): Fix {
  return {
    description: `give ${library.artifact} the scope \`${scope}\``,
    maven: mavenDependency(library, [`<scope>${scope}</scope>`]),
    gradle: gradleDependency(scope === 'test' ? 'testImplementation' : 'compileOnly', library),
  };
}

export function pinVersion(library: Coordinate, description: string): Fix {
  const managed = mavenDependency(library).replaceAll('\n', '\n    ');
  return {
    description,
    maven: `<dependencyManagement>\n  <dependencies>\n    ${managed}\n  </dependencies>\n</dependencyManagement>`,
    gradle: `configurations.all { resolutionStrategy.${gradleDependency('force', library)} }`,
  };
}

export function exclude(
  { group = 'GROUP', artifact }: Coordinate,
  description = `exclude ${artifact} from the job jar`,
): Fix {
  return {
    description,
    maven: `<exclusion>\n  <groupId>${group}</groupId>\n  <artifactId>${artifact}</artifactId>\n</exclusion>`,
    gradle: `configurations.runtimeClasspath { exclude(group: "${group}", module: "${artifact}") }`,
  };
}

export function relocate(packageName: string): Fix {
  const name = dotted(packageName);
  return {
    description: `relocate \`${name}\` in the job jar`,
    maven: `<relocation>\n  <pattern>${name}</pattern>\n  <shadedPattern>shaded.${name}</shadedPattern>\n</relocation>`,
    gradle: `shadowJar { relocate("${name}", "shaded.${name}") }`,
  };
}

export const MERGE_SERVICES: Fix = {
  description: 'merge the service files when the job jar is shaded',
  maven: '<transformer implementation="org.apache.maven.plugins.shade.resource.ServicesResourceTransformer"/>',
  gradle: 'shadowJar {\n  duplicatesStrategy = DuplicatesStrategy.INCLUDE\n  mergeServiceFiles()\n}',
};

export const DROP_SIGNATURES: Fix = {
  description: 'leave the signature files out when the jar is shaded',
  maven: [
    '<filter>',
    '  <artifact>*:*</artifact>',
    '  <excludes>',
    ...['SF', 'DSA', 'RSA', 'EC'].map((end) => `    <exclude>META-INF/*.${end}</exclude>`),
    '  </excludes>',
    '</filter>',
  ].join('\n'),
  gradle: 'exclude("META-INF/*.SF", "META-INF/*.DSA", "META-INF/*.RSA", "META-INF/*.EC")',
};
