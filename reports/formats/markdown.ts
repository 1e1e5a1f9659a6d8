/** Markdown for a job summary. */

import { detailsOf, type Item, whereOf } from '../items.ts';
import { nightsTable } from '../nights.ts';
import type { Report } from '../report.ts';
import { count, printable } from '../text.ts';
import { describeFindings, gridTable } from './grid.ts';

/** GitHub takes a job summary of up to 1 MiB, and a comment of up to 65,536 characters. */
const limits = { summary: { shownWhole: 20, listed: 200 }, comment: { shownWhole: 3, listed: 20 } };
const longestBlock = 8000;
const longestCell = 300;

/** In a code span nothing is markup, not even a bare address or a mention. */
export function code(text: string): string {
  const line = printable(text).replaceAll('\n', ' ').slice(0, longestCell);
  const ticks = '`'.repeat(Math.max(0, ...(line.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return line === '' ? '' : `${ticks} ${line} ${ticks}`;
}

/** Prose that holds users' text goes into a span as a whole. */
export function prose(text: string): string {
  return /^[\w ,.:;()%+/-]*$/.test(text) && !/:\/\/|www\.|\b_|_\b/.test(text) ? text : code(text);
}

export function fenced(text: string, language = 'text'): string {
  const body = printable(text.trimEnd());
  const fence = '`'.repeat(Math.max(2, ...(body.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence}${language}\n${body}\n${fence}`;
}

export function block(text: string, language?: string): string {
  return fenced(text.length > longestBlock ? `${text.slice(0, longestBlock)}\n(cut)` : text, language);
}

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.replace(/\\*\|/g, '\\|')).join(' | ')} |`;
  return rows.length === 0 ? '' : [line(head), line(head.map(() => '---')), ...rows.map(line)].join('\n');
}

function section(item: Item): string {
  return [
    `### ${item.kind}: ${code(whereOf(item) || item.id)}`,
    prose(item.title),
    detailsOf(item) && block(detailsOf(item)),
  ]
    .filter(Boolean)
    .join('\n\n');
}

export function renderMarkdown(report: Report): string {
  const { command, verdict, figures, further, items, unit } = report;
  const { shownWhole, listed } = report.isBrief ? limits.comment : limits.summary;
  const { columns, rows } = gridTable(report);
  const [nightsHead = [], ...nights] = nightsTable(report.nights);
  const parts = [
    `## soldiff ${command}: ${prose(verdict)}`,
    [...figures.slice(0, limits.summary.listed), ...further.slice(0, Math.max(0, listed - figures.length))]
      .map((figure) => `- ${prose(figure)}`)
      .join('\n'),
    table(
      ['', ...columns],
      rows.map(([compiler, cells]) => [
        code(compiler),
        ...cells.map((cell) => (cell ? `${describeFindings(cell)}; ${count(cell.judged, unit)}` : '')),
      ]),
    ),
    table(
      ['', 'kind', 'where', 'what'],
      items
        .slice(0, listed)
        .map((item) => [item.standing, item.kind, code(whereOf(item)), prose(item.title)]),
    ),
    table(nightsHead, nights.length > 1 ? nights.map((row) => row.map(prose)) : []),
    items.length > listed ? `${items.length - listed} more are in the HTML report.` : '',
    ...items
      .filter(({ counts }) => counts)
      .slice(0, shownWhole)
      .map(section),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}
