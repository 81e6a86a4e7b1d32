import type { Deployment } from '../deployment/deployment.js';
import { uniqueBy } from '../files/collections.js';
import { type Jar, MANIFEST } from '../jar/jar.js';
import { classNamesIn, slashed } from '../jar/names.js';
import { type Relocation, relocated, relocationOf } from '../libraries/shading.js';
import { pathDoubt } from '../reach/path-doubt.js';
import type { Walk } from '../reach/walk.js';
import type { NamedClass } from './named-classes.js';

/** Shading renames classes in code and in service files, and leaves every other resource as it is. */

const SURELY_READ = 6;
const LARGEST_RESOURCE = 1 << 18;
const SETTINGS = /^META-INF\/.*$|\.(properties|xml|conf|ya?ml)$/;
/** Only build tools and people read these. */
const FOR_TOOLS =
  /^META-INF\/(maven|proguard|native-image|rewrite|com\.android\.tools|licenses?)\/|(LICENSE|NOTICE|DEPENDENCIES)|\.(so|dll|dylib|jnilib|kotlin_module|dat|xsd|md|txt|html)$|metadata/;

function relocationsOf({ libraries }: Deployment, jar: Jar): Relocation[] {
  return libraries.projectOf(jar)?.build?.shading?.relocations ?? [];
}

function isRenamedIn(deployment: Deployment, jar: Jar, name: string): boolean {
  const renamed = relocated(relocationsOf(deployment, jar), name);
  return renamed !== name && jar.hasClass(renamed);
}

function namedIn(jar: Jar, resource: string, name: string, { contextLoader }: Walk, required: boolean): NamedClass {
  return { name, via: resource, location: { file: `${jar.path}!/${resource}` }, loader: contextLoader, required };
}

/** A library may compute the name of such a file, so that the walk does not see it read. */
function inUnreadResources(deployment: Deployment, walk: Walk): NamedClass[] {
  const jar = deployment.libraries.jobJar;
  if (!jar || relocationsOf(deployment, jar).length === 0) return [];
  return jar.resources
    .filter((entry) => SETTINGS.test(entry) && entry !== MANIFEST && !FOR_TOOLS.test(entry))
    .filter((entry) => (jar.archive.entry(entry)?.size ?? 0) <= LARGEST_RESOURCE)
    .flatMap((entry) => {
      const name = classNamesIn((jar.text(entry) ?? '').replace(/^[ \t]*#.*$/gm, ''))
        .map(slashed)
        .find((each) => isRenamedIn(deployment, jar, each) && !walk.contextLoader.find(each));
      return name ? namedIn(jar, entry, name, walk, false) : [];
    });
}

/** One class for each resource that is read, and one for each relocation that no such resource tells of. */
export function relocatedInResources(deployment: Deployment, walk: Walk): NamedClass[] {
  const read = walk.parts.mentions.absent.flatMap(({ name, resource, jar, site }) =>
    isRenamedIn(deployment, jar, name) ? namedIn(jar, resource, name, walk, pathDoubt(site) <= SURELY_READ) : [],
  );
  const { jobJar } = deployment.libraries;
  const causeOf = ({ name }: NamedClass): unknown => jobJar && relocationOf(relocationsOf(deployment, jobJar), name);
  const told = new Set(read.map(causeOf));
  const unread = inUnreadResources(deployment, walk).filter((each) => !told.has(causeOf(each)));
  return [...uniqueBy(read, ({ via }) => via), ...uniqueBy(unread, causeOf)];
}
