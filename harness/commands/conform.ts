import type { ConformSummary } from '../../reports/conformance.ts';
import { buildMatrix, type MatrixOptions } from '../compilers/matrix.ts';
import { collectTests } from '../conform/files.ts';
import { conformSummary } from '../conform/results.ts';
import { runFiles, type SuiteOptions } from '../conform/suite.ts';
import { Pool, workersFor } from '../pool/pool.ts';
import { writeReports } from '../store/reports.ts';
import { packagePath } from '../store/seeds.ts';
import { checkNumbers } from './options.ts';

export interface ConformOptions extends MatrixOptions, SuiteOptions {
  /** Semantic tests, or folders of them. By default the corpus in `seeds/`. */
  paths?: string[];
  workers?: number;
  /** A folder for the summary and the reports. */
  out?: string;
}

export async function conform(options: ConformOptions = {}): Promise<ConformSummary> {
  checkNumbers(options);
  const collection = collectTests(options.paths?.length ? options.paths : [packagePath('seeds')]);
  const matrix = await buildMatrix(options);
  const started = performance.now();
  const workers = workersFor(options.workers, Math.max(1, collection.files.length));
  const pool = new Pool({ workers });
  const runs = await runFiles(pool, workers, collection.files, matrix, options).finally(() => pool.close());
  const summary = conformSummary(
    runs,
    collection,
    (performance.now() - started) / 1000,
    runs.length < collection.files.length,
  );
  if (options.out) writeReports(options.out, summary);
  return summary;
}
