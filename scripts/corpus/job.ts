import { copyFileSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { cached, digest } from './cache.js';
import { type Case, isAtLeast, type JobRecipe } from './cases.js';
import { coordinateElements, dependency, element, maven } from './maven.js';

/** What Flink's project template keeps out of a job jar. */
export const TEMPLATE_EXCLUDES = ['com.google.code.findbugs:jsr305', 'org.slf4j:*', 'org.apache.logging.log4j:*'];
export const SIGNATURES = ['META-INF/*.SF', 'META-INF/*.DSA', 'META-INF/*.RSA'];
const PROVIDED_APIS = ['flink-streaming-java', 'flink-clients', 'flink-table-api-java-bridge'];
const SOURCE_FOLDERS: Record<string, string> = {
  '.java': 'java/com/example',
  '.scala': 'scala/com/example',
  '.kt': 'kotlin/com/example',
};

/** A folder with `job.jar`, built by Maven and the shade plugin, and the `pom.xml` that made it. */
export function buildJob({ family, recipe }: Case, job: JobRecipe): string {
  const body = pomBody(job, job.flink ?? recipe.flink);
  return cached(`job/${digest(body, ...sourceTexts(family, job))}`, (folder) => {
    copySources(family, job, folder);
    maven(folder, body, 'package', '-DskipTests');
    renameSync(join(folder, 'target/job-1.0.jar'), join(folder, 'job.jar'));
    rmSync(join(folder, 'target'), { recursive: true });
  });
}

function sourcesOf(job: JobRecipe): string[] {
  return job.sources ?? ['Job.java'];
}

export function sourceTexts(family: string, job: JobRecipe): string[] {
  return sourcesOf(job).map((source) => basename(source) + readFileSync(join(family, source), 'utf8'));
}

/** Lays the job's sources out as a Maven project has them. */
export function copySources(family: string, job: JobRecipe, project: string): void {
  for (const source of sourcesOf(job)) {
    const sourceFolder = SOURCE_FOLDERS[extname(source)];
    const target = join(project, 'src/main', sourceFolder ? join(sourceFolder, basename(source)) : source);
    mkdirSync(dirname(target), { recursive: true });
    copyFileSync(join(family, source), target);
  }
}

export function pomBody(job: JobRecipe, flink: string): string {
  const release = element('configuration', element('release', job.release ?? 11));
  const plugins = [
    plugin('org.apache.maven.plugins:maven-compiler-plugin:3.13.0', release),
    job.scala ? plugin('net.alchim31.maven:scala-maven-plugin:4.9.2', scalaSettings(job.scala)) : '',
    job.kotlin ? plugin(`org.jetbrains.kotlin:kotlin-maven-plugin:${job.kotlin}`, kotlinSettings()) : '',
    plugin('org.apache.maven.plugins:maven-shade-plugin:3.6.0', shadeSettings(job)),
  ];
  return `  <properties><project.build.sourceEncoding>UTF-8</project.build.sourceEncoding></properties>
${pins(job.pin, job.import)}  <dependencies>
${dependencies(job, flink)}  </dependencies>
  <build><plugins>
${plugins.join('')}  </plugins></build>`;
}

function pins(coordinates: string[] = [], boms: string[] = []): string {
  const imported = boms.map((bom) => coordinateElements(bom) + element('type', 'pom') + element('scope', 'import'));
  const lines = [...coordinates.map(coordinateElements), ...imported].map(
    (each) => `    ${element('dependency', each)}\n`,
  );
  if (lines.length === 0) return '';
  return `  <dependencyManagement><dependencies>\n${lines.join('')}  </dependencies></dependencyManagement>\n`;
}

function dependencies(job: JobRecipe, flink: string): string {
  const forRelease = (specs: string[] = []): string[] => specs.map((spec) => spec.replaceAll('$FLINK', flink));
  const bundled = forRelease(job.bundle);
  const provided = forRelease(job.provided);
  const declared = new Set([...bundled, ...provided].map((spec) => spec.split(':')[1]));
  const apis = PROVIDED_APIS.map((name) => (isAtLeast(flink, 1, 15) ? name : `${name}_2.11`))
    .filter((name) => !declared.has(name))
    .map((name) => `org.apache.flink:${name}:${flink}`);
  return [
    ...bundled.map((spec) => dependency(spec)),
    ...[...provided, ...apis].map((spec) => dependency(spec, 'provided')),
  ].join('');
}

function plugin(coordinate: string, settings: string): string {
  return `    <plugin>${coordinateElements(coordinate)}\n      ${settings}\n    </plugin>\n`;
}

function execution(phase: string, goal: string, configuration = ''): string {
  const content = element('phase', phase) + element('goals', element('goal', goal)) + configuration;
  return element('executions', element('execution', content));
}

function scalaSettings(version: string): string {
  const configuration = element('scalaVersion', version) + element('recompileMode', 'all');
  return element('configuration', configuration) + execution('process-resources', 'compile');
}

function kotlinSettings(): string {
  const configuration = element('jvmTarget', 11) + element('sourceDirs', element('sourceDir', 'src/main/kotlin'));
  return element('configuration', configuration) + execution('process-resources', 'compile');
}

function shadeSettings(job: JobRecipe): string {
  const excludes = (items: string[]): string =>
    element('excludes', items.map((item) => element('exclude', item)).join(''));
  const dropped = [...(job.drop ?? []), ...(job.keep_signatures ? [] : SIGNATURES)];
  const main = job.main ?? 'com.example.Job';
  const transformers = [
    job.merge_services === false ? '' : transformer('ServicesResource'),
    main && transformer('ManifestResource', element('mainClass', main)),
    ...(job.append ?? []).map((resource) => transformer('Appending', element('resource', resource))),
  ];
  const kept = job.keep_names ? excludes(job.keep_names.map((name) => `${name}.**`)) : '';
  const relocations = Object.entries(job.relocate ?? {}).map(([from, to]) =>
    element('relocation', element('pattern', from) + element('shadedPattern', to) + kept),
  );
  const lines = [
    element('createDependencyReducedPom', 'false'),
    ...(job.minimize ? [element('minimizeJar', 'true')] : []),
    element('artifactSet', excludes(job.exclude ?? TEMPLATE_EXCLUDES)),
    element('filters', element('filter', element('artifact', '*:*') + excludes(dropped))),
    element('transformers', transformers.join('')),
    element('relocations', relocations.join('')),
  ];
  const configuration = `\n${lines.map((line) => `        ${line}\n`).join('')}      `;
  return execution('package', 'shade', element('configuration', configuration));
}

function transformer(kind: string, settings = ''): string {
  const implementation = `org.apache.maven.plugins.shade.resource.${kind}Transformer`;
  return `<transformer implementation="${implementation}">${settings}</transformer>`;
}
