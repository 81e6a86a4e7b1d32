import type { JobRecipe } from '../cases.js';
import { TEMPLATE_EXCLUDES } from '../job.js';
import { SERVICES } from './shade.js';

/** One thing done to a seed. `artifact` is `group:artifact:version`, as the seed has it. */
export type Change =
  /** `from` lists the declared dependencies that get an `<exclusion>`; without it, the shade plugin leaves the jar out. */
  | { kind: 'removed'; artifact: string; from?: string[] }
  | { kind: 'back' | 'forward'; artifact: string; version: string }
  | { kind: 'provided' | 'moved' | 'copied'; artifact: string }
  | { kind: 'service'; artifact: string; service: string }
  | { kind: 'relocated'; artifact: string; package: string }
  | { kind: 'flink'; version: string };

/** `group:artifact` of a coordinate. */
export function libraryOf(coordinate: string): string {
  return coordinate.split(':').slice(0, 2).join(':');
}

/** The build that the job's author would have written for the change. */
export function changedJob(job: JobRecipe, change?: Change): JobRecipe {
  if (!change || change.kind === 'flink') return job;
  const { bundle = [], provided = [], exclude = TEMPLATE_EXCLUDES, drop = [], pin = [] } = job;
  const library = libraryOf(change.artifact);
  const declared = bundle.find((spec) => libraryOf(spec) === library);
  switch (change.kind) {
    case 'removed': {
      const { from } = change;
      if (!from) return { ...job, exclude: [...exclude, library] };
      return { ...job, bundle: bundle.map((spec) => (from.includes(libraryOf(spec)) ? `${spec} !${library}` : spec)) };
    }
    case 'back':
    case 'forward': {
      const other = `${library}:${change.version}`;
      if (!declared) return { ...job, pin: [...pin.filter((one) => libraryOf(one) !== library), other] };
      return { ...job, bundle: bundle.map((spec) => (spec === declared ? spec.replace(/^\S+/, other) : spec)) };
    }
    case 'provided':
    case 'moved':
      return {
        ...job,
        bundle: bundle.filter((spec) => spec !== declared),
        provided: [...provided, declared ?? change.artifact],
      };
    case 'service':
      return { ...job, drop: [...drop, SERVICES + change.service] };
    case 'relocated':
      return { ...job, relocate: { ...job.relocate, [change.package]: `com.example.shaded.${change.package}` } };
    case 'copied':
      return job;
  }
}

export function describeChange(change: Change): string {
  switch (change.kind) {
    case 'removed':
      return `${change.artifact} removed by ${change.from ? 'an exclusion' : 'the shade plugin'}`;
    case 'back':
    case 'forward':
      return `${change.artifact} set ${change.kind} to ${change.version}`;
    case 'provided':
      return `${change.artifact} made provided`;
    case 'moved':
    case 'copied':
      return `${change.artifact} ${change.kind} to lib/`;
    case 'service':
      return `service file ${change.service} of ${change.artifact} lost`;
    case 'relocated':
      return `${change.package} of ${change.artifact} relocated`;
    case 'flink':
      return `run on Flink ${change.version}`;
  }
}
