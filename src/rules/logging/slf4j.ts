import { LOGGER_BINDING } from '../../analysis/roots.js';
import type { Deployment } from '../../deployment/deployment.js';
import type { Jar } from '../../jar/jar.js';
import { slashed } from '../../jar/names.js';
import type { Loader } from '../../jvm/loader.js';

const PROVIDER = 'org.slf4j.spi.SLF4JServiceProvider';

/** How SLF4J finds where to log: version 1 links to a class, and version 2 asks ServiceLoader. */
export interface Slf4j {
  api: Jar;
  generation: 1 | 2;
  /** The jars with a binding that this API looks for, the winner first. */
  bindings: Jar[];
  /** Those with a binding for the other generation only. */
  unseen: Jar[];
}

export function bindingJars(loader: Loader): [first: Jar[], second: Jar[]] {
  return [loader.ownCopies(LOGGER_BINDING), loader.jars.filter((jar) => jar.providers(PROVIDER).length > 0)];
}

/** Flink brings its own, so a job is right to leave one out. */
export function isLoggingBinding(jar: Jar): boolean {
  return jar.hasClass(LOGGER_BINDING) || jar.providers(PROVIDER).length > 0;
}

export function slf4jOf({ loaders: { system } }: Deployment): Slf4j | undefined {
  const api = system.find('org/slf4j/LoggerFactory')?.jar;
  if (!api) return undefined;
  const [first, second] = bindingJars(system);
  const generation = api.hasClass(slashed(PROVIDER)) ? 2 : 1;
  const [bindings, others] = generation === 1 ? [first, second] : [second, first];
  return { api, generation, bindings, unseen: others.filter((jar) => !bindings.includes(jar)) };
}
