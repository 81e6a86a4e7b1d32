import { type Field, kindOf, nameOf } from './documents.js';

/** The entries of the ConfigMap that a field names; undefined when it is in none of the manifests. */
export function configMapNamed(name: Field, resources: Field[]): Record<string, Buffer> | undefined {
  const named = resources.filter((each) => kindOf(each) === 'ConfigMap' && nameOf(each) === name.text);
  // Of several, the one in the same file is meant.
  const map = named.find(({ location }) => location.file === name.location.file) ?? named[0];
  const entries = (part: string, encoding: BufferEncoding): [string, Buffer][] =>
    map?.at(part).keys.map((key) => [key, Buffer.from(map.at(part, key).text ?? '', encoding)]) ?? [];
  return map && Object.fromEntries([...entries('data', 'utf8'), ...entries('binaryData', 'base64')]);
}

/** With `items`, only those keys become files, each under its `path`. */
function filesOfConfigMap(source: Field, resources: Field[]): Record<string, Buffer> | undefined {
  const entries = configMapNamed(source.at('name'), resources);
  const { items } = source.at('items');
  if (!entries || items.length === 0) return entries;
  const files = items.map((item) => [
    item.at('path').text,
    new Map(Object.entries(entries)).get(item.at('key').text ?? ''),
  ]);
  return Object.fromEntries(files.filter(([path, content]) => path && content));
}

/** The files of a volume that ConfigMaps fill; undefined for any other. */
export function filesOfVolume(volume: Field, resources: Field[]): Record<string, Buffer> | undefined {
  const sources = volume.at('projected').exists ? volume.at('projected', 'sources').items : [volume];
  const parts = sources.map((source) => filesOfConfigMap(source.at('configMap'), resources));
  return parts.includes(undefined) ? undefined : Object.assign({}, ...parts);
}
