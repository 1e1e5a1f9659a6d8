/** The reports that every run leaves in its folder. */
import { join } from 'node:path';
import { renderJunit } from '../../reports/formats/junit.ts';
import { renderMarkdown } from '../../reports/formats/markdown.ts';
import { type AnySummary, type Report, reportOf } from '../../reports/formats/report.ts';
import { renderSarif } from '../../reports/formats/sarif.ts';
import { renderHtml } from '../../reports/html/page.ts';
import { writeJson, writeWhole } from '../io/files.ts';
import { packageInfo } from '../io/package.ts';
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

export function writeRenderings(folder: string, report: Report): void {
  writeAlone(folder, () => {
    for (const { file, render } of Object.values(reportFormats))
      writeWhole(join(folder, file), render(report));
  });
}

export function writeReports(folder: string, summary: AnySummary): void {
  writeAlone(folder, () => {
    writeJson(join(folder, 'summary.json'), summary);
    writeRenderings(folder, reportOf([summary]));
  });
}
