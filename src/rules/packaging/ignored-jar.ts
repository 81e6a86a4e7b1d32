import { isWithin } from '../../cluster/cluster.js';
import type { JarFile } from '../../cluster/jar-files.js';
import { parentOf } from '../../files/file-tree.js';

import { causesOf } from '../linkage/causes.js';
import type { Draft, Rule } from '../rule.js';
import { inLib } from '../support/edits.js';
import { count } from '../support/wording.js';

/** Where packagers put dependencies. A jar anywhere else in a job is likelier data that a library reads itself. */
const DEPENDENCY_FOLDER = /!\/((BOOT|WEB)-INF\/lib|libs|jars|dependencies)\//;

export const ignoredJar: Rule = {
  id: 'ignored-jar',
  title: 'Jars lie where Flink does not look',
  detects:
    'Jars nested in the job jar outside its `lib/`, as Spring Boot packs them, and jars in usrlib/ of a session cluster.',
  throws: 'Nothing by itself. Where the job needs a class from one, `missing-class` says so.',
  fix: 'Shade the dependencies, or nest them under `lib/`. usrlib/ counts only in application mode.',
  check(model) {
    const { deployment } = model;
    const { jarFiles, paths, workspace } = deployment;
    const missed = causesOf(model)
      .map(({ judged: [lead] }) => lead)
      .filter(({ severity }) => severity === 'error');
    const draft = (key: string, files: JarFile[], message: string, description: string): Draft | [] =>
      files.length === 0 || missed.some(({ reference }) => files.some(({ jar }) => jar?.hasClass(reference.target)))
        ? []
        : {
            key,
            severity: 'warning',
            phase: 'hazard',
            message,
            subjects: [key],
            jars: files.slice(0, 20).map(({ path }) => path),
            fixes: [{ description }],
          };
    const nested = jarFiles
      .in('unused')
      .filter(({ path, details }) => details.container && DEPENDENCY_FOLDER.test(path));
    const usrlib = deployment.hasJob
      ? jarFiles
          .in('unused')
          .filter(
            ({ path, jar }) =>
              isWithin(path, workspace.cluster.folders.usrlib) && jar?.archive !== paths.jobJar?.jar?.archive,
          )
      : [];
    const folder = parentOf(nested[0]?.path ?? '');
    return [
      draft(
        'nested',
        nested,
        `Flink ignores the ${count(nested.length, 'jar')} in ${folder}/: it unpacks only those under lib/`,
        'shade them in, or nest them under lib/',
      ),
      draft(
        'usrlib',
        usrlib,
        `A session cluster does not load the ${count(usrlib.length, 'jar')} in ${workspace.cluster.folders.usrlib}`,
        `move them to ${inLib(deployment)}, or run in application mode`,
      ),
    ].flat();
  },
};
