import { posix } from 'node:path';
import { lazy } from '../../files/collections.js';
import { baseName, parentOf, readText, walk } from '../../files/file-tree.js';
import { InputError } from '../../files/input-error.js';
import { memoryTree } from '../../files/layered-tree.js';
import { optJarsOf, schemesOf } from '../../flink/distribution.js';
import { stemOf } from '../../flink/jar-names.js';
import { type Cluster, isWithin } from '../cluster.js';
import { withEnvironment } from '../image/container.js';
import { isOfficialImage, officialImage } from '../stored/official-image.js';
import { contextSource, copyStep, stageSource } from './copy.js';
import type { Sources } from './download.js';
import { Shell } from './shell.js';
import { takeDocument } from './shell-syntax.js';
import { isUnseen, Stage } from './stage.js';
import { readSteps, type Step } from './steps.js';
import { instructionWords, UNKNOWN } from './words.js';

export interface BuildRequest {
  file: string;
  /** Default: the Dockerfile's folder. */
  context?: string;
  args?: Record<string, string>;
  /** Default: the last stage. */
  target?: string;
  /** Stands for the image that the target's line starts from. */
  base?: Cluster;
}

interface Section {
  reference: string;
  name?: string;
  steps: Step[];
}

const MOST_STAGES = 200;

function firstStage(reference: string, base: Cluster | undefined): Stage {
  const home = base?.folders.home;
  const env = new Map(Object.entries({ ...(home && { FLINK_HOME: home }), ...base?.env }));
  const start = {
    tree: base?.tree ?? memoryTree({}),
    env,
    unknownFolders: [],
    notChecked: [],
    pipInstalled: [],
    workdir: home ?? '/',
  };
  const stage = new Stage(base, reference, start);
  if (!base?.standsFor) return stage;
  const held = base.tree.list(base.folders.opt).map(({ name }) => stemOf(name));
  for (const name of optJarsOf(base.label.replace(/^Flink /, '')))
    if (!held.includes(stemOf(name))) stage.write(`${base.folders.opt}/${name}`);
  return stage;
}

/** ARG and ENV: `A=1 B=2`, or for ENV the older `A all the rest`. */
function assignmentsOf({ keyword, text }: Step, variables: Map<string, string>): [string, string | undefined][] {
  const [first = '', ...rest] = instructionWords(text, variables);
  if (keyword === 'ENV' && !first.includes('=')) return [[first, rest.join(' ')]];
  return [first, ...rest].map((word) => word.split(/=(.*)/s, 2) as [string, string | undefined]);
}

class Build {
  private readonly globals = new Map<string, string>();
  private readonly sections: Section[] = [];
  private readonly stages = new Map<Section, Stage>();
  private readonly context = lazy(() =>
    contextSource(this.sources.local, this.request.context ?? parentOf(this.request.file), this.request.file),
  );

  constructor(
    private readonly request: BuildRequest,
    private readonly sources: Sources,
  ) {
    const { file } = request;
    for (const step of readSteps(readText(sources.local, file), file)) {
      const [reference = '', , name] = step.keyword === 'FROM' ? instructionWords(step.text, this.globals) : [];
      if (step.keyword === 'FROM') this.sections.push({ reference, name: name?.toLowerCase(), steps: [] });
      else if (this.sections.length > 0) this.sections.at(-1)?.steps.push(step);
      else if (step.keyword === 'ARG') this.declare(step, this.globals, this.globals);
      else throw new InputError(`${file}:${step.location.line}`, `${step.keyword} stands before the first FROM`);
    }
    if (this.sections.length > MOST_STAGES)
      throw new InputError(file, `has more stages than the limit of ${MOST_STAGES}`);
  }

  finalStage(): Stage {
    const { file, target, base } = this.request;
    const section = this.sections.findLast(({ name }) => target === undefined || name === target.toLowerCase());
    if (!section) throw new InputError(file, target === undefined ? 'has no FROM' : `has no stage named ${target}`);
    return this.stageOf(section, base);
  }

  private declare(step: Step, args: Map<string, string>, variables: Map<string, string>): void {
    const given = new Map(Object.entries(this.request.args ?? {}));
    for (const [name, usual] of assignmentsOf(step, variables)) {
      const value = given.get(name) ?? usual ?? this.globals.get(name);
      if (value !== undefined) args.set(name, value);
    }
  }

  /** An earlier stage by its name or its number, or else an image. No image is ever pulled. */
  private stageNamed(reference: string, user: Section, base?: Cluster): Stage {
    const earlier = this.sections.slice(0, this.sections.indexOf(user));
    const section = earlier.findLast(({ name }, i) => name === reference.toLowerCase() || String(i) === reference);
    if (section) return this.stageOf(section, base);
    return firstStage(reference, base ?? (isOfficialImage(reference) ? officialImage(reference) : undefined));
  }

