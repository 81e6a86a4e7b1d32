import { groupBy } from '../../files/collections.js';
import { baseName } from '../../files/file-tree.js';
import type { JarProblem } from '../../job/python/script-jars.js';
import { HOLE } from '../../reach/constants.js';
import type { Draft, Rule } from '../rule.js';

function wording({ problem, given: { value, via } }: JarProblem): Pick<Draft, 'message' | 'throws'> & { fix: string } {
  const url = value.replaceAll(HOLE, '...');
  switch (problem) {
    case 'no-scheme':
      return {
        message: `\`${via}\` takes URLs, and \`${url}\` has no scheme`,
        throws: 'java.net.MalformedURLException',
        fix: 'write each jar as a `file:///` URL, as `Path(...).resolve().as_uri()` gives',
      };
    case 'comma':
      return {
        message: `\`${via}\` is split at \`;\` and not at commas, so \`${url}\` is read as one file`,
        fix: 'put `;` between the URLs',
      };
    case 'absent':
      return {
        message: `\`${via}\` names \`${url}\`, which does not exist`,
        fix: 'correct the URL, or put the jar there',
      };
    default:
      return {
        message: `\`${via}\` does not upload \`${url}\`, so every worker needs it at that path`,
        fix: 'use `pipeline.jars` or `add_jars`, which upload it',
      };
  }
}

export const pythonJarUrl: Rule = {
  id: 'python-jar-url',
  title: 'A Python script names a jar in a way that Flink cannot use',
  detects:
    'A URL in `add_jars`, `add_classpaths`, `pipeline.jars` or `pipeline.classpaths` has no scheme, is joined to the next by a comma, or names no file. A class path URL outside the installation is a warning, since it is not uploaded.',
  throws: '`MalformedURLException: no protocol`, or a missing class, factory or file.',
  fix: 'Write absolute `file:///` URLs, with `;` between them.',
  check: ({ deployment }) =>
    [...groupBy(deployment.python?.jarProblems ?? [], ({ problem, given }) => `${given.via} ${problem}`)].map(
      ([key, group]): Draft => {
        const lead = group.find(({ given }) => given.certain) ?? group[0];
        const { problem, given } = lead;
        const { fix, ...said } = wording(lead);
        const isFatal = problem === 'no-scheme' || (problem !== 'not-uploaded' && !given.via.includes('classpaths'));
        return {
          ...said,
          key,
          severity: isFatal && given.certain ? 'error' : 'warning',
          phase: 'submission',
          subjects: [given.via, ...group.map((each) => baseName(each.given.value).replaceAll(HOLE, '...'))],
          jars: [],
          location: given.location,
          fixes: [{ description: fix }],
        };
      },
    ),
};
