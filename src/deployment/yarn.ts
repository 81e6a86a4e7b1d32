import { type Plugin, readPlugins } from '../cluster/installation.js';
import type { JarFile } from '../cluster/jar-files.js';
import { locate, schemeOf } from '../cluster/workspace.js';
import { present } from '../files/collections.js';
import { baseName, isDirectory, joinPath } from '../files/file-tree.js';
import { compareText } from '../files/text.js';
import type { Configuration } from '../flink/configuration.js';
import { flinkVersionOf, isDistName, isJarName } from '../flink/jar-names.js';
import type { ClassPathRequest, ClassPaths, UserPaths } from './class-path-types.js';
import type { EntryReader } from './entry-reader.js';
import { containerHadoop } from './yarn-hadoop.js';

/** The class path of YARN's containers, as YarnClusterDescriptor.startAppMaster builds it. */

const PROVIDED = 'yarn.provided.lib.dirs';
const PROVIDED_USRLIB = 'yarn.provided.usrlib.dir';
const SHIP_FILES = 'yarn.ship-files';
const INCLUSION_KEYS = ['yarn.classpath.include-user-jar', 'yarn.per-job-cluster.include-user-jar'];

/** A jar with its path inside the container, which decides its place. */
interface Placed {
  jarFile: JarFile;
  name: string;
}

