import { fromClassFile } from '../bytecode/class-files.js';
import { ACC } from '../bytecode/class-shape.js';
import { declaredIdentifier, SERVICE } from '../flink/services.js';
import type { Jar } from '../jar/jar.js';
import { slashed } from '../jar/names.js';

/** Finds factories in a jar that need not be on any class path, by reading their class files alone. */

export interface ScannedFactory {
  className: string;
  identifier: string;
}

const DEEPEST_HIERARCHY = 8;

function identifierOf(jar: Jar, className: string, method: string, depth = 0): string | undefined {
  return fromClassFile(jar, className, (file) => {
    const inherited = (): string | undefined =>
      file.superName && depth < DEEPEST_HIERARCHY ? identifierOf(jar, file.superName, method, depth + 1) : undefined;
    return depth === 0 && file.access & ACC.abstract ? undefined : (declaredIdentifier(file, method) ?? inherited());
  });
}

function scan(jar: Jar, classNames: string[], service: string): ScannedFactory[] {
  return classNames.flatMap((className) => {
    const identifier = identifierOf(jar, className, service === SERVICE.fileSystem ? 'getScheme' : 'factoryIdentifier');
    return identifier === undefined ? [] : { className, identifier };
  });
}

/** The providers that a jar's own service file lists. */
export function factoriesInJar(jar: Jar, service: string): ScannedFactory[] {
  return scan(jar, jar.providers(service).map(slashed), service);
}

/** Classes that are named like table factories and have an identifier, whether or not a service file lists them. */
export function factoryClassesIn(jar: Jar): ScannedFactory[] {
  // Only a project's Flink module can hold one, which saves reading the factories of every other library.
  const candidates = jar
    .classesEndingIn('Factory')
    .filter((name) => /flink|Table|Format|Catalog|Connector|Module|Source|Sink/.test(name));
  return scan(jar, candidates, SERVICE.factory);
}
