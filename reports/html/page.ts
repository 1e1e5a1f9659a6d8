/** The HTML report: one file that loads nothing. */

import { createHash } from 'node:crypto';
import { splitAtDifference } from '../difference.ts';
import { type Cell, describeFindings, gridTable } from '../formats/grid.ts';
import { type Item, whereOf } from '../items.ts';
import { nightsTable, trendsOf } from '../nights.ts';
import type { Report } from '../report.ts';
import { count, lineRanges, share } from '../text.ts';
import { script, style } from './assets.ts';
import { barChart, stepChart, trendChart } from './charts.ts';
import { highlighted } from './highlight.ts';
import { type Content, figure, html, Markup } from './markup.ts';

const openAtFirst = 3;

function gridOf(report: Report): Content {
  const { columns, rows } = gridTable(report);
  const cellOf = (cell: Cell | undefined): Markup => {
    if (!cell) return html`<td></td>`;
    const tone = cell.counting > 0 ? 'bad' : cell.others > 0 || cell.judged === 0 ? 'unsure' : 'good';
    const missed =
      cell.notJudged > 0 &&
      html`<small>${share(cell.notJudged, cell.notJudged + cell.judged)} not judged</small>`;
    return html`<td><b class="${tone}">${describeFindings(cell)}</b><small>${count(cell.judged, report.unit)}</small>${missed}</td>`;
  };
  return (
    rows.length > 0 &&
    html`<div class="scroll"><table><thead><tr><th scope="col">compiler</th>${columns.map((name) => html`<th scope="col">${name}</th>`)}</tr></thead>
<tbody>${rows.map(([compiler, cells]) => html`<tr><th scope="row">${compiler}</th>${cells.map(cellOf)}</tr>`)}</tbody></table></div>`
  );
}

function pairs(entries: [label: string, value: Content, tone?: string][]): Content {
  const present = entries.filter(([, value]) => value);
  return (
    present.length > 0 &&
    html`<dl>${present.map(([label, value, tone = '']) => html`<dt>${label}</dt><dd class="${tone}">${value}</dd>`)}</dl>`
  );
}

function marked(expected: string | undefined, actual: string): Content {
  const parts = splitAtDifference(expected, actual);
  return parts ? html`${parts[0]}<mark>${parts[1]}</mark>${parts[2]}` : actual;
}

function itemOf(item: Item, index: number): Markup {
  const { id, kind, title, standing, counts, source, calls, outcomes, facts, affected, replay } = item;
  const { links = [], next = [], departures } = item;
  const told = facts.map(([label, value]): [string, Content] => [
    label,
    departures?.labels.includes(label) ? marked(departures.from, value) : value,
  ]);
  const tone = counts ? 'bad' : standing === 'gone' || standing === 'fixed' ? 'good' : 'unsure';
  return html`<details class="item" data-standing="${standing}" ${counts && index < openAtFirst && 'open'}>
<summary><span class="standing ${tone}">${standing}</span><b>${kind}</b>: ${title} <span class="where">${whereOf(item)}</span></summary><div>
${source && html`<pre><code>${highlighted(source)}</code></pre>`}
${calls.length > 0 && html`<h3>Transactions</h3><pre>${calls.join('\n')}</pre>`}
${outcomes.map(
  ({ configurations, at, expected, actual }) =>
    html`<h3>On ${configurations.join(', ')}</h3>${pairs([
      ['at', at],
      ['expected', expected, 'good'],
      ['actual', marked(expected, actual), 'bad'],
    ])}`,
)}
${pairs([['affected', affected.join(', ')], ...told, ['id', id]])}
${links.length > 0 && html`<h3>Files</h3><p class="files">${links.map(({ name, href }) => html`<a href="${href}">${name}</a>`)}</p>`}
${replay && html`<h3>Replay</h3><pre class="command">${replay}</pre>`}
${next.length > 0 && html`<h3>Next</h3>${next.map((command) => html`<pre class="command">${command}</pre>`)}`}</div></details>\n`;
}

function findingsOf({ items }: Report): Content {
  const standings = [...new Set(items.map(({ standing }) => standing))];
  const optionOf = (name: string): Markup =>
    html`<option value="${name}">${name} (${items.filter(({ standing }) => standing === name).length})</option>`;
  return (
    items.length > 0 &&
    html`<form hidden><label>Filter <input name="words" type="search"></label>
<label>Show <select name="standing"><option value="">all</option>${standings.map(optionOf)}</select></label>
<output name="shown">${items.length} of ${items.length} shown</output></form>${items.map(itemOf)}`
  );
}

function nightsOf({ nights }: Report): Content {
  if (nights.length < 2) return false;
  const [head = [], ...rows] = nightsTable(nights);
  const labels = nights.map(({ date }) => date.slice(0, 10));
  return html`<div class="plots">${trendsOf(nights).map(({ title, values }) => trendChart(title, labels, values))}</div>
<div class="scroll"><table><thead><tr>${head.map((name) => html`<th scope="col">${name}</th>`)}</tr></thead>
<tbody>${rows.map((row) => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</tbody></table></div>`;
}

const ratePoints = 30;

