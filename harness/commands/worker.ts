import { summaryFormat } from '../../reports/summary.ts';
import { revmFor } from '../evm/revm-binding.ts';
import { UsageError } from '../io/errors.ts';
import type { Progress } from '../io/progress.ts';
import { CaseRunner } from '../runs/cases/case-runner.ts';
import { type CaseOrder, type Outcome, orderSchema, outcomeOf } from '../runs/cases/outcome.ts';
import { unlessAborted } from '../workers/lanes.ts';
import { withPool } from '../workers/pool.ts';
import { resolved } from './options/resolve.ts';
import type { OptionsOf } from './options/table.ts';

export interface WorkerOptions extends OptionsOf<'worker'>, Progress {
  queue: string;
  /** The worker runs until this comes. */
  signal?: AbortSignal;
}

export interface WorkerSummary {
  format: typeof summaryFormat;
  command: 'worker';
  seed: null;
  stats: { jobs: number; programs: number; refused: number };
  /** They go to the run that asked. */
  findings: [];
  exitCode: 0;
}

/**
 * Does the cases that runs put on a queue.
 *
 * @example
 * await worker({ queue: 'redis://host:6379', signal: AbortSignal.timeout(3_600_000) });
 */
export async function worker(given: WorkerOptions): Promise<WorkerSummary> {
  const options = resolved('worker', given);
  const { queue: url, workers, solc = [], signal = new AbortController().signal, onProgress } = options;
  if (!url)
    throw new UsageError('--queue is missing. Give the URL of the Redis server, such as redis://host:6379.');
  // BullMQ takes a while to load, so only what uses a queue does that.
  const { consume } = await import('../workers/queue/consumer.ts');
  const revm = await unlessAborted(revmFor(options), signal);
  const { jobs, refused } = await withPool({ workers, revm }, (pool) =>
    consume<CaseOrder, Outcome>({
      url,
      solc,
      lanes: workers,
      itemSchema: orderSchema,
      perform: (order, matrix, onUnshrunk) =>
        outcomeOf(new CaseRunner(pool, onProgress), order, matrix, {
          shrinks: true,
          known: order.known,
          signal,
          onUnshrunk,
        }),
      signal,
      onProgress,
    }),
  );
  const stats = { jobs, programs: jobs, refused };
  return { format: summaryFormat, command: 'worker', seed: null, stats, findings: [], exitCode: 0 };
}
