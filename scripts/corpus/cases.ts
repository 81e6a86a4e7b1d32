import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'smol-toml';
import { reasonOf } from '../../src/files/input-error.js';
import { fits, glob } from './glob.js';
import { CorpusError } from './shell.js';

export const FAMILIES = fileURLToPath(new URL('../../fixtures/corpus', import.meta.url));

const RUN_MODES = [
  'session',
  'application',
  'sql',
  'python',
  'yarn-session',
  'yarn-per-job',
  'yarn-application',
] as const;
export type RunMode = (typeof RUN_MODES)[number];

/** The keys of `cases.toml`, which docs/corpus.md describes. */
export interface Recipe {
  about?: string;
  source?: string;
  tags?: string[];
  flink: string;
  java?: number;
  run?: RunMode;
  args?: string[];
  job?: JobRecipe;
  add?: Record<string, string[]>;
  remove?: string[];
  config?: Record<string, string>;
  prepare?: string;
  script?: string;
  services?: string[];
  before?: string;
  prints?: string;
  timeout?: number;
  fails?: string;
  blames?: string[];
}

export interface JobRecipe {
  sources?: string[];
  bundle?: string[];
  provided?: string[];
  flink?: string;
  release?: number;
  scala?: string;
  kotlin?: string;
  pin?: string[];
  import?: string[];
  append?: string[];
  keep_names?: string[];
  main?: string;
  exclude?: string[];
  drop?: string[];
  merge_services?: boolean;
  keep_signatures?: boolean;
  minimize?: boolean;
  relocate?: Record<string, string>;
  at?: string;
}

const RECIPE_KEYS =
  'about source tags flink java run args job add remove config prepare script services before prints timeout fails blames';
const JOB_KEYS =
  'sources bundle provided flink release scala kotlin pin import append keep_names main exclude drop merge_services keep_signatures minimize relocate at';

export interface Case {
  /** `family/variant` */
  name: string;
  /** The folder with `cases.toml` and the job's sources. */
  family: string;
  recipe: Recipe;
  java: number;
  run: RunMode;
  tags: string[];
  healthy: boolean;
  /** The file that holds what Flink printed when the case failed. */
  trace: string;
}

export interface Selection {
  patterns?: string[];
  tags?: string[];
  skipTags?: string[];
}

export function isAtLeast(flink: string, major: number, minor: number): boolean {
  const [ownMajor = 0, ownMinor = 0] = flink.split('.').map(Number);
  return ownMajor === major ? ownMinor >= minor : ownMajor > major;
}

/** The cases of one `cases.toml`. A case's key replaces the shared one; only `job` is merged. */
export function parseFamily(family: string, toml: string): Case[] {
  const { case: variants = {}, ...shared } = parseToml(family, toml);
  return Object.entries(variants).map(([variant, own]) => {
    const name = `${basename(family)}/${variant}`;
    const merged = { ...shared, ...own, ...(shared.job && own.job && { job: { ...shared.job, ...own.job } }) };
    const recipe = checked(name, merged);
    const run = recipe.run ?? 'session';
    return {
      name,
      family,
      recipe,
      java: recipe.java ?? (isAtLeast(recipe.flink, 1, 18) ? 17 : 11),
      run,
      tags: [run, ...(recipe.tags ?? [])],
      healthy: recipe.fails === undefined,
      trace: join(family, 'traces', `${variant}.txt`),
    };
  });
}

function parseToml(family: string, toml: string): Partial<Recipe> & { case?: Record<string, Partial<Recipe>> } {
  try {
    return parse(toml);
  } catch (error) {
    throw new CorpusError(`${basename(family)}/cases.toml: ${reasonOf(error)}`);
  }
}

export function checked(name: string, recipe: Partial<Recipe>): Recipe {
  const strangers = (table: object, known: string): string[] =>
    Object.keys(table).filter((key) => !known.split(' ').includes(key));
  const [unknown] = [
    ...strangers(recipe, RECIPE_KEYS),
    ...strangers(recipe.job ?? {}, JOB_KEYS).map((key) => `job.${key}`),
  ];
  const { flink, run, fails, blames } = recipe;
  if (unknown) throw new CorpusError(`${name}: unknown key ${unknown}`);
  if (typeof flink !== 'string') throw new CorpusError(`${name}: flink must name a release, such as "1.20.1"`);
  if (run && !RUN_MODES.includes(run)) throw new CorpusError(`${name}: run must be one of ${RUN_MODES.join(', ')}`);
  if (Boolean(fails) !== Boolean(blames?.length)) throw new CorpusError(`${name}: fails and blames go together`);
  return { ...recipe, flink };
}

export function selectCases(cases: Case[], { patterns = [], tags = [], skipTags = [] }: Selection): Case[] {
  const isNamed = ({ name }: Case): boolean =>
    patterns.length === 0 || patterns.some((pattern) => fits(name, pattern.includes('/') ? pattern : `${pattern}/*`));
  const hasAny = (one: Case, wanted: string[]): boolean => wanted.some((tag) => one.tags.includes(tag));
  return cases.filter((one) => isNamed(one) && (tags.length === 0 || hasAny(one, tags)) && !hasAny(one, skipTags));
}

export function loadCases(selection: Selection = {}, families = FAMILIES): Case[] {
  const all = glob(families, '*/cases.toml').flatMap((file) => parseFamily(dirname(file), readFileSync(file, 'utf8')));
  return selectCases(all, selection);
}

/** The one case that `family/variant`, or the name of a family with one case, stands for. */
export function findCase(name: string): Case {
  const [found, ...others] = loadCases({ patterns: [name] });
  if (!found || others.length > 0) throw new CorpusError(`${name} must match exactly one case`);
  return found;
}
