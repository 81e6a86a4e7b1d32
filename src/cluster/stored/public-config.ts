import { isSecretKey, maskSecrets } from '../../files/secrets.js';
import { decodeText } from '../../files/text.js';
import { parseConfigFile } from '../../flink/configuration.js';
import { looksLikeClassName } from '../../jar/names.js';

/** A cluster's settings as they may be published: a value stays only where it is known to bear on a check. */

const HIDDEN = 'hidden';
const BEARS_ON_A_CHECK =
  /^(classloader\.|plugin\.classloader\.|pipeline\.(jars|classpaths|serialization-config|.*kryo.*|registered-pojo-types)$|execution\.target$|\$internal\.application\.main$|high-availability(\.type)?$|state\.(backend(\.type|\.changelog\.storage)?|changelog\.storage|checkpoint-storage)$|execution\.checkpointing\.storage$|metrics\.reporters$|fs\.(default-scheme|allowed-fallback-filesystems)$|table\.(sql-dialect|catalog-store\.kind)$|python\.(files|requirements|archives|executable|client\.executable|pythonpath|execution-mode)$|yarn\.(ship-|provided\.|flink-dist-jar$|.*include-user-jar$)|user\.artifacts\.artifact-list$|env\.(hadoop|yarn|hbase)\.conf\.dir$)/;
const JVM_OPTION = /--add-(?:opens|exports|modules)[= ]+[\w./=,-]+/g;
const PUBLIC_VARIABLES =
  /^(LANG|LC_ALL|LC_COLLATE|PATH|PYTHONPATH|CLASSPATH|ENABLE_BUILT_IN_PLUGINS|PYFLINK_CLIENT_EXECUTABLE)$/;

function publicValue(key: string, value: string): string {
  if (key.startsWith('env.java.')) return value.match(JVM_OPTION)?.join(' ') ?? HIDDEN;
  const namesClasses = value.split(/[;,]/).every((item) => looksLikeClassName(item.trim()));
  if (namesClasses && (!isSecretKey(key) || /class(es)?$|provider$/.test(key))) return value;
  if (isSecretKey(key)) return HIDDEN;
  if (BEARS_ON_A_CHECK.test(key)) return maskSecrets(value);
  if (/^(true|false)$/i.test(value)) return value;
  // Of any other address only the scheme counts: it asks for a file system.
  return value.replace(/^(?:([a-z][a-z0-9+.-]+:)\/)?.*$/is, (_, scheme?: string) =>
    scheme ? `${scheme}//${HIDDEN}` : HIDDEN,
  );
}

export function publicSettings(settings: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(settings).map(([key, value]) => [key, publicValue(key, value)]));
}

export function publicEnvironment(env: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(env).filter(([name]) => PUBLIC_VARIABLES.test(name)));
}

/** Flink's old parser goes line by line, so each line keeps its shape, whether Flink reads it rightly or not. */
function legacyLines(text: string): string[] {
  return text.split('\n').map((line) => {
    const [, indent, key, separator, value] = /^(\s*)([\w$-]+(?:\.[\w$-]+)*)(\s*[:=]\s*)([^#]*)/.exec(line) ?? [];
    // A line of a pasted key or password may end in `=`.
    if (!key || (separator?.includes('=') && !key.includes('.'))) return '';
    return `${indent}${key}${separator}${value?.trim() ? publicValue(key, value.trim()) : ''}`;
  });
}

/** Each setting, flattened, on the line that it had. A file that Flink refuses is refused at the same line. */
function yamlLines(path: string, bytes: Buffer): string[] {
  const { settings, fatal } = parseConfigFile(path, bytes);
  const lines: string[] = [];
  if (fatal) lines[fatal.line - 1] = fatal.why.includes('repeated') ? `${HIDDEN}: { key: 1, key: 2 }` : `${HIDDEN}: @`;
  for (const { key, value, location } of new Map(settings.map((setting) => [setting.key, setting])).values()) {
    let at = (location?.line ?? 1) - 1;
    while (lines[at] !== undefined) at++;
    const shown = Array.isArray(value) ? value.map((item) => publicValue(key, item)) : publicValue(key, value);
    lines[at] = `${JSON.stringify(key)}: ${JSON.stringify(shown)}`;
  }
  return lines;
}

/** A configuration file that gives the same findings, without its comments and with most values hidden. */
export function publicConfigFile(path: string, bytes: Buffer): Buffer {
  const { format, encoding } = parseConfigFile(path, bytes);
  const text = `${(format === 'legacy' ? legacyLines(decodeText(bytes)) : yamlLines(path, bytes)).join('\n')}\n`;
  if (encoding === 'utf-16le') return Buffer.from(`\uFEFF${text}`, 'utf16le');
  if (encoding === 'utf-16be') return Buffer.from(`\uFEFF${text}`, 'utf16le').swap16();
  return Buffer.from(encoding === 'utf-8 with a byte-order mark' ? `\uFEFF${text}` : text);
}
