import { buildModel, type Model } from '../analysis/model.js';
import { inEveryProcess } from '../cluster/cluster.js';
import type { Workspace } from '../cluster/workspace.js';
import { remember } from '../files/collections.js';
import type { FileTree } from '../files/file-tree.js';
import { InputError } from '../files/input-error.js';
import { overlayTree, type TreeChange } from '../files/overlay-tree.js';
import type { Edit, Finding, Fix } from '../rules/finding.js';
import { findingsOf } from './findings.js';

/**
 * Each re-check repeats the analysis, so their number is bounded by the work that one takes, in reached methods.
 * A bound on time would make the output differ from run to run.
 */
const BUDGET = { error: 400_000, warning: 40_000 } as const;
const FIXED_COST = 8_000;

/** The workspace as it would be after some edits. Nothing on disk changes. */
function withEdits(workspace: Workspace, edits: readonly Edit[]): Workspace {
  const { cluster, local } = workspace;
  const holding = (path: string): FileTree => (cluster.tree.stat(path) ? cluster.tree : local);
  const changes = edits.flatMap((edit): TreeChange[] => {
    if (edit.op === 'remove') return [{ path: edit.path }];
    if (edit.op !== 'move' && edit.op !== 'copy') return [];
    return [
      { path: edit.to, from: { tree: holding(edit.from), path: edit.from } },
      ...(edit.op === 'move' ? [{ path: edit.from }] : []),
    ];
  });
  const settings = Object.fromEntries(edits.flatMap((edit) => (edit.op === 'set' ? [[edit.key, edit.value]] : [])));
  return {
    ...workspace,
    local: cluster.source === 'folder' || cluster.source === 'plain' ? overlayTree(local, changes) : local,
    cluster: inEveryProcess(cluster, (each) => ({
      ...each,
      tree: overlayTree(each.tree, changes),
      configOverrides: { ...each.configOverrides, ...settings },
    })),
  };
}

interface Trial {
  fix: Fix;
  /** Lower is better: errors left, new warnings, then the size of the change. */
  rank: number[];
}

/**
 * Applies each fix that has edits to the model, and checks again. A fix that leaves its finding or adds an error is
 * dropped; the rest come smallest first, before those that cannot be tried. `judge` gives the findings of a workspace.
 */
export function withProvedFixes(
  model: Model,
  findings: Finding[],
  judge: (workspace: Workspace) => Finding[] = (changed) => findingsOf(buildModel(changed)),
): Finding[] {
  const cost = FIXED_COST + model.walks.reduce((sum, walk) => sum + walk.methods.size, 0);
  const outcomes = new Map<string, Finding[] | undefined>();
  const severityBefore = new Map(findings.map(({ id, severity }) => [id, severity]));

  const outcomeOf = (edits: Edit[]): Finding[] | undefined =>
    remember(outcomes, JSON.stringify(edits), () => {
      try {
        return judge(withEdits(model.deployment.workspace, edits));
      } catch (error) {
        if (error instanceof InputError) return undefined;
        throw error;
      }
    });

  const tryOut = (finding: Finding, fix: Fix, edits: Edit[]): Trial[] => {
    const after = outcomeOf(edits);
    const errors = after?.filter(({ severity }) => severity === 'error') ?? [];
    const remains = after?.some(
      ({ id, severity }) => id === finding.id && (severity === 'error' || severity === finding.severity),
    );
    if (!after || remains || errors.some(({ id }) => severityBefore.get(id) !== 'error')) return [];
    const newWarnings = after.filter(
      ({ id, severity, throws }) => severity === 'warning' && throws && severityBefore.get(id) !== 'warning',
    ).length;
    // Turning the whole resolve order round touches every class, however short its line is.
    const size = edits.reduce((sum, edit) => sum + (edit.op === 'set' && edit.value === 'parent-first' ? 10 : 1), 0);
    return [{ fix: { ...fix, recheck: { errorsLeft: errors.length } }, rank: [errors.length, newWarnings, size] }];
  };

  return findings.map((finding) => {
    const trials: Trial[] = [];
    const untried: Fix[] = [];
    for (const fix of finding.fixes) {
      const { edits } = fix;
      // An artifact that is not here cannot be tried.
      const canTry = finding.severity !== 'note' && edits && edits.every(({ op }) => op !== 'add');
      const affordable =
        canTry &&
        (outcomes.has(JSON.stringify(edits)) ||
          (outcomes.size + 1) * cost <= BUDGET[finding.severity as keyof typeof BUDGET]);
      if (affordable) trials.push(...tryOut(finding, fix, edits));
      else untried.push(fix);
    }
    trials.sort(
      (a, b) => a.rank.map((value, i) => value - (b.rank[i] as number)).find((difference) => difference !== 0) ?? 0,
    );
    const fixes = [...trials.map(({ fix }) => fix), ...untried];
    const advice =
      fixes.length === 0 && finding.fixes.length > 0
        ? [{ description: `no single change to the cluster fixes this; see \`flink-inspect rules ${finding.rule}\`` }]
        : [];
    return { ...finding, fixes: [...fixes, ...advice] };
  });
}
