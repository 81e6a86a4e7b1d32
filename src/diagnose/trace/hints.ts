import { projectOf, slashed, splitRelocation } from '../../jar/names.js';
import { type Failure, ownFrames, type Thrown, type Trace } from './reader.js';
import type { Symptom } from './symptoms.js';
import { ABSENCES, classesIn } from './wordings.js';

/** Libraries tell of absent code in words of their own: some way to say "absent", beside some name for code. */
const ABSENT =
  /\bnot (?:be |been )?(?:found|loaded|located|available|present|registered)|\b(?:can ?not|can't|could not|couldn't|unable to|failed to) (?:find|load|locate)|\bno [\w .$/'-]{1,80}(?:found|available|registered|present)|\bdoes not exist|\b(?:is|are) missing|\bmissing class|\bunknown (?:class|codec|provider)/i;
const CODE =
  /\bclass(?:es)?\b|class ?path|provider|implementation|module\b|driver|factory|plugin|codec|\bSPI\b|\bjar\b|service ?loader/i;
/** A type's name stands for code too, where the JDK's plainest exceptions say that there is none of it. */
const NO_TYPE = /^(?:Illegal State|Runtime) Exception: No [a-z ]{0,40}[A-Z][a-z]+[A-Z]\w+ (?:found|available)/;
const ADVICE = /\b(add|include|put|ensure|make sure)\b.{0,160}\b(to|on|in) (your|the) class ?path/i;
/** These are absent too, and are no code. */
const DATA = /credential|class ?path resource|FileNotFound|NoSuchFile/i;
const SERVICE_LOADER = 'java.util.ServiceLoader';
/** Failures of the machine, the network or the data. */
const PLAIN =
  /^[\w.$]*(?:OutOfMemoryError|StackOverflowError|Timeout\w*|FileNotFoundException|NoSuchFileException|AccessDeniedException|NumberFormatException|ArithmeticException|ParseException|NoResourceAvailableException)\b|^java\.net\./;

const PROVIDER_RULES = ['lost-service', 'broken-provider', ...ABSENCES];

/** The last cause of each chain, less those that were only logged in passing, unless there is nothing else. */
export function rootCauses({ thrown, others }: Trace): Thrown[] {
  const roots = [...others, ...thrown].filter(({ hasCause }) => !hasCause);
  const main = roots.filter(({ isAside }) => !isAside);
  return main.length > 0 ? main : roots;
}

export function isPlain({ headline }: Thrown): boolean {
  return PLAIN.test(headline);
}

function nativeHint({ text }: Thrown): Symptom {
  const names = classesIn(text).slice(0, 1);
  const isRelocated =
    /(?:^|\.)(?:shaded?|shadow)\./.test(names[0] ?? '') || splitRelocation(slashed(names[0] ?? '')).prefix;
  const meaning = isRelocated
    ? 'its class was relocated, and its native library still binds the old name'
    : 'a native library did not load, or is of another version than its classes';
  return { kind: 'missing-method', rules: [], meaning, names };
}

function hintIn(thrown: Thrown): Symptom | undefined {
  if (thrown.headline.includes('UnsatisfiedLinkError')) return nativeHint(thrown);
  const text = thrown.text.slice(0, 600).replace(/\s+/g, ' ');
  const [type = '', message = text] = /^([\w.$]+): (.*)/.exec(text)?.slice(1) ?? [];
  // `NoProviderFoundException` says it by its name.
  const said = `${type.replace(/.*\./, '').replace(/(?<=[a-z])(?=[A-Z])/g, ' ')}: ${message}`;
  const isLookUp = thrown.frames.slice(0, 2).some(({ className }) => className.startsWith(SERVICE_LOADER));
  if (
    DATA.test(text) ||
    !(ADVICE.test(said) || NO_TYPE.test(said) || isLookUp || (ABSENT.test(said) && CODE.test(said)))
  )
    return undefined;
  const names = classesIn(message).filter((name) => !name.startsWith('java.'));
  return names.length > 0
    ? {
        kind: 'missing-class',
        rules: PROVIDER_RULES,
        names,
        meaning: 'a library did not find that class, or any provider of it',
      }
    : {
        kind: 'missing-class',
        rules: PROVIDER_RULES,
        names,
        meaning: 'a library finds something absent: its jar is not there, or its service file was lost in shading',
      };
}

/** Why a failure that has ordinary causes too points at the class path this time, if it does. */
function meaningOfWeak(failure: Failure): string | undefined {
  const { kind, names, meaning } = failure.symptom;
  if (kind === 'duplicate-class' || kind === 'missing-file-system') return meaning;
  const [wanted = '', actual = ''] = names;
  if (kind !== 'class-cast' || names.some((name) => /^(?:java|scala)\./.test(name))) return undefined;
  const prefixOf = (name: string): string => splitRelocation(slashed(name)).prefix;
  if (prefixOf(wanted) !== prefixOf(actual)) return 'the object was compiled against that library under another name';
  const project = (name: string): string => projectOf(slashed(name));
  // A job's class and Flink's have different loaders in every cast, also in one that is simply wrong.
  if (names.some((name) => name.startsWith('org.apache.flink.'))) return undefined;
  if (/ is in .*; .* is in /.test(failure.text)) return 'the object most likely has that type from another loader';
  const isOwnCast = [actual, ownFrames(failure)[0]?.className ?? ''].every((name) => project(name) === project(wanted));
  return isOwnCast ? "the library's own cast failed, as it does when its modules are of different versions" : undefined;
}

/** The root causes that point at the class path without being one of the known messages. */
export function hintedFailures(trace: Trace): Failure[] {
  return rootCauses(trace).flatMap((thrown) => {
    const known = trace.thrown.find((each) => each === thrown);
    const meaning = known?.symptom.isWeak && meaningOfWeak(known);
    const symptom = known ? meaning && { ...known.symptom, meaning } : hintIn(thrown);
    return symptom ? { ...thrown, symptom: { ...symptom, isHint: true } } : [];
  });
}
