/** The text files inside a jar: manifests, service files and properties. */

/** The main section of a manifest, with names in lower case: the JVM ignores their case. */
export function parseManifest(text: string): Map<string, string> {
  const attributes = new Map<string, string>();
  // The JVM drops a last line that has no line end.
  for (const line of text
    .replace(/(?<!\n)\n /g, '')
    .split('\n')
    .slice(0, -1)) {
    if (line === '') break;
    const colon = line.indexOf(':');
    if (colon > 0) attributes.set(line.slice(0, colon).toLowerCase(), line.slice(colon + 1).replace(/^ /, ''));
  }
  return attributes;
}

/** The provider class names in a file under META-INF/services/, as ServiceLoader reads them. */
export function parseServiceFile(text: string): string[] {
  return text
    .split('\n')
    .map(providerOn)
    .filter((line) => line !== '');
}

/** What is left of a line without its comment. Java's `trim` takes control characters, and nothing beyond ASCII. */
export function providerOn(line: string): string {
  return /[^\0- ](?:.*[^\0- ])?/s.exec(line.split('#', 1)[0] as string)?.[0] ?? '';
}

export function parseProperties(text: string): Map<string, string> {
  const properties = new Map<string, string>();
  for (const line of text.split('\n')) {
    const match = /^\s*([^#!\s=:][^\s=:]*)\s*[=:]\s*(.*)$/.exec(line);
    if (match) properties.set(match[1] as string, (match[2] as string).trim());
  }
  return properties;
}
