import type { Model } from '../../analysis/model.js';
import { sortedLikeLib } from '../../cluster/lib-order.js';
import { comesWithJob, type Deployment, isStock } from '../../deployment/deployment.js';
import { groupBy, remember } from '../../files/collections.js';
import {
  differOnlyByRelocation,
  type Grade,
  gradeOf,
  type Shadowing,
  sameApi,
  shadowingsOf,
} from '../../graph/duplicates.js';
import type { Jar } from '../../jar/jar.js';
import { commonPackage, dotted, packageOf, projectOf } from '../../jar/names.js';
import type { Fix, Severity } from '../finding.js';
import { causesOf } from '../linkage/causes.js';
import { copiesOf } from '../linkage/describe.js';
import type { Draft, Rule, RulePage } from '../rule.js';
import { loadedClasses } from '../support/certainty.js';
import { changeScope, isRemovable, relocate, removeJars } from '../support/edits.js';
import { isFlinkName, stableName } from '../support/origins.js';
import { count } from '../support/wording.js';

/** Each pair of jars that share classes is one rule's to report. */
type Topic = 'flink' | 'scala' | 'lib-order' | 'relocation' | 'split' | 'hidden' | 'duplicate';

export interface Pair extends Shadowing {
  topic: Topic;
  grade: Grade;
  /** A class that shows the grade; one that the job loads, where there is such. */
  example: string;
  /** The job loads a class whose copies differ in their API. */
  reached: boolean;
  /** A class that the job loads from the loser, in a package whose other classes come from the winner. */
  leftover?: string;
}

function familyOf(deployment: Deployment, { winner, loser }: Shadowing, name: string): Topic | undefined {
  if (!comesWithJob(deployment, loser) || comesWithJob(deployment, winner)) return undefined;
  if (name.startsWith('scala/')) return 'scala';
  return isStock(deployment, winner) && isFlinkName(name) ? 'flink' : undefined;
}

function dependsOnLocale({ jarFiles, installation }: Deployment, { winner, loser }: Shadowing): boolean {
  const sorted = [winner, loser]
    .map((jar) => jarFiles.fileOf(jar))
    .every((jarFile) => installation.lib.includes(jarFile) && !installation.dist.includes(jarFile));
  const firstUnder = (LANG: string): unknown => sortedLikeLib([winner.path, loser.path], { LANG })[0];
  return sorted && firstUnder('C') !== firstUnder('en_US.UTF-8');
}

function describePair(deployment: Deployment, shadowing: Shadowing, loadedFrom: (jar: Jar) => Set<string>): Pair {
  const { winner, loser, classes } = shadowing;
  const { grade, example = classes[0] as string } = gradeOf(shadowing);
  const differs = grade === 'different API';
  const used = differs ? classes.filter((name) => loadedFrom(winner).has(name)) : [];
  const reached = used.find((name) => !/\$\d/.test(name) && !sameApi(name, winner, loser));
  const packages = new Set(used.map(packageOf));
  const leftover =
    shadowing.winnerLoader === shadowing.loserLoader || shadowing.loserLoader === shadowing.loader
      ? [...(packages.size > 0 ? loadedFrom(loser) : [])].find(
          (name) => packages.has(packageOf(name)) && !winner.hasClass(name),
        )
      : undefined;
  const topics: [Topic, boolean][] = [
    ['lib-order', grade !== 'identical' && dependsOnLocale(deployment, shadowing)],
    ['relocation', differs && differOnlyByRelocation(reached ?? example, winner, loser)],
    ['split', leftover !== undefined],
    ['hidden', shadowing.winnerLoader !== shadowing.loader],
  ];
  const topic = topics.find(([, applies]) => applies)?.[0] ?? 'duplicate';
  return { ...shadowing, topic, grade, example: reached ?? example, reached: reached !== undefined, leftover };
}

const pairCache = new WeakMap<Model, Pair[]>();

