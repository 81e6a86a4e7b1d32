import type { Rule } from '../rule.js';

export const refusedSubmission: Rule = {
  id: 'refused-submission',
  title: 'Flink refuses the way that the job is submitted',
  detects:
    "An action, target or flag that the release lacks, a YARN setting that the client rejects, and a jar's URI that the JobManager or the operator will not fetch. A pod template that mounts a volume where Flink mounts its own is a warning.",
  throws: '`IllegalArgumentException`, `No ExecutorFactory found`, or a usage message.',
  fix: 'Submit the job in a way that the release has.',
  check: ({ deployment }) =>
    deployment.paths.refusals.map(({ fix, isUnsure, ...refusal }) => ({
      ...refusal,
      severity: isUnsure ? 'warning' : 'error',
      phase: 'cluster-start',
      jars: [],
      fixes: [{ description: fix }],
    })),
};
