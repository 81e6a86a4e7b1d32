import type { Model } from '../../analysis/model.js';
import { fromClassFile } from '../../bytecode/class-files.js';
import { ACC } from '../../bytecode/class-shape.js';
import { needsUnder } from '../../deployment/needs.js';
import { unique } from '../../files/collections.js';
import { type Jar, SERVICES } from '../../jar/jar.js';
import { packageOf, slashed } from '../../jar/names.js';
import { providerEntries } from '../../jvm/providers.js';
import { libraryName, sameLibrary } from '../../libraries/coordinates.js';
import { causesOf } from '../linkage/causes.js';
import { unmetUses } from '../linkage/unreached.js';
import { isLoggingBinding } from '../logging/slf4j.js';
import type { Draft } from '../rule.js';
import { bringIn } from '../support/build-fixes.js';
import { type LeftOut, leftOutOf } from '../support/left-out.js';
import { nodeInJob } from '../support/shortfall.js';
import { filteredProviders } from './providers.js';

/** The walk misses look-ups by name. So what the build itself drops, and only a name would ask for, is a warning. */

const FOR_THE_COMPILER = 'javax.annotation.processing.Processor';
const NOT_SEEN = 'The job is not seen to ask for it, but a look-up by name can be missed.';

/** The JVM passes over an annotation whose class is absent, and only such a library's own helpers lie beside them. */
function isForTheCompiler(jar: Jar): boolean {
  if (jar.archive.has(SERVICES + FOR_THE_COMPILER)) return true;
  const named = jar.classNames().filter((name) => !name.includes('$'));
  const annotations = named.filter((name) => fromClassFile(jar, name, ({ access }) => access & ACC.annotation));
  return 2 * annotations.length > named.length;
}

function isPackageReached({ walks }: Model, className: string): boolean {
  const wanted = packageOf(className);
  return walks.some(({ loaded }) => [...loaded.keys()].some(({ name }) => packageOf(name) === wanted));
}

/**
 * A service of the deployment that a library would have served. An exclusion is made on purpose, so it counts only where
 * it leaves no other provider to code that the job uses.
 */
function servedBy(model: Model, { jar, isExcluded }: LeftOut): string | undefined {
  const { user } = model.deployment.loaders;
  return jar
    .services()
    .filter((name) => !model.framework.managesService(name) && user.find(slashed(name))?.jar !== undefined)
    .find(
      (name) => !isExcluded || (providerEntries(user, name).length === 0 && isPackageReached(model, slashed(name))),
    );
}

/** The job compiles and is tested with it, and one line of the shading drops it. */
function isDroppedByName({ deployment }: Model, { library }: LeftOut): boolean {
  const patterns = deployment.libraries.job?.build?.shading?.excludes ?? [];
  return patterns.some(
    (pattern) => !pattern.text.includes('*') && pattern.text.includes(':') && pattern.matches(library),
  );
}

/** A library needs it, and the job's own pom takes it away by its scope. */
function isTakenFromLibrary({ deployment }: Model, { library }: LeftOut): boolean {
  const { bundled = [] } = deployment.libraries.job ?? {};
  const node = nodeInJob(deployment, library);
  return node?.scope === 'provided' && node.requests.some(({ by }) => by !== undefined && bundled.includes(by));
}

function isTold(model: Model, { library, jar }: LeftOut): boolean {
  return (
    unmetUses(model).some(({ declaration }) => sameLibrary(declaration.asked, library)) ||
    causesOf(model).some(({ judged }) =>
      judged.some(({ severity, reference }) => severity !== 'note' && jar.hasClass(reference.target)),
    )
  );
}

function ofLibraries(model: Model): Draft[] {
  const { deployment } = model;
  return leftOutOf(deployment).flatMap((leftOut): Draft | [] => {
    const { library, jar, clause } = leftOut;
    if (needsUnder(deployment, deployment.loaders.user).held(library) || isLoggingBinding(jar)) return [];
    const service = servedBy(model, leftOut);
    const isWanted = service !== undefined || isDroppedByName(model, leftOut) || isTakenFromLibrary(model, leftOut);
    if (!isWanted || isTold(model, leftOut) || isForTheCompiler(jar)) return [];
    return {
      key: libraryName(library),
      severity: 'warning',
      phase: 'hazard',
      message: service ? `${clause}, and that provides \`${service}\`` : clause,
      subjects: [libraryName(library), ...(service ? [service] : [])],
      jars: [],
      details: [NOT_SEEN],
      fixes: [bringIn(deployment, library)],
    };
  });
}

function ofFilters(model: Model): Draft[] {
  const { libraries, loaders, jarFiles } = model.deployment;
  if (!libraries.job?.build?.shading?.filters.length) return [];
  const services = libraries.job.ingredients.flatMap((each) => libraries.jarOf(each, jarFiles.java).services());
  return unique(services)
    .filter((name) => name !== FOR_THE_COMPILER && !model.framework.managesService(name))
    .flatMap((name) =>
      filteredProviders(model, name, loaders.user).map(
        ({ library, names, clause, fix }): Draft => ({
          key: libraryName(library),
          severity: 'warning',
          phase: 'hazard',
          message: `Nothing lists \`${names[0]}\` as a provider of \`${name}\`: ${clause}`,
          subjects: [name, libraryName(library), ...names.slice(0, 10)],
          jars: [libraries.jobJar?.path ?? []].flat(),
          details: [NOT_SEEN],
          fixes: [fix],
        }),
      ),
    );
}

export function unseenNeeds(model: Model): Draft[] {
  return model.deployment.hasJob ? [...ofFilters(model), ...ofLibraries(model)] : [];
}
