import { isFile, joinPath, parentOf } from '../../files/file-tree.js';
import type { Cluster } from '../cluster.js';
import { splitClassPath, withChanges } from '../cluster.js';

export function builtInPlugins({ env }: Cluster): string[] {
  return (env.ENABLE_BUILT_IN_PLUGINS ?? '').split(/[;\s]+/).filter(Boolean);
}

function propertiesIn(text: string, env: Record<string, string>): Record<string, string> {
  const expanded = (value: string): string =>
    value.replace(/\$\{?(\w+)\}?/g, (whole, name: string) => env[name] ?? whole);
  const pairs = text.split('\n').map((line) => line.split(/:(.*)/, 2).map((half) => half.trim()));
  return Object.fromEntries(
    pairs.flatMap(([key, value]) => (key && value && !key.startsWith('#') ? [[key, expanded(value)]] : [])),
  );
}

/** What Flink's scripts and the official image's docker-entrypoint.sh make of some environment variables. */
export function withContainerEnvironment(cluster: Cluster, added: Record<string, string>): Cluster {
  const env = { ...cluster.env, ...added };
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
  const started: Cluster = {
    ...cluster,
    env,
    folders,
    hadoopClasspath:
      added.HADOOP_CLASSPATH === undefined ? cluster.hadoopClasspath : splitClassPath(added.HADOOP_CLASSPATH),
    configOverrides: { ...cluster.configOverrides, ...propertiesIn(added.FLINK_PROPERTIES ?? '', env) },
  };
  const names = builtInPlugins(started);
  const inOpt = names.filter((name) => isFile(cluster.tree, joinPath(folders.opt, name)));
  const pluginFolder = (name: string): string => joinPath(folders.plugins, name.replace(/\.jar$/, ''));
  const links = inOpt.map((name) => ({
    path: joinPath(pluginFolder(name), name),
    from: { tree: cluster.tree, path: joinPath(folders.opt, name) },
  }));
  const unseen = cluster.source === 'stock' ? names.filter((name) => !inOpt.includes(name)) : [];
  const why = 'the stock data does not hold this jar of opt/';
  return {
    ...withChanges(started, links),
    unknownFolders: [...cluster.unknownFolders, ...unseen.map((name) => ({ path: pluginFolder(name), why }))],
  };
}
