import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { venv } from '../../scripts/corpus/runtimes.js';
import { check } from '../../src/index.js';
import { scratch } from '../support/scratch.js';
import { PYTHON_JOB, wheel } from '../support/wheels.js';
import { randomInputs, times } from './support/random.js';

/** Runs pip with Flink's own flags in each folder that is named, and prints its exit codes. */
const ASK_PIP = `
import contextlib, io, os, sys
from pip._internal.cli.main import main
codes = []
for folder in sys.argv[1:]:
    os.chdir(folder)
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        codes.append(main("install --isolated --disable-pip-version-check --dry-run --ignore-installed -r r.txt --no-index --find-links cache".split()))
print(codes, sys.version_info[1])`;

function randomCase(pick) {
  const name = () => pick('a', 'b', 'c', 'd_e', 'D-E');
  const range = () => pick('', '', '', '>=1', '>=2', '==1.0', '<2', '~=1.0', '!=2.0', ' (>=1,<3)', '==2.*');
  const marker = () => pick('', '', '', '; python_version < "3"', '; sys_platform == "linux"');
  const demand = () => name() + pick('', '', '', '[fast_io]') + range();
  const requires = () =>
    pick(
      () => demand() + marker(),
      () => `${demand()}; extra == "fast_io"`,
    );
  const wheels = ['a', 'b', 'c', 'd_e'].flatMap((each) =>
    pick(['1.0'], ['2.0'], ['1.0', '2.0'], ['1.0', '2.0']).map((version) => {
      const headers = times(pick(0, 0, 1, 2), requires).filter((line) => !line.toLowerCase().startsWith(each[0]));
      const tags = pick(...times(8, () => 'py3-none-any'), 'cp27-none-any', 'py3-none-win_amd64');
      return wheel(pick(...times(6, () => 'cache'), 'more'), each, version, headers, tags);
    }),
  );
  const slip = () =>
    pick('a=1.0', 'a 1.0', 'a=>1', 'a>=1 <3', '-f $DIR/more', '--find-links=$DIR/more', 'b==1.0 # why');
  const lines = [...times(pick(1, 2, 3), () => demand() + marker()), pick('', '', '', slip)];
  return { files: Object.assign({ 'cache/': '', 'more/': '', 'job.py': PYTHON_JOB }, ...wheels), lines };
}

it('finds the requirements fit to install when pip does', async () => {
  const cases = randomInputs(40, randomCase).map(({ files, lines }) => {
    const other = scratch(files);
    return { lines, cwd: scratch({ ...files, 'r.txt': lines.join('\n').replaceAll('$DIR', other) }), files };
  });
  const python = join(venv('pip', ['wheel', 'setuptools']), 'bin/python');
  const said = execFileSync(python, ['-c', ASK_PIP, ...cases.map(({ cwd }) => cwd)], {
    encoding: 'utf8',
    stdio: 'pipe',
  });
  const [, codes, minor] = /(\[.*\]) (\d+)\s*$/.exec(said);
  const refused = JSON.parse(codes).map(Boolean);
  const differences = [];
  for (const [i, { cwd, lines, files }] of cases.entries()) {
    const inputs = {
      flink: '1.20',
      workerPython: `3.${minor}`,
      python: { script: 'job.py', requirements: 'r.txt#cache' },
    };
    const errors = (await check({ cwd, env: {}, ...inputs })).findings.filter(({ severity }) => severity === 'error');
    if (errors.length > 0 !== refused[i])
      differences.push({ lines, files: Object.keys(files), ours: errors[0]?.message });
  }
  console.log(
    `${cases.length} cases, of which pip refuses ${refused.filter(Boolean).length}; ${differences.length} differences`,
  );
  expect(new Set(refused).size).toBe(2);
  expect(differences).toEqual([]);
});
