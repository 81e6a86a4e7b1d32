import type { BuildTool } from './build.js';
import { type BuildEdit, coordinateOfEdit } from './build-edits.js';

/** The lines that a user pastes, or takes away, for each edit. Where no line would do, a tool has none. */
type Lines = Partial<Record<BuildTool, string>>;

const TRANSFORMERS = 'org.apache.maven.plugins.shade.resource';
const SIGNATURES = ['SF', 'DSA', 'RSA', 'EC'].map((end) => `META-INF/*.${end}`);
const GRADLE_CONFIGURATIONS = { compile: 'implementation', provided: 'compileOnly', test: 'testImplementation' };
const SBT_CONFIGURATIONS = { compile: '', provided: ' % Provided', test: ' % Test' };
/** Names come from other people's files, and end up in a program. */
const SAFE_NAME = /^[\w.+~@*:/-]*$/;

function xml(tag: string, ...children: string[]): string {
  return `<${tag}>\n${children.join('\n').replace(/^/gm, '  ')}\n</${tag.split(' ')[0]}>`;
}

function leaves(fields: Record<string, string | undefined>): string[] {
  return Object.entries(fields).flatMap(([tag, text]) => (text ? `<${tag}>${text}</${tag}>` : []));
}

function dependency(text: string, more: Record<string, string> = {}, tag = 'dependency'): string {
  const { group, artifact, version, classifier } = coordinateOfEdit(text);
  return xml(tag, ...leaves({ groupId: group, artifactId: artifact, version, classifier, ...more }));
}

function sbtModule(text: string): string {
  const [group, artifact, version, classifier] = text.split(':');
  const module = [group, artifact, version]
    .filter(Boolean)
    .map((part) => `"${part}"`)
    .join(' % ');
  return classifier ? `(${module}).classifier("${classifier}")` : module;
}

function declared(artifact: string, scope: keyof typeof GRADLE_CONFIGURATIONS, remark?: string): Lines {
  const lines = {
    maven: dependency(artifact, scope === 'compile' ? {} : { scope }),
    gradle: `${GRADLE_CONFIGURATIONS[scope]}("${artifact}")`,
    sbt: `libraryDependencies += ${sbtModule(artifact)}${SBT_CONFIGURATIONS[scope]}`,
  };
  return remark ? remarked(remark, lines) : lines;
}

function remarked(remark: string, { maven, gradle, sbt }: Lines): Lines {
  return {
    maven: maven && `<!-- ${remark.replaceAll('--', '- -')} -->\n${maven}`,
    gradle: gradle && `// ${remark}\n${gradle}`,
    sbt: sbt && `// ${remark}\n${sbt}`,
  };
}

function managed(entry: string): string {
  return xml('dependencyManagement', xml('dependencies', entry));
}

function exclusion(artifact: string): Lines {
  const { group, artifact: name } = coordinateOfEdit(artifact);
  // The same words are Groovy only with colons, and Kotlin only with `=`.
  const parts = [group !== '*' && `group: "${group}"`, name !== '*' && `module: "${name}"`].filter(Boolean);
  return {
    maven: dependency(artifact, {}, 'exclusion'),
    gradle: parts.length > 0 ? `exclude(${parts.join(', ')})` : 'transitive = false',
    sbt: `.exclude("${group}", "${name}")`,
  };
}

