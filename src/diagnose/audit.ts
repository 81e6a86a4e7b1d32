import { factoriesInJar } from '../analysis/factory-scan.js';
import { buildModel } from '../analysis/model.js';
import { jarsOf } from '../cluster/jar-files.js';
import { inputsNaming, withWorkspace } from '../cluster/open-workspace.js';
import type { Workspace } from '../cluster/workspace.js';
import { withFiles } from '../files/byte-source.js';
import { unique } from '../files/collections.js';
import { InputError } from '../files/input-error.js';
import { maskDeep } from '../files/secrets.js';
import type { Inputs } from '../flink/inputs.js';
import { stemOf } from '../flink/jar-names.js';
import { SERVICE } from '../flink/services.js';
import { ArchiveStore } from '../jar/archive-store.js';
import { findingsOf } from './findings.js';
import type { AuditedCluster, AuditReport } from './fleet-result.js';
import { libraryVersions } from './inventory.js';
import { withProvedFixes } from './recheck.js';
import { blindSpots, countFindings, summariseDeployment } from './summaries.js';

type Audited = { cluster: AuditedCluster; libraries: Map<string, string[]> };

function auditOne(name: string, workspace: Workspace): Audited {
  const model = buildModel(workspace);
  const { deployment } = model;
  const { installation, release } = deployment;
  const findings = withProvedFixes(model, findingsOf(model));
  const stems = installation.lib.map(({ fileName }) => stemOf(fileName));
  const added = installation.lib.filter(({ stock }) => !stock);
  const connectors = jarsOf(added).flatMap((jar) =>
    factoriesInJar(jar, SERVICE.factory).map(({ identifier }) => identifier),
  );
  return {
    libraries: libraryVersions(deployment),
    cluster: {
      cluster: name,
      deployment: summariseDeployment(deployment),
      summary: countFindings(findings),
      connectors: unique(connectors).sort(),
      plugins: installation.plugins.map((plugin) => plugin.name),
      added: installation.lib
        .filter(({ stock }, i) => !stock || !release?.libJars.includes(stems[i] as string))
        .map(({ fileName }) => fileName),
      missing: release?.libJars.filter((stem) => !stems.includes(stem)) ?? [],
      findings,
      notChecked: blindSpots(model),
    },
  };
}

function unread(name: string, { message }: InputError): Audited {
  const lists = { connectors: [], plugins: [], added: [], missing: [], findings: [], notChecked: [] };
  return { libraries: new Map(), cluster: { cluster: name, failure: message, summary: countFindings([]), ...lists } };
}

/** Checks many clusters. One that cannot be read gets a `failure`, and does not stop the rest. */
export function audit(
  names: readonly string[],
  inputs: Inputs = {},
  onProgress?: (name: string, index: number) => void,
): Promise<AuditReport> {
  return withFiles(async () => {
    const store = new ArchiveStore(true);
    const all: Audited[] = [];
    for (const [index, name] of names.entries()) {
      onProgress?.(name, index);
      try {
        all.push(await withWorkspace(inputsNaming(name, inputs), (workspace) => auditOne(name, workspace), { store }));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        all.push(unread(name, error));
      }
    }
    const libraries = unique(all.flatMap((each) => [...each.libraries.keys()]))
      .sort()
      .map((name) => {
        const versions = all.map((each) => each.libraries.get(name) ?? []);
        return { name, versions, drifts: unique(versions.filter(({ length }) => length > 0).map(String)).length > 1 };
      });
    const clusters = all.map(({ cluster }) => cluster);
    const summary = countFindings(clusters.flatMap(({ findings }) => findings));
    return maskDeep<AuditReport>({ schemaVersion: 1, command: 'audit', summary, clusters, libraries });
  });
}
