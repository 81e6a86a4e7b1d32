import { slashed } from '../jar/names.js';
import type { Deployment } from './deployment.js';

const VARIABLES = ['JVM_ARGS', 'FLINK_ENV_JAVA_OPTS', 'JDK_JAVA_OPTIONS', 'JAVA_TOOL_OPTIONS'];

/** The JDK's packages that the JVM options of any of Flink's processes open or export; undefined when unknown. */
export function openedPackages({ config, installation, workspace }: Deployment): Set<string> | undefined {
  if (!installation.configFile) return undefined;
  const options = [
    ...config.client.all().flatMap(({ key, value }) => (key.startsWith('env.java.') ? value : [])),
    ...VARIABLES.map((name) => workspace.cluster.env[name]),
  ];
  const matches = options.join(' ').matchAll(/--add-(?:opens|exports)[= ]+[\w.]+\/([\w.]+)/g);
  return new Set([...matches].map((match) => slashed(match[1] as string)));
}
