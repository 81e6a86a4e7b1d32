import type { Deployment } from '../../deployment/deployment.js';
import type { Jar } from '../../jar/jar.js';
import type { Shading } from '../../libraries/shading.js';

/** How the job jar was shaded, as the named build or the pom inside the jar tells. */
export function shadeSettings({ libraries }: Deployment): { jar: Jar; shading: Shading } | undefined {
  const shading = libraries.job?.build?.shading;
  return shading && libraries.jobJar && { jar: libraries.jobJar, shading };
}
