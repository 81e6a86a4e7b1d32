import { isWithin } from '../../cluster/cluster.js';
import type { Installation } from '../../cluster/installation.js';
import type { JarFile } from '../../cluster/jar-files.js';
import type { Workspace } from '../../cluster/workspace.js';
import { locate, schemeOf } from '../../cluster/workspace.js';
import type { NotChecked } from '../../files/not-checked.js';
import { describeLocation } from '../../files/not-checked.js';
import { Configuration } from '../../flink/configuration.js';
import { HOLE } from '../../reach/constants.js';
import type { Given } from './settings.js';
import type { PyCall } from './values.js';
import { spelled } from './values.js';

/** A jar URL of a Python job that Flink cannot use, or that the workers may not have. */
export interface JarProblem {
  problem: 'no-scheme' | 'comma' | 'absent' | 'not-uploaded';
  given: Given;
}

export interface ScriptJars {
  jars: JarFile[];
  jarProblems: JarProblem[];
  notChecked: NotChecked[];
}

const KEYS = ['pipeline.jars', 'pipeline.classpaths'];

function urlsOf({ method, args, named, location, certain }: PyCall, standardYaml: boolean): Given[] {
  const [key, value] = [...args, ...named.values()].map(spelled);
  if (method === 'add_jars' || method === 'add_classpaths')
    return args
      .flatMap((arg) => spelled(arg).split(';'))
      .map((url) => ({ value: url, via: method, location, certain }));
  if (!/^set(_string)?$/.test(method) || key === undefined || !KEYS.includes(key)) return [];
  const urls = new Configuration([{ key, value: value ?? HOLE }], standardYaml).list(key) ?? [];
  return urls.filter(Boolean).map((url) => ({ value: url, via: key, location, certain }));
}

/** The jars that a script adds. Each URL goes through java.net.URL at once, and an uploaded one must exist. */
export function jarsOfScript(
  workspace: Workspace,
  { jarFiles }: Installation,
  config: Configuration,
  calls: readonly PyCall[],
): ScriptJars {
  const found: ScriptJars = { jars: [], jarProblems: [], notChecked: [] };
  const { folders } = workspace.cluster;
  const add = (given: Given): void => {
    const { value, via, location } = given;
    const report = (problem: JarProblem['problem']): number => found.jarProblems.push({ problem, given });
    if (/,\s*(file:|\/)/.test(value)) {
      report('comma');
      // The rest of the check goes by what was meant, so that one cause gives one finding.
      for (const part of value.split(',')) add({ ...given, value: part.trim(), certain: false });
      return;
    }
    if (!value.startsWith(HOLE) && !schemeOf(value)) report('no-scheme');
    const located = value.includes(HOLE)
      ? { what: `a jar of ${via} at ${location && describeLocation(location)}`, why: 'its URL is not constant' }
      : locate(workspace, value, 'client');
    if ('why' in located) found.notChecked.push(located);
    else if (!located.exists) report('absent');
    else {
      found.jars.push(jarFiles.add(located.tree, located.path, 'classpath'));
      if (via.includes('classpaths') && !isWithin(located.path, folders.home)) report('not-uploaded');
    }
  };
  for (const call of calls) urlsOf(call, config.standardYaml).forEach(add);
  return found;
}
