import { posix } from 'node:path';
import { imageEnvironment, type PythonEnvironment, readEnvironment } from '../../cluster/python-environment.js';
import type { Workspace } from '../../cluster/workspace.js';
import { baseName } from '../../files/file-tree.js';
import type { Shipment } from './shipment.js';

/** The environment that the workers' interpreter belongs to, where it can be seen. */
export function workerEnvironment({ cluster }: Workspace, shipment: Shipment): PythonEnvironment | undefined {
  const command = shipment.settings.executable?.value ?? 'python';
  const { archive, inner = '' } = shipment.inArchive(command) ?? {};
  if (!archive) return cluster.source === 'image' ? imageEnvironment(cluster, command) : undefined;
  const prefix = posix.join('/', inner, inner.endsWith('.exe') ? '..' : '../..');
  return (
    archive.contents &&
    readEnvironment(baseName(archive.given.value.split('#')[0] as string), archive.contents, [prefix], inner)
  );
}
