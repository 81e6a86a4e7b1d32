import type { Model } from '../../analysis/model.js';
import { taskManagerModel } from '../../analysis/task-managers.js';
import type { Process } from '../finding.js';
import type { Draft, Rule } from '../rule.js';

const NAMES: Record<Process, string> = {
  client: 'the client',
  jobmanager: 'the JobManager',
  taskmanager: 'the TaskManagers',
};

function on(process: Process, draft: Draft): Draft {
  return {
    ...draft,
    process,
    message: `On ${NAMES[process]}: ${draft.message.replace(/^(The|No|A) /, (word) => word.toLowerCase())}`,
  };
}

/** A rule on what one process starts with, asked of the TaskManagers too where they have files of their own. */
export function inEachProcess(rule: Rule): Rule {
  const check = (model: Model): Draft[] => {
    const ofJobManager = rule.check(model);
    const view = taskManagerModel(model);
    if (!view) return ofJobManager;
    const ofTasks = rule.check(view);
    const isIn = (drafts: Draft[], { key, severity }: Draft): boolean =>
      drafts.some((other) => other.key === key && other.severity === severity);
    return [
      ...ofJobManager.map((draft) =>
        isIn(ofTasks, draft)
          ? draft
          : on(model.deployment.workspace.kubernetes?.isClient ? 'client' : 'jobmanager', draft),
      ),
      ...ofTasks.filter((draft) => !isIn(ofJobManager, draft)).map((draft) => on('taskmanager', draft)),
    ];
  };
  return { ...rule, check };
}

/** Names the process of a finding about a class that some loader lacks or takes, where the processes differ. */
export function withProcess({ deployment: { loaders, paths, mode, workspace } }: Model, draft: Draft): Draft {
  const { system, taskSystem, mainSystem, user, main } = loaders;
  const hasOwnJars = paths.main.some((jarFile) => !paths.tasks.includes(jarFile));
  const differs = mainSystem !== taskSystem || (workspace.cluster.taskManagers !== undefined && hasOwnJars);
  const from = draft.lookup?.from;
  if (!differs || draft.process || from === undefined) return draft;
  const runsMain = mode.endsWith('application') || workspace.kubernetes?.sessionJobJar ? 'jobmanager' : 'client';
  if (from === user.id || (from === taskSystem.id && taskSystem !== mainSystem)) return on('taskmanager', draft);
  if (from === main.id || (from === mainSystem.id && mainSystem !== system)) return on(runsMain, draft);
  return from === system.id && system !== taskSystem ? on('jobmanager', draft) : draft;
}
