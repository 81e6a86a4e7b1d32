import type { PythonSide } from '../../analysis/python-side.js';
import { findCommand } from '../../cluster/python-environment.js';
import type { Deployment } from '../../deployment/deployment.js';
import { present } from '../../files/collections.js';
import { minorOf } from '../../flink/releases.js';
import { findModule } from '../../job/python/modules.js';
import { pyFlinkFacts } from '../../job/python/versions.js';
import { HOLE } from '../../reach/constants.js';
import type { Draft, Rule } from '../rule.js';
import { holds, pathMeant } from './python-file.js';

type Problem = Pick<Draft, 'key' | 'message' | 'subjects'> & { fix: string; isSure: boolean; meant?: string };

function unfoundInterpreter({ workspace: { cluster } }: Deployment, { shipment }: PythonSide): Problem | undefined {
  const path = shipment.settings.executable?.value ?? 'python';
  const common = { key: 'executable', subjects: [path] };
  if (path.includes(HOLE) || shipment.archives.some(({ folder, contents }) => !contents || folder.includes(HOLE)))
    return undefined;
  if (path.startsWith('/') || !path.includes('/')) {
    const isAbsent =
      cluster.source === 'image' ? !findCommand(cluster, path) : cluster.runtime.python === null && path === 'python';
    const other = cluster.source === 'image' && findCommand(cluster, 'python3');
    const fix = other
      ? `name ${other} with \`-pyexec\``
      : 'install Python and apache-flink in the image, or ship an environment with `-pyarch`';
    return isAbsent
      ? {
          ...common,
          message: `The workers run \`${path}\`, which the image does not have`,
          fix,
          isSure: cluster.unknownFolders.length === 0,
        }
      : undefined;
  }
  const { archive, inner = '' } = shipment.inArchive(path) ?? {};
  if (archive?.contents && holds(archive.contents, inner)) return undefined;
  const meant = pathMeant(shipment, path);
  return {
    ...common,
    message: `The workers' interpreter \`${path}\` is in no shipped archive${meant ? `; it is at \`${meant}\`` : ''}`,
    fix: meant
      ? `write \`${meant}\``
      : "ship the environment with `-pyarch`, and start the path with the archive's folder",
    meant: shipment.settings.executable?.location ? undefined : meant,
    isSure: shipment.archives.length > 0,
  };
}

function unfitEnvironment(
  { workspace: { cluster }, release }: Deployment,
  { environment, shipment, version }: PythonSide,
): Problem[] {
  if (!release) return [];
  const { label = 'the workers', platform, pyflink, sitePackages = [], isClosed = false } = environment ?? {};
  const wanted = cluster.runtime.platform ?? 'linux/amd64';

  const { pythons } = pyFlinkFacts(release);
  const install = `install apache-flink==${release.version} in it`;
  const isSupplied =
    [...sitePackages, ...shipment.path].some((entry) => findModule(entry, 'pyflink')) ||
    shipment.settings.pythonPath !== undefined ||
    shipment.requirements?.requirements.some(({ name }) => name === 'apache-flink');
  const problems: (Omit<Problem, 'subjects'> | false | '' | undefined)[] = [
    platform &&
      !wanted.startsWith(platform) && {
        key: 'platform',
        message: `The Python in ${label} was built for ${platform}, and the workers run on ${wanted}`,
        fix: `build the environment on ${wanted}`,
        isSure: cluster.runtime.platform !== undefined || !platform.startsWith('linux'),
      },
    (sitePackages.length > 0 || label === 'the image') &&
      !isSupplied && {
        key: 'pyflink',
        message: `The Python in ${label} has no \`pyflink\` in its site-packages`,
        fix: install,
        isSure: isClosed,
      },
    pyflink &&
      minorOf(pyflink) !== release.minor && {
        key: 'pyflink version',
        message: `The Python in ${label} has PyFlink ${pyflink}, and the cluster runs Flink ${release.version}`,
        fix: install,
        isSure: false,
      },
    version &&
      !pythons.includes(version) && {
        key: 'python version',
        message: `The Python of ${label} is ${version}, and PyFlink ${release.minor} supports ${pythons[0]} to ${pythons.at(-1)}`,
        fix: `use Python ${pythons.at(-1)}`,
        isSure: false,
      },
  ];
  return problems.filter(present).map((problem) => ({ ...problem, subjects: [label, problem.key] }));
}

export const pythonInterpreter: Rule = {
  id: 'python-interpreter',
  title: "The workers' Python is absent or does not fit",
  detects:
    'The interpreter is not in the archive or image where it is said to be, was built for another platform, or has no `pyflink`. An unsupported Python version and a PyFlink of another release are warnings.',
  throws: '`Cannot run program`, `Exec format error`, or `No module named pyflink`.',
  fix: "Name the interpreter as `ARCHIVE-FOLDER/path/bin/python`, and build the environment on the workers' platform with the cluster's apache-flink.",
  check({ deployment, python }) {
    if (!python) return [];
    const { executable } = python.shipment.settings;
    const unfound = unfoundInterpreter(deployment, python);
    // In application mode the script itself runs in the image.
    const isUsed =
      python.hasFunctions || (deployment.python !== undefined && deployment.mode === 'application' && !executable);
    return (unfound ? [unfound] : unfitEnvironment(deployment, python)).map(({ fix, isSure, meant, ...problem }) => ({
      ...problem,
      severity: isSure && isUsed && executable?.certain !== false ? 'error' : 'warning',
      phase: 'running',
      jars: [],
      location: executable?.location,
      fixes: [{ description: fix, ...(meant && { launch: [{ op: 'flag' as const, flag: '-pyexec', value: meant }] }) }],
    }));
  },
};
