import { SERVICE } from '../../analysis/discovery.js';
import { factoriesInJar } from '../../analysis/factory-scan.js';
import { stemOf } from '../../cluster/installation.js';
import type { Slot } from '../../cluster/jar-files.js';
import type { Deployment } from '../../deployment/deployment.js';
import { unique } from '../../files/collections.js';
import { joinPath } from '../../files/file-tree.js';
import { FILE_SYSTEM_JARS } from '../../flink/artifacts.js';
import type { Model } from '../../graph/model.js';
import type { Jar } from '../../jar/jar.js';

import type { Fix } from '../finding.js';
import { placeJar } from '../support/edits.js';
import { listed } from '../support/wording.js';

/** Moves or copies a jar to a plugin folder of its own. */
export function intoPlugins({ workspace }: Deployment, slots: readonly Slot[]): Fix[] {
  const { plugins } = workspace.cluster.folders;
  const fixes = slots.flatMap((slot) =>
    placeJar(slot, joinPath(plugins, stemOf(slot.fileName).replace(/^flink-/, ''), slot.fileName)),
  );
  const edits = fixes.flatMap((fix) => fix.edits ?? []);
  return fixes.length > 0 ? [{ description: listed(fixes.map(({ description }) => description)), edits }] : [];
}

export function schemesIn(jar: Jar | undefined): string[] {
  return jar ? unique(factoriesInJar(jar, SERVICE.fileSystem).map(({ identifier }) => identifier)) : [];
}

/** The jars in lib/ that hold one of the file systems which Flink publishes as plugins. */
export function fileSystemsInLib({ installation }: Deployment): Slot[] {
  return installation.lib.filter(
    ({ stock, jar }) => !stock && schemesIn(jar).some((scheme) => Object.hasOwn(FILE_SYSTEM_JARS, scheme)),
  );
}

/** Whether the job or the configuration uses a scheme for which no factory is registered. */
export function isUnserved({ analysis }: Model, scheme: string): boolean {
  return (
    analysis.uris.some((use) => use.scheme === scheme) &&
    !analysis.fileSystems().some(({ identifier, failure, dropped }) => identifier === scheme && !failure && !dropped)
  );
}
