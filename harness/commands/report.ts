import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { mergeNights } from '../../reports/merge-nights.ts';
import { type AnySummary, reportOf } from '../../reports/report.ts';
import { type FuzzSummary, summaryFormat } from '../../reports/summary.ts';
import { forAudience } from '../io/audience.ts';
import { UsageError } from '../io/errors.ts';
import { writeJson } from '../io/files.ts';
import { Corpus } from '../store/corpus.ts';
import { readCoverage, writeCoverage } from '../store/coverage.ts';
import { copyFinding, findingFolderName } from '../store/findings.ts';
import { hold } from '../store/folder.ts';
import { type ReportFormat, reportFormats, withLinks, writeRenderings } from '../store/reports.ts';
import { readSummary, runFoldersAt } from '../store/summaries.ts';
import type { OptionsOf } from './options/table.ts';

export interface ReportOptions extends OptionsOf<'report'> {
  /** Runs, or folders of runs. */
  paths: string[];
}

export interface ReportSummary {
  format: typeof summaryFormat;
  command: 'report';
  /** Those of the first of `runs`. */
  seed: number | null;
  stats: AnySummary['stats'];
  findings: AnySummary['findings'][number][];
  /** All runs of `fuzz` as one, and then each run of another command. */
  runs: AnySummary[];
  exitCode: number;
}

/**
 * Merges stored runs.
 *
 * @example
 * const merged = await report({ paths: ['shard-1', 'shard-2'], out: 'night' });
 */
export async function report({ paths, out, corpus }: ReportOptions): Promise<ReportSummary> {
  if (paths.length === 0) throw new UsageError("Give at least one run's folder.");
  const folders = [
    ...new Map(paths.flatMap(runFoldersAt).map((folder) => [resolve(folder), folder])).values(),
  ];
  const isOut = (folder: string): boolean => out !== undefined && resolve(folder) === resolve(out);
  if (
    out !== undefined &&
    existsSync(join(out, 'log.jsonl')) &&
    (folders.length > 1 || !folders.every(isOut))
  )
    throw new UsageError(
      `${out} holds a run of its own, whose reports would be lost. Choose another folder with --out.`,
    );
  // An earlier merge may lie among the runs.
  const parts = folders.filter((folder) => folders.length === 1 || !isOut(folder));
  const release = out === undefined ? undefined : hold(out);
  try {
    return merge(parts.map(readSummary), { out, corpus }, folders.every(isOut));
  } finally {
    release?.();
  }
}

/** `isInPlace` says that `out` is the only run, whose reports are just written again. */
function merge(
  summaries: AnySummary[],
  { out, corpus = [] }: Omit<ReportOptions, 'paths'>,
  isInPlace: boolean,
): ReportSummary {
  const fuzzed = summaries.filter((summary): summary is FuzzSummary => summary.command === 'fuzz');
  const runs: AnySummary[] = summaries.filter(({ command }) => command !== 'fuzz');
  if (fuzzed.length > 0) {
    const corpora = corpus.map((folder) => new Corpus(folder));
    let merged = mergeNights(
      fuzzed,
      corpora.flatMap(({ nights }) => nights),
    );
    const runFolders = fuzzed.map((run) => run.out);
    const usage = readCoverage(runFolders);
    if (fuzzed.length > 1 && usage.covered > 0) merged.compilerCoverage = usage.fields().compilerCoverage;
    if (out !== undefined) writeCoverage(out, usage);
    if (out !== undefined && !isInPlace)
      merged = {
        ...merged,
        out,
        findings: merged.findings.map((finding, index, all) => {
          const copies = all.slice(0, index).filter(({ id }) => id === finding.id).length;
          return copyFinding(finding, join(out, 'findings', findingFolderName(finding.id, copies)));
        }),
      };
    for (const each of corpora) each.takeIn(runFolders, merged);
    runs.unshift(merged);
  }
  const whole = reportOf(runs);
  const [first] = runs as [AnySummary];
  const findings = runs.flatMap((run): ReportSummary['findings'] => run.findings);
  const summary: ReportSummary = {
    format: summaryFormat,
    command: 'report',
    seed: first.seed,
    stats: first.stats,
    findings,
    runs,
    exitCode: whole.exitCode,
  };
  if (out !== undefined) {
    if (!isInPlace)
      writeJson(
        join(out, runs.length === 1 ? 'summary.json' : 'report.json'),
        runs.length === 1 ? first : summary,
      );
    writeRenderings(out, runs);
  }
  return summary;
}

/**
 * Gives merged runs as the text of one format.
 *
 * @example
 * const page = renderReport(await report({ paths: ['night'] }), 'html');
 */
export function renderReport({ runs }: ReportSummary, format: ReportFormat): string {
  return reportFormats[format].render(withLinks(reportOf(forAudience(runs)), '.'));
}
