import { present, unique } from '../files/collections.js';
import { type FileTree, isFile, readText } from '../files/file-tree.js';
import { elementsAt, textAt, type XmlElement } from '../files/xml.js';
import type { Inputs } from '../flink/inputs.js';
import { minorOf } from '../flink/releases.js';
import type { ArchiveStore } from '../jar/archive-store.js';
import { Jar } from '../jar/jar.js';
import { NEWEST_JAVA } from '../jvm/jdk.js';
import { type Build, withModules } from '../libraries/build.js';
import { embeddedPom, type Library, librariesIn } from '../libraries/embedded.js';

export interface InferredRelease {
  version: string;
  /** Completes "inferred from ...". */
  from: string;
}

const FLINK_GROUP = 'org.apache.flink';
const VERSION = /^[12]\.\d+(\.\d+)?/;
const CORE_ARTIFACT = /^flink-(core|java|runtime|clients|streaming-(java|scala)|table-(common|api-[a-z-]+))(_.*)?$/;
const GRADLE_VERSION =
  /(?:org\.apache\.flink:flink-(?:streaming-java|clients|table-api-java)[\w.-]*:|\bflink_?Version\b["']?\]?(?::\s*String)?\s*[=,]\s*["']?)([12]\.\d+(?:\.\d+)?)/i;

/** The first version, when all are of one minor release. */
function agreed(versions: (string | undefined)[]): string | undefined {
  const stated = versions.map((version) => VERSION.exec(version ?? '')?.[0]).filter(present);
  return unique(stated.map(minorOf)).length === 1 ? stated[0] : undefined;
}

function versionInPom(pom: XmlElement | undefined): string | undefined {
  const expand = (text: string | undefined): string | undefined =>
    text?.replace(/\$\{([^}]+)\}/g, (whole, key: string) => textAt(pom, 'properties', key) ?? whole);
  const core = elementsAt(pom, 'dependencies', 'dependency').filter(
    (each) => textAt(each, 'groupId') === FLINK_GROUP && CORE_ARTIFACT.test(textAt(each, 'artifactId') ?? ''),
  );
  return agreed(core.map((each) => expand(textAt(each, 'version'))));
}

/** A connector of its own repository has a version such as `3.2.0-1.19`; Flink's own modules have Flink's. */
function versionOfModule({ artifact, version = '' }: Library): string | undefined {
  const isOfFlink = CORE_ARTIFACT.test(artifact) || /^flink-(json|csv|avro|parquet|orc|cep)$/.test(artifact);
  return isOfFlink ? version : /^\d+\.\d+\.\d+-([12]\.\d+)$/.exec(version)?.[1];
}

/** The job's own pom says what it was compiled against; what it bundles only suggests it. */
function releaseOfJar(jar: Jar): InferredRelease | undefined {
  const libraries = librariesIn(jar);
  const entryClass = jar.attribute('program-class') ?? jar.attribute('Main-Class') ?? '';
  const others = libraries.filter(({ group }) => group !== FLINK_GROUP);
  const own = others.filter(({ group }) => entryClass.startsWith(`${group}.`));
  const declaredBy = (candidates: Library[]): string | undefined =>
    agreed(candidates.map((library) => versionInPom(embeddedPom(jar, library))));
  const declared = declaredBy(own) ?? declaredBy(others);
  if (declared) return { version: declared, from: `the pom inside ${jar.fileName}` };
  const bundled = agreed(libraries.filter(({ group }) => group === FLINK_GROUP).map(versionOfModule));
  return bundled === undefined ? undefined : { version: bundled, from: `the Flink modules inside ${jar.fileName}` };
}

function releaseOfBuild(build: Build): InferredRelease | undefined {
  const core = withModules(build)
    .flatMap(({ dependencies }) => dependencies)
    .filter(({ group, artifact }) => group === FLINK_GROUP && CORE_ARTIFACT.test(artifact));
  const version = agreed(core.map((each) => each.version));
  return version === undefined ? undefined : { version, from: build.file };
}

/** The release that a job was built for, where its files tell. */
export function inferRelease(
  inputs: Inputs,
  local: FileTree,
  store: ArchiveStore,
  build: Build | undefined,
): InferredRelease | undefined {
  const inFile = (path: string | undefined, find: (text: string, path: string) => string | undefined) => {
    const version = path !== undefined && isFile(local, path) ? find(readText(local, path), path) : undefined;
    return version === undefined ? undefined : { version, from: path as string };
  };
  const { job, gradle, python } = inputs;
  const jar = job !== undefined && isFile(local, job) ? new Jar(job, store.open(local, job), NEWEST_JAVA) : undefined;
  return (
    (build && releaseOfBuild(build)) ??
    inFile(gradle, (text) => GRADLE_VERSION.exec(text)?.[1]) ??
    inFile(python?.requirements?.split('#')[0], (text) => /^apache[-_]flink\s*==\s*([\d.]*\d)/im.exec(text)?.[1]) ??
    (jar && releaseOfJar(jar))
  );
}
