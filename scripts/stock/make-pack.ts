/** Makes data/stock.pack from the real jars of each release. It is large: commit it only when its content changes. */
import { writeFileSync } from 'node:fs';
import { installedAt } from '../../src/cluster/cluster.js';
import { withWorkspace } from '../../src/cluster/open-workspace.js';
import { ArchivePacker } from '../../src/cluster/stored/archive-packer.js';
import type { StoredCluster } from '../../src/cluster/stored/pack-format.js';
import { PackWriter } from '../../src/cluster/stored/pack-writer.js';
import { STOCK_FILE } from '../../src/cluster/stored/stock.js';
import { buildDeployment } from '../../src/deployment/deployment.js';
import { captureCluster } from '../../src/diagnose/capture.js';
import { overlayTree } from '../../src/files/overlay-tree.js';
import { distribution } from '../corpus/runtimes.js';
import { STOCK_RELEASES } from './releases.js';

const HOME = '/opt/flink';
const COMPRESSION = { blockBytes: 512 * 1024, quality: 11 };

const writer = new PackWriter();
const clusters: StoredCluster[] = [];
for (const version of STOCK_RELEASES) {
  const flinkHome = distribution(version);
  await withWorkspace({ flinkHome, env: {} }, (workspace) => {
    const { local, cluster } = workspace;
    const tree = overlayTree(local, [{ path: HOME, from: { tree: local, path: flinkHome } }]);
    const moved = { ...workspace, cluster: { ...cluster, tree, folders: installedAt(HOME) } };
    const { jarFiles } = buildDeployment(moved);
    // The code of a jar that is not known to be the release's own would be stored.
    const unknown = jarFiles.all.find(({ stock }) => !stock);
    if (unknown) throw new Error(`${unknown.path} is not a stock jar; add it to src/flink/releases.ts`);
    clusters.push(captureCluster(moved, new ArchivePacker(writer, true), 'none'));
  });

  console.error(`read ${version}`);
}
const pack = await writer.finish(clusters, COMPRESSION);
writeFileSync(STOCK_FILE, pack);
console.error(`${STOCK_FILE}: ${pack.length} bytes`);
