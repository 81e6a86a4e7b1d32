import type { JobRecipe } from './cases.js';
import { TEMPLATE_EXCLUDES } from './job.js';
import { CorpusError } from './shell.js';

/** An edit of the job's build, as the JSON report has it. */
export interface BuildEdit {
  op: string;
  artifact?: string;
  scope?: string;
  from?: string;
  to?: string;
  pattern?: string;
  package?: string;
  resource?: string;
  name?: string;
  java?: number;
}

/** `group:artifact` of a coordinate, or of a recipe's `group:artifact:version !exclusion ...`. */
const nameOf = (spec: string): string => spec.split(/[: ]/).slice(0, 2).join(':');

/** The recipe whose pom is the old one with a fix's lines worked in. */
export function withBuildEdit(job: JobRecipe, edit: BuildEdit): JobRecipe {
  const { artifact = '', from = '' } = edit;
  const { bundle = [], provided = [], pin = [] } = job;
  const isIt = (spec: string): boolean => nameOf(spec) === nameOf(artifact);
  const others = (specs: string[]): string[] => specs.filter((spec) => !isIt(spec));
  const declared = ([...bundle, ...provided].find(isIt) ?? '').replace(/^\S*/, artifact);
  const placed = (specs: string[]): string[] =>
    specs.some(isIt) ? specs.map((spec) => (isIt(spec) ? declared : spec)) : [...specs, declared];
  const inFrom = (change: (spec: string) => string): JobRecipe => {
    const changed = (specs: string[]): string[] => specs.map((spec) => (nameOf(spec) === from ? change(spec) : spec));
    return { ...job, bundle: changed(bundle), provided: changed(provided) };
  };
  switch (edit.op === 'scope' ? edit.scope : edit.op) {
    case 'add':
    case 'compile':
      return { ...job, bundle: placed(bundle), provided: others(provided) };
    case 'provided':
      return { ...job, bundle: others(bundle), provided: placed(provided) };
    case 'first':
      return { ...job, bundle: [declared, ...others(bundle)], provided: others(provided) };
    case 'remove':
    case 'test':
      return { ...job, bundle: others(bundle), provided: others(provided) };
    case 'pin':
      if (bundle.some(isIt)) return { ...job, bundle: placed(bundle) };
      return provided.some(isIt) ? { ...job, provided: placed(provided) } : { ...job, pin: [...others(pin), artifact] };
    case 'import':
      return { ...job, import: [...(job.import ?? []), artifact] };
    case 'exclude':
      return inFrom((spec) => `${spec} !${artifact}`);
    case 'drop-exclusion':
      return inFrom((spec) =>
        spec
          .split(/\s+/)
          .filter((word) => word !== `!${artifact}`)
          .join(' '),
      );
    case 'drop-shade-exclusion':
      return { ...job, exclude: (job.exclude ?? TEMPLATE_EXCLUDES).filter((pattern) => pattern !== edit.pattern) };
    case 'relocate':
      return { ...job, relocate: { ...job.relocate, [from]: edit.to ?? '' } };
    case 'keep-name':
      return { ...job, keep_names: [...(job.keep_names ?? []), edit.package ?? ''] };
    case 'append':
      return { ...job, append: [...(job.append ?? []), edit.resource ?? ''] };
    case 'main-class':
      return { ...job, main: edit.name };
    case 'release':
      return { ...job, release: edit.java };
    case 'no-minimize':
      return { ...job, minimize: false };
    case 'merge-services':
      return { ...job, merge_services: true };
    case 'drop-signatures':
      return { ...job, keep_signatures: false };
    default:
      throw new CorpusError(`no recipe has what this edit changes: ${JSON.stringify(edit)}`);
  }
}
