/** JUnit XML: a failing test for each finding, a skipped one for each that does not count, and one for the run. */

import { detailsOf, type Item, whereOf } from '../items.ts';
import type { Report } from '../report.ts';
import { escapeXml } from './xml.ts';

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .map(([name, value]) =>
      value === undefined ? '' : ` ${name}="${escapeXml(`${value}`).replaceAll('\n', '&#10;')}"`,
    )
    .join('');
}

function testOf(command: string, item: Item): string {
  const { id, kind, title, standing, counts, location } = item;
  const head = attributes({
    classname: `soldiff.${command}.${kind}`,
    name: `${whereOf(item)} ${id}`.trim(),
    file: location?.file,
    line: location?.line,
  });
  const body = counts
    ? `<failure${attributes({ type: kind, message: title })}>${escapeXml(detailsOf(item))}</failure>`
    : `<skipped${attributes({ message: `${standing}: ${title}` })}/>`;
  return `<testcase${head}>${body}</testcase>`;
}

export function renderJunit({
  command,
  exitCode,
  verdict,
  figures,
  further,
  seconds,
  items,
}: Report): string {
  const errors = Number(exitCode > 1);
  const failures = items.filter(({ counts }) => counts).length;
  const totals = attributes({
    name: `soldiff ${command}`,
    tests: items.length + 1,
    failures,
    errors,
    skipped: items.length - failures,
    time: seconds.toFixed(3),
  });
  const run = `${errors ? `<error${attributes({ message: verdict })}/>` : ''}<system-out>${escapeXml([verdict, ...figures, ...further].join('\n'))}</system-out>`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${totals}>`,
    `<testsuite${totals}>`,
    `<testcase${attributes({ classname: `soldiff.${command}`, name: 'the run judged enough' })}>${run}</testcase>`,
    ...items.map((item) => testOf(command, item)),
    '</testsuite>',
    '</testsuites>\n',
  ].join('\n');
}
