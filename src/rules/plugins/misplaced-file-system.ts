import { FILE_SYSTEM_JARS } from '../../flink/artifacts.js';
import type { Draft, Rule } from '../rule.js';
import { jobJars, stableName } from '../support/origins.js';
import { listed } from '../support/wording.js';
import { fileSystemsInLib, intoPlugins, isUnserved, schemesIn } from './plugin-folders.js';

export const misplacedFileSystem: Rule = {
  id: 'misplaced-file-system',
  title: 'A file system lies in lib/ or in the job, and not in plugins/',
  detects:
    "One of Flink's pluggable file systems is in lib/, where its unrelocated libraries meet every job's, or in a jar of the job, where Flink never looks for it.",
  throws: 'Nothing by itself.',
  fix: 'Give each file system a folder of its own under plugins/.',
  check(model) {
    const { deployment } = model;
    const bundled = jobJars(deployment).filter((jar) => !deployment.loaders.system.jars.includes(jar));
    return [...fileSystemsInLib(deployment), ...bundled.map((jar) => deployment.jarFiles.fileOf(jar))].flatMap(
      (jarFile): Draft | [] => {
        const schemes = schemesIn(jarFile.jar).filter((scheme) => Object.hasOwn(FILE_SYSTEM_JARS, scheme));
        if (!deployment.release || schemes.length === 0 || schemes.some((scheme) => isUnserved(model, scheme)))
          return [];
        const isInLib = jarFile.place === 'lib';
        return {
          key: stableName(deployment, jarFile.jar),
          severity: 'warning',
          phase: 'hazard',
          message: `${jarFile.path} holds the file system for ${listed(schemes.map((scheme) => `'${scheme}'`))}, ${isInLib ? 'whose libraries every job then sees' : 'which Flink never takes from a job'}`,
          subjects: schemes,
          jars: [jarFile.path],
          fixes: isInLib
            ? intoPlugins(deployment, [jarFile])
            : [{ description: 'leave it out of the job, and install it under plugins/' }],
        };
      },
    );
  },
};
