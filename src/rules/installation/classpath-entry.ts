import type { BadEntry } from '../../deployment/entry-reader.js';
import { baseName } from '../../files/file-tree.js';
import type { Draft, Rule } from '../rule.js';

function wording({ reference, via, problem }: BadEntry): [message: string, fix: string] {
  switch (problem) {
    case 'no-scheme':
      return [`\`${via}\` takes URLs, and \`${reference}\` has no scheme`, 'write it as a `file:///` URL'];
    case 'folder-of-jars':
      return [
        `\`${via}\` names the folder \`${reference}\`, which supplies loose classes and none of the jars in it`,
        `give each jar with \`${via}\` on its own`,
      ];
    case 'overwritten':
      return [
        `\`${via}\` lists \`${reference}\`, and \`flink run\` overwrites that setting`,
        'give the jar with `-C`, bundle it, or put it in lib/',
      ];
    case 'no-dist':
      return [`\`${via}\` names \`${reference}\`, which holds no flink-dist jar`, "upload all of Flink's lib/ there"];
    case 'ignored':
      return [
        `Flink takes no notice of ${reference} once a target is set`,
        'write them as `-D` options, such as `-Dyarn.ship-files=...`',
      ];
    case 'several':
      return [
        `An application takes one jar in \`${via}\`, and \`${reference}\` is a further one`,
        'bundle it, or put it in usrlib/',
      ];
    default:
      return [`\`${via}\` names \`${reference}\`, which does not exist`, 'correct the path, or put the file there'];
  }
}

export const classpathEntry: Rule = {
  id: 'classpath-entry',
  title: 'A class path entry supplies nothing',
  detects:
    'An entry of `-C`, `-j`, `-l`, `--jars`, `ADD JAR`, `pipeline.jars` or `pipeline.classpaths` that is absent, has no URL scheme, is a folder of jars, or is overwritten by `flink run`. It is an error where Flink stops, and a warning where it goes on without the entry.',
  throws: '`MalformedURLException`, `FileNotFoundException`, or nothing until a class is missed.',
  fix: 'Name each jar by a URL that every process can open.',
  check: ({ deployment }) =>
    deployment.paths.badEntries.map((entry): Draft => {
      const [message, description] = wording(entry);
      return {
        key: `${entry.via} ${entry.problem} ${baseName(entry.reference)}`,
        severity: entry.fatal ? 'error' : 'warning',
        phase: 'submission',
        message,
        subjects: [entry.reference, entry.via],
        jars: [],
        location: entry.location,
        fixes: [{ description }],
      };
    }),
};
