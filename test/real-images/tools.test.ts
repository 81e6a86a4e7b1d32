import { execFileSync } from 'node:child_process';
import { cpSync, linkSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { check } from '../../src/index.js';
import { BROKEN } from '../support/deployments.js';
import { scratch } from '../support/scratch.js';

it('reads what umoci and skopeo write', async () => {
  const cwd = scratch(BROKEN);
  const run = (line) => execFileSync(line.split(' ')[0], line.split(' ').slice(1), { cwd, stdio: 'pipe' });
  const lib = join(cwd, 'bundle/rootfs/opt/flink/lib');
  const layer = (tag, change) => {
    change();
    run(`umoci repack --refresh-bundle --history.created_by make-${tag} --image oci:${tag} bundle`);
  };
  run('umoci init --layout oci');
  run('umoci new --image oci:empty');
  run('umoci unpack --rootless --image oci:empty bundle');
  layer('broken', () => cpSync(join(cwd, 'flink'), join(lib, '..'), { recursive: true }));
  layer('linked', () => {
    linkSync(join(lib, 'codec-1.0.jar'), join(lib, '../old.jar'));
    rmSync(join(lib, 'codec-1.0.jar'));
    symlinkSync('/opt/flink/old.jar', join(lib, 'a.jar'));
  });
  layer('fixed', () => rmSync(join(lib, 'a.jar')));
  const copy = 'skopeo --insecure-policy copy';
  run(`${copy} oci:oci:broken docker-archive:docker.tar:flink:broken`);
  run(`${copy} --dest-compress-format zstd oci:oci:broken oci-archive:zstd.tar`);
  run(`${copy} oci:oci:fixed docker-archive:fixed.tar`);

  const errors = async (inputs) =>
    (await check({ cwd, env: {}, job: 'job.jar', ...inputs })).findings.filter(({ severity }) => severity === 'error');
  const [{ id }] = await errors({ flinkHome: 'flink' });
  for (const image of ['oci:broken', 'oci:linked', 'docker.tar', 'zstd.tar'])
    expect(await errors({ image })).toMatchObject([{ id }]);
  for (const image of ['oci:fixed', 'fixed.tar']) expect(await errors({ image })).toEqual([]);
  expect((await errors({ image: 'docker.tar' }))[0].details).toContain(
    'codec-1.0.jar was added by layer 1 of 1 (make-broken).',
  );
});
