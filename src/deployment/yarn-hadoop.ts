import { readHadoop } from '../cluster/installation.js';
import type { JarFile } from '../cluster/jar-files.js';
import { locate } from '../cluster/workspace.js';
import { present } from '../files/collections.js';
import { joinPath, readText } from '../files/file-tree.js';
import { elementsAt, parseXml, textAt } from '../files/xml.js';
import type { ClassPathRequest, ClassPaths } from './class-path-types.js';

const KEY = 'yarn.application.classpath';

/** The client reads yarn-site.xml from its class path, and Flink's `flink.yarn.*` settings beat that. */
function statedClassPath({
  workspace,
  clusterConfig: config,
}: ClassPathRequest): { value: string; from: string } | undefined {
  const { cluster, inputs } = workspace;
  const ofFlink = config.setting(`flink.${KEY}`, `flink.hadoop.${KEY}`);
  if (ofFlink) return { value: String(ofFlink.value), from: ofFlink.key };
  const env = cluster.source === 'folder' || cluster.source === 'stock' ? (inputs.env ?? process.env) : cluster.env;
  const folders = [
    ...cluster.hadoopClasspath,
    env.HADOOP_CONF_DIR ?? config.get('env.hadoop.conf.dir'),
    env.YARN_CONF_DIR ?? config.get('env.yarn.conf.dir'),
  ];
  for (const folder of folders.filter(present)) {
    const file = locate(workspace, joinPath(folder, 'yarn-site.xml'), 'cluster');
    if ('why' in file || !file.exists) continue;
    const properties = elementsAt(parseXml(readText(file.tree, file.path), file.path), 'property');
    const value = textAt(
      properties.findLast((each) => textAt(each, 'name') === KEY),
      'value',
    );
    return value ? { value, from: file.path } : undefined;
  }
  return undefined;
}

/** Hadoop's jars in YARN's containers, which come from `yarn.application.classpath` and not from the client. */
export function containerHadoop(
  request: ClassPathRequest,
): { hadoop: JarFile[] } & Pick<ClassPaths, 'hasUnseenHadoop' | 'assumptions'> {
  const { workspace, installation } = request;
  const stated = statedClassPath(request);
  const env = workspace.inputs.env ?? process.env;
  // The NodeManager's variables are taken to be this machine's.
  const filled = (entry: string): string =>
    entry.replace(
      /\$\{?(\w+)\}?|\{\{(\w+)\}\}/g,
      (whole, name?: string, braced?: string) => env[name ?? braced ?? ''] ?? whole,
    );
  const entries = (stated?.value ?? '')
    .split(/[,:]/)
    .map((entry) => filled(entry.trim()))
    .filter(Boolean);
  const seen = entries.map((entry) => {
    const file = locate(workspace, entry.replace(/\*$/, '') || '.', 'cluster');
    return 'exists' in file && file.exists
      ? readHadoop({ tree: file.tree, hadoopClasspath: [entry] }, installation.jarFiles).hadoop
      : undefined;
  });
  if (seen.some((jars) => jars?.some(({ fileName }) => fileName.endsWith('.jar'))))
    return { hadoop: [...new Set(seen.filter(present).flat())], hasUnseenHadoop: seen.includes(undefined) };
  const why = stated ? `the \`${KEY}\` of ${stated.from} names no jar on this machine` : `no \`${KEY}\` was found`;
  const said = `YARN's containers are taken to have the client's Hadoop, since ${why}.`;
  return { hadoop: installation.hadoop, assumptions: installation.hadoop.length > 0 ? [said] : [] };
}
