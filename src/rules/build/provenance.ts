import type { Model } from '../../analysis/model.js';
import type { Deployment } from '../../deployment/deployment.js';
import { unique } from '../../files/collections.js';
import type { Jar } from '../../jar/jar.js';
import type { Coordinate } from '../../jar/libraries.js';
import { bestFit, declaredDependencies, describeLibrary, librariesIn, libraryOf } from '../../jar/libraries.js';
import { looksLikeClassName, packageOf, slashed } from '../../jar/names.js';
import { THROWS } from '../../jvm/broken-reference.js';
import type { BuildDependency } from '../../libraries/build/build-file.js';
import type { Draft } from '../rule.js';
import { isCoreArtifact } from '../support/origins.js';

/** The declared dependency that is a library, or that leads to it through the poms inside the job jar. */
function bringerOf(jar: Jar, library: Coordinate, declared: readonly BuildDependency[]): BuildDependency | undefined {
  const embedded = new Map(librariesIn(jar).map((each) => [each.artifact, each]));
  const reached = new Map(declared.map((dependency) => [dependency.artifact, dependency]));
  // The iteration takes in what it adds, and so goes breadth first, as Maven does.
  for (const [artifact, root] of reached) {
    const inner = embedded.get(artifact);
    for (const next of inner ? declaredDependencies(jar, inner) : [])
      if (/^(compile|runtime)$/.test(next.scope) && !next.optional && !reached.has(next.artifact))
        reached.set(next.artifact, root);
  }
  return reached.get(library.artifact);
}

function fromBuildFile({ build, paths }: Deployment, draft: Draft): Draft {
  const jar = paths.jobJar?.jar;
  if (!build || !jar || draft.severity === 'note' || draft.location) return draft;
  const classes = draft.subjects
    .flatMap((subject) => [subject, subject.replace(/\.[^.]*$/, '')])
    .filter(looksLikeClassName)
    .map(slashed);
  const callers = (draft.path ?? []).toReversed().map(({ method }) => slashed(method.replace(/\.[^.]*$/, '')));
  const bundled = build.dependencies.filter(({ scope }) => scope === 'bundled');
  const absent =
    draft.throws === THROWS.noClassDef && classes[0]
      ? bestFit(
          packageOf(classes[0]),
          build.dependencies.filter(({ scope, artifact }) => scope !== 'bundled' && !isCoreArtifact(artifact)),
        )
      : undefined;
  const said = (dependency: BuildDependency, sentence: string): Draft => ({
    ...draft,
    location: dependency.location,
    details: [...(draft.details ?? []), sentence],
  });
  if (absent) return said(absent, `The build leaves ${absent.artifact} out of the job jar.`);
  for (const name of draft.jars.includes(jar.path)
    ? [...classes, ...callers].filter((each) => jar.hasClass(each))
    : []) {
    const library = libraryOf(jar, name) ?? bestFit(packageOf(name), bundled);
    const bringer = library && bringerOf(jar, library, bundled);
    if (bringer)
      return said(
        bringer,
        `${describeLibrary(library)} is in the job jar ${bringer.artifact === library.artifact ? 'as a direct dependency' : `through ${describeLibrary(bringer)}`}.`,
      );
  }
  return draft;
}

/** Adds to a finding what brought its culprit in: the dependency of the build file, or the layer of the image. */
export function withProvenance({ deployment }: Model, draft: Draft): Draft {
  const layers = deployment.jarFiles.all
    .filter(({ path, stock, details }) => details.origin && !stock && draft.jars.includes(path))
    .map(({ fileName, details }) => `${fileName} was added by ${details.origin}.`);
  return fromBuildFile(deployment, { ...draft, details: [...(draft.details ?? []), ...unique(layers).slice(0, 5)] });
}
