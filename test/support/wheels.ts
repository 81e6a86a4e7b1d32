import { jar } from './jar-writer.js';

/** A script with one function that runs in Python, so that the workers install its requirements. */
export const PYTHON_JOB = `from pyflink.datastream import StreamExecutionEnvironment
env = StreamExecutionEnvironment.get_execution_environment()
env.from_collection([1]).map(lambda x: x).print()
`;

/** A wheel in a folder, with these `Requires-Dist`. */
export function wheel(folder: string, name: string, version: string, requires: string[] = [], tags = 'py3-none-any') {
  const info = `${name}-${version}.dist-info`;
  const headers = ['Metadata-Version: 2.1', `Name: ${name}`, `Version: ${version}`, 'Provides-Extra: fast_io'];
  return {
    [`${folder}/${name}-${version}-${tags}.whl`]: jar({
      [`${info}/METADATA`]: [...headers, ...requires.map((each) => `Requires-Dist: ${each}`), ''].join('\n'),
      [`${info}/WHEEL`]: `Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: ${tags}\n`,
      [`${info}/RECORD`]: '',
    }),
  };
}
