import { matchesPattern } from '../../files/glob.js';
import type { Coordinate } from '../coordinates.js';
import { type ArtifactPattern, plainShading, type Shading, shadePattern } from '../shading.js';
import { flattened, type Statement, stringsIn } from './statements.js';

/** What the script gives the shadow plugin. */
export interface ShadowSettings {
  shading: Shading | undefined;
  /** The configurations that go into the jar. */
  configurations: string[];
}

export interface ScriptValues {
  expand(text: string): string;
  /** `group:artifact:version` strings by their accessors in the version catalog. */
  catalog: ReadonlyMap<string, string[]>;
}

const SHADOW_TASK = /\b[sS]hadowJar\b/;

/** Shadow takes each part as a regular expression. People use only `.*` and alternatives, so no more is run here. */
function dependencyPattern(text: string, { location }: Statement): ArtifactPattern {
  const fits = (part: string | undefined, value: string | undefined): boolean =>
    !part ||
    part
      .replace(/[()\\^$]/g, '')
      .split('|')
      .some((choice) => matchesPattern(choice.replace(/\.[*+]/g, '*'), value ?? ''));
  const [group, artifact, version] = text.split(':');
  const matches = (library: Coordinate): boolean =>
    fits(group, library.group) &&
    fits(artifact, library.artifact) &&
    (!library.version || fits(version, library.version));
  return { text, matches, location };
}

function withTaskSettings(shading: Shading, body: Statement[], { expand, catalog }: ScriptValues): Shading {
  const called = (statements: Statement[], name: string): Statement[] =>
    statements.filter(({ text }) => new RegExp(`^${name}\\b`).test(text));
  const argumentsOf = (statements: Statement[], name: string): string[] =>
    called(statements, name).flatMap(({ text }) => stringsIn(text).map(expand));
  const artifacts = (name: string): ArtifactPattern[] =>
    called(
      called(body, 'dependencies').flatMap(({ block }) => block),
      name,
    )
      .filter(({ text }) => /\bdependency\b/.test(text))
      .flatMap((statement) =>
        (catalog.get(/libs\.([\w.]+?)(?:\.get)?[()]/.exec(statement.text)?.[1] ?? '') ?? stringsIn(statement.text)).map(
          (text) => dependencyPattern(expand(text), statement),
        ),
      );
  const files = {
    artifact: shadePattern('*:*', shading.location),
    includes: argumentsOf(body, 'include'),
    excludes: argumentsOf(body, 'exclude'),
  };
  return {
    ...shading,
    minimize: called(body, 'minimize')[0]?.location,
    includes: artifacts('include'),
    excludes: artifacts('exclude'),
    filters: [files],
    relocations: called(body, 'relocate').flatMap(({ text, block, location }) => {
      const [from, to] = stringsIn(text).map(expand);
      return from && to
        ? { from, to, includes: argumentsOf(block, 'include'), excludes: argumentsOf(block, 'exclude'), location }
        : [];
    }),
  };
}

export function shadowSettings(statements: Statement[], values: ScriptValues): ShadowSettings {
  const all = flattened(statements);
  const text = all.map((each) => each.text).join('\n');
  const tasks = all.filter((each) => SHADOW_TASK.test(each.text) && each.block.length > 0);
  const body = tasks.flatMap(({ block }) => block);
  const chosen = [...body, ...all.filter((each) => SHADOW_TASK.test(each.text))]
    .map((each) => /\bconfigurations\s*(?:=|\.set\()(.*)/s.exec(each.text)?.[1])
    .findLast(Boolean);
  const configurations = chosen
    ?.match(/\w+/g)
    ?.filter((word) => !/^(project|configurations|listOf|get|getByName|named)$/.test(word)) ?? ['runtimeClasspath'];

  const aliased = [...text.matchAll(/libs\.(plugins\.[\w.]+)/g)]
    .flatMap(([, name = '']) => values.catalog.get(name) ?? [])
    .find((id) => id.includes('.shadow'));
  const applied = /(?:johnrengelman|gradleup|goooler)\.shadow["')\s]*(?:version[\s("']+(\d+))?/.exec(text);
  const mention = tasks[0] ?? all.find((each) => /\.shadow/.test(each.text));
  if ((applied || aliased) && mention) {
    // From version 9 the first file of a name wins before any transformer sees the others.
    const dropsDuplicates =
      Number(applied?.[1] ?? aliased?.split(':')[1]?.split('.')[0]) >= 9 &&
      !/DuplicatesStrategy\.(INCLUDE|WARN)|duplicatesStrategy\s*=?\s*["'](include|warn)/i.test(text);
    const mergesServices = /mergeServiceFiles|ServiceFileTransformer/.test(text) && !dropsDuplicates;
    return {
      configurations,
      shading: withTaskSettings({ ...plainShading('shadow', mention.location), mergesServices }, body, values),
    };
  }
  // A convention plugin may have applied shadow, and may have set the rest.
  if (tasks[0])
    return { configurations, shading: withTaskSettings(plainShading('shadow', tasks[0].location), body, values) };
  const unzips = all.find((each) => each.text.includes('zipTree'));
  return {
    configurations,
    shading: unzips && {
      ...plainShading('the jar task', unzips.location),
      mergesServices: false,
      dropsSignatures: /\*\.SF/.test(text),
    },
  };
}
