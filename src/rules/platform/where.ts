import type { Model } from '../../analysis/model.js';
import { MANAGED_SERVICES, serviceSupplying } from '../../flink/managed.js';
import { slashed } from '../../jar/names.js';
import type { Draft } from '../rule.js';
import { withProcess } from './each-process.js';

/** A finding with no line of its own points at the step of the Dockerfile that added its jar. */
function withStep({ deployment: { jarFiles } }: Model, draft: Draft): Draft {
  const origins = draft.jars.map(
    (path) => jarFiles.all.find((each) => each.path === path && !each.stock)?.details.origin,
  );
  const [, file, line] = origins.map((origin) => /^(?!layer \d)(.+):(\d+)$/.exec(origin ?? '')).find(Boolean) ?? [];
  return draft.location || !file ? draft : { ...draft, location: { file, line: Number(line) } };
}

function withService({ deployment: { workspace } }: Model, draft: Draft): Draft {
  const id =
    draft.lookup && !draft.lookup.foundIn && !workspace.inputs.managed && serviceSupplying(slashed(draft.lookup.name));
  const description =
    id &&
    `if the job runs on ${MANAGED_SERVICES[id]?.name}, which supplies this package, say so with \`--managed ${id}\``;
  return description ? { ...draft, fixes: [{ description }, ...draft.fixes] } : draft;
}

/** Adds what the platform tells of a finding: its process, its step of a build, or a service that the job is written for. */
export function withPlatform(model: Model, draft: Draft): Draft {
  return withService(model, withStep(model, withProcess(model, draft)));
}
