import { present, unique } from '../../files/collections.js';
import { artifactOfClass, artifactOfFactory, coordinates } from '../../flink/artifacts.js';
import { Release } from '../../flink/releases.js';
import { looksLikeClassName, packageOf, slashed } from '../../jar/names.js';
import { coordinateOfFileName } from '../../libraries/coordinates.js';
import { bestFit } from '../../libraries/name-fit.js';
import type { Finding } from '../../rules/finding.js';
import { RULES } from '../../rules/index.js';
import { isFlinkName } from '../../rules/support/origins.js';
import { listed } from '../../rules/support/wording.js';
import { findingId } from '../findings.js';
import { pathOfFrames } from './evidence.js';
import type { Thrown, Trace } from './reader.js';
import type { Symptom } from './symptoms.js';

/** The jars, of those that the log names, that the failing class most likely comes from. */
function likelyJars(trace: Trace, { names: [name] }: Symptom): { inFrames: string[]; onClasspath: string[] } {
  if (!name || !looksLikeClassName(name)) return { inFrames: [], onClasspath: [] };
  const internal = slashed(name);
  const frames = [...trace.thrown, ...trace.others].flatMap((thrown) => thrown.frames);
  const inFrames = frames.flatMap(({ className, jar }) =>
    jar && packageOf(slashed(className)) === packageOf(internal) ? jar : [],
  );
  const onClasspath = isFlinkName(internal)
    ? []
    : trace.classpath.filter((jar) => bestFit(packageOf(internal), [coordinateOfFileName(jar)]));
  return { inFrames: unique(inFrames), onClasspath };
}

/** All that the text itself tells of a failure. */
export function findingOfTrace(trace: Trace, failure: Thrown & { symptom: Symptom }): Finding {
  const { symptom, frames } = failure;
  const { kind, names, member, meaning } = symptom;
  const [name] = names;
  const subject = [name, member].filter(present).join('.');
  const { inFrames, onClasspath } = likelyJars(trace, symptom);
  const caller = frames.find(({ className }) => !/^(java|jdk|sun)\.|ClassLoader/.test(className));
  const release = trace.flinkVersion ? new Release(trace.flinkVersion) : undefined;
  const known =
    name &&
    (kind === 'missing-factory'
      ? release && artifactOfFactory(name, release)
      : kind === 'missing-class' && artifactOfClass(slashed(name), release));
  const details = [
    caller?.jar && `It was asked for by \`${caller.className}\` of ${caller.jar}.`,
    inFrames.length > 0 && `Frames of its package come from ${listed(inFrames)}.`,
    onClasspath.length > 0 &&
      `By their names, ${listed(onClasspath)} on the \`Classpath:\` line may hold it${onClasspath.length > 1 ? ', and the first wins' : ''}.`,
    onClasspath.length === 0 &&
      trace.classpath.length > 0 &&
      kind === 'missing-class' &&
      'No jar on the `Classpath:` line has a name that fits it.',
    release && `The cluster runs Flink ${release.version}.`,
  ].filter(present);
  return {
    id: findingId(kind, `trace ${subject}`),
    rule: kind,
    severity: 'error',
    message: subject ? `The job failed on \`${subject}\`: ${meaning}` : `The job failed because ${meaning}`,
    throws: /^[\w.$]+(Error|Exception)\b/.exec(failure.headline)?.[0],
    subjects: unique([subject, ...names].filter(present)),
    jars: unique([...inFrames, ...onClasspath, caller?.jar].filter(present)),
    path: pathOfFrames(failure),
    details,
    fixes: [
      ...(known ? [{ description: `add ${coordinates(known)} to lib/, or bundle it` }] : []),
      ...RULES.filter(({ id }) => id === kind).map(({ fix }) => ({ description: fix })),
    ],
  };
}