  private stageOf(section: Section, base?: Cluster): Stage {
    const known = this.stages.get(section);
    if (known) return known;
    const parent = this.stageNamed(section.reference, section, base);
    const stage = new Stage(parent.base, parent.reference, parent);
    const args = new Map<string, string>();
    for (const step of section.steps) {
      stage.location = step.location;
      this.follow(stage, step, section, args);
    }
    this.stages.set(section, stage);
    return stage;
  }

  private follow(stage: Stage, step: Step, section: Section, args: Map<string, string>): void {
    const variables = new Map([...args, ...stage.env]);
    const { keyword, text, flags } = step;
    if (keyword === 'ARG') this.declare(step, args, variables);
    if (keyword === 'ENV') for (const [name, value = ''] of assignmentsOf(step, variables)) stage.env.set(name, value);
    if (keyword === 'WORKDIR') {
      stage.workdir = posix.resolve(stage.workdir, instructionWords(text, variables).join(' '));
      stage.tree.makeFolder(stage.workdir);
    }
    if (keyword === 'COPY' || keyword === 'ADD') {
      const [from] = instructionWords(flags.get('from') ?? '', variables);
      copyStep(
        stage,
        step,
        from ? stageSource(this.stageNamed(from, section)) : this.context(),
        variables,
        this.sources,
      );
      if (flags.has('parents') || flags.has('exclude'))
        stage.giveUp('`--parents` and `--exclude` are not followed', [stage.home]);
    }
    if (keyword !== 'RUN') return;
    const shell = new Shell(stage, this.sources, variables);
    const [, dash, marker] = /^<<(-?)(\S+)$/.exec(text) ?? [];
    if (step.list) shell.exec(step.list);
    else
      shell.run(
        marker ? takeDocument(step.documents.split('\n'), marker, dash === '-').text : `${text}\n${step.documents}`,
      );
  }
}

/** The image that a Dockerfile would build, before its entry point runs. */
export function dockerfileCluster(request: BuildRequest, sources: Sources): Cluster {
  if (request.base && (request.base.source === 'folder' || !request.base.folders.home.startsWith('/')))
    throw new InputError(request.file, 'starts from an image, and not from a folder; name it with --image or --flink');
  const stage = new Build(request, sources).finalStage();
  const { base, tree, reference } = stage;
  if (!base)
    throw new InputError(
      request.file,
      `starts from ${reference}, which the stock data does not hold; give that image with --image, or its release with --flink`,
    );
  const env = Object.fromEntries(
    [...stage.env].filter(([name, value]) => base.env[name] !== value && !value.includes(UNKNOWN)),
  );
  const cluster = withEnvironment({ ...base, tree }, env);
  const { lib, opt, plugins, usrlib, conf } = cluster.folders;
  const unseen = [lib, opt, plugins, usrlib, conf]
    .flatMap((folder) => walk(tree, folder, false))
    .filter((path) => isUnseen(tree, path));
  const unseenJars = unseen
    .filter((path) => path.endsWith('.jar') && !isWithin(path, opt))
    .map((path) => ({ path, origin: tree.stat(path)?.origin ?? '' }));
  const ofConf = unseen
    .filter((path) => isWithin(path, conf))
    .map((what) => ({ what, why: `${tree.stat(what)?.origin} downloads it` }));
  // A plugin's folder stays only with a jar that can be read, since an empty one would stop Flink.
  for (const path of unseen) tree.remove(path);
  for (const { path } of unseenJars)
    if (isWithin(path, plugins) && tree.list(parentOf(path)).length === 0) tree.remove(parentOf(path));
  const isKnownPlugin = (path: string): boolean =>
    parentOf(parentOf(path)) === plugins && schemesOf(baseName(path)).length > 0;
  const why = (origin: string): string => `${origin} adds it, and it is not on this machine; try --download or --mount`;
  return {
    ...cluster,
    label: request.file,
    hasUnseenVariables: true,
    unseenJars,
    unseenPlugins: unseenJars.filter(({ path }) => isKnownPlugin(path)).map(({ path }) => baseName(path)),
    pipInstalled: stage.pipInstalled,
    unknownFolders: [
      ...base.unknownFolders,
      ...stage.unknownFolders,
      ...unseenJars.filter(({ path }) => !isKnownPlugin(path)).map(({ path, origin }) => ({ path, why: why(origin) })),
    ],
    notChecked: [...base.notChecked, ...stage.notChecked, ...ofConf],
  };
}
