import { inEveryProcess } from '../cluster/cluster.js';
import type { Workspace } from '../cluster/workspace.js';
import type { Deployment } from '../deployment/deployment.js';
import { present } from '../files/collections.js';
import { type Archive, baseName, type FileTree, joinPath } from '../files/file-tree.js';
import { InputError } from '../files/input-error.js';
import { overlayTree, type TreeChange } from '../files/overlay-tree.js';
import { parseCoordinate } from '../libraries/coordinates.js';
import { rebuiltJob } from '../libraries/rebuilt-jar.js';
import type { Edit, Fix } from '../rules/finding.js';

/** A tree whose every path is one archive. */
function treeOf(archive: Archive): FileTree {
  return {
    stat: () => ({ kind: 'file', size: archive.size, archive: () => archive }),
    list: () => [],
    open(path) {
      throw new InputError(path, 'has not been built yet');
    },
  };
}

/** Undefined for an artifact that is not at hand. */
function changesOf({ cluster, local, libraries }: Workspace, edit: Edit): TreeChange[] | undefined {
  if (edit.op === 'set') return [];
  if (edit.op === 'remove') return [{ path: edit.path }];
  if (edit.op === 'add') {
    const coordinate = parseCoordinate(edit.artifact);
    const path = coordinate && libraries.repositories.locate(coordinate, 'jar');
    return path
      ? [{ path: joinPath(edit.to, baseName(path)), from: { tree: libraries.repositories.tree, path } }]
      : undefined;
  }
  const from = { tree: cluster.tree.stat(edit.from) ? cluster.tree : local, path: edit.from };
  return [{ path: edit.to, from }, ...(edit.op === 'move' ? [{ path: edit.from }] : [])];
}

/** The workspace as it would be after a fix, where that can be told. Nothing on disk changes. */
export function changedWorkspace(
  { workspace, libraries, jarFiles }: Deployment,
  { edits = [], build, launch }: Fix,
): Workspace | undefined {
  const { cluster, local } = workspace;
  const { jobJar } = libraries;
  if (launch || (edits.length === 0 && !build)) return undefined;
  const ofEdits = edits.map((edit) => changesOf(workspace, edit));
  const rebuilt = build && rebuiltJob(libraries, build);
  if (!ofEdits.every(present) || (build && !rebuilt)) return undefined;
  const ofJob =
    rebuilt && jobJar ? [{ path: jobJar.path, from: { tree: treeOf(rebuilt.archive), path: jobJar.path } }] : [];
  const holdsJob = (tree: FileTree): boolean => jobJar !== undefined && jarFiles.fileOf(jobJar).details.tree === tree;
  const changed = (tree: FileTree, changes: TreeChange[]): FileTree =>
    overlayTree(tree, [...changes, ...(holdsJob(tree) ? ofJob : [])]);
  const settings = Object.fromEntries(edits.flatMap((edit) => (edit.op === 'set' ? [[edit.key, edit.value]] : [])));
  return {
    ...workspace,
    changedBuild: rebuilt?.build,
    local: changed(local, cluster.source === 'folder' || cluster.source === 'plain' ? ofEdits.flat() : []),
    cluster: inEveryProcess(cluster, (each) => ({
      ...each,
      tree: changed(each.tree, ofEdits.flat()),
      configOverrides: { ...each.configOverrides, ...settings },
    })),
  };
}
