import type { Model } from '../analysis/model.js';
import { FileMember } from '../bytecode/class-file.js';
import { unlessDamaged } from '../bytecode/class-files.js';
import { classesInDescriptor, methodType } from '../bytecode/descriptors.js';
import { constantIndex, nextInstruction, OP } from '../bytecode/opcodes.js';
import { scalaRuntimeOf } from '../deployment/scala.js';
import { compareVersions, type Span } from '../flink/releases.js';
import type { Site } from '../reach/site.js';
import { callPath } from './linkage/describe.js';
import type { Draft, Rule } from './rule.js';
import { newerScalaFirst, useOwnScala } from './scala/remedies.js';
import { leaveOut } from './support/build-fixes.js';
import { LIKELY } from './support/certainty.js';
import { loadParentFirst } from './support/edits.js';

/** A defect of some releases that leaves no broken reference to be found. */
interface KnownIssue {
  id: string;
  /** For the rule's page. */
  summary: string;
  flink: Span[];
  /** Where it is reported, or how it was established. */
  source: string;
  find(model: Model): Omit<Draft, 'key'> | undefined;
}

function bundledJanino(model: Model): Omit<Draft, 'key'> | undefined {
  const { deployment } = model;
  const { contextLoader } = model.walks[0];
  const { system } = deployment.loaders;
  const api = 'org/codehaus/commons/compiler/ICompilerFactory';
  const factory = model.linker.space.tryLoad(contextLoader, 'org/codehaus/janino/CompilerFactory');
  const implemented = factory?.supertypeNamed(api);
  const ofPlanner = system.find(api)?.jar;
  if (!model.tableApi || !factory?.jar || !ofPlanner || !implemented || implemented.loader === system) return undefined;
  const janino = deployment.libraries.originOf(factory.jar, factory.name)?.artifact;
  return {
    severity: 'error',
    phase: 'planning',
    message: `The planner asks the context loader for Janino, gets \`org.codehaus.janino.CompilerFactory\` from ${factory.jar.fileName}, and casts it to the interface in ${ofPlanner.fileName}`,
    throws: 'java.lang.ClassCastException',
    subjects: ['org.codehaus.janino.CompilerFactory', 'org.codehaus.commons.compiler.ICompilerFactory'],
    jars: [factory.jar.path, ofPlanner.path],
    fixes: [
      loadParentFirst(deployment, ['org/codehaus/janino', 'org/codehaus/commons']),
      ...(factory.jar === deployment.libraries.jobJar && janino ? [leaveOut(deployment, janino)] : []),
    ],
  };
}

/** Where Scala code makes a lambda for Flink to ship: as one of Flink's functions, or for its Scala API. */
function shippingInstruction(method: FileMember): number | undefined {
  const { file } = method;
  const bytes = file.mentions('scala/runtime/LambdaDeserialize') ? method.code()?.bytes : undefined;
  let madeFunction = false;
  for (let pc = 0; bytes && pc < bytes.length; pc = nextInstruction(bytes, pc)) {
    if (bytes[pc] === OP.invokedynamic) {
      const [made = ''] = classesInDescriptor(methodType(file.callSite(constantIndex(bytes, pc)).descriptor).returns);
      if (made.startsWith('org/apache/flink/')) return pc;
      madeFunction ||= made.startsWith('scala/');
    } else if (madeFunction && bytes[pc] === OP.invokevirtual) {
      const { owner: callee, descriptor } = file.memberRef(constantIndex(bytes, pc));
      if (callee.startsWith('org/apache/flink/') && descriptor.includes('Lscala/Function')) return pc;
    }
  }
  return undefined;
}

function shippedScalaLambda(model: Model): Site | undefined {
  const [walk] = model.walks;
  for (const [{ owner, info }, site] of walk.methods) {
    if (site.doubt > LIKELY || !(info instanceof FileMember) || !walk.isOwnCode(owner)) continue;
    const pc = unlessDamaged(() => shippingInstruction(info));
    if (pc !== undefined) return { ...site, pc };
  }
  return undefined;
}

