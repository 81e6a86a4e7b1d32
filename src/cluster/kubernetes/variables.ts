import { describeLocation, type NotChecked } from '../../files/not-checked.js';
import { configMapNamed } from './config-maps.js';
import type { Field } from './documents.js';

/** A container's own environment. */
export interface Variables {
  env: Record<string, string>;
  /** The names whose values only the running cluster knows. `*` stands for a whole ConfigMap, and `?` for a Secret. */
  unseen: string[];
  notChecked: NotChecked[];
}

const BEARS_ON_LOADING = /^(FLINK_(HOME|PROPERTIES|\w+_DIR)|HADOOP_CLASSPATH|ENABLE_BUILT_IN_PLUGINS)$/;

/** Kubernetes fills in `$(NAME)`, leaves it when the variable is not set, and reads `$$` as one `$`. */
export function expanded(text: string, env: Record<string, string>): string {
  return text.replace(/\$\$|\$\(([^)]*)\)/g, (whole, name?: string) =>
    name === undefined ? '$' : Object.hasOwn(env, name) ? (env[name] as string) : whole,
  );
}

/** `envFrom` comes first, and each variable of `env` sees those before it. */
export function variablesOf(container: Field, resources: Field[]): Variables {
  const found: Variables = { env: {}, unseen: [], notChecked: [] };
  const set = (name: string, value: string): void => {
    found.env = { ...found.env, [name]: value };
  };
  const unseen = (name: string, { location }: Field): void => {
    found.unseen.push(name);
    if (/[*?]/.test(name) || BEARS_ON_LOADING.test(name))
      found.notChecked.push({
        what: `the environment at ${describeLocation(location)}`,
        why: 'its value is not in the manifest',
      });
  };
  for (const source of container.at('envFrom').items) {
    const entries = configMapNamed(source.at('configMapRef', 'name'), resources);
    if (!entries) unseen(source.at('configMapRef').exists ? '*' : '?', source);
    for (const [key, value] of Object.entries(entries ?? {}))
      set((source.at('prefix').text ?? '') + key, String(value));
  }
  for (const variable of container.at('env').items) {
    const name = variable.at('name').text ?? '';
    const reference = variable.at('valueFrom', 'configMapKeyRef');
    const entries = new Map(Object.entries(configMapNamed(reference.at('name'), resources) ?? {}));
    const value = entries.get(reference.at('key').text ?? '');
    if (!variable.at('valueFrom').exists) set(name, expanded(variable.at('value').text ?? '', found.env));
    else if (value) set(name, String(value));
    else unseen(name, variable);
  }
  return found;
}
