import { isOutlined } from '../cluster/stored/pack-reader.js';
import type { Deployment } from '../deployment/deployment.js';
import type { NotChecked } from '../files/not-checked.js';

/** Where something replaces classes of Flink's, its own code matters, and stored data may lack it. */
export function missingStockCode({ loaders, workspace }: Deployment, hasReplacedClasses: boolean): NotChecked[] {
  if (!hasReplacedClasses || !loaders.system.jars.some(({ archive }) => isOutlined(archive))) return [];
  const why = `${workspace.cluster.label} is stored without all of Flink's code; check an installation or an image`;
  return [{ what: "Flink's own use of the classes that other jars replace", why }];
}

/** Where the stock data has another Scala than the image that it stands for, what it says of Scala's classes is void. */
export function isAboutOtherScala({ workspace }: Deployment, className: string): boolean {
  return (
    Boolean(workspace.cluster.standsFor?.hasOtherScala) && /^(scala|org\/apache\/flink\/(.*\/)?scala)\//.test(className)
  );
}