function timelineOf({ timeline }: Report): Content {
  const last = timeline.at(-1);
  if (!last || timeline.length < 2) return false;
  // Cases are counted as they end, so over a short stretch the rate would only show that.
  const stride = Math.max(2, Math.ceil(timeline.length / ratePoints));
  const samples = [
    { seconds: 0, checks: 0 },
    ...timeline
      .slice(0, -1)
      .filter((_, index) => (index + 1) % stride === 0)
      .slice(0, -1),
    last,
  ];
  const rates = samples.slice(1).map(({ seconds, checks }, index): [number, number] => {
    const before = samples[index] as typeof last;
    return [before.seconds, (checks - before.checks) / Math.max(0.1, seconds - before.seconds)];
  });
  const found = timeline.map(({ seconds, findings }): [number, number] => [seconds, findings]);
  const covered = timeline.flatMap(({ seconds, blocks }): [number, number][] =>
    blocks ? [[seconds, blocks]] : [],
  );
  const blocks =
    covered.length > 0 && stepChart('Compiler blocks covered', [[0, 0], ...covered], last.seconds);
  return html`<div class="plots">${stepChart('Checks per second', rates, last.seconds)}${stepChart('Findings so far', [[0, 0], ...found], last.seconds)}${blocks}</div>`;
}

function featuresOf({ features }: Report): Content {
  const entries = Object.entries(features);
  const groups = [...new Set(entries.map(([name]) => name.split(':')[0] as string))];
  const groupOf = (group: string): Markup => {
    const own = entries.filter(([name]) => name.split(':')[0] === group);
    const ran = own.filter(([, { executed }]) => executed > 0).length;
    return html`<details><summary>${group}: <span class="${ran === own.length ? 'good' : 'unsure'}">${ran} of ${own.length} executed</span></summary>
<table><tr><th scope="col">feature</th><th scope="col">programs that have it</th><th scope="col">that ran it</th></tr>
${own.map(([name, { generated, executed }]) => html`<tr><td>${name}</td><td>${figure(generated)}</td><td class="${executed === 0 && 'unsure'}">${figure(executed)}</td></tr>`)}</table></details>`;
  };
  return (
    entries.some(([, { generated }]) => generated > 0) &&
    html`<div class="plots">${groups.map(groupOf)}</div>`
  );
}

function coverageOf({ coverage }: Report): Content {
  return (
    coverage.length > 0 &&
    html`<table><tr><th scope="col">file</th><th scope="col">lines that ran</th><th scope="col">lines that did not</th></tr>
${coverage.map(({ file, lines, missed }) => html`<tr><td>${file}</td><td>${lines - missed.length} of ${lines}</td><td>${lineRanges(missed)}</td></tr>`)}</table>`
  );
}

function compilerCoverageOf({ compilerCoverage }: Report): Content {
  return (
    compilerCoverage.length > 0 &&
    compilerCoverage.map(
      ({
        compiler,
        covered,
        blocks,
        files,
      }) => html`<details><summary>${compiler}: ${figure(covered)} of ${count(blocks, 'block')}</summary>
<div class="scroll"><table><tr><th scope="col">source file</th><th scope="col">blocks that ran</th><th scope="col">blocks</th><th scope="col">share</th></tr>
${Object.entries(files).map(([file, part]) => html`<tr><td>${file}</td><td class="${part.covered === 0 && 'unsure'}">${figure(part.covered)}</td><td>${figure(part.blocks)}</td><td>${share(part.covered, part.blocks)}</td></tr>`)}</table></div></details>`,
    )
  );
}

export function renderHtml(report: Report): string {
  const { command, verdict, exitCode, figures, further, costs } = report;
  const all: [id: string, title: string, body: Content][] = [
    ['grid', 'Configurations', gridOf(report)],
    ['findings', 'Findings', findingsOf(report)],
    ['nights', 'Nights', nightsOf(report)],
    ['time', 'Over time', timelineOf(report)],
    [
      'costs',
      'Gas and size',
      costs.length > 0 &&
        html`<div class="plots">${costs.map(({ title, values }) => barChart(title, values))}</div>`,
    ],
    ['features', 'Feature coverage', featuresOf(report)],
    ['compiler', 'Compiler coverage', compilerCoverageOf(report)],
    ['lines', 'Line coverage', coverageOf(report)],
  ];
  const sections = all.filter(([, , body]) => body);
  const hashOf = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${hashOf(style)}; script-src ${hashOf(script)}">
<title>soldiff ${command}: ${verdict}</title><style>${new Markup(style)}</style></head><body>
<header class="${['good', 'bad'][exitCode] ?? 'unsure'}"><p>soldiff ${command}</p><h1>${verdict}</h1><ul>${[...figures, ...further].map((each) => html`<li>${each}</li>`)}</ul></header>
<nav aria-label="Sections">${sections.map(([id, title]) => html`<a href="#${id}">${title}</a>`)}</nav>
<main>${sections.map(([id, title, body]) => html`<section id="${id}"><h2>${title}</h2>${body}</section>\n`)}</main>
<script>${new Markup(script)}</script></body></html>
`.text;
}
