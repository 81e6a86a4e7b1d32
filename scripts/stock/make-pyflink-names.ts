/** Lists the modules and names of each stock release's PyFlink, so that an import can be checked against them. */
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { PYFLINK_NAMES } from '../../src/cluster/stored/derived-data.js';
import { pyFlinkWheel } from '../corpus/runtimes.js';
import { ANY_OUTPUT } from '../corpus/shell.js';
import { STOCK_RELEASES } from './releases.js';

const LISTER = fileURLToPath(new URL('pyflink_names.py', import.meta.url));

const names = STOCK_RELEASES.map((version) => {
  const listing = execFileSync('python3', [LISTER, pyFlinkWheel(version)], { encoding: 'utf8', maxBuffer: ANY_OUTPUT });
  console.error(`read ${version}`);
  return [version, JSON.parse(listing)];
});
PYFLINK_NAMES.write(Object.fromEntries(names));
