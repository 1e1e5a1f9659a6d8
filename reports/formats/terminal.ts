import { commandLine } from '../command-line.ts';
import { type Item, textOf } from '../items.ts';
import { nightsTable } from '../nights.ts';
import type { Report } from '../report.ts';
import { count, lineRanges, renderTable } from '../text.ts';

/** A report as plain text. What matters most comes last, where a terminal still shows it. */

const nightsShown = 7;

/** A generated program may be long, so fewer of those are shown whole. */
function isShownWhole({ counts, kind, generated }: Item, index: number): boolean {
  return (counts && index < (generated ? 5 : 50)) || kind === 'documented';
}

const [briefLines, briefItems] = [20, 5];

/** The first item that counts, with the middle of its text cut out, and the headlines of the next. */
function briefly(items: Item[]): string[] {
  const [first, ...rest] = items.filter(({ counts }) => counts);
  const lines = first
    ? textOf(first)
        .split('\n')
        .filter((line) => line.trim())
    : [];
  if (lines.length > briefLines) lines.splice(8, lines.length - briefLines + 1, '  [...]');
  const more = rest.length > briefItems ? [`and ${rest.length - briefItems} more`] : [];
  return [
    lines.join('\n'),
    [...rest.slice(0, briefItems).map(({ headline }) => headline), ...more].join('\n'),
  ];
}

function inFull(items: Item[]): string[] {
  const listed = items.filter((item, index) => !isShownWhole(item, index));
  return [...items.filter(isShownWhole).map(textOf), listed.map(({ headline }) => headline).join('\n')];
}

export function renderText({
  items,
  isBrief,
  nights,
  tables,
  coverage,
  figures,
  further,
  out,
  verdict,
}: Report): string {
  const namer = isBrief ? 'report.html' : commandLine('report', out ?? '', '--format', 'markdown');
  return [
    ...(isBrief ? briefly : inFull)(items),
    nights.length > 1 && renderTable(nightsTable(nights.slice(-nightsShown))),
    ...tables.map(renderTable),
    coverage
      .map(
        ({ file, lines, missed }) =>
          `${file}: ${lines - missed.length} of ${count(lines, 'line')} ran${missed.length > 0 ? `; not ${lineRanges(missed)}` : ''}`,
      )
      .join('\n'),
    [
      ...(out && further.length > 0
        ? [`${count(further.length, 'more input')} not judged; ${namer} names all`]
        : further),
      ...(out ? [`run folder: ${out}`] : []),
      ...figures,
      verdict,
    ].join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}
