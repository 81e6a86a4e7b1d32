import { isRemovable, MERGE_SERVICES, removeJars } from '../support/edits.js';
import { linkageRule } from './describe.js';
import { trimmedAway } from './fixes/supply.js';

export const brokenProvider = linkageRule({
  id: 'broken-provider',
  title: 'A service file lists a provider that cannot be used',
  detects:
    'Reached code asks `ServiceLoader` for a service, and a service file names a class that is absent or does not implement it. Shading does this when it relocates or drops classes and leaves their service files as they were.',
  throws: '`ServiceConfigurationError`.',
  fix: 'Shade with the services transformer, which also rewrites relocated names, or remove the jar that has the stale file.',
  takes: (_, { reference }) => reference.kind === 'broken-provider',
  message: ({ deployment }, { reference }) => {
    const trimmed = trimmedAway(deployment, reference);
    return `In ${reference.partner?.jar?.fileName}, ${reference.problem}${trimmed ? `: a class that ${trimmed.clause}` : ''}`;
  },
  fixes({ deployment }, { judged: [{ reference }] }) {
    const jar = reference.partner?.jar;
    const files = jar ? [deployment.jarFiles.fileOf(jar)].filter(isRemovable) : [];
    const trimmed = trimmedAway(deployment, reference);
    if (trimmed) return [trimmed.fix];
    return jar === deployment.libraries.jobJar
      ? [MERGE_SERVICES]
      : [...removeJars(files), { description: `replace ${jar?.path} with a build whose service files are right` }];
  },
});
