import type { Model } from '../../analysis/model.js';
import { type ClassFile, TAG } from '../../bytecode/class-file.js';
import { fromClassFile } from '../../bytecode/class-files.js';
import { elementClass } from '../../bytecode/descriptors.js';
import { type Deployment, hasUnseenHadoop } from '../../deployment/deployment.js';
import { needBehind, needsUnder } from '../../deployment/needs.js';
import { groupBy, remember, unique } from '../../files/collections.js';
import { classOfEntry } from '../../jar/entries.js';
import type { Jar } from '../../jar/jar.js';
import { BrokenReference, type Holder, THROWS } from '../../jvm/broken-reference.js';
import { LoadedClass } from '../../jvm/loaded-class.js';
import type { Loader } from '../../jvm/loader.js';
import { findMember } from '../../jvm/resolution.js';
import { type Coordinate, libraryName, sameLibrary } from '../../libraries/coordinates.js';
import { type Declaration, isAmiss } from '../../libraries/declaration.js';
import type { Origin } from '../../libraries/provenance/origin.js';
import { definingPlaces } from '../../libraries/provenance/shares.js';
import { loadedClasses } from '../support/certainty.js';
import { isUsersJar } from '../support/origins.js';
import { nodeInJob } from '../support/shortfall.js';

/** The walk misses code, so a library whose pom is not met is searched for broken references as a whole. */

export interface UnmetUse {
  declaration: Declaration;
  reference: BrokenReference;
  /** Whether more than a likeness of names ties the reference to that dependency. */
  isSure: boolean;
}

/** Of one library. A dependency that it really needs shows long before this many classes are read. */
const MOST_CLASSES = 1500;
const MEMBER_TAGS = [TAG.field, TAG.method, TAG.interfaceMethod];

/** What a class cannot do without: the classes and members in its constant pool. Annotations may be absent. */
function brokenReferences(
  { linker }: Model,
  holder: Holder,
  file: ClassFile,
  mayDiffer: (jar: Jar, name: string) => boolean,
): BrokenReference[] {
  const { loader } = holder;
  const absent = (target: string): BrokenReference =>
    new BrokenReference({ kind: 'missing-class', throws: THROWS.noClassDef, holder, target });
  const supertypes = [file.superName ?? [], file.interfaceNames].flat();
  const named = file.constantsOf(TAG.class).flatMap((index) => elementClass(file.className(index)) ?? []);
  // A nested type and its outer class are listed there even when only an annotation names them.
  const isUsed = (name: string): boolean =>
    supertypes.includes(name) || !(name.includes('$') || named.some((each) => each.startsWith(`${name}$`)));
  const broken = named.filter((name) => !loader.find(name) && isUsed(name)).map(absent);
  const inherits = supertypes.some((name) => loader.find(name)?.jar);
  for (const member of MEMBER_TAGS.flatMap((tag) => file.constantsOf(tag)).map((index) => file.memberRef(index))) {
    const target = elementClass(member.owner);
    if (target === undefined) continue;
    const definition = loader.find(target);
    if (!definition) broken.push(absent(target));
    if (
      !definition?.jar ||
      target !== member.owner ||
      !(mayDiffer(definition.jar, target) || (inherits && target === holder.name))
    )
      continue;
    const found = linker.space.tryLoad(loader, target);
    if (!(found instanceof LoadedClass) || found.partlyOpaque || findMember(found, member)) continue;
    const [kind, throws] =
      member.tag === TAG.field
        ? (['missing-field', THROWS.noSuchField] as const)
        : (['missing-method', THROWS.noSuchMethod] as const);
    broken.push(new BrokenReference({ kind, throws, holder, target, member, found }));
  }
  return broken;
}

function searchLibrary(model: Model, loader: Loader, jar: Jar, places: number[], unmet: Declaration[]): UnmetUse[] {
  const { deployment } = model;
  const uses = new Map<string, UnmetUse>();
  const isAsked = ({ asked }: Declaration): boolean => unmet.some((each) => sameLibrary(each.asked, asked));
  const mayDiffer = (other: Jar, name: string): boolean => {
    const library = deployment.libraries.libraryOf(other, name);
    return library !== undefined && unmet.some(({ asked, held }) => held && sameLibrary(asked, library));
  };
  for (const place of places.slice(0, MOST_CLASSES)) {
    const name = classOfEntry(jar.archive.table.nameAt(place));
    if (loader.find(name)?.jar !== jar) continue;
    for (const reference of fromClassFile(jar, name, (file) =>
      brokenReferences(model, { name, loader, jar }, file, mayDiffer),
    ) ?? []) {
      const { declaration, isOwnerKnown } = needBehind(deployment, reference);
      if (isAmiss(declaration) && (declaration.supply !== 'newer' || isAsked(declaration)))
        remember(uses, libraryName(declaration.asked), () => ({ declaration, reference, isSure: isOwnerKnown }));
    }
    if (unmet.every(({ asked }) => uses.has(libraryName(asked)))) break;
  }
  return [...uses.values()];
}

