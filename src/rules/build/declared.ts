import type { Deployment } from '../../deployment/deployment.js';
import { type Build, type Destination, destinationOf, withModules } from '../../libraries/build.js';
import type { Dependency } from '../../libraries/dependency.js';

export interface Declared extends Dependency {
  destination: Destination;
}

/** The builds that the user named: with a job jar, only the one that made it. */
export function namedBuilds({ libraries }: Deployment): Build[] {
  const named = libraries.source.build();
  const ofJob = named && libraries.job?.build;
  return ofJob ? [ofJob] : named ? withModules(named) : [];
}

export function declaredIn(build: Build): Declared[] {
  // With no version of its own, a dependency takes its scope too from a pom that cannot be seen.
  const isKnown = ({ version, scope }: Dependency): boolean =>
    version !== undefined || scope !== undefined || build.gaps.length === 0;
  return build.dependencies.filter(isKnown).map((each) => ({ ...each, destination: destinationOf(build, each) }));
}
