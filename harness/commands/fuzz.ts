import { join } from 'node:path';
import { inOrder, nightOf } from '../../reports/nights.ts';
import { renderFeatures, renderGrid } from '../../reports/parts/fuzz.ts';
import { verdictOnFuzz } from '../../reports/statistics.ts';
import type { FuzzSummary } from '../../reports/summary.ts';
import { UsageLog } from '../../reports/usage.ts';
import { unknownVersionNotices } from '../compilers/notices.ts';
import { writeWhole } from '../io/files.ts';
import type { Progress } from '../io/progress.ts';
import { type RunInputs, runFrom, type Start } from '../runs/campaign/run.ts';
import type { Watchers } from '../runs/campaign/watchers.ts';
import { readAccepted } from '../store/accepted.ts';
import { Corpus } from '../store/corpus.ts';
import { readCoverage } from '../store/coverage.ts';
import { hold } from '../store/folder.ts';
import { writeReports } from '../store/reports.ts';
import { programsIn } from './corpus-programs.ts';
import { type Resolved, resolved } from './options/resolve.ts';
import type { OptionsOf } from './options/table.ts';
import { startOf } from './plan.ts';
import { triageEach, withTriaged } from './triage.ts';

export type FuzzOptions = OptionsOf<'fuzz'> & Watchers & Progress;

/**
 * Draws cases, runs them under every configuration, and shrinks and stores what goes wrong.
 *
 * @example
 * const { findings } = await fuzz({ solc: ['latest'], seed: 7, programs: 100 });
 */
export async function fuzz(given: FuzzOptions = {}): Promise<FuzzSummary> {
  const options = resolved('fuzz', given);
  const corpora = (options.corpus ?? []).map((folder) => new Corpus(folder));
  const { programs, leftOut } = programsIn(options.corpus ?? [], options.onProgress);
  const entries = readAccepted(options.accepted, corpora).accepted;
  const start = await startOf(given, {
    ...options,
    tableStart: corpora.find((each) => each.tableStart !== undefined)?.tableStart,
  });
  const release = hold(start.folder);
  const accepted = start.checkpoint.plan.known ? entries : [];
  return runAndStore(start, options, { corpora, accepted, programs, leftOut }).finally(release);
}

async function runAndStore(
  start: Start,
  options: Resolved<'fuzz', FuzzOptions>,
  inputs: Omit<RunInputs, 'usage'>,
): Promise<FuzzSummary> {
  const { corpora } = inputs;
  const usage = readCoverage([start.folder], new UsageLog(options));
  for (const notice of unknownVersionNotices(start.matrix)) options.onProgress?.(notice);
  const summary = await runFrom(start, options, { ...inputs, usage });
  if (options.triage) {
    // Bisecting takes minutes, and the run is whole without it.
    writeReports(summary.out, summary);
    const fresh = summary.findings.filter(({ known, triage }) => !known && !triage);
    const { solc } = start.checkpoint.plan;
    const { signal, onProgress } = options;
    const workers = options.queue === undefined ? options.workers : undefined;
    summary.findings = withTriaged(
      summary.findings,
      (await triageEach(fresh, { solc, signal, workers, onProgress })).findings,
    );
    Object.assign(summary, verdictOnFuzz(summary));
  }
  if (corpora.length > 0)
    summary.nights = inOrder([...corpora.flatMap(({ nights }) => nights), nightOf(summary)]);
  writeWhole(join(summary.out, 'features.txt'), `${renderFeatures(summary.stats)}\n`);
  writeWhole(join(summary.out, 'table.txt'), `${renderGrid(summary.stats)}\n`);
  writeReports(summary.out, summary);
  // An interrupted run may hold half-shrunk findings, and gives them to the corpus once it is resumed.
  for (const corpus of corpora) corpus.takeIn([summary.out], summary.interrupted ? undefined : summary);
  return summary;
}
