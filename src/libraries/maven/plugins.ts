import { groupBy } from '../../files/collections.js';
import type { SourceLocation } from '../../files/not-checked.js';
import { descendants, elementsAt, textAt, type XmlElement } from '../../files/xml.js';
import { matchesPath, plainShading, type Shading, shadePattern } from '../shading.js';
import type { EffectivePom } from './effective-pom.js';
import type { PomFile } from './pom-file.js';

/** A plugin of the build, with the configuration of each of its executions. */
interface Plugin {
  location: SourceLocation;
  configurations: XmlElement[];
  locationOf(element: XmlElement): SourceLocation;
}

const EMPTY: XmlElement = { name: 'configuration', attributes: {}, children: [], text: '', offset: 0 };

/** Maven's rule for configuration: elements pair up by name and position, and the later word wins. */
function merged(earlier: XmlElement, later: XmlElement): XmlElement {
  if (later.attributes['combine.self'] === 'override' || earlier.children.length === 0) return later;
  const attributes = { ...earlier.attributes, ...later.attributes };
  if (attributes['combine.children'] === 'append')
    return { ...later, attributes, children: [...earlier.children, ...later.children] };
  const partners = groupBy(earlier.children, ({ name }) => name);
  const children = later.children.map((child) => {
    const partner = partners.get(child.name)?.shift();
    return partner ? merged(partner, child) : child;
  });
  const others = earlier.children.filter(({ name }) => !later.children.some((child) => child.name === name));
  return { ...later, attributes, children: [...children, ...others] };
}

function pluginOf({ sections }: EffectivePom, artifact: string): Plugin | undefined {
  const project = sections.at(-1)?.pom;
  const declarations = (...under: string[]): { pom: PomFile; element: XmlElement }[] =>
    sections.flatMap(({ pom, element: section }) =>
      elementsAt(section, 'build', ...under, 'plugins', 'plugin')
        .filter((element) => textAt(element, 'artifactId') === artifact)
        .filter((element) => pom === project || textAt(element, 'inherited') !== 'false')
        .map((element) => ({ pom, element })),
    );
  const used = declarations();
  const last = used.at(-1);
  if (!last) return undefined;
  const all = [...declarations('pluginManagement'), ...used];
  const configurationOf = (elements: XmlElement[], base: XmlElement): XmlElement =>
    elements.flatMap((element) => elementsAt(element, 'configuration')).reduce(merged, base);
  const shared = configurationOf(
    all.map(({ element }) => element),
    EMPTY,
  );
  const executions = groupBy(
    all.flatMap(({ element }) => elementsAt(element, 'executions', 'execution')),
    (execution) => textAt(execution, 'id'),
  );
  const active = [...executions.values()].filter(
    (parts) => parts.map((each) => textAt(each, 'phase')).findLast(Boolean) !== 'none',
  );
  if (executions.size > 0 && active.length === 0) return undefined;
  const location = last.pom.locationOf(last.element);
  return {
    location,
    // With no execution, the goal is named on the command line.
    configurations: active.length > 0 ? active.map((parts) => configurationOf(parts, shared)) : [shared],
    locationOf(wanted) {
      const holder = all.findLast(({ element }) => descendants(element).some(({ offset }) => offset === wanted.offset));
      return holder?.pom.locationOf(wanted) ?? location;
    },
  };
}

function mergesServices(configurations: XmlElement[]): boolean {
  return configurations
    .flatMap(descendants)
    .some(
      ({ attributes, text }) =>
        attributes.implementation?.endsWith('ServicesResourceTransformer') || text === 'metaInf-services',
    );
}

function shadeSettings({ expand }: EffectivePom, { location, configurations, locationOf }: Plugin): Shading {
  // Of several executions, as under Flink's own parent, the project's comes last.
  const configuration = configurations.at(-1);
  const items = (element: XmlElement | undefined, ...path: string[]): XmlElement[] =>
    elementsAt(element, ...path).flatMap(({ children }) => children);
  const texts = (element: XmlElement, list: string): string[] => items(element, list).map(({ text }) => expand(text));
  const artifacts = (list: string): Shading['includes'] =>
    items(configuration, 'artifactSet', list).map((each) => shadePattern(expand(each.text), locationOf(each)));
  const filters = items(configuration, 'filters').map((filter) => ({
    artifact: shadePattern(expand(textAt(filter, 'artifact') ?? '*'), locationOf(filter)),
    includes: texts(filter, 'includes'),
    excludes: texts(filter, 'excludes'),
  }));
  const minimize = elementsAt(configuration, 'minimizeJar').find(({ text }) => expand(text) === 'true');
  return {
    plugin: 'maven-shade-plugin',
    location,
    mergesServices: mergesServices(configurations),
    dropsSignatures: filters.some(({ excludes }) => excludes.some((pattern) => matchesPath(pattern, 'META-INF/A.SF'))),
    minimize: minimize && locationOf(minimize),
    includes: artifacts('includes'),
    excludes: artifacts('excludes'),
    filters,
    relocations: items(configuration, 'relocations')
      .filter((each) => textAt(each, 'pattern') && textAt(each, 'rawString') !== 'true')
      .map((each) => {
        const from = expand(textAt(each, 'pattern') ?? '').replaceAll('/', '.');
        const to = expand(textAt(each, 'shadedPattern') ?? `hidden.${from}`).replaceAll('/', '.');
        return {
          from,
          to,
          includes: texts(each, 'includes'),
          excludes: texts(each, 'excludes'),
          location: locationOf(each),
        };
      }),
  };
}

/** The step of a Maven build that puts the dependencies into the jar. */
export function shadingOf(pom: EffectivePom): Shading | undefined {
  const shade = pluginOf(pom, 'maven-shade-plugin');
  if (shade) return shadeSettings(pom, shade);
  const assembly = pluginOf(pom, 'maven-assembly-plugin');
  if (!assembly?.configurations.flatMap(descendants).some(({ text }) => text === 'jar-with-dependencies'))
    return undefined;
  // The assembly plugin leaves signatures out by itself.
  return {
    ...plainShading('maven-assembly-plugin', assembly.location),
    mergesServices: mergesServices(assembly.configurations),
  };
}

/** Plugins that pack or copy the dependencies in ways that are not followed here. */
export function mayPackDependencies(pom: EffectivePom): boolean {
  return ['maven-assembly-plugin', 'maven-dependency-plugin', 'spring-boot-maven-plugin', 'jib-maven-plugin'].some(
    (name) => pluginOf(pom, name),
  );
}
