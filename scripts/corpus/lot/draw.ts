import { digest } from '../cache.js';
import { type Change, changedJob, libraryOf } from './changes.js';
import { ownJar } from './layout.js';
import { broughtBy, bundled, type Dependency, isResolved, resolveAll, versionLists } from './resolve.js';
import type { Mutant, Seed } from './seeds.js';
import { SERVICES } from './shade.js';
import { contentOf, readZip } from './zip.js';

/** Tickets in the lot. Relocations have few because each needs a whole Maven build. */
const TICKETS: Record<Change['kind'], number> = {
  removed: 28,
  back: 23,
  forward: 11,
  provided: 7,
  moved: 8,
  copied: 5,
  service: 8,
  relocated: 4,
  flink: 6,
};
const KINDS = Object.entries(TICKETS).flatMap(([kind, count]) =>
  Array<Change['kind']>(count).fill(kind as Change['kind']),
);
const RELEASES = ['1.18.1', '1.19.1', '2.0.0', '2.2.0'];
const STABLE = /^\d+(?:\.\d+)*(?:[.-](?:Final|RELEASE|GA|jre|v\d+|1\.\d\d))?$/;
const NEAREST_LINES = 8;

export interface Library extends Dependency {
  packages: string[];
  services: string[];
}

/** The item that the words decide, the same on every machine. */
export function pick<T>(items: T[], ...words: string[]): T | undefined {
  return items[Number.parseInt(digest(...words).slice(0, 8), 16) % items.length];
}

/** Another stable release: first one of the nearest `major.minor` lines, then one of that line's releases. */
export function otherVersion(own: string, all: string[], kind: 'back' | 'forward', ticket: string): string | undefined {
  const order = (a: string, b: string): number =>
    a.localeCompare(b, 'en', { numeric: true }) * (kind === 'back' ? -1 : 1);
  const lineOf = (version: string): string => version.split('.').slice(0, 2).join('.');
  const beyond = all.filter((version) => STABLE.test(version) && order(own, version) < 0).sort(order);
  const line = pick([...new Set(beyond.map(lineOf))].slice(0, NEAREST_LINES), ticket, 'line');
  return pick(
    beyond.filter((version) => lineOf(version) === line),
    ticket,
    'release',
  );
}

export function libraryIn({ coordinate, file }: Dependency): Library {
  const names = readZip(file).map(({ name }) => name);
  const classes = names.filter(
    (name) => name.endsWith('.class') && name.includes('/') && !name.startsWith('META-INF/'),
  );
  const packages = new Set(classes.map((name) => name.slice(0, name.lastIndexOf('/')).replaceAll('/', '.')));
  const services = names.filter((name) => name.startsWith(SERVICES) && !name.endsWith('/'));
  return {
    coordinate,
    file,
    packages: [...packages].sort(),
    services: services.map((name) => name.slice(SERVICES.length)),
  };
}

/** Draws until the seed has `count` mutants by lot. A ticket that gives nothing, or nothing new, is passed over. */
export function drawMutants(seed: Seed, earlier: Mutant[], count: number): Mutant[] {
  const { job, flink } = seed.recipe;
  const drawn = [...earlier];
  const byLot = (): Mutant[] => drawn.filter(({ id, label }) => /^\d+$/.test(id) && !(label && 'dropped' in label));
  if (byLot().length >= count) return drawn;
  const draw = lotOf(seed);
  let ticket = Math.max(0, ...drawn.map(({ id }) => Number(id) || 0));
  for (const last = ticket + 4 * count; byLot().length < count && ticket < last; ) {
    const ids = Array.from({ length: count - byLot().length }, () => String(++ticket).padStart(2, '0'));
    const fresh = draw(ids);
    resolveAll(
      fresh.map(({ change }) => changedJob(job, change)),
      flink,
    );
    for (const mutant of fresh) {
      const isNew = !drawn.some(({ change }) => JSON.stringify(change) === JSON.stringify(mutant.change));
      if (isNew && isResolved(changedJob(job, mutant.change), flink)) drawn.push(mutant);
    }
  }
  return drawn;
}

function lotOf(seed: Seed): (ids: string[]) => Mutant[] {
  const { job, flink } = seed.recipe;
  const ownClasses = readZip(ownJar(seed))
    .filter(({ name }) => name.endsWith('.class'))
    .map((entry) => contentOf(entry).toString('latin1'))
    .join();
  const libraries = bundled(job, flink)
    .filter(({ coordinate }) => coordinate.split(':').length === 3)
    .map(libraryIn)
    .filter(({ packages }) => packages.length > 0);
  const brought = broughtBy(job, flink);

  /** An `<exclusion>` cannot name a declared dependency, and would keep a job that uses the library from compiling. */
  const removal = ({ coordinate: artifact, packages }: Library, ticket: string): Change => {
    const library = libraryOf(artifact);
    const isUsed =
      brought.has(library) || packages.some((name) => ownClasses.includes(`${name.replaceAll('.', '/')}/`));
    const from = [...brought].filter(([, along]) => along.includes(library)).map(([declared]) => declared);
    return isUsed || pick([true, false, false], ticket, 'how')
      ? { kind: 'removed', artifact }
      : { kind: 'removed', artifact, from };
  };

  const changeOf = (kind: Change['kind'], library: Library, versions: string[], ticket: string): Change | undefined => {
    const artifact = library.coordinate;
    switch (kind) {
      case 'removed':
        return removal(library, ticket);
      case 'back':
      case 'forward': {
        const version = otherVersion(artifact.split(':')[2] ?? '', versions, kind, ticket);
        return version ? { kind, artifact, version } : undefined;
      }
      case 'service':
        return { kind, artifact, service: pick(library.services, ticket, 'service') ?? '' };
      case 'relocated':
        return { kind, artifact, package: library.packages.toSorted((a, b) => a.length - b.length)[0] ?? '' };
      case 'flink':
        return { kind, version: pick(RELEASES, ticket, 'release') ?? flink };
      default:
        return { kind, artifact };
    }
  };

  return (ids) => {
    const tickets = ids.flatMap((id) => {
      const ticket = `${seed.name}/${id}`;
      const kind = pick(KINDS, ticket, 'kind');
      const candidates = libraries.filter(({ services }) => kind !== 'service' || services.length > 0);
      const library = pick(candidates, ticket, 'library');
      return kind && library ? [{ id, ticket, kind, library }] : [];
    });
    const swapped = tickets.filter(({ kind }) => kind === 'back' || kind === 'forward');
    const versions = versionLists(swapped.map(({ library }) => library));
    return tickets.flatMap(({ id, ticket, kind, library }) => {
      const change = changeOf(kind, library, versions.get(library.coordinate) ?? [], ticket);
      return change ? [{ id, change, packages: kind === 'flink' ? [] : library.packages }] : [];
    });
  };
}
