import type { CallStep, DeploymentSummary, Finding, Fix } from '../../diagnose/result.js';
import { describeLocation } from '../../files/not-checked.js';
import { count } from '../../rules/support/wording.js';
import { editCommands, usualFixStyle } from '../edit-lines.js';
import {
  buildSnippets,
  describeCopy,
  describeFix,
  describePlaces,
  describeStep,
  describeSuppression,
  editsToPrint,
  remarksOn,
} from '../phrases.js';
import { isProblem } from '../results.js';
import { headlineOf } from './headline.js';
import { Screen, wrap } from './screen.js';

const LABEL_WIDTH = 12;
const HELP = '  help: ';
const STEPS_AT_EACH_END = 3;

function field(screen: Screen, name: string, text: string, indent = LABEL_WIDTH): void {
  screen.write(text, { label: `  ${name} `.padEnd(LABEL_WIDTH), labelPaint: 'note', indent });
}

function shortened(path: CallStep[]): CallStep[] {
  const hidden = path.length - 2 * STEPS_AT_EACH_END;
  if (hidden < 2) return path;
  const gap = { method: `(${count(hidden, 'more call')}; see --verbose)` };
  return [...path.slice(0, STEPS_AT_EACH_END), gap, ...path.slice(-STEPS_AT_EACH_END)];
}

function writeFixes(screen: Screen, fixes: Fix[], deployment: DeploymentSummary | undefined): void {
  const { verbose, fixStyle } = screen.options;
  const indent = HELP.length + 2;
  fixes.forEach((fix, index) => {
    screen.write(`${index > 0 ? 'or ' : ''}${describeFix(fix)}`, { label: HELP, labelPaint: 'help' });
    if (index > 0 && !verbose) return;
    for (const sentence of describePlaces(fix)) screen.write(sentence, { label: ' '.repeat(indent), paint: 'faint' });
    const commands = deployment && editCommands(editsToPrint(fix), deployment, fixStyle ?? usualFixStyle(deployment));
    for (const words of commands ?? []) screen.command(words, indent);
    for (const [tool, lines] of buildSnippets(fix, deployment, verbose ?? false)) {
      screen.write(`${tool}:`, { label: ' '.repeat(indent), paint: 'faint' });
      screen.verbatim(lines, indent + 2);
    }
  });
}

export function writeHeadline(screen: Screen, { severity, rule, message, suppressed }: Finding): void {
  screen.gap();
  const label = `${suppressed ? 'accepted ' : ''}${severity}[${rule}]: `;
  const quiet = suppressed !== undefined;
  const fits = (text: string): boolean => wrap(text, screen.columns - 4, screen.columns - label.length).length <= 2;
  const { text: headline, asides, rest } = headlineOf(message, fits);
  screen.write(headline, {
    label,
    labelPaint: quiet ? 'faint' : severity,
    paint: quiet ? 'faint' : 'strong',
    indent: 4,
  });
  if (rest) screen.write(rest, { label: '    ', paint: quiet ? 'faint' : undefined });
  for (const aside of asides) field(screen, 'where', aside);
  if (suppressed) screen.write(describeSuppression(suppressed), { label: '    ', paint: 'faint' });
}

function writeFinding(screen: Screen, finding: Finding, deployment: DeploymentSummary | undefined): void {
  const { location, throws, path = [], copies = [], jars, fixes } = finding;
  const { verbose } = screen.options;
  writeHeadline(screen, finding);
  if (location) field(screen, 'in', describeLocation(location));
  if (verbose && finding.jobs) field(screen, 'jobs', finding.jobs.join(', '));
  if (throws) field(screen, 'throws', throws);
  (verbose ? path : shortened(path)).forEach((step, index) => {
    const label = index === 0 ? '  at'.padEnd(LABEL_WIDTH) : '-> '.padStart(LABEL_WIDTH);
    screen.write(describeStep(step), { label, labelPaint: 'note', indent: LABEL_WIDTH + 2 });
  });
  for (const copy of copies) {
    field(screen, copy.loader?.split(':')[0] ?? 'no loader', copy.jar);
    screen.write(describeCopy(copy), { label: ' '.repeat(LABEL_WIDTH + 2), paint: 'faint' });
  }
  if (jars.length > 0 && (verbose || copies.length === 0)) field(screen, 'jars', jars.join(', '));
  for (const remark of remarksOn(finding)) field(screen, 'note', remark);
  if (verbose) field(screen, 'id', finding.id);
  writeFixes(screen, fixes, deployment);
}

/** Problems in full, accepted ones by their headline, and notes only when asked for. */
export function writeFindings(screen: Screen, findings: Finding[], deployment: DeploymentSummary | undefined): void {
  for (const finding of findings) {
    if (screen.options.verbose || isProblem(finding)) writeFinding(screen, finding, deployment);
    else if (finding.severity !== 'note') writeHeadline(screen, finding);
  }
}

/** One finding in full, for the formats that carry plain text. */
export function findingAsText(finding: Finding, deployment: DeploymentSummary | undefined): string {
  const screen = new Screen({ verbose: true, columns: 120 });
  writeFinding(screen, finding, deployment);
  return screen.toString();
}
