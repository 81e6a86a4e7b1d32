/** Class names are kept in the JVM's internal form, `a/b/C$D`, and dotted only for people. */

export function dotted(name: string): string {
  return name.replaceAll('/', '.');
}

export function slashed(name: string): string {
  return name.replaceAll('.', '/');
}

export function packageOf(name: string): string {
  return name.slice(0, Math.max(0, name.lastIndexOf('/')));
}

export function simpleName(name: string): string {
  return name.slice(name.lastIndexOf('/') + 1);
}

/** Compilers number the classes that have no name of their own. */
export function isAnonymousName(className: string): boolean {
  return /\$\d+$/.test(className);
}

/** The longest package that holds all of the classes or packages. */
export function commonPackage(packages: readonly string[]): string {
  const [first = '', ...others] = packages;
  let shared = first.split('/');
  for (const other of others) {
    const parts = other.split('/');
    const differs = shared.findIndex((part, i) => part !== parts[i]);
    if (differs !== -1) shared = shared.slice(0, differs);
  }
  return shared.join('/');
}

/** Hosts of many unrelated projects, under which a project's name is one level further down. */
const UMBRELLAS =
  /^(org\/(apache\/commons|apache|eclipse|codehaus|springframework|glassfish|jboss|jetbrains|objectweb)|com\/(google|sun|fasterxml\/jackson|github\/[^/]+|alibaba|twitter|typesafe|esotericsoftware)|io\/github\/[^/]+|net\/(sf|sourceforge)|software\/amazon)\//;
const TOP_LEVEL = /^(org|com|io|net|javax|jakarta|java|edu|dev|software|[a-z]{2})\//;
const RELOCATION = /^(.*\/(?:shaded?|shadow|thirdparty|relocated|repackaged|vendor(?:ed)?)\/)(.+)$/;

/** Splits `a/shaded/com/x/Y` into the prefix that a build added and the name that the class had before. */
export function splitRelocation(name: string): { prefix: string; original: string } {
  const match = RELOCATION.exec(name);
  return { prefix: match?.[1] ?? '', original: match?.[2] ?? name };
}

/** The package that stands for a class's project, such as `org/apache/kafka`. A guess, for grouping. */
export function projectOf(className: string): string {
  const { prefix, original } = splitRelocation(className);
  const head = UMBRELLAS.exec(original)?.[0] ?? TOP_LEVEL.exec(original)?.[0] ?? '';
  const end = original.indexOf('/', head.length);
  return end === -1 ? packageOf(className) : prefix + original.slice(0, end);
}

export function looksLikeClassName(text: string): boolean {
  return text.length < 300 && /^(?:[a-z_][\w$]*\.){2,}[A-Z][\w$]*$/.test(text);
}

/** The dotted words of a text that look like names of classes, each once. */
export function classNamesIn(text: string): string[] {
  return [...new Set(text.match(/\b(?:[a-z_][\w$]*\.){2,}[A-Z][\w$]*/g))];
}
