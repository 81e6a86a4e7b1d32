import { OP } from '../bytecode/opcodes.js';
import { SQL_CLIENT_NEEDS } from '../cluster/stored/derived-data.js';
import { isOutlined } from '../cluster/stored/pack-reader.js';
import { type Deployment, isStock } from '../deployment/deployment.js';
import { BrokenReference } from '../jvm/broken-reference.js';
import type { Linker } from '../jvm/linker.js';
import { resolveMember } from '../jvm/resolution.js';

/**
 * What the SQL client would fail on as it starts, where the stock data stands in for it and so has no code to follow.
 * The members that a real start needed are resolved against the classes that win here.
 */
export function brokenInSqlClient(deployment: Deployment, linker: Linker): BrokenReference[] {
  const { workspace, loaders, release } = deployment;
  const client = loaders.system.jars.find(({ fileName }) => fileName.startsWith('flink-sql-client'));
  if (!workspace.inputs.sql || !release || !client || !isOutlined(client.archive)) return [];
  return Object.entries(SQL_CLIENT_NEEDS.all()[release.version] ?? {}).flatMap(([className, members]) => {
    // Another jar's copy of the class needs other things.
    if (loaders.system.find(className)?.jar !== client) return [];
    const holder = linker.space.load({ name: className, loader: loaders.system, jar: client }, className);
    if (holder instanceof BrokenReference) return holder;
    return members.flatMap((needed) => {
      if (isStock(deployment, loaders.system.find(needed.owner)?.jar)) return [];
      const { type, broken } = linker.resolveClass(holder, needed.owner);
      const member = type ? resolveMember(holder, type, needed, OP[needed.use]) : broken;
      return member instanceof BrokenReference ? member : [];
    });
  });
}
