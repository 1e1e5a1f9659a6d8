import { join } from 'node:path';
import type { FuzzSummary } from '../../reports/summary.ts';
import { renderFeatures } from '../../reports/terminal.ts';
import { UsageLog } from '../../reports/usage.ts';
import { unknownVersionNotices } from '../compilers/notices.ts';
import { writeWhole } from '../io/files.ts';
import type { RunOptions } from '../runs/campaign/options.ts';
import { type PlanOptions, startOf } from '../runs/campaign/plan.ts';
import { runFrom } from '../runs/campaign/run.ts';
import { Corpus } from '../store/corpus.ts';
import { readCoverage } from '../store/coverage.ts';
import { abandonFolder } from '../store/folder.ts';
import { writeReports } from '../store/reports.ts';
import { programsIn } from './corpus-programs.ts';
import { checkNumbers } from './limits.ts';

export interface FuzzOptions extends PlanOptions, RunOptions {}

/**
 * Draws cases, runs them under every configuration, and shrinks and stores what goes wrong.
 *
 * @example
 * const { findings } = await fuzz({ solc: ['latest'], seed: 7, programs: 100 });
 */
export async function fuzz(options: FuzzOptions = {}): Promise<FuzzSummary> {
  checkNumbers(options);
  const corpora = (options.corpus ?? []).map((folder) => new Corpus(folder));
  const { programs, leftOut } = programsIn(options.corpus ?? [], options.onProgress);
  const start = await startOf(options);
  const usage = readCoverage([start.folder], new UsageLog(options));
  for (const notice of unknownVersionNotices(start.matrix)) options.onProgress?.(notice);
  const summary = await runFrom(start, options, { corpora, programs, leftOut, usage }).finally(() =>
    abandonFolder(start.folder),
  );
  writeWhole(join(summary.out, 'features.txt'), `${renderFeatures(summary.stats)}\n`);
  writeReports(summary.out, summary);
  // An interrupted run may hold half-shrunk findings, and gives them to the corpus once it is resumed.
  if (!summary.interrupted) for (const corpus of corpora) corpus.update(summary.findings, summary.gone ?? []);
  if (!summary.interrupted) for (const corpus of corpora) corpus.addMutants([summary.out]);
  for (const corpus of corpora) corpus.addCoverage([summary.out]);
  return summary;
}
