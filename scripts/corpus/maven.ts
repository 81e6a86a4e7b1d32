import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, digest } from './cache.js';
import { glob } from './glob.js';
import { runTool } from './shell.js';

const QUICK_JVM = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData';
const COORDINATE_TAGS = ['groupId', 'artifactId', 'version', 'classifier'];
const COPY_DEPENDENCIES = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies';

export function element(tag: string, content: string | number): string {
  return `<${tag}>${content}</${tag}>`;
}

export function coordinateElements(coordinate: string): string {
  const values = coordinate.split(':');
  return COORDINATE_TAGS.map((tag, index) => (values[index] ? element(tag, values[index]) : '')).join('');
}

/** `group:artifact:version[:classifier] [!group:artifact ...]` as a line of a pom. */
export function dependency(spec: string, scope = 'compile'): string {
  const [coordinate = '', ...excluded] = spec.replaceAll('!', '').trim().split(/\s+/);
  const exclusions = excluded.map((item) => element('exclusion', coordinateElements(item))).join('');
  const content = coordinateElements(coordinate) + element('scope', scope);
  return `    ${element('dependency', content + (exclusions && element('exclusions', exclusions)))}\n`;
}

export function pomText(body: string, artifactId = 'job'): string {
  return `<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>com.example</groupId>
  <artifactId>${artifactId}</artifactId>
  <version>1.0</version>
${body}
</project>
`;
}

/** Writes a pom around `body` into the folder, and runs Maven there. */
export function maven(folder: string, body: string, ...goals: string[]): void {
  writeFileSync(join(folder, 'pom.xml'), pomText(body));
  runTool('mvn', ['-B', '-q', ...goals], folder, { MAVEN_OPTS: `${QUICK_JVM} ${process.env.MAVEN_OPTS ?? ''}` });
}

/** The folder with the jar of one coordinate; after a leading `+`, with its runtime dependencies too. */
export function artifactFolder(spec: string): string {
  return cached(`maven/${digest(spec)}`, (folder) => {
    const wanted = spec.startsWith('+') ? spec.slice(1) : `${spec} !*:*`;
    const body = `  <dependencies>\n${dependency(wanted)}  </dependencies>`;
    maven(folder, body, COPY_DEPENDENCIES, '-DoutputDirectory=.', '-DincludeScope=runtime');
  });
}

export function artifacts(spec: string): string[] {
  return glob(artifactFolder(spec), '*.jar');
}
