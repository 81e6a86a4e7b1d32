import { withWorkspace } from '../cluster/open-workspace.js';
import { ArchivePacker } from '../cluster/stored/archive-packer.js';
import { PackWriter } from '../cluster/stored/pack-writer.js';
import type { Inputs } from '../flink/inputs.js';
import { captureCluster } from './capture.js';

const COMPRESSION = { blockBytes: 2 * 1024 * 1024, quality: 9 };

/** A cluster as one small file, with the size of the jars that it stands in for. */
export function snapshot(inputs: Inputs): Promise<{ bytes: Buffer; jarBytes: number }> {
  return withWorkspace(inputs, async (workspace) => {
    const writer = new PackWriter();
    const cluster = captureCluster(workspace, new ArchivePacker(writer), 'what is read');
    const jarBytes = cluster.files.reduce((sum, { archive, size = 0 }) => sum + (archive === undefined ? 0 : size), 0);
    return { bytes: await writer.finish([cluster], COMPRESSION), jarBytes };
  });
}
