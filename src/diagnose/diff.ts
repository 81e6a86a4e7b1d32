import { buildModel } from '../analysis/model.js';
import { inputsNaming, withWorkspace } from '../cluster/open-workspace.js';
import type { Workspace } from '../cluster/workspace.js';
import { withFiles } from '../files/byte-source.js';
import { groupBy, unique, uniqueBy } from '../files/collections.js';
import type { NotChecked } from '../files/not-checked.js';
import { maskDeep } from '../files/secrets.js';
import type { Inputs } from '../flink/inputs.js';
import { stemOf } from '../flink/jar-names.js';
import { ArchiveStore } from '../jar/archive-store.js';
import { commonPackage, dotted, projectOf } from '../jar/names.js';
import type { Finding } from '../rules/finding.js';
import { SEVERITY_ORDER } from '../rules/linkage/causes.js';
import { findingsOf } from './findings.js';
import type { Change, DiffReport } from './fleet-result.js';
import { libraryVersions } from './inventory.js';
import { withProvedFixes } from './recheck.js';
import type { DeploymentSummary } from './result.js';
import { blindSpots, countFindings, summariseDeployment } from './summaries.js';

/** All that is compared of one side. */
interface Side {
  deployment: DeploymentSummary;
  findings: Finding[];
  notChecked: NotChecked[];
  jars: Map<string, string>;
  libraries: Map<string, string>;
  /** For each package that the job's loader sees: the jar that it takes its first class from. */
  winners: Map<string, string>;
}

function sideOf(workspace: Workspace): Side {
  const model = buildModel(workspace);
  const { deployment } = model;
  const { jarFiles, loaders } = deployment;
  const files = groupBy(
    jarFiles.in('lib', 'plugin', 'usrlib', 'hadoop'),
    ({ place, fileName }) => `${place === 'plugin' ? 'plugins' : place}/${stemOf(fileName)}`,
  );
  const winners = new Map<string, string>();
  for (const jar of [...loaders.user.jars, ...loaders.system.jars]) {
    for (const name of jar.packages()) {
      if (!winners.has(name))
        winners.set(name, loaders.user.find(jar.classesIn(name).sort()[0] ?? '')?.jar?.fileName ?? 'the JDK');
    }
  }
  return {
    deployment: summariseDeployment(deployment),
    findings: withProvedFixes(model, findingsOf(model)),
    notChecked: blindSpots(model),
    jars: new Map([...files].map(([name, group]) => [name, group.map(({ fileName }) => fileName).join(', ')])),
    libraries: new Map([...libraryVersions(deployment)].map(([name, versions]) => [name, versions.join(', ')])),
    winners,
  };
}

function changes(before: Map<string, string>, after: Map<string, string>): Change[] {
  return unique([...before.keys(), ...after.keys()])
    .sort()
    .map((name) => ({ name, old: before.get(name), new: after.get(name) }))
    .filter((change) => change.old !== change.new);
}

/** Packages that another jar now supplies, and not just another version of the same one. One row for each project. */
function movedPackages(before: Side, after: Side): Change[] {
  const moved = changes(before.winners, after.winners).filter(
    (change) => change.old && change.new && stemOf(change.old) !== stemOf(change.new),
  );
  const groups = groupBy(moved, (change) => [projectOf(`${change.name}/`), change.old, change.new].join('\n'));
  return [...groups.values()].map((group) => ({
    ...group[0],
    name: dotted(commonPackage(group.map(({ name }) => name))),
  }));
}

/** What changes between two clusters, and for the job that `inputs` name. */
export function diff(oldCluster: string, newCluster: string, inputs: Inputs = {}): Promise<DiffReport> {
  return withFiles(async () => {
    const store = new ArchiveStore(true);
    const before = await withWorkspace(inputsNaming(oldCluster, inputs), sideOf, { store });
    const after = await withWorkspace(inputsNaming(newCluster, inputs), sideOf, { store });
    // A finding that has become more severe is news.
    const isIn = ({ findings }: Side, { id, severity }: Finding): boolean =>
      findings.some(
        (other) => other.id === id && SEVERITY_ORDER.indexOf(other.severity) <= SEVERITY_ORDER.indexOf(severity),
      );
    const introduced = after.findings.filter((finding) => !isIn(before, finding));
    return maskDeep<DiffReport>({
      schemaVersion: 1,
      command: 'diff',
      old: before.deployment,
      new: after.deployment,
      summary: countFindings(introduced),
      jars: changes(before.jars, after.jars),
      libraries: changes(before.libraries, after.libraries),
      winners: movedPackages(before, after),
      findings: {
        introduced,
        resolved: before.findings.filter((finding) => !isIn(after, finding)),
        unchanged: after.findings.filter((finding) => isIn(before, finding)),
      },
      notChecked: uniqueBy([...before.notChecked, ...after.notChecked], ({ what, why }) => `${what}\n${why}`),
    });
  });
}