function linesOf(edit: BuildEdit): Lines {
  switch (edit.op) {
    case 'add':
      return declared(edit.artifact, 'compile');
    case 'first':
      return declared(edit.artifact, 'compile', 'before all other dependencies:');
    case 'scope':
      return declared(edit.artifact, edit.scope);
    case 'pin':
      return {
        maven: edit.direct ? dependency(edit.artifact) : managed(dependency(edit.artifact)),
        gradle: `configurations.all { resolutionStrategy.force("${edit.artifact}") }`,
        sbt: `dependencyOverrides += ${sbtModule(edit.artifact)}`,
      };
    case 'import':
      return {
        maven: managed(dependency(edit.artifact, { type: 'pom', scope: 'import' })),
        gradle: `implementation(enforcedPlatform("${edit.artifact}"))`,
      };
    case 'remove':
      return declared(edit.artifact, 'compile', 'remove:');
    case 'exclude':
      return remarked(`in the dependency on ${edit.from}:`, exclusion(edit.artifact));
    case 'drop-exclusion':
      return remarked(`remove from the dependency on ${edit.from}:`, exclusion(edit.artifact));
    case 'shade':
      return remarked('among the artifacts that are shaded:', {
        maven: `<include>${edit.pattern}</include>`,
        gradle: `include(dependency("${edit.pattern}"))`,
      });
    case 'drop-shade-exclusion':
      return remarked('remove from the shading step:', {
        maven: `<exclude>${edit.pattern}</exclude>`,
        gradle: `exclude(dependency("${edit.pattern}"))`,
      });
    case 'drop-filter':
      return remarked('remove the filter for:', { maven: `<artifact>${edit.pattern}</artifact>` });
    case 'relocate':
      return {
        maven: xml('relocation', ...leaves({ pattern: edit.from, shadedPattern: edit.to })),
        gradle: `shadowJar { relocate("${edit.from}", "${edit.to}") }`,
        sbt: `assembly / assemblyShadeRules += ShadeRule.rename("${edit.from}.**" -> "${edit.to}.@1").inAll`,
      };
    case 'keep-name':
      return remarked(`in the relocation of ${edit.from}:`, {
        maven: xml('excludes', `<exclude>${edit.package}.**</exclude>`),
        gradle: `exclude("${edit.package}.**")`,
      });
    case 'append':
      return {
        maven: xml(
          `transformer implementation="${TRANSFORMERS}.AppendingTransformer"`,
          ...leaves({ resource: edit.resource }),
        ),
        gradle: `shadowJar { append("${edit.resource}") }`,
      };
    case 'main-class':
      return {
        maven: xml(
          `transformer implementation="${TRANSFORMERS}.ManifestResourceTransformer"`,
          ...leaves({ mainClass: edit.name }),
        ),
        gradle: `jar { manifest { attributes("Main-Class": "${edit.name}") } }`,
        sbt: `assembly / mainClass := Some("${edit.name}")`,
      };
    case 'release':
      return {
        maven: `<maven.compiler.release>${edit.java}</maven.compiler.release>`,
        gradle: `tasks.withType(JavaCompile) { options.release = ${edit.java} }`,
        sbt: `javacOptions ++= Seq("--release", "${edit.java}")`,
      };
    case 'no-minimize':
      return { maven: '<minimizeJar>false</minimizeJar>', gradle: '// remove from shadowJar:\nminimize()' };
    case 'merge-services':
      return {
        maven: `<transformer implementation="${TRANSFORMERS}.ServicesResourceTransformer"/>`,
        gradle: 'shadowJar {\n  duplicatesStrategy = DuplicatesStrategy.INCLUDE\n  mergeServiceFiles()\n}',
        sbt: '// first in assemblyMergeStrategy:\ncase PathList("META-INF", "services", _*) => MergeStrategy.filterDistinctLines',
      };
    case 'drop-signatures':
      return {
        maven: xml(
          'filter',
          '<artifact>*:*</artifact>',
          xml('excludes', ...SIGNATURES.map((each) => `<exclude>${each}</exclude>`)),
        ),
        gradle: `exclude(${SIGNATURES.map((each) => `"${each}"`).join(', ')})`,
      };
  }
}

/** A tool gets lines only if it has them for every edit: half a fix is none. */
export function buildLines(edits: readonly BuildEdit[]): Lines {
  const isSafe = edits.every((edit) => Object.values(edit).every((value) => SAFE_NAME.test(String(value))));
  const all = isSafe ? edits.map(linesOf) : [];
  const joined = (tool: BuildTool): string | undefined =>
    all.length > 0 && all.every((lines) => lines[tool]) ? all.map((lines) => lines[tool]).join('\n') : undefined;
  const maven = joined('maven')?.replaceAll(
    '\n  </dependencies>\n</dependencyManagement>\n<dependencyManagement>\n  <dependencies>',
    '',
  );
  return Object.fromEntries(
    Object.entries({ maven, gradle: joined('gradle'), sbt: joined('sbt') }).filter(([, lines]) => lines),
  );
}

/** Gradle's lines as Kotlin has them. */
export function inKotlin(groovy: string): string {
  return groovy
    .replace(/\b(group|module): "/g, '$1 = "')
    .replace(/^(shadowJar|jar) \{/gm, 'tasks.$1 {')
    .replace('"Main-Class": ', '"Main-Class" to ')
    .replace('withType(JavaCompile)', 'withType<JavaCompile>')
    .replace(/^transitive =/m, 'isTransitive =');
}