function oldScalaLambdas(model: Model): Omit<Draft, 'key'> | undefined {
  const { deployment } = model;
  const { jarFiles, installation, loaders } = deployment;
  const runtime = jarFiles.java >= 17 ? scalaRuntimeOf(loaders.user) : undefined;
  const fixedIn = runtime?.binary === '2.12' ? '2.12.15' : runtime?.binary === '2.13' ? '2.13.7' : undefined;
  if (!runtime?.version || !fixedIn || compareVersions(runtime.version, fixedIn) >= 0) return undefined;
  const site = shippedScalaLambda(model);
  return (
    site && {
      severity: installation.javaAssumed ? 'warning' : 'error',
      phase: 'running',
      message: `The job ships a Scala lambda, which Scala ${runtime.version} in ${runtime.jar.fileName} cannot deserialise on Java ${jarFiles.java}`,
      throws: 'java.lang.IllegalArgumentException',
      subjects: ['scala.runtime.LambdaDeserialize'],
      jars: [runtime.jar.path],
      path: callPath(site),
      fixes: [
        ...useOwnScala(deployment, runtime),
        newerScalaFirst(deployment, fixedIn),
        { description: 'run Flink on Java 11' },
      ],
    }
  );
}

/** `flink run` has already put flink-python in pipeline.jars, and config.yaml makes that a YAML list. */
function addJarsToYamlList({ deployment: { python, config, mode } }: Model): Omit<Draft, 'key'> | undefined {
  const call = python?.calls.find(({ method, args }) => method === 'add_jars' && args.length > 0);
  if (!call || !config.client.standardYaml || !mode.endsWith('session')) return undefined;
  return {
    severity: call.certain ? 'error' : 'warning',
    phase: 'submission',
    message:
      '`add_jars` of this PyFlink appends to `pipeline.jars` with a semicolon, which breaks the YAML list that `flink run` put there',
    throws: 'java.net.MalformedURLException',
    subjects: ['add_jars', 'pipeline.jars'],
    jars: [],
    location: call.location,
    fixes: [
      { description: 'give the jar with `--jarfile`, or put it in lib/, and drop the call' },
      { description: 'use Flink 1.19.3, 1.20.3, 2.0.1 or later' },
    ],
  };
}

const KNOWN_ISSUES: KnownIssue[] = [
  {
    id: 'add-jars',
    summary:
      "PyFlink's `add_jars` corrupts `pipeline.jars` under config.yaml in the first patches of 1.19, 1.20 and 2.0",
    flink: [
      { from: '1.19', until: '1.19.2' },
      { from: '1.20', until: '1.20.2' },
      { from: '2.0', until: '2.0.1' },
    ],
    source: 'stream_execution_environment.py of the 1.19.1, 1.20.1 and 2.0.0 wheels; seen on Flink 1.20.1',
    find: addJarsToYamlList,
  },
  {
    id: 'janino',
    summary: 'up to Flink 1.16 the planner takes a Janino that the job bundles for its own',
    flink: [{ until: '1.17' }],
    source: 'a run on Flink 1.16.1',
    find: bundledJanino,
  },
  {
    id: 'scala-lambdas',
    summary: 'Scala before 2.12.15 and 2.13.7, as in Flink 1.x, cannot deserialise a lambda on Java 17 or later',
    flink: [{}],
    source: 'a run on Flink 1.18.1 with Java 17',
    find: oldScalaLambdas,
  },
];

export const knownIssue: Rule = {
  id: 'known-issue',
  title: 'The job meets a known defect of this release',
  detects: `Defects of certain releases, each tested by its own condition: ${KNOWN_ISSUES.map(({ summary }) => summary).join('; ')}.`,
  throws: 'Each finding says.',
  fix: 'Each finding names a way round, or the release that fixes it.',
  check: (model) =>
    KNOWN_ISSUES.filter(({ flink }) => flink.some((span) => model.deployment.release?.within(span))).flatMap(
      ({ id, source, find }) => {
        const found = find(model);
        return found ? { ...found, key: id, details: [...(found.details ?? []), `Source: ${source}.`] } : [];
      },
    ),
};
