import { compareText } from '../files/text.js';
import { RULES } from '../rules/index.js';
import type { RulePage } from '../rules/rule.js';
import type { RenderOptions } from './results.js';
import { Screen } from './text/screen.js';
import { drawTable } from './text/table.js';

export const RULE_PAGES: readonly RulePage[] = RULES.map(({ id, title, detects, throws, fix }) => ({
  id,
  title,
  detects,
  throws,
  fix,
})).sort((a, b) => compareText(a.id, b.id));

export function pageOf(rule: string): RulePage | undefined {
  return RULE_PAGES.find(({ id }) => id === rule);
}

export function partsOf({ detects, throws, fix }: RulePage): [heading: string, text: string][] {
  return [
    ['Detects', detects],
    ['What Flink does', throws],
    ['How to fix it', fix],
  ];
}

export function ruleListAsText(options: RenderOptions): string {
  const screen = new Screen(options);
  const rows = RULE_PAGES.map(({ id, title }) => [id, title]);
  drawTable(screen, ['rule', 'finds'], rows);
  screen.write("`flink-inspect rules RULE` prints a rule's page.");
  return screen.toString();
}

export function rulePageAsText(page: RulePage, options: RenderOptions): string {
  const screen = new Screen(options);
  screen.write(page.title, { label: `${page.id}: `, labelPaint: 'note', paint: 'strong', indent: 4 });
  for (const [heading, text] of partsOf(page)) {
    screen.gap();
    screen.write(heading, { paint: 'strong' });
    screen.write(text, { label: '  ' });
  }
  return screen.toString();
}

export function rulePageAsMarkdown(page: RulePage): string {
  const parts = partsOf(page).map(([heading, text]) => `- **${heading}:** ${text}`);
  return `${page.title}.\n\n${parts.join('\n')}\n`;
}

/** The manual's page on the rules. */
export function rulesAsMarkdown(pages: readonly RulePage[] = RULE_PAGES): string {
  return [
    '# Rules\n',
    '`flink-inspect rules RULE` prints each of these pages. This file is made from the rules by',
    '`flink-inspect rules -o docs/rules.md`.\n',
    '| rule | finds |',
    '|---|---|',
    ...pages.map(({ id, title }) => `| [\`${id}\`](#${id}) | ${title.replaceAll('|', '\\|')} |`),
    '',
    ...pages.map((page) => `## ${page.id}\n\n${rulePageAsMarkdown(page)}`),
  ].join('\n');
}
