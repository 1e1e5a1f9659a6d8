/** One stretch of fuzzing, from a checkpoint to a summary: the corpus first, then the campaign. */

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { type FuzzSummary, summaryFormat } from '../../reports/summary.ts';
import { configurationName } from '../compilers/matrix.ts';
import { revmFor } from '../evm/revm-binding.ts';
import { Pool, workersFor } from '../pool/pool.ts';
import type { Commission } from '../queue/coordinator.ts';
import type { Origin } from '../rewrites/programs.ts';
import type { Corpus } from '../store/corpus.ts';
import { RunStore } from '../store/run.ts';
import { Campaign } from './campaign.ts';
import { type Crew, localCrew } from './crew.ts';
import type { RunOptions } from './options.ts';
import type { Start } from './plan.ts';
import { recheck } from './recheck.ts';

export function exitCodeOf({
  findings,
  stats,
}: Pick<FuzzSummary, 'findings' | 'stats'>): FuzzSummary['exitCode'] {
  return findings.some(({ known }) => !known) ? 1 : stats.checks === 0 ? 3 : 0;
}

/** BullMQ takes a while to load, so only a run on a queue does that. */
async function coordinatorAt(url: string, commission: Omit<Commission, 'address'>): Promise<Crew> {
  const [{ Coordinator }, { addressOf }] = await Promise.all([
    import('../queue/coordinator.ts'),
    import('../queue/connection.ts'),
  ]);
  return Coordinator.start({ ...commission, address: addressOf(url) });
}

export async function runFrom(
  { folder, matrix, checkpoint }: Start,
  options: RunOptions,
  corpora: Corpus[],
  origins: Origin[] = [],
): Promise<FuzzSummary> {
  const { plan } = checkpoint;
  const { seed, mode, bytecode, common, shard } = plan;
  const { queue, onProgress } = options;
  const programs = Math.max(1, plan.programs ?? Infinity);
  const workers = workersFor(queue ? 1 : options.workers, programs);
  const compileTimeoutMs = options.compileTimeoutSeconds && options.compileTimeoutSeconds * 1000;
  const recipe = { seed, mode, bytecode, common };
  const revm = await revmFor(options);
  const remote =
    queue === undefined
      ? undefined
      : await coordinatorAt(queue, {
          recipe,
          matrix,
          programs,
          origins,
          lanes: options.workers,
          compileTimeoutMs,
          onProgress,
        });
  const pool = new Pool({ workers, compileTimeoutMs, revm });
  let store: RunStore | undefined;
  try {
    store = new RunStore(folder, seed, checkpoint.findings);
    store.checkpoint(checkpoint);
    // A summary from before a resumption would pass for this run's if it is killed.
    rmSync(join(folder, 'summary.json'), { force: true });
    store.log.info(
      { ...plan, workers, configurations: matrix.map(configurationName) },
      checkpoint.settled > 0 ? 'resumed' : 'started',
    );
    onProgress?.(
      `seed ${seed}: ${matrix.length} configurations on ${remote ? 'the queue' : `${workers} workers${revm ? ' with revm' : ''}`}, in ${folder}`,
    );
    if (corpora.length > 0) store.status = 'new';
    const rechecked = await recheck(pool, corpora, matrix, store, plan.known, options);
    const campaign = new Campaign(
      checkpoint,
      remote ?? localCrew(pool, workers, recipe, matrix, origins),
      store,
      options,
    );
    await campaign.run();

    const { stats, timeline, profile } = campaign;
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
      profile,
      ...(corpora.length > 0 && rechecked),
      ...(shard && { shard }),
    };
    store.log.info({ exitCode: summary.exitCode }, 'finished');
    return summary;
  } finally {
    store?.close();
    await Promise.all([pool.close(), remote?.close()]);
  }
}
