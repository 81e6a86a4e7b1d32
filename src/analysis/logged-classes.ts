import { type Deployment, isStock } from '../deployment/deployment.js';
import { groupBy } from '../files/collections.js';
import { BrokenReference } from '../jvm/broken-reference.js';
import type { LoadedClass } from '../jvm/loaded-class.js';
import { brokenIn } from '../reach/link-only.js';
import { rootSite } from '../reach/site.js';
import type { Walk } from '../reach/walk.js';

const ROOT = { label: 'a class that the log of --loaded shows', stage: 'running' } as const;
/** Something loaded the class, and the likeliest place that the walk knows is only probably the one. */
const LIKELIEST_PLACE = 4;
/** A class that loads may be only verified or named, and never used. */
const UNKNOWN_USE = 6;
/** The log does not tell which of its methods ran. */
const ANY_METHOD = 12;

/** What a real run loaded counts as reached. Earlier classes lead to later ones, so they are taken in load order. */
export function followLog(walk: Walk, deployment: Deployment, names: ReadonlySet<string>): void {
  const { contextLoader, linker } = walk;
  const present: LoadedClass[] = [];
  for (const name of names) {
    const jar = contextLoader.find(name)?.jar;
    const type =
      jar && !isStock(deployment, jar) ? linker.space.load({ name, loader: contextLoader, jar }, name) : undefined;
    if (!type) continue;
    if (type instanceof BrokenReference) {
      walk.report(type, rootSite(ROOT, LIKELIEST_PLACE));
      continue;
    }
    present.push(type);
    const site = walk.loadedAt.get(type);
    if (site && site.doubt <= LIKELIEST_PLACE) continue;
    if (site?.method && names.has(site.method.owner.name)) walk.confirm(site, LIKELIEST_PLACE);
    else walk.construct(type, rootSite(ROOT, UNKNOWN_USE));
    walk.run();
  }
  // A class that loaded then and is absent now was needed by one of those that refer to it.
  const absent = [...names].filter((name) => !name.includes('$$') && !contextLoader.find(name));
  const packages = [...groupBy(absent, (name) => name.slice(0, name.lastIndexOf('/') + 1)).keys()].filter(Boolean);
  for (const type of present.filter(({ file }) => packages.some((name) => file?.mentions(name)))) {
    for (const { reference, site } of brokenIn(linker, type, rootSite(ROOT, ANY_METHOD)))
      if (reference.kind === 'missing-class' && names.has(reference.target)) walk.report(reference, site);
  }
}
