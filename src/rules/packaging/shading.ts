import type { Deployment } from '../../deployment/deployment.js';
import type { XmlElement } from '../../files/xml.js';
import { elementsAt, textAt } from '../../files/xml.js';
import type { Jar } from '../../jar/jar.js';
import { embeddedPom, librariesIn } from '../../jar/libraries.js';

/** The shade plugin's element in the pom that the job's own build left in its jar. */
export function shadeSettings({ entry }: Deployment): { jar: Jar; plugin: XmlElement } | undefined {
  if (entry?.kind !== 'class' || !entry.jar) return undefined;
  const { jar } = entry;
  const own = librariesIn(jar).filter(
    ({ group }) => group && entry.name.startsWith(`${group.split('.').slice(0, 2).join('.')}.`),
  );
  const plugin = own
    .flatMap((library) => elementsAt(embeddedPom(jar, library), 'build', 'plugins', 'plugin'))
    .find((each) => textAt(each, 'artifactId') === 'maven-shade-plugin');
  return plugin && { jar, plugin };
}
