import { unique } from '../../files/collections.js';
import { isFile, joinPath, parentOf, readText } from '../../files/file-tree.js';
import { InputError } from '../../files/input-error.js';
import { memoryTree } from '../../files/layered-tree.js';
import { isInOptOf, optJarsOf } from '../../flink/distribution.js';
import { isDistName, isJarName, stemOf } from '../../flink/jar-names.js';
import { compareVersions, minorOf } from '../../flink/releases.js';
import { coordinateOfFileName } from '../../libraries/coordinates.js';
import type { Cluster } from '../cluster.js';
import { splitClassPath, withChanges } from '../cluster.js';

export function builtInPlugins({ env }: Cluster): string[] {
  return (env.ENABLE_BUILT_IN_PLUGINS ?? '').split(/[;\s]+/).filter(Boolean);
}

/** What Flink's scripts make of some more environment variables. */
export function withEnvironment(cluster: Cluster, added: Record<string, string>): Cluster {
  const old = cluster.folders;
  const lib = added.FLINK_LIB_DIR ?? old.lib;
  const folders = {
    home: old.home,
    lib,
    opt: added.FLINK_OPT_DIR ?? old.opt,
    plugins: added.FLINK_PLUGINS_DIR ?? old.plugins,
    usrlib: added.FLINK_LIB_DIR ? joinPath(parentOf(lib), 'usrlib') : old.usrlib,
    conf: added.FLINK_CONF_DIR ?? old.conf,
  };
  const hadoopClasspath =
    added.HADOOP_CLASSPATH === undefined ? cluster.hadoopClasspath : splitClassPath(added.HADOOP_CLASSPATH);
  return { ...cluster, env: { ...cluster.env, ...added }, folders, hadoopClasspath };
}

/** Goes by the name of flink-dist, so that no jar is opened. */
export function isOlderThan({ tree, folders }: Cluster, release: string): boolean {
  const dist = tree.list(folders.lib).find(({ name }) => isDistName(name));
  return compareVersions(coordinateOfFileName(dist?.name ?? '').version ?? release, release) < 0;
}

/** The entry point writes under FLINK_HOME, wherever a variable tells Flink to read. */
function writtenFolder({ env, folders }: Cluster, name: 'opt' | 'plugins' | 'conf'): string {
  return env[`FLINK_${name.toUpperCase()}_DIR`] ? joinPath(folders.home, name) : folders[name];
}

/** Whether `ENABLE_BUILT_IN_PLUGINS` finds a file of this name. */
export function hasBuiltInPlugin(cluster: Cluster, name: string): boolean {
  const { standsFor, tree } = cluster;
  const opt = writtenFolder(cluster, 'opt');
  return standsFor && opt === joinPath(cluster.folders.home, 'opt')
    ? isInOptOf(standsFor.version, name)
    : isFile(tree, joinPath(opt, name));
}

function withBuiltInPlugins(cluster: Cluster, wanted = builtInPlugins(cluster)): Cluster {
  const { tree, standsFor } = cluster;
  const [opt, plugins] = [writtenFolder(cluster, 'opt'), writtenFolder(cluster, 'plugins')];
  const names = wanted.filter((name) => hasBuiltInPlugin(cluster, name));
  // The patch that stands in has the same jar under its own version.
  const fileOf = (name: string): string | undefined =>
    standsFor ? tree.list(opt).find((each) => stemOf(each.name) === stemOf(name))?.name : name;
  const links = names.flatMap((name) => {
    const file = fileOf(name);
    const folder = joinPath(plugins, name.replace(/\.jar$/, ''));
    return file ? { path: joinPath(folder, file), from: { tree, path: joinPath(opt, file) } } : [];
  });
  const unseenPlugins = plugins === cluster.folders.plugins ? names.filter((name) => !fileOf(name)) : [];
  const why = 'the stock data knows this plugin by its name and its URI schemes only';
  const notChecked = [...cluster.notChecked, ...unseenPlugins.map((what) => ({ what, why }))];
  return {
    ...withChanges(cluster, links),
    unseenPlugins: [...(cluster.unseenPlugins ?? []), ...unseenPlugins],
    notChecked,
  };
}

/** `--plugin`, which takes a jar's name with or without `flink-` and its version. */
export function withEnabledPlugins(cluster: Cluster, names: string[] = []): Cluster {
  const { standsFor, tree, folders } = cluster;
  const patch =
    standsFor && (standsFor.version === minorOf(standsFor.version) ? `${standsFor.version}.0` : standsFor.version);
  const inOpt = [...(patch ? optJarsOf(patch) : []), ...tree.list(folders.opt).map(({ name }) => name)].filter(
    isJarName,
  );
  const fileOf = (name: string): string => {
    const file = inOpt.find((each) =>
      [name, `flink-${name}`].some((meant) => meant === each || meant === stemOf(each)),
    );
    const systems = unique(inOpt.map(stemOf).filter((stem) => stem.includes('-fs-'))).join(', ');
    if (!file)
      throw new InputError(
        `--plugin ${name}`,
        `no such jar in ${folders.opt}${systems && `; its file systems are ${systems}`}`,
      );
    return file;
  };
  return names.length > 0 ? withBuiltInPlugins(cluster, names.map(fileOf)) : cluster;
}

/** `envsubst` drops a variable that is not set. One that may be set out of sight stays as it is written. */
function substituted(text: string, { env, hasUnseenVariables }: Cluster): string {
  return text.replace(/\$(?:([A-Za-z_]\w*)|\{([A-Za-z_]\w*)\})/g, (whole, bare?: string, braced?: string) => {
    const name = bare ?? braced ?? '';
    return Object.hasOwn(env, name) ? (env[name] as string) : hasUnseenVariables ? whole : '';
  });
}

/** Up to 1.18 the text is appended to the file, and variables are then expanded in the whole of it. */
function withAppendedProperties(cluster: Cluster, properties: string): Cluster {
  const path = joinPath(writtenFolder(cluster, 'conf'), 'flink-conf.yaml');
  const old = isFile(cluster.tree, path) ? readText(cluster.tree, path) : '';
  const text = substituted(properties ? `${old}\n${properties}\n` : old, cluster);
  if (text === old) return cluster;
  return withChanges(cluster, [{ path, from: { tree: memoryTree({ file: text }), path: '/file' } }]);
}

/** From 1.19 each line loses all its white space and is split at the first colon. No line is a comment. */
function withParsedProperties(cluster: Cluster, properties: string): Cluster {
  const pairs = properties.split('\n').map((line) => line.replace(/\s/g, '').split(/:(.*)/, 2));
  const set = pairs.flatMap(([key, value]) => (key && value ? [[key, substituted(value, cluster)]] : []));
  const isRead = writtenFolder(cluster, 'conf') === cluster.folders.conf;
  return isRead ? { ...cluster, configOverrides: { ...Object.fromEntries(set), ...cluster.configOverrides } } : cluster;
}

/**
 * What the official image's docker-entrypoint.sh does before Flink starts, and so after all mounts.
 * It goes on when it cannot write the configuration, as under a ConfigMap.
 */
export function afterEntryPoint(cluster: Cluster, { canWriteConf } = { canWriteConf: true }): Cluster {
  const linked = withBuiltInPlugins(cluster);
  if (!canWriteConf) return linked;
  return (isOlderThan(cluster, '1.19') ? withAppendedProperties : withParsedProperties)(
    linked,
    cluster.env.FLINK_PROPERTIES ?? '',
  );
}
