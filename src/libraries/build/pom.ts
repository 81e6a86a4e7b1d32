import { posix } from 'node:path';
import type { FileTree } from '../../files/file-tree.js';
import { isDirectory, isFile, joinPath, parentOf, readText } from '../../files/file-tree.js';
import { matchesPattern } from '../../files/glob.js';
import { InputError } from '../../files/input-error.js';
import type { NotChecked, SourceLocation } from '../../files/not-checked.js';
import { describeLocation } from '../../files/not-checked.js';
import { lineAt } from '../../files/text.js';
import type { XmlElement } from '../../files/xml.js';
import { elementsAt, parseXml, textAt } from '../../files/xml.js';
import type { BuildDependency, BuildFile } from './build-file.js';

interface Pom {
  file: string;
  text: string;
  root: XmlElement;
  /** The project itself, then its profiles that are active by default. */
  sections: XmlElement[];
}

const MOST_PARENTS = 20;
const DEEPEST_PROPERTY = 10;
const LONGEST_VALUE = 1000;

function parsePom(tree: FileTree, file: string): Pom {
  const text = readText(tree, file);
  const root = parseXml(text, file, true);
  if (root.name !== 'project') throw new InputError(file, `is not a pom: its root element is <${root.name}>`);
  const profiles = elementsAt(root, 'profiles', 'profile').filter(
    (each) => textAt(each, 'activation', 'activeByDefault') === 'true',
  );
  return { file, text, root, sections: [root, ...profiles] };
}

/** The pom and those of its parents that lie beside it, the eldest first. */
function lineage(tree: FileTree, file: string, notChecked: NotChecked[]): Pom[] {
  const poms = [parsePom(tree, file)];
  for (let pom = poms[0] as Pom; poms.length < MOST_PARENTS; pom = poms[0] as Pom) {
    const [parent] = elementsAt(pom.root, 'parent');
    if (!parent) break;
    const path = posix.normalize(joinPath(parentOf(pom.file), textAt(parent, 'relativePath') ?? '../pom.xml'));
    const candidate = [path, joinPath(path, 'pom.xml')].find(
      (each) => isFile(tree, each) && each !== posix.normalize(pom.file),
    );
    const found = candidate === undefined ? undefined : parsePom(tree, candidate);
    if (!found || textAt(found.root, 'artifactId') !== textAt(parent, 'artifactId')) {
      notChecked.push({
        what: `the parent ${textAt(parent, 'groupId')}:${textAt(parent, 'artifactId')} of ${pom.file}`,
        why: 'it is not on this disk',
      });
      break;
    }
    poms.unshift(found);
  }
  return poms;
}

export function descendants(element: XmlElement): XmlElement[] {
  return element.children.flatMap((child) => [child, ...descendants(child)]);
}

export function mergesServices(plugin: XmlElement): boolean {
  return descendants(plugin).some(
    ({ attributes, text }) =>
      attributes.implementation?.endsWith('ServicesResourceTransformer') || text === 'metaInf-services',
  );
}

