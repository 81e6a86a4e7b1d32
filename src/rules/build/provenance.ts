import type { Model } from '../../analysis/model.js';
import type { Deployment } from '../../deployment/deployment.js';
import { unique } from '../../files/collections.js';
import { looksLikeClassName, slashed } from '../../jar/names.js';
import { describeLibrary, sameLibrary } from '../../libraries/coordinates.js';
import { pathTo } from '../../libraries/tree.js';
import type { Draft } from '../rule.js';
import { forThisBuild } from '../support/build-fixes.js';

/** The dependency path to the first library of the job jar that a finding names, and the line that starts it. */
function fromBuild({ libraries }: Deployment, draft: Draft): Draft {
  const { jobJar: jar } = libraries;
  if (!jar || draft.severity === 'note' || draft.location || !draft.jars.includes(jar.path)) return draft;
  const isTold = draft.details?.some((sentence) => sentence.startsWith('Asked for by'));
  const classes = draft.subjects
    .flatMap((subject) => [subject, subject.replace(/\.[^.]*$/, '')])
    .filter(looksLikeClassName);
  const callers = (draft.path ?? []).toReversed().map(({ method }) => method.replace(/\.[^.]*$/, ''));
  for (const name of [...classes, ...callers]) {
    const artifact = libraries.originOf(jar, slashed(name))?.artifact;
    const node = artifact && libraries.job?.bundled.find((each) => sameLibrary(each, artifact));
    if (!node) continue;
    const above = pathTo(node).slice(0, -1);
    const how = above.length === 0 ? 'as a direct dependency' : `through ${above.map(describeLibrary).join(' > ')}`;
    const sentence = `${describeLibrary(artifact)} is in the job jar ${how}.`;
    return {
      ...draft,
      location: node.pinnedBy?.location ?? (above[0] ?? node).location,
      details: [...(draft.details ?? []), ...(isTold ? [] : [sentence])],
    };
  }
  return draft;
}

/** Adds to a finding what brought its culprit in: the dependency of the build file, or the layer of the image. */
export function withProvenance({ deployment }: Model, draft: Draft): Draft {
  const layers = deployment.jarFiles.all
    .filter(({ path, stock, details }) => details.origin && !stock && draft.jars.includes(path))
    .map(({ fileName, details }) => `${fileName} was added by ${details.origin}.`);
  return fromBuild(deployment, {
    ...draft,
    fixes: forThisBuild(deployment, draft.fixes),
    details: [...(draft.details ?? []), ...unique(layers).slice(0, 5)],
  });
}
