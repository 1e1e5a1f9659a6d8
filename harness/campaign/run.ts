/** One stretch of fuzzing, from a checkpoint to a summary: the corpus first, then the campaign. */

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { type FuzzSummary, summaryFormat } from '../../reports/summary.ts';
import { configurationName } from '../compilers/matrix.ts';
import { Pool, workersFor } from '../pool/pool.ts';
import type { Corpus } from '../store/corpus.ts';
import { RunStore } from '../store/run.ts';
import { Campaign, type Watchers } from './campaign.ts';
import { localCrew } from './crew.ts';
import type { Start } from './plan.ts';
import { recheck } from './recheck.ts';

export interface RunOptions extends Watchers {
  /** Folders of earlier findings, whose cases run first. One that soldiff found empty also takes in the new ones. */
  corpus?: string[];
  workers?: number;
  compileTimeoutSeconds?: number;
  onProgress?: (line: string) => void;
}

export function exitCodeOf({
  findings,
  stats,
}: Pick<FuzzSummary, 'findings' | 'stats'>): FuzzSummary['exitCode'] {
  return findings.some(({ known }) => !known) ? 1 : stats.checks === 0 ? 3 : 0;
}

export async function runFrom(
  { folder, matrix, checkpoint }: Start,
  options: Omit<RunOptions, 'corpus'>,
  corpora: Corpus[],
): Promise<FuzzSummary> {
  const { plan } = checkpoint;
  const { seed, mode, bytecode, common, shard } = plan;
  const workers = workersFor(options.workers, Math.max(1, plan.programs ?? Infinity));
  const store = new RunStore(folder, seed, checkpoint.findings);
  const pool = new Pool({
    workers,
    compileTimeoutMs: options.compileTimeoutSeconds && options.compileTimeoutSeconds * 1000,
  });
  try {
    store.checkpoint(checkpoint);
    // A summary from before a resumption would pass for this run's if it is killed.
    rmSync(join(folder, 'summary.json'), { force: true });
    store.log.info(
      { ...plan, workers, configurations: matrix.map(configurationName) },
      checkpoint.settled > 0 ? 'resumed' : 'started',
    );
    options.onProgress?.(`seed ${seed}: ${matrix.length} configurations on ${workers} workers, in ${folder}`);
    if (corpora.length > 0) store.status = 'new';
    const rechecked = await recheck(pool, corpora, matrix, store, plan.known, options);
    const campaign = new Campaign(
      checkpoint,
      localCrew(pool, workers, { seed, mode, bytecode, common }, matrix),
      store,
      options,
    );
    await campaign.run();

    const { stats, timeline } = campaign;
    const findings = store.everyFinding();
    const summary: FuzzSummary = {
      format: summaryFormat,
      command: 'fuzz',
      seed,
      stats,
      findings,
      exitCode: exitCodeOf({ findings, stats }),
      out: folder,
      interrupted: options.signal?.aborted ?? false,
      timeline,
      ...(corpora.length > 0 && rechecked),
      ...(shard && { shard }),
    };
    store.log.info({ exitCode: summary.exitCode }, 'finished');
    return summary;
  } finally {
    store.close();
    await pool.close();
  }
}