export function readPom(tree: FileTree, file: string): BuildFile {
  const notChecked: NotChecked[] = [];
  const poms = lineage(tree, isDirectory(tree, file) ? joinPath(file, 'pom.xml') : file, notChecked);
  const hasUnseenParent = notChecked.length > 0;
  const { root } = poms.at(-1) as Pom;
  const all = (...path: string[]): { element: XmlElement; location: SourceLocation }[] =>
    poms.flatMap((pom) =>
      pom.sections
        .flatMap((section) => elementsAt(section, ...path))
        .map((element) => ({ element, location: { file: pom.file, line: lineAt(pom.text, element.offset) } })),
    );
  const properties = new Map(
    all('properties').flatMap(({ element }) => element.children.map(({ name, text }) => [name, text] as const)),
  );
  for (const name of ['groupId', 'version'])
    properties.set(`project.${name}`, textAt(root, name) ?? textAt(root, 'parent', name) ?? '');
  const expand = (text: string, depth = 0): string =>
    text
      .slice(0, LONGEST_VALUE)
      .replace(/\$\{([^}$]+)\}/g, (whole, key: string) =>
        properties.has(key) && depth < DEEPEST_PROPERTY && text.split('${').length < 5
          ? expand(properties.get(key) as string, depth + 1)
          : whole,
      );
  const value = (element: XmlElement | undefined, name: string): string | undefined => {
    const text = textAt(element, name);
    return text ? expand(text) : undefined;
  };
  const nameOf = (element: XmlElement): string => `${value(element, 'groupId')}:${value(element, 'artifactId')}`;
  const managed = all('dependencyManagement', 'dependencies', 'dependency');
  for (const { element } of managed.filter((each) => textAt(each.element, 'scope') === 'import'))
    notChecked.push({ what: `the imported pom ${nameOf(element)}`, why: 'it is not on this disk' });

  const plugins = (name: string, ...under: string[]): ReturnType<typeof all> =>
    all('build', ...under, 'plugins', 'plugin').filter(({ element }) => textAt(element, 'artifactId') === name);
  const [shade, assembly] = [
    plugins('maven-shade-plugin'),
    plugins('maven-assembly-plugin').filter(({ element }) =>
      descendants(element).some(({ text }) => text === 'jar-with-dependencies'),
    ),
  ];
  const settings =
    shade.length > 0
      ? [...shade, ...plugins('maven-shade-plugin', 'pluginManagement')].map(({ element }) => element)
      : assembly.map(({ element }) => element);
  const patterns = (...path: string[]): string[] =>
    settings
      .flatMap(descendants)
      .filter(({ name }) => name === path[0])
      .flatMap((each) => elementsAt(each, ...path.slice(1)))
      .map(({ text }) => expand(text));
  const isShadedIn = (name: string): boolean => {
    const fits = (pattern: string): boolean =>
      matchesPattern(`${pattern}${pattern.includes(':') ? '' : ':*'}`.split(':').slice(0, 2).join(':'), name);
    const includes = patterns('artifactSet', 'includes', 'include');
    return (includes.length === 0 || includes.some(fits)) && !patterns('artifactSet', 'excludes', 'exclude').some(fits);
  };

  const declared = new Map(
    all('dependencies', 'dependency').map((each) => [
      `${nameOf(each.element)}:${textAt(each.element, 'type') ?? ''}`,
      each,
    ]),
  );
  const dependencies = [...declared.values()].map(({ element, location }): BuildDependency => {
    const name = nameOf(element);
    const defaults = managed.findLast((each) => nameOf(each.element) === name)?.element;
    const [version, scope = 'compile'] = ['version', 'scope'].map((key) => value(element, key) ?? value(defaults, key));
    if (`${name}${version}${scope}`.includes('${'))
      notChecked.push({
        what: `${name} at ${describeLocation(location)}`,
        why: 'a property in it is not defined here',
      });
    // With no version of its own, a dependency takes its scope too from a pom that cannot be seen.
    const isBundled =
      /^(compile|runtime)$/.test(scope) && isShadedIn(name) && (version !== undefined || !hasUnseenParent);
    const [group = '', artifact = ''] = name.split(':');
    return {
      group,
      artifact,
      version: version?.includes('${') ? undefined : version,
      scope:
        scope === 'test'
          ? 'test'
          : isBundled
            ? 'bundled'
            : /^(provided|compile|runtime)$/.test(scope) && version
              ? 'provided'
              : 'test',
      location,
    };
  });
  const step = shade.at(-1) ?? assembly.at(-1);
  const shading = step && {
    plugin: textAt(step.element, 'artifactId') as string,
    mergesServices: hasUnseenParent || settings.some(mergesServices),
    // The assembly plugin leaves signatures out by itself.
    dropsSignatures:
      hasUnseenParent ||
      shade.length === 0 ||
      patterns('filter', 'excludes', 'exclude').some((pattern) =>
        matchesPattern(pattern.replace(/^\*\*\//, '*'), 'META-INF/A.SF'),
      ),
    location: step.location,
  };
  return { dependencies, shading, notChecked };
}