/** The pairs that no broken reference already tells of. Flink's own jars repeat each other harmlessly. */
export function pairsOf(model: Model): Pair[] {
  return remember(pairCache, model, () => {
    const { deployment } = model;
    const loaded = groupBy(loadedClasses(model), ({ jar }) => jar);
    const names = new Map<Jar, Set<string>>();
    const loadedFrom = (jar: Jar): Set<string> =>
      remember(names, jar, () => new Set(loaded.get(jar)?.map(({ name }) => name)));
    const told = causesOf(model).flatMap(({ judged }) =>
      judged.flatMap(({ severity, evidence }) => (severity !== 'note' && evidence.betterCopy) || []),
    );
    return shadowingsOf(model.deployment)
      .filter(({ winner, loser }) => winner !== loser && (!isStock(deployment, winner) || !isStock(deployment, loser)))
      .flatMap((shadowing) =>
        [...groupBy(shadowing.classes, (name) => familyOf(deployment, shadowing, name))].flatMap(
          ([family, classes]): Pair | [] => {
            const part = { ...shadowing, classes };
            // Their rules go by versions, so thousands of classes need not be compared.
            if (family) return { ...part, topic: family, grade: 'same API', example: classes[0], reached: false };
            const isTold = told.some(({ winner, loser }) => winner.jar === part.winner && loser.jar === part.loser);
            return isTold ? [] : describePair(deployment, part, loadedFrom);
          },
        ),
      );
  });
}

/** "12 classes in `com.acme`" */
export function sharedClasses({ classes }: Pair): string {
  const shared = commonPackage(classes.map(packageOf));
  return `${count(classes.length, 'class')}${shared.includes('/') ? ` in \`${dotted(shared)}\`` : ''}`;
}

/** Jars of HADOOP_CLASSPATH overlap with Flink's and each other's on every cluster, and are not the user's to prune. */
export function isAvoidable({ jarFiles }: Deployment, { winner, loser }: Pair): boolean {
  const [first, second] = [jarFiles.fileOf(winner), jarFiles.fileOf(loser)];
  return !(second.place === 'hadoop' && (first.stock || first.place === 'hadoop'));
}

function keepOneCopy(deployment: Deployment, { winner, loser, classes, example }: Pair): Fix[] {
  // A jar that is mostly something else cannot just be taken away.
  const removable = [loser, winner]
    .filter((jar) => classes.length * 2 >= jar.classCount)
    .map((jar) => deployment.jarFiles.fileOf(jar))
    .filter(isRemovable);
  const ofJob = [loser, winner].find((jar) => deployment.jarFiles.fileOf(jar).place === 'job');
  const library = ofJob && deployment.libraries.libraryOf(ofJob, example);
  return [
    ...removable.flatMap((jarFile) => removeJars([jarFile])),
    ...(library ? [changeScope(library, 'provided')] : []),
    ofJob && !isFlinkName(example)
      ? relocate(projectOf(example))
      : { description: `keep one version of \`${dotted(projectOf(example))}\` on the class path` },
  ];
}

export function pairRule(
  spec: RulePage & {
    topic: Topic;
    severity(deployment: Deployment, pair: Pair): Severity;
    message(deployment: Deployment, pair: Pair): string;
  },
): Rule {
  const { topic, severity, message, ...page } = spec;
  const draft = (model: Model, pair: Pair): Draft => {
    const { deployment } = model;
    const { winner, loser, example, loader } = pair;
    const level = severity(deployment, pair);
    const shared = commonPackage(pair.classes.map(packageOf));
    return {
      key: `${loader.id} ${stableName(deployment, winner)} ${stableName(deployment, loser)} ${shared}`,
      severity: level,
      phase: 'hazard',
      message: message(deployment, pair),
      subjects: [dotted(example), ...(shared.includes('/') ? [dotted(shared)] : [])],
      jars: [winner.path, loser.path],
      copies: copiesOf(deployment, loader, example),
      details: level === 'note' ? [] : ['No reference that the job is seen to reach breaks because of this.'],
      fixes: level === 'note' ? [] : keepOneCopy(deployment, pair),
    };
  };
  return {
    ...page,
    check: (model) =>
      pairsOf(model)
        .filter((pair) => pair.topic === topic)
        .map((pair) => draft(model, pair)),
  };
}
