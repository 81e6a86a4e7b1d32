import type { PythonEnvironment } from '../cluster/python-environment.js';
import type { Deployment } from '../deployment/deployment.js';
import type { NotChecked } from '../files/not-checked.js';
import { minorOf } from '../flink/releases.js';
import { workerEnvironment } from '../job/python/environment.js';
import { newInterpreter } from '../job/python/front-end.js';
import { pythonSettings } from '../job/python/settings.js';
import { Shipment } from '../job/python/shipment.js';
import { WorkerImports } from '../job/python/worker-imports.js';
import type { FunctionDeclaration, Script } from '../job/sql/script.js';

/** What the job needs of Python on its client and its workers, whichever language it is written in. */
export interface PythonSide {
  shipment: Shipment;
  worker: WorkerImports;
  environment: PythonEnvironment | undefined;
  /** The workers' Python, such as `3.11`, where it is known. */
  version: string | undefined;
  /** `LANGUAGE PYTHON` functions whose module, or whose object in it, the client does not find. */
  unfound: { declaration: FunctionDeclaration; module: string; isModuleThere: boolean }[];
  /** The job runs some function in Python. */
  hasFunctions: boolean;
  notChecked: NotChecked[];
}

/** Undefined for a job that has no Python in it. */
export function readPythonSide({ workspace, python, config }: Deployment, script: Script): PythonSide | undefined {
  const declared = script.functions.filter(({ language }) => language === 'python');
  if (!python && declared.length === 0) return undefined;
  const calls = python?.calls ?? [];
  const shipment = new Shipment(workspace, pythonSettings(workspace.inputs, config.client, script.settings, calls));
  const modules = python?.modules ?? newInterpreter(workspace, []).modules;
  modules.path.push(...shipment.path);
  const worker = new WorkerImports(modules);
  // Following a function may import more modules, whose own calls are then appended.
  for (const call of [...calls]) worker.addCall(call);
  const unfound = declared.flatMap((declaration) => {
    const { identifier, location, loaded } = declaration;
    const [module, name] = [
      identifier.slice(0, Math.max(0, identifier.lastIndexOf('.'))),
      identifier.split('.').at(-1) as string,
    ];
    const own = modules.import(module);
    const value = own?.names.get(name);
    // `f = udf(...)` leaves the result of a call under the name, and the function among that call's arguments.
    const args = value?.kind === 'outside' ? value.calls.flatMap((call) => call.args) : [value];
    worker.addCall({
      method: 'udf',
      callee: { kind: 'outside', name: 'pyflink.', calls: [] },
      args,
      named: new Map(),
      location,
      certain: loaded,
    });
    return own && (own.names.has(name) || !own.node || own.node.text.includes(name))
      ? []
      : { declaration, module, isModuleThere: own !== undefined };
  });
  const environment = workerEnvironment(workspace, shipment);
  const executable = shipment.settings.executable?.value ?? '';
  const isUnseen = !environment && executable.startsWith('/') && workspace.cluster.source !== 'image';
  const unseen = { what: executable, why: "the workers' environment is not on this machine; give it with --mount" };
  const stated = workspace.cluster.runtime.python;
  return {
    shipment,
    worker,
    environment,
    version: environment?.version ?? (stated ? minorOf(stated) : undefined),
    unfound,
    hasFunctions: worker.hasFunctions || declared.some(({ loaded }) => loaded),
    notChecked: [...shipment.notChecked, ...modules.notChecked, ...(isUnseen ? [unseen] : [])],
  };
}
