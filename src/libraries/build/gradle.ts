import { posix } from 'node:path';
import type { FileTree } from '../../files/file-tree.js';
import { isFile, joinPath, parentOf, readText } from '../../files/file-tree.js';
import type { SourceLocation } from '../../files/not-checked.js';
import { describeLocation } from '../../files/not-checked.js';
import { lineAt } from '../../files/text.js';
import { parseProperties } from '../../jar/metadata.js';
import type { BuildDependency, BuildFile, Shading } from './build-file.js';
import { readVersionCatalog } from './version-catalog.js';

/** A Gradle script is a program. This reads the usual declarative lines of it, in Groovy or Kotlin, and runs nothing. */

const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\/\/.*|\/\*(?:[^*]|\*(?!\/))*(?:\*\/)?/g;
const ASSIGNMENT =
  /(?:\b(\w{1,80})(?:\s?:\s?String)?|\["(\w{1,80})"\]|\bset\("(\w{1,80})")\s{0,20}(?:=|,|by extra\()\s{0,20}["']([^"'\n]{0,200})["']/g;
const DECLARATION = /^\s*"?(\w+)"?[\s(]+(.*)$/;
const CONFIGURATION =
  /^(implementation|api|compile|runtime|runtimeOnly|compileOnly|compileOnlyApi|provided\w*|shadow|test\w+|\w+Test[A-Z]\w+|\w+Shadow\w*)$/;
const MOST_FOLDERS_UP = 4;

/** The nearest file of a name, in the script's folder or above it. */
function nearby(tree: FileTree, script: string, name: string): string | undefined {
  const folders = Array.from({ length: MOST_FOLDERS_UP }, (_, up) =>
    posix.normalize(joinPath(parentOf(script), '../'.repeat(up), name)),
  );
  return folders.find((path) => isFile(tree, path));
}

function shadingOf(text: string, file: string, catalog: Map<string, string[]>): Shading | undefined {
  const aliased = [...text.matchAll(/libs\.(plugins\.[\w.]+)/g)]
    .flatMap(([, name = '']) => catalog.get(name) ?? [])
    .find((id) => id.includes('.shadow'));
  const applied = /(?:johnrengelman|gradleup)\.shadow["')\s]*(?:version[\s("']+(\d+))?/.exec(text);
  const at = (pattern: RegExp): SourceLocation => ({ file, line: lineAt(text, Math.max(0, text.search(pattern))) });
  if (applied || aliased) {
    // From version 9 the first file of a name wins before any transformer sees the others.
    const dropsDuplicates =
      Number(applied?.[1] ?? aliased?.split(':')[1]?.split('.')[0]) >= 9 &&
      !/DuplicatesStrategy\.(INCLUDE|WARN)|duplicatesStrategy\s*=?\s*["'](include|warn)/i.test(text);
    const merges = /mergeServiceFiles|ServiceFileTransformer/.test(text) && !dropsDuplicates;
    return {
      plugin: 'shadow',
      mergesServices: merges,
      dropsSignatures: true,
      location: at(/\b[sS]hadowJar\b|\.shadow/),
    };
  }
  return text.includes('zipTree')
    ? { plugin: 'the jar task', mergesServices: false, dropsSignatures: /\*\.SF/.test(text), location: at(/zipTree/) }
    : undefined;
}

export function readGradle(tree: FileTree, file: string): BuildFile {
  const text = readText(tree, file).replace(STRING_OR_COMMENT, (token) =>
    token[0] === '/' ? token.replace(/[^\n]/g, '') : token,
  );
  const [propertiesFile, catalogFile] = [
    nearby(tree, file, 'gradle.properties'),
    nearby(tree, file, 'gradle/libs.versions.toml'),
  ];
  const variables = propertiesFile ? parseProperties(readText(tree, propertiesFile)) : new Map<string, string>();
  const catalog = catalogFile
    ? readVersionCatalog(readText(tree, catalogFile), catalogFile)
    : new Map<string, string[]>();
  const expand = (value: string): string =>
    value.replace(
      /\$\{[^}$]{0,100}?(\w{1,80})["')\]]{0,3}\}|\$(\w+)/g,
      (whole, braced?: string, bare?: string) => variables.get(braced ?? bare ?? '')?.slice(0, 200) ?? whole,
    );
  for (const [, name, indexed, set, value = ''] of text.matchAll(ASSIGNMENT))
    variables.set(name ?? indexed ?? set ?? '', expand(value));
  // Flink's own template shades one configuration only, which leaves `implementation` to the cluster.
  const shadedOnly = /configurations\s*=\s*(?:\[|listOf\()(.*)/.exec(text)?.[1];
  const scopeOf = (configuration: string): BuildDependency['scope'] => {
    if (/^test|Test[A-Z]/.test(configuration)) return 'test';
    if (shadedOnly && !/runtimeClasspath/.test(shadedOnly))
      return shadedOnly.includes(configuration) ? 'bundled' : 'provided';
    return /^(compileOnly|provided|shadow$)/.test(configuration) ? 'provided' : 'bundled';
  };
  const notations = (rest: string): string[] | undefined => {
    const part = (key: string): string | undefined => {
      const [, quoted, variable] = new RegExp(`\\b${key}\\s*[:=]\\s*(?:["']([^"']*)["']|(\\w+))`).exec(rest) ?? [];
      return quoted ?? (variable && `$${variable}`);
    };
    const alias = /^libs\.([\w.]+)/.exec(rest)?.[1];
    const [, quoted, appended] = /^["']((?:\$\{[^}]*\}|[^"'])+)["'](?:\s*\+\s*(\w+))?/.exec(rest) ?? [];
    if (alias) return catalog.get(alias);
    if (quoted) return [quoted + (appended ? `$${appended}` : '')];
    return part('group') && part('name') ? [`${part('group')}:${part('name')}:${part('version') ?? ''}`] : undefined;
  };
  const build: BuildFile = { dependencies: [], shading: shadingOf(text, file, catalog), notChecked: [] };
  text.split('\n').forEach((whole, index) => {
    const line = whole.slice(0, 1000).replace(/^\s*dependencies\s*\{/, '');
    const location = { file, line: index + 1 };
    const [, configuration = '', rest = ''] = DECLARATION.exec(line) ?? [];
    const skip = (why: string): number => build.notChecked.push({ what: describeLocation(location), why });
    if (/^\s*apply[\s(]+from/.test(line)) skip('the script that it applies is not read');
    if (!CONFIGURATION.test(configuration) || /^[{=]/.test(rest)) return;
    const found = notations(rest)?.map(expand);
    if (!found || found.some((notation) => notation.includes('$')))
      skip('only running the script would tell this dependency');
    for (const [group = '', artifact = '', version] of found?.map((notation) => notation.split(':')) ?? [])
      if (artifact && !artifact.includes('$'))
        build.dependencies.push({
          group,
          artifact,
          version: version?.includes('$') ? undefined : version || undefined,
          scope: scopeOf(configuration),
          location,
        });
  });
  return build;
}
