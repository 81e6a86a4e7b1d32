import type { FileTree } from '../../files/file-tree.js';
import { InputError } from '../../files/input-error.js';
import type { Inputs } from '../../flink/inputs.js';
import type { ArchiveStore } from '../../jar/archive-store.js';
import { type Cluster, IMAGE_HOME } from '../cluster.js';
import { archiveCluster } from '../image/image-cluster.js';
import { isOfficialImage, officialImage, readTag } from '../stored/official-image.js';
import { releaseNamed } from '../stored/stock.js';

/** A pod's image. Where it cannot be had, the official one stands in, and what the image adds is unknown. */
export function podImage(
  reference: string | undefined,
  flinkVersion: string | undefined,
  { inputs, local, store }: { inputs: Inputs; local: FileTree; store: ArchiveStore },
): Cluster | undefined {
  const declared = releaseNamed(flinkVersion ?? '');
  const official = isOfficialImage(reference ?? 'flink') ? officialImage(reference ?? 'flink', declared) : undefined;
  if (official || reference === undefined) return official;
  try {
    return archiveCluster(reference, inputs, local, store);
  } catch (error) {
    // The tag of a custom image may be its own version, and not Flink's.
    const { version, scala = '2.12', java } = readTag(reference);
    const meant = declared && !version?.startsWith(`${declared}.`) ? declared : version;
    const standIn = meant && officialImage(`flink:${meant}-scala_${scala}${java ? `-java${java}` : ''}`);
    if (!(error instanceof InputError) || !standIn) throw error;
    const why = `the image ${reference} is not at hand; give it with --image`;
    return { ...standIn, unknownFolders: [{ path: IMAGE_HOME, why }] };
  }
}
