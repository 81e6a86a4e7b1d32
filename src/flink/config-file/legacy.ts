import type { ConfigFile, Setting } from './setting.js';

/** Java's `trim` takes control characters and the space, and leaves a no-break space. */
export function trimmed(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (end > start && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}

/** Flink's own parser for flink-conf.yaml, which is not YAML: see GlobalConfiguration.loadLegacyYAMLResource. */
export function parseLegacy(text: string, file: string): Pick<ConfigFile, 'settings' | 'misread'> {
  const settings: Setting[] = [];
  const misread: ConfigFile['misread'] = [];
  let openKey: string | undefined;
  text.split(/\r\n?|\n/).forEach((raw, index) => {
    const line = index + 1;
    const content = trimmed(raw.split('#', 1)[0] as string);
    const separator = content.indexOf(': ');
    if (content === '') return;
    if (!/^\s/.test(raw)) openKey = undefined;
    if (separator > 0) {
      const key = trimmed(content.slice(0, separator));
      settings.push({ key, value: trimmed(content.slice(separator + 2)), location: { file, line } });
      if (openKey)
        misread.push({
          line,
          key: `${openKey}.${key}`,
          why: `this file has no nesting, so Flink reads it as \`${key}\``,
        });
    } else if (content.endsWith(':')) {
      openKey = openKey ? `${openKey}.${content.slice(0, -1)}` : content.slice(0, -1);
    } else {
      const key = /^[\w.-]+(?=\s*[:=])/.exec(content)?.[0];
      if (key) misread.push({ line, key, why: 'Flink skips a line that has no colon and space after the key' });
    }
  });
  return { settings, misread };
}
