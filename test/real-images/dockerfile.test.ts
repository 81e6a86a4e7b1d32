import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { promisify } from 'node:util';
import { afterAll, expect, it } from 'vitest';
import { withWorkspace } from '../../src/cluster/open-workspace.js';
import { diskTree } from '../../src/files/disk-tree.js';
import { readText, walk } from '../../src/files/file-tree.js';
import { RUN_STEPS } from '../support/dockerfiles.js';
import { scratch } from '../support/scratch.js';

const HOME = '/opt/flink';
const server = createServer((_, response) => response.end('jar')).listen(0, '127.0.0.1');
await once(server, 'listening');
afterAll(() => void server.close());
const URL = `http://127.0.0.1:${server.address().port}/maven2`;

/** The jars under a home, those that are not at hand too, and the configuration file. */
function viewOf(tree, home, unseen = []) {
  const jars = [...walk(tree, home, false), ...unseen].filter((path) => path.endsWith('.jar'));
  return {
    jars: jars.map((path) => path.slice(home.length + 1)).sort(),
    config: readText(tree, `${home}/conf/config.yaml`),
  };
}

function modelled(step: string) {
  const cwd = scratch({ Dockerfile: `FROM flink:1.20.1\nARG URL\n${step}\n` });
  return withWorkspace({ cwd, env: {}, dockerfile: 'Dockerfile', buildArgs: { URL } }, ({ cluster }) => {
    expect(cluster.notChecked).toEqual([]);
    return viewOf(
      cluster.tree,
      HOME,
      cluster.unseenJars.map(({ path }) => path),
    );
  });
}

it.each(RUN_STEPS)('leaves in /opt/flink what the real shell leaves: %s', async (step) => {
  const before = await modelled('');
  const home = scratch({
    ...Object.fromEntries(before.jars.map((path) => [path, ''])),
    'conf/config.yaml': before.config,
  });
  const script = step
    .replace(/^RUN (<<EOF\n(.*)\nEOF$)?/s, '$2')
    .replace(/^ *#.*\n/gm, '')
    .replace(/\/opt\/flink(?!-)/g, home);
  await promisify(execFile)('sh', ['-c', script], {
    cwd: home,
    env: { PATH: process.env.PATH, URL, FLINK_HOME: home },
  });
  const real = viewOf(diskTree(), home);
  const ours = await modelled(step);
  // A jar that is not at hand is of no use in opt/, and is not kept there.
  const isKept = (path) => !path.startsWith('opt/codec');
  expect(ours).not.toEqual(before);
  expect(ours).toEqual({ jars: real.jars.filter(isKept), config: real.config.replaceAll(home, HOME) });
});
