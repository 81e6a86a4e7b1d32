import { buildFix, runOnJava } from '../support/edits.js';
import { code, whereFrom } from '../support/wording.js';
import { linkageRule } from './describe.js';

export const classVersion = linkageRule({
  id: 'class-version',
  title: "A class is compiled for a newer Java than the cluster's",
  detects:
    'The job loads a class whose class file version is above what the Java of the cluster reads, or that uses preview features which are not enabled. It is a warning while that Java is only assumed.',
  throws: '`UnsupportedClassVersionError`.',
  fix: 'Run Flink on a newer Java, compile with `--release` for the one that it has, or use an older release of the library.',
  takes: (_, { reference }) => reference.kind === 'class-version',
  message: ({ deployment }, { reference: { target, found, needsJava } }) =>
    `${code(target)} (${whereFrom(deployment, found?.jar, target)}) ${(needsJava ?? 0) > deployment.jarFiles.java ? `is compiled for Java ${needsJava}, and the cluster runs Java ${deployment.jarFiles.java}` : `uses preview features of Java ${needsJava}, which only that release runs, and only with \`--enable-preview\``}`,
  fixes(model, { judged: [{ reference }] }) {
    const { deployment } = model;
    const { java } = deployment.jarFiles;
    const { holder, target, needsJava } = reference;
    if ((needsJava ?? 0) <= java)
      return [
        { description: 'compile it without `--enable-preview`' },
        { description: `run Flink on Java ${needsJava}, with \`--enable-preview\` in \`env.java.opts.all\`` },
      ];
    const library =
      (holder.jar && deployment.libraries.libraryOf(holder.jar, target)?.artifact) ?? holder.jar?.fileName;
    const upgrade = runOnJava(needsJava ?? java);
    return model.walks[0].isOwnCode(holder)
      ? [buildFix(`compile the job for Java ${java}`, [{ op: 'release', java }]), upgrade]
      : [upgrade, { description: `use a release of ${library} that supports Java ${java}` }];
  },
});
