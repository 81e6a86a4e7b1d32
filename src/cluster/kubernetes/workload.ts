import type { NotChecked } from '../../files/not-checked.js';
import type { Inputs, PythonInputs } from '../../flink/inputs.js';
import type { Pod, Stated } from './pods.js';

/** One Flink deployment on Kubernetes, or under Compose. */
export interface Workload {
  /** Who makes the pods: a plain manifest, Flink's own builder, or the operator's standalone mode. */
  builder: 'manifest' | 'native' | 'standalone';
  jobManager: Pod;
  /** `jobManager` is in truth the SQL client's container. */
  isClient?: boolean;
  /** The script's inputs, with the jars that the client's own command adds. */
  sql?: Inputs['sql'];
  /** Absent when the manifests hold none. */
  taskManager?: Pod;
  flinkVersion?: Stated;
  /** The operator writes the whole configuration, and mounts it over the image's conf/. */
  isOperated?: boolean;
  /** The `jarURI` of a session job, which the operator fetches in its own pod. */
  sessionJobJar?: Stated;
  /** What the manifest says in the words of `flink run`. */
  job: Inputs;
  notChecked: NotChecked[];
}

const PYTHON_FLAGS: [RegExp, keyof PythonInputs][] = [
  [/^(-py|--python)$/, 'script'],
  [/^(-pym|--pyModule)$/, 'module'],
  [/^(-pyfs|--pyFiles)$/, 'files'],
  [/^(-pyreq|--pyRequirements)$/, 'requirements'],
  [/^(-pyarch|--pyArchives)$/, 'archives'],
  [/^(-pyexec|--pyExecutable)$/, 'executable'],
  [/^(-pyclientexec|--pyClientExecutable)$/, 'clientExecutable'],
  [/^(-pypath|--pyPythonPath)$/, 'pythonPath'],
];

/** The words that follow a flag, up to the next flag. Commons CLI also takes `--name=value`. */
export function valuesOf(words: string[], flag: RegExp): string[] {
  const split = words.flatMap((word) => (flag.test(word.replace(/=.*/s, '')) ? word.split(/=(.*)/s, 2) : word));
  const rest = split.slice(split.findIndex((word) => flag.test(word)) + 1 || split.length);
  const end = rest.findIndex((word) => word.startsWith('-'));
  return end < 0 ? rest : rest.slice(0, end);
}

/** Flink takes a job for a Python one by its entry class, or by its arguments. */
export function pythonJob(entryClass: string | undefined, words: string[]): Inputs | undefined {
  const python: PythonInputs = Object.fromEntries(PYTHON_FLAGS.map(([flag, name]) => [name, valuesOf(words, flag)[0]]));
  const isPython = entryClass ? entryClass.endsWith('.PythonDriver') : (python.script ?? python.module) !== undefined;
  return isPython ? { python } : undefined;
}