/** The project named neither the library that asks nor the version that it got: the build tool picked both. */
function isOrdinaryChoice(deployment: Deployment, { by, asked, held }: Declaration): boolean {
  const node = held?.jar === deployment.libraries.jobJar ? nodeInJob(deployment, asked) : undefined;
  const isPicked = (each: typeof node): boolean => Boolean(each?.parent && !each.pinnedBy);
  return isPicked(node) && node?.version === held?.library.version && isPicked(nodeInJob(deployment, by));
}

/** The build pins a library below what its user asks for, and so parts it from the modules that it was released with. */
function isPinnedBack(deployment: Deployment, library: Coordinate, all: Declaration[]): boolean {
  return (
    nodeInJob(deployment, library)?.pinnedBy !== undefined &&
    all.some(({ asked, supply }) => supply === 'older' && sameLibrary(asked, library))
  );
}

/** The build names a newer version of one module, and leaves behind another that was released with it. */
function isLeftBehind(deployment: Deployment, { by, asked, held }: Declaration): boolean {
  const node = held?.jar === deployment.libraries.jobJar ? nodeInJob(deployment, asked) : undefined;
  const isNamed = node !== undefined && (!node.parent || node.pinnedBy !== undefined);
  return isNamed && by.group === asked.group && by.version === asked.version;
}

/** Whether the job's own pom leaves a jar's library to the cluster. */
function isMeantForJob(deployment: Deployment, jar: Jar): boolean {
  const library = deployment.libraries.artifactOf(jar);
  const node = library && nodeInJob(deployment, library);
  return node !== undefined && !node.parent && node.scope === 'provided';
}

const known = new WeakMap<Model, UnmetUse[]>();

/** For each unmet dependency of a library that the job uses: one reference that breaks for it. */
export function unmetUses(model: Model): UnmetUse[] {
  return remember(known, model, () => search(model));
}

function search(model: Model): UnmetUse[] {
  const { deployment, walks } = model;
  const { libraries, loaders } = deployment;
  if (!deployment.hasJob) return [];
  const loaded = groupBy(
    walks.flatMap((walk) => [...walk.loaded.keys()]),
    ({ jar }) => jar,
  );
  const likely = groupBy(loadedClasses(model), ({ jar }) => jar);
  const isBlind = deployment.hasUnseenJars || hasUnseenHadoop(deployment);
  return unique([loaders.user, loaders.system]).flatMap((loader) =>
    loader.jars
      .filter((jar) => isUsersJar(deployment, jar))
      .filter((jar) => jar === libraries.jobJar || loaded.has(jar) || isMeantForJob(deployment, jar))
      .filter((jar) => !libraries.isBundle(jar))
      .flatMap((jar) => {
        const needs = needsUnder(deployment, loader);
        const contents = libraries.contentsOf(jar);
        const used = new Set((likely.get(jar) ?? []).map(({ name }) => contents.originOf(jar.entryNameOf(name))));
        const amiss = contents.origins
          .filter((origin) => origin.artifact && !origin.inner && origin.artifact !== libraries.projectOf(jar)?.own)
          .map((origin) => [origin, needs.unmetBy(jar, origin)] as const);
        const all = amiss.flatMap(([, declarations]) => declarations);
        const counts = (origin: Origin, declaration: Declaration): boolean =>
          declaration.supply === 'newer'
            ? isPinnedBack(deployment, declaration.by, all) || isLeftBehind(deployment, declaration)
            : declaration.held
              ? used.has(origin) || !isOrdinaryChoice(deployment, declaration)
              : !isBlind;
        const lacks = new Map<Origin | undefined, Declaration[]>(
          amiss
            .map(([origin, declarations]) => [origin, declarations.filter((each) => counts(origin, each))] as const)
            .filter(([, unmet]) => unmet.length > 0),
        );
        if (lacks.size === 0) return [];
        // The classes that the job is seen to load come first, so that the example is a telling one.
        const first = (loaded.get(jar) ?? []).map(({ name }) => jar.archive.table.placeOf(jar.entryNameOf(name)));
        const byOrigin = groupBy(
          [...first, ...definingPlaces(jar)].filter((place) => lacks.has(contents.originAt(place))),
          contents.originAt,
        );
        return [...lacks].flatMap(([origin, unmet]) =>
          searchLibrary(model, loader, jar, unique(byOrigin.get(origin) ?? []), unmet),
        );
      }),
  );
}
