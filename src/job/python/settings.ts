import type { SourceLocation } from '../../files/not-checked.js';
import type { Configuration } from '../../flink/configuration.js';
import type { Inputs } from '../../flink/inputs.js';
import type { Option } from '../sql/script.js';
import type { PyCall } from './values.js';
import { argumentOf, spelled } from './values.js';

/** A value of one of the `python.*` options, with who set it. */
export interface Given {
  value: string;
  /** The flag, key or call. */
  via: string;
  location?: SourceLocation;
  certain: boolean;
}

/** The `python.*` options after code, flags and the configuration file have all had their say. */
export interface PythonSettings {
  files: Given[];
  /** Each as `archive[#folder]`. */
  archives: Given[];
  /** As `file[#cache]`. */
  requirements?: Given;
  executable?: Given;
  clientExecutable?: Given;
  pythonPath?: Given;
}

const OPTIONS = [
  ['files', 'python.files', '-pyfs'],
  ['archives', 'python.archives', '-pyarch'],
  ['requirements', 'python.requirements', '-pyreq'],
  ['executable', 'python.executable', '-pyexec'],
  ['clientExecutable', 'python.client.executable', '-pyclientexec'],
  ['pythonPath', 'python.pythonpath', '-pypath'],
] as const;

function givenByCall(call: PyCall): [keyof PythonSettings, Given] | undefined {
  const { method, location, certain } = call;
  const given = (first: string, second = ''): Given => {
    const extra = argumentOf(call, 1, second);
    const suffix =
      extra?.kind === 'constant' || (call.args.length < 2 && !call.named.has(second)) ? '' : `#${spelled(extra)}`;
    return { value: spelled(argumentOf(call, 0, first)) + suffix, via: method, location, certain };
  };
  if (method === 'add_python_file') return ['files', given('file_path')];
  if (method === 'add_python_archive') return ['archives', given('archive_path', 'target_dir')];
  if (method === 'set_python_requirements')
    return ['requirements', given('requirements_file_path', 'requirements_cache_dir')];
  return method === 'set_python_executable' ? ['executable', given('python_exec')] : undefined;
}

/** A flag beats the configuration, and what the job sets beats both. The `add_...` calls append. */
export function pythonSettings(
  inputs: Inputs,
  config: Configuration,
  ofJob: readonly Option[],
  calls: readonly PyCall[],
): PythonSettings {
  const settings: PythonSettings = { files: [], archives: [] };
  const put = (name: keyof PythonSettings, given: Given): void => {
    if (name !== 'files' && name !== 'archives') settings[name] = given;
    // Flink splits these lists at commas, and does not trim.
    else
      settings[name].push(
        ...given.value
          .split(',')
          .filter(Boolean)
          .map((value) => ({ ...given, value })),
      );
  };
  for (const [name, key, flag] of OPTIONS) {
    const inJob = ofJob.findLast((option) => option.key === key);
    const byFlag = inputs.python?.[name];
    const configured = config.setting(key);
    const value = inJob?.value ?? byFlag ?? config.get(key);
    const location = inJob?.location ?? (byFlag === undefined ? configured?.location : undefined);
    if (value !== undefined)
      put(name, { value, via: !inJob && byFlag !== undefined ? flag : key, location, certain: true });
  }
  for (const call of calls) {
    const found = givenByCall(call);
    if (found) put(...found);
  }
  return settings;
}
