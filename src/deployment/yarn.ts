import type { JarFile } from '../cluster/jar-files.js';
import { present } from '../files/collections.js';
import { baseName, isDirectory, joinPath } from '../files/file-tree.js';
import { compareText } from '../files/text.js';
import type { Configuration } from '../flink/configuration.js';
import { flinkVersionOf, isDistName, isJarName } from '../flink/jar-names.js';
import type { ClassPathRequest, ClassPaths, UserPaths } from './class-path-types.js';
import type { EntryReader } from './entry-reader.js';

/** The class path of YARN's containers, as YarnClusterDescriptor.startAppMaster builds it. */

const INCLUSION_KEYS = ['yarn.classpath.include-user-jar', 'yarn.per-job-cluster.include-user-jar'];

/** A jar with its path inside the container, which decides its place. */
interface Placed {
  jarFile: JarFile;
  name: string;
}

function byName(placed: readonly Placed[]): JarFile[] {
  return placed.toSorted((a, b) => compareText(a.name, b.name)).map(({ jarFile }) => jarFile);
}

function placedIn(folder: string, files: readonly JarFile[], as = baseName(folder)): Placed[] {
  return files.map((jarFile) => ({ jarFile, name: joinPath(as, jarFile.path.slice(joinPath(folder, '').length)) }));
}

function shipped(reader: EntryReader, references: readonly string[], via: string): Placed[] {
  return references.flatMap((reference) => {
    const file = reader.find(reference, 'client', { via, fatal: true });
    if (!file) return [];
    if (isDirectory(file.tree, file.path)) return placedIn(file.path, reader.jarsIn(file, 'lib', true));
    return isJarName(file.path)
      ? reader.jar(reference, 'lib', { via, fatal: true }).map((jarFile) => ({ jarFile, name: jarFile.fileName }))
      : [];
  });
}

/** Provided folders replace the local lib/. Where one cannot be seen, the local one stands in. */
function libraries(
  { workspace, installation }: ClassPathRequest,
  config: Configuration,
  reader: EntryReader,
): Placed[] {
  const via = 'yarn.provided.lib.dirs';
  const folders = (config.list(via) ?? []).map((reference) => reader.find(reference, 'cluster', { via, fatal: false }));
  const local = placedIn(workspace.cluster.folders.lib, installation.lib, 'lib');
  const provided = folders
    .filter(present)
    .flatMap((folder) => placedIn(folder.path, reader.jarsIn(folder, 'lib', true)));
  const isTwin = (a: JarFile, b: JarFile): boolean => a.fileName === b.fileName && a.size === b.size;
  for (const { jarFile } of provided) jarFile.stock = installation.lib.some((own) => own.stock && isTwin(own, jarFile));
  const onPath = provided.filter(({ name }) => !name.split('/').includes('plugins'));
  if (folders.length === 0 || folders.includes(undefined))
    return [...local.filter(({ jarFile }) => !onPath.some((each) => isTwin(each.jarFile, jarFile))), ...onPath];
  if (!onPath.some(({ name }) => isDistName(name))) {
    reader.badEntries.push({
      reference: config.get(via) ?? '',
      via,
      problem: 'no-dist',
      fatal: true,
      location: config.setting(via)?.location,
    });
    return [...onPath, ...local];
  }
  return onPath;
}

export function onYarn(
  request: ClassPathRequest,
  user: UserPaths,
  reader: EntryReader,
): UserPaths & Pick<ClassPaths, 'system'> {
  const { workspace, installation, mode, clusterConfig: config } = request;
  const { inputs, cluster } = workspace;
  const flags = inputs.target === undefined && !request.config.get('execution.target') ? inputs.yarn : undefined;
  if (inputs.yarn && !flags)
    reader.badEntries.push({ reference: '-yt, -yD and -yj', via: '-t', problem: 'ignored', fatal: false });

  const files = [
    ...libraries(request, config, reader),
    ...shipped(reader, mode === 'yarn-session' ? [] : (flags?.ship ?? []), '-yt'),
    ...shipped(reader, config.list('yarn.ship-files', 'yarn.ship-directories') ?? [], 'yarn.ship-files'),
  ];
  const namedDist = flags?.distJar ?? config.get('yarn.flink-dist-jar');
  const providedDist = files.find(
    ({ jarFile }) =>
      isDistName(jarFile.path) && config.setting('yarn.provided.lib.dirs') && !installation.dist.includes(jarFile),
  );
  const otherDist =
    namedDist === undefined ? [] : reader.jar(namedDist, 'lib', { via: 'yarn.flink-dist-jar', fatal: true });
  for (const jarFile of otherDist)
    jarFile.stock ||= jarFile.jar !== undefined && flinkVersionOf(jarFile.jar) === installation.release?.version;
  const [dist] = [providedDist?.jarFile, ...otherDist, ...installation.dist].filter(present);

  const providedUsrlib = config.get('yarn.provided.usrlib.dir');
  const usrlibFolder =
    providedUsrlib === undefined
      ? { tree: cluster.tree, path: cluster.folders.usrlib }
      : reader.find(providedUsrlib, 'cluster', { via: 'yarn.provided.usrlib.dir', fatal: true });
  const shipsUsrlib = usrlibFolder && installation.release?.atLeast('1.15');
  const usrlib = shipsUsrlib ? placedIn(usrlibFolder.path, reader.jarsIn(usrlibFolder, 'usrlib', true), 'usrlib') : [];
  // Per-job mode ships what `flink run` unpacked too; an application's JobManager unpacks that itself.
  const ofJob =
    mode === 'yarn-session'
      ? []
      : mode === 'yarn-per-job'
        ? user.tasks.filter(({ place }) => place === 'job')
        : [user.jobJar].filter(present);
  const userJars = [...ofJob.map((jarFile) => ({ jarFile, name: jarFile.fileName })), ...usrlib];
  const inclusion = (config.get(...INCLUSION_KEYS) ?? 'ORDER').toUpperCase();
  const when = (setting: string): Placed[] => (inclusion === setting ? userJars : []);
  const system = [
    ...byName(when('FIRST')),
    ...byName([...files.filter(({ name }) => !isDistName(name)), ...when('ORDER')]),
    ...(dist ? [dist] : []),
    ...byName(when('LAST')),
    ...installation.hadoop,
  ];
  const inUserLoader = inclusion === 'DISABLED' && mode !== 'yarn-session' ? byName(usrlib) : [];
  const tasks =
    mode === 'yarn-per-job' && inclusion !== 'DISABLED'
      ? user.tasks.filter((jarFile) => !ofJob.includes(jarFile))
      : user.tasks;
  return {
    ...user,
    system,
    main: [...user.main, ...(mode === 'yarn-application' ? inUserLoader : [])],
    tasks: [...tasks, ...inUserLoader],
  };
}
