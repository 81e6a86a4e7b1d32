import { resolve } from 'node:path';
import type { Installation } from '../../cluster/installation.js';
import type { JarFile } from '../../cluster/jar-files.js';
import type { Workspace } from '../../cluster/workspace.js';
import { locate } from '../../cluster/workspace.js';
import { groupBy, unique } from '../../files/collections.js';
import { parentOf } from '../../files/file-tree.js';
import type { Configuration } from '../../flink/configuration.js';
import { Interpreter } from './interpreter.js';
import type { PathEntry } from './modules.js';
import { ClientModules, findModule } from './modules.js';
import type { JarProblem } from './script-jars.js';
import { jarsOfScript } from './script-jars.js';
import { type ScriptTables, tablesOf } from './script-tables.js';
import { pythonSettings } from './settings.js';
import { Shipment } from './shipment.js';
import type { PlacedImport } from './syntax.js';
import type { PyCall, PyModule } from './values.js';
import type { JavaUse } from './wrappers.js';
import { javaUseOf } from './wrappers.js';
/** What a PyFlink script asks of the JVM and of Python. */
export interface PythonFrontEnd extends ScriptTables {
  /** Appended to the user loader, after the job jar: flink-python, and the jars that the script adds. */
  jars: JarFile[];
  jarProblems: JarProblem[];
  /** The URL of some jar is not known, so it may hold any class. */
  hasUnknownJars: boolean;
  javaClasses: JavaUse[];
  usesTableApi: boolean;
  calls: PyCall[];
  imports: PlacedImport[];
  modules: ClientModules;
  /** The name after `-pym`, when no shipped file holds it. */
  unfoundModule?: string;
}

export function flinkPythonJars({ opt }: Installation): JarFile[] {
  return opt.filter(({ fileName }) => fileName.startsWith('flink-python'));
}

/** Finds the job's own modules on a path, and follows each as it is imported. */
export function newInterpreter({ inputs, local }: Workspace, path: PathEntry[]): Interpreter {
  const modules = new ClientModules(local, [...path]);
  const absolute = (file: string): string => resolve(inputs.cwd ?? '.', file).replaceAll('\\', '/');
  const interpreter = new Interpreter(modules, { absolute, tree: local });
  modules.onLoad = (module) => interpreter.runModule(module);
  return interpreter;
}

function mainModule(workspace: Workspace, modules: ClientModules): PyModule | undefined {
  const { script, module = '' } = workspace.inputs.python ?? {};
  if (script !== undefined) {
    const located = locate(workspace, script, 'client');
    if ('why' in located) {
      modules.notChecked.push(located);
      return undefined;
    }
    const root = { tree: located.tree, path: parentOf(located.path) };
    modules.path.unshift(root);
    return modules.read('__main__', root, located.path);
  }
  for (const root of modules.path) {
    const file = [`${module}.__main__`, module]
      .map((name) => findModule(root, name))
      .find((path) => path?.endsWith('.py'));
    if (file)
      return {
        ...modules.read('__main__', root, file),
        package: file.endsWith('__main__.py') ? module : module.replace(/\.?[^.]*$/, ''),
      };
  }
  return undefined;
}

function javaClassesOf(calls: readonly PyCall[]): JavaUse[] {
  const uses = calls.flatMap((call) => javaUseOf(call) ?? []).sort((a, b) => Number(b.certain) - Number(a.certain));
  return [...groupBy(uses, ({ name }) => name).values()].map((group) => ({
    ...group[0],
    methods: unique(group.flatMap(({ methods }) => methods)),
  }));
}

/** Undefined for a job that is not started with `-py` or `-pym`. */
export function readPythonFrontEnd(
  workspace: Workspace,
  installation: Installation,
  config: Configuration,
): PythonFrontEnd | undefined {
  const { python } = workspace.inputs;
  const started = python?.script ?? python?.module;
  if (started === undefined) return undefined;
  const shipped = new Shipment(workspace, {
    files: pythonSettings(workspace.inputs, config, [], []).files,
    archives: [],
  });
  const interpreter = newInterpreter(workspace, shipped.path);
  const { modules, calls } = interpreter;
  const main = mainModule(workspace, modules);
  if (main) interpreter.runModule(main);
  const tables = tablesOf(calls);
  const added = jarsOfScript(workspace, installation, config, calls);
  const isFollowed = main !== undefined && !interpreter.gaveUp && modules.notChecked.length === 0;
  return {
    ...tables,
    jars: [...flinkPythonJars(installation), ...added.jars],
    jarProblems: added.jarProblems,
    hasUnknownJars: added.notChecked.length > 0 || !isFollowed,
    javaClasses: javaClassesOf(calls),
    usesTableApi: calls.some(({ callee }) => /^pyflink\.table\..*TableEnvironment\.create$/.test(callee?.name ?? '')),
    calls,
    imports: interpreter.imports,
    modules,
    unfoundModule: main || python?.script !== undefined ? undefined : started,
    notChecked: [
      ...modules.notChecked,
      ...tables.notChecked,
      ...added.notChecked,
      ...(interpreter.gaveUp ? [{ what: `the rest of ${started}`, why: 'it takes too many steps to follow' }] : []),
      ...(main && !calls.some(({ callee }) => callee?.name.startsWith('pyflink.'))
        ? [{ what: started, why: 'no call of PyFlink was found on the way from its start' }]
        : []),
    ],
  };
}