function isTwin(a: JarFile, b: JarFile): boolean {
  return a.fileName === b.fileName && a.size === b.size;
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

function refuse(reader: EntryReader, config: Configuration, key: string, problem: string, fix: string): void {
  const message = `\`${key}\` ${problem}`;
  const throws = 'java.lang.IllegalArgumentException';
  reader.refusals.push({ key, message, fix, throws, subjects: [key], location: config.setting(key)?.location });
}

/** The checks of YarnClusterDescriptor and its file uploader. A path with no scheme is on Hadoop's default file system. */
function checkSettings(
  { clusterConfig: config, installation: { release } }: ClassPathRequest,
  ships: string[],
  reader: EntryReader,
): void {
  const isUsrlib = (reference: string): boolean => baseName(reference) === 'usrlib';
  for (const key of [PROVIDED, PROVIDED_USRLIB]) {
    const local = config.list(key)?.find((reference) => schemeOf(reference) === 'file');
    if (local)
      refuse(
        reader,
        config,
        key,
        `names the local folder ${local}, and takes only remote ones`,
        'upload the folder, and name it as `hdfs:///...`',
      );
  }
  if (config.list(PROVIDED)?.some(isUsrlib) && release?.atLeast('1.15'))
    refuse(
      reader,
      config,
      PROVIDED,
      'names a folder called usrlib, which Flink keeps for itself',
      `name it with \`${PROVIDED_USRLIB}\``,
    );
  if (!isUsrlib(config.get(PROVIDED_USRLIB) ?? 'usrlib') && release?.atLeast('1.16'))
    refuse(reader, config, PROVIDED_USRLIB, 'names a folder that is not called usrlib', 'rename the folder to usrlib');
  const inclusion = config.setting(...INCLUSION_KEYS);
  if (inclusion && !/^(ORDER|FIRST|LAST|DISABLED)$/i.test(String(inclusion.value)))
    refuse(reader, config, inclusion.key, `is \`${inclusion.value}\``, 'write ORDER, FIRST, LAST or DISABLED');
  if (ships.some(isUsrlib) && (release?.atLeast('1.15') || /^DISABLED$/i.test(String(inclusion?.value))))
    refuse(
      reader,
      config,
      SHIP_FILES,
      'names a folder called usrlib, which Flink keeps for itself',
      'rename the folder',
    );
  const remote = ships.find((reference) => (schemeOf(reference) ?? 'file') !== 'file');
  if (remote && !release?.atLeast('1.19'))
    refuse(
      reader,
      config,
      SHIP_FILES,
      `names ${remote}, and takes remote paths only from Flink 1.19`,
      'name a local copy',
    );
}

/** With provided folders no local plugin is shipped. The containers get those of a provided folder called plugins. */
function providedPlugins({ workspace, installation, clusterConfig }: ClassPathRequest): Plugin[] | undefined {
  const references = clusterConfig.list(PROVIDED) ?? [];
  const reference = references.find((each) => baseName(each) === 'plugins');
  const folder = reference === undefined ? undefined : locate(workspace, reference, 'cluster');
  // Where it cannot be seen, the local one stands in.
  if (references.length === 0 || (folder && 'why' in folder)) return undefined;
  const plugins = folder ? readPlugins(folder, installation.jarFiles).plugins : [];
  const own = [...installation.opt, ...installation.plugins.flatMap(({ jars }) => jars)];
  for (const jarFile of plugins.flatMap(({ jars }) => jars))
    jarFile.stock = own.some((each) => each.stock && isTwin(each, jarFile));
  // Only files are localised, so an empty folder never arrives.
  return plugins.filter(({ jars }) => jars.length > 0);
}

/** Provided folders replace the local lib/. Where one cannot be seen, the local one stands in. */
function libraries(
  { workspace, installation }: ClassPathRequest,
  config: Configuration,
  reader: EntryReader,
): Placed[] {
  const via = PROVIDED;
  const folders = (config.list(via) ?? []).map((reference) => reader.find(reference, 'cluster', { via, fatal: false }));
  const local = placedIn(workspace.cluster.folders.lib, installation.lib, 'lib');
  const provided = folders
    .filter(present)
    .filter(({ path }) => baseName(path) !== 'plugins')
    .flatMap((folder) => placedIn(folder.path, reader.jarsIn(folder, 'lib', true)));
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
): UserPaths & Pick<ClassPaths, 'system' | 'plugins' | 'hasUnseenHadoop' | 'assumptions'> {
  const { workspace, installation, mode, clusterConfig: config } = request;
  const { inputs, cluster } = workspace;
  const flags = inputs.target === undefined && !request.config.get('execution.target') ? inputs.yarn : undefined;
  if (inputs.yarn && !flags)
    reader.badEntries.push({ reference: '-yt, -yD and -yj', via: '-t', problem: 'ignored', fatal: false });

  // -yt replaces the setting.
  const byFlag = mode === 'yarn-session' ? undefined : flags?.ship;
  const ships = byFlag ?? config.list(SHIP_FILES, 'yarn.ship-directories') ?? [];
  checkSettings(request, ships, reader);
  const files = [...libraries(request, config, reader), ...shipped(reader, ships, byFlag ? '-yt' : SHIP_FILES)];
  const { hadoop, ...ofHadoop } = containerHadoop(request);
  const namedDist = flags?.distJar ?? config.get('yarn.flink-dist-jar');
  const providedDist = files.find(
    ({ jarFile }) => isDistName(jarFile.path) && config.setting(PROVIDED) && !installation.dist.includes(jarFile),
  );
  const otherDist =
    namedDist === undefined ? [] : reader.jar(namedDist, 'lib', { via: 'yarn.flink-dist-jar', fatal: true });
  for (const jarFile of otherDist)
    jarFile.stock ||= jarFile.jar !== undefined && flinkVersionOf(jarFile.jar) === installation.release?.version;
  const [dist] = [providedDist?.jarFile, ...otherDist, ...installation.dist].filter(present);

  const providedUsrlib = installation.release?.atLeast('1.16') ? config.get(PROVIDED_USRLIB) : undefined;
  const usrlibFolder =
    providedUsrlib === undefined
      ? { tree: cluster.tree, path: cluster.folders.usrlib }
      : reader.find(providedUsrlib, 'cluster', { via: PROVIDED_USRLIB, fatal: true });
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
    ...hadoop,
  ];
  const inUserLoader = inclusion === 'DISABLED' && mode !== 'yarn-session' ? byName(usrlib) : [];
  const tasks =
    mode === 'yarn-per-job' && inclusion !== 'DISABLED'
      ? user.tasks.filter((jarFile) => !ofJob.includes(jarFile))
      : user.tasks;
  return {
    ...user,
    ...ofHadoop,
    system,
    plugins: providedPlugins(request),
    main: [...user.main, ...(mode === 'yarn-application' ? inUserLoader : [])],
    tasks: [...tasks, ...inUserLoader],
  };
}
