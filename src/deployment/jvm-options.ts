import { slashed } from '../jar/names.js';
import type { Deployment } from './deployment.js';

const VARIABLES = ['JVM_ARGS', 'FLINK_ENV_JAVA_OPTS', 'JDK_JAVA_OPTIONS', 'JAVA_TOOL_OPTIONS'];

/** The JVM options of all of Flink's processes together; undefined when they are not known. */
function jvmOptions({ config, installation, workspace }: Deployment): string | undefined {
  const options = [
    ...config.client.all().flatMap(({ key, value }) => (key.startsWith('env.java.') ? value : [])),
    ...VARIABLES.map((name) => workspace.cluster.env[name]),
  ];
  return installation.configFile && options.join(' ');
}

/** Unknown options count as enabling them. */
export function enablesPreview(deployment: Deployment): boolean {
  return jvmOptions(deployment)?.includes('--enable-preview') ?? true;
}

/** The JDK's packages that the JVM options open or export; undefined when unknown. */
export function openedPackages(deployment: Deployment): Set<string> | undefined {
  const matches = jvmOptions(deployment)?.matchAll(/--add-(?:opens|exports)[= ]+[\w.]+\/([\w.]+)/g);
  if (!matches) return undefined;
  return new Set([...matches].map((match) => slashed(match[1] as string)));
}
