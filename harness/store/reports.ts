/** The reports that every run leaves in its folder. */

import { readdirSync, rmSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { withheldNotice } from '../../reports/disclosure.ts';
import { renderJunit } from '../../reports/formats/junit.ts';
import { renderLcov } from '../../reports/formats/lcov.ts';
import { renderMarkdown } from '../../reports/formats/markdown.ts';
import { renderSarif } from '../../reports/formats/sarif.ts';
import { renderHtml } from '../../reports/html/page.ts';
import type { Item } from '../../reports/items.ts';
import { type AnySummary, type Report, reportOf } from '../../reports/report.ts';
import { forAudience } from '../io/audience.ts';
import { writeJson, writeWhole } from '../io/files.ts';
import { packageInfo } from '../io/package.ts';
import { isFolder } from '../io/user-files.ts';
import { writeAlone } from './folder.ts';

export const reportFormats = {
  html: { file: 'report.html', render: renderHtml },
  markdown: { file: 'report.md', render: renderMarkdown },
  junit: { file: 'junit.xml', render: renderJunit },
  sarif: {
    file: 'report.sarif',
    render: (report: Report): string => renderSarif(report, packageInfo().version, { root: process.cwd() }),
  },
};
export type ReportFormat = keyof typeof reportFormats;

/** The report with links to the files of each finding, for a page that lies in `home`. */
export function withLinks(report: Report, home: string): Report {
  const linksTo = (folder: string | undefined): Item['links'] =>
    (folder && isFolder(folder) ? readdirSync(folder).sort() : [])
      .filter((name) => !name.startsWith('.'))
      .map((name) => ({
        name,
        href: `./${relative(home, join(folder as string, name))
          .split(sep)
          .map(encodeURIComponent)
          .join('/')}`,
      }));
  return { ...report, items: report.items.map((item) => ({ ...item, links: linksTo(item.folder) })) };
}

/** `withheld.txt` tells whatever uploads the folder that only the renderings are fit to publish. */
export function writeRenderings(folder: string, runs: AnySummary[]): void {
  const shown = forAudience(runs);
  const linked = withLinks(reportOf(shown), folder);
  writeAlone(folder, () => {
    if (shown === runs) rmSync(join(folder, 'withheld.txt'), { force: true });
    else writeWhole(join(folder, 'withheld.txt'), `${withheldNotice}\n`);
    for (const { file, render } of Object.values(reportFormats))
      writeWhole(join(folder, file), render(linked));
  });
}

export function writeReports(folder: string, summary: AnySummary): void {
  writeAlone(folder, () => {
    writeJson(join(folder, 'summary.json'), summary);
    writeRenderings(folder, [summary]);
    if ('coverage' in summary) writeWhole(join(folder, 'lcov.info'), renderLcov(summary.coverage));
  });
}
