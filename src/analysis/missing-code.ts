import { isOutlined } from '../cluster/stored/pack-reader.js';
import type { Deployment } from '../deployment/deployment.js';
import type { NotChecked } from '../files/not-checked.js';

/** Where something replaces classes of Flink's, its own code matters, and stored data may lack it. */
export function missingStockCode({ loaders, workspace }: Deployment, hasReplacedClasses: boolean): NotChecked[] {
  if (!hasReplacedClasses || !loaders.system.jars.some(({ archive }) => isOutlined(archive))) return [];
  const why = `${workspace.cluster.label} is stored without all of Flink's code; check an installation or an image`;
  return [{ what: "Flink's own use of the classes that other jars replace", why }];
}

/** What the stock data says of a class is void where a service supplies it, or where the image has another Scala. */
export function isAboutOtherScala({ workspace: { cluster } }: Deployment, className: string): boolean {
  const isOfScala = /^(scala|org\/apache\/flink\/(.*\/)?scala)\//.test(className);
  return Boolean(
    (cluster.standsFor?.hasOtherScala && isOfScala) ||
      cluster.unseenPackages?.some((name) => className.startsWith(name)),
  );
}
