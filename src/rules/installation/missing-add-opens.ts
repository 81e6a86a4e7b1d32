import { openedPackages } from '../../deployment/jvm-options.js';
import { dotted } from '../../jar/names.js';
import type { Rule } from '../rule.js';
import { listed } from '../support/wording.js';

const FIRST_CLOSED_JAVA = 17;
/** What Kryo and the closure cleaner reach into for the commonest types. The release's own file opens more. */
const NEEDED = ['java/lang', 'java/util'];

export const missingAddOpens: Rule = {
  id: 'missing-add-opens',
  title: 'The configuration lacks the `--add-opens` that Java 17 needs',
  detects:
    "Java 17 or later, with JVM options that do not open `java.lang` and `java.util`. From 1.18 Flink's own configuration file opens them, so this is mostly an older file that was kept, or `env.java.opts.all` that was overwritten.",
  throws: '`InaccessibleObjectException`, once Kryo or the closure cleaner meets a type of the JDK.',
  fix: "Copy `env.java.opts.all` from the release's own configuration file, and append your options to it.",
  check({ deployment }) {
    const { jarFiles, release, installation } = deployment;
    const opened = openedPackages(deployment);
    const closed = NEEDED.filter((name) => opened?.has(name) === false).map(dotted);
    if (jarFiles.java < FIRST_CLOSED_JAVA || !release || closed.length === 0) return [];
    const options = closed.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`).join(' ');
    return [
      {
        key: 'add-opens',
        severity: 'warning',
        phase: 'hazard',
        message: `Flink runs on Java ${jarFiles.java}, and its JVM options do not open ${listed(closed.map((name) => `\`${name}\``))}`,
        throws: 'java.lang.reflect.InaccessibleObjectException',
        subjects: ['env.java.opts.all', ...closed],
        jars: [],
        location: installation.configFile && { file: installation.configFile.path },
        fixes: [
          {
            description: release.atLeast('1.18')
              ? `copy \`env.java.opts.all\` from the configuration file that Flink ${release.minor} ships; it has \`${options}\` and more`
              : `run Flink ${release.minor} on Java 11, the newest that it supports, or add \`${options}\` to \`env.java.opts\``,
          },
        ],
      },
    ];
  },
};
