import { posix } from 'node:path';
import { imageEnvironment, type PythonEnvironment, readEnvironment } from '../../cluster/python-environment.js';
import { locate, type Workspace } from '../../cluster/workspace.js';
import { baseName, joinPath, parentOf } from '../../files/file-tree.js';
import type { Shipment } from './shipment.js';

/** An interpreter outside any image or archive, as far as its path leads to one here. */
function installedEnvironment(workspace: Workspace, command: string): PythonEnvironment | undefined {
  const file = command.startsWith('/') ? locate(workspace, command, 'cluster') : undefined;
  if (!file || 'why' in file || !file.exists) return undefined;
  const prefix = parentOf(parentOf(file.path));
  // Every machine has a /usr/bin/python3, and this one's says nothing of the workers'.
  if (!['pyvenv.cfg', 'conda-meta'].some((name) => file.tree.stat(joinPath(prefix, name)))) return undefined;
  const environment = readEnvironment(prefix, file.tree, [prefix], file.path);
  const isOfCluster = workspace.cluster.source === 'folder' || file.tree !== workspace.local;
  return { ...environment, isClosed: environment.isClosed && isOfCluster };
}

/** The environment that the workers' interpreter belongs to, where it can be seen. */
export function workerEnvironment(workspace: Workspace, shipment: Shipment): PythonEnvironment | undefined {
  const { cluster } = workspace;
  const command = shipment.settings.executable?.value ?? 'python';
  const { archive, inner = '' } = shipment.inArchive(command) ?? {};
  if (!archive)
    return cluster.source === 'image' ? imageEnvironment(cluster, command) : installedEnvironment(workspace, command);
  const prefix = posix.join('/', inner, inner.endsWith('.exe') ? '..' : '../..');
  return (
    archive.contents &&
    readEnvironment(baseName(archive.given.value.split('#')[0] as string), archive.contents, [prefix], inner)
  );
}
