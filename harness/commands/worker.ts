import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Job } from 'bullmq';
import { summaryFormat } from '../../reports/summary.ts';
import { doCase } from '../campaign/crew.ts';
import type { Outcome } from '../campaign/outcome.ts';
import type { Configuration } from '../compilers/matrix.ts';
import { EnvironmentError, UsageError } from '../errors.ts';
import { type EngineName, revmFor } from '../evm/revm-binding.ts';
import { Pool, workersFor } from '../pool/pool.ts';
import { OwnCompilers } from '../queue/compilers.ts';
import {
  type AcceptedJob,
  eventsKept,
  type JobData,
  jobSchema,
  queueName,
  refusalPrefix,
} from '../queue/protocol.ts';
import { packageInfo } from '../store/seeds.ts';
import { checkNumbers } from './options.ts';

export interface WorkerOptions {
  /** The URL of the Redis server. */
  queue: string;
  /** The local builds that jobs may use. They are matched by their hashes. */
  solc?: string[];
  workers?: number;
  engine?: EngineName;
  /** The worker runs until this comes. */
  signal?: AbortSignal;
  onProgress?: (line: string) => void;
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

/** The job of a worker that has died goes to another after about this long. */
const lockMs = 8000;
/** A worker that refuses must not snatch every job from those that would not. */
const refusalPauseMs = 3000;

/** Does the cases that runs put on a queue. */
export async function worker(options: WorkerOptions): Promise<WorkerSummary> {
  checkNumbers(options);
  const { signal = new AbortController().signal, onProgress } = options;
  if (!options.queue)
    throw new UsageError('--queue is missing. Give the URL of the Redis server, such as redis://host:6379.');
  const [{ Queue, Worker }, { addressOf, connect }] = await Promise.all([
    import('bullmq'),
    import('../queue/connection.ts'),
  ]);
  const address = addressOf(options.queue);
  const compilers = new OwnCompilers(onProgress);
  await compilers.allow(options.solc ?? []);
  const revm = await revmFor(options);
  const connection = await connect(address, onProgress);
  const workers = workersFor(options.workers, Infinity);
  const pool = new Pool({ workers, revm });
  const name = `${hostname()}-${randomUUID().slice(0, 8)}`;
  const queue = new Queue<JobData>(queueName, { connection, ...eventsKept });
  const stats = { jobs: 0, programs: 0, refused: 0 };

  const accept = async (data: unknown): Promise<[AcceptedJob, Configuration[]]> => {
    const { version } = packageInfo();
    const theirs = (data as Partial<JobData> | null)?.soldiff;
    if (typeof theirs === 'string' && theirs !== version)
      throw new UsageError(`it is soldiff ${version}, and the job is from ${theirs.slice(0, 40)}.`);
    const job = jobSchema.safeParse(data);
    if (!job.success)
      throw new UsageError(`the job is not valid at ${job.error.issues[0]?.path.join('.') || 'its top'}.`);
    return [job.data, await compilers.matrixOf(job.data)];
  };

  const perform = async (job: Job): Promise<unknown> => {
    const { id = '', data } = job;
    try {
      const [{ recipe, numbers, origins, compileTimeoutMs }, matrix] = await accept(data);
      const outcomes: Outcome[] = [];
      // The run keeps these if it ends before they are shrunk.
      const onUnshrunk = (outcome: Outcome): void =>
        void job.updateProgress({ outcomes: [...outcomes, outcome] }).catch(() => {});
      for (const number of numbers) {
        if (outcomes.length > 0 && (await queue.getJob(id))?.data.stop) break;
        const origin = origins?.find((each) => each.number === number);
        const outcome = await doCase(
          pool.withTimeout(compileTimeoutMs),
          recipe,
          matrix,
          { number, origin },
          {
            signal,
            onUnshrunk,
          },
        );
        // A worker that is stopping lets its lock run out, and another takes the job.
        if (!outcome || signal.aborted) return await new Promise(() => {});
        outcomes.push(outcome);
      }
      stats.jobs++;
      stats.programs += outcomes.length;
      return outcomes;
    } catch (error) {
      if (!(error instanceof UsageError || error instanceof EnvironmentError)) throw error;
      stats.refused++;
      onProgress?.(`refused a job: ${error.message}`);
      await consumer.pause(true);
      void sleep(refusalPauseMs, undefined, { signal }).then(
        () => consumer.resume(),
        () => {},
      );
      throw new Error(`${refusalPrefix}${name}: ${error.message}`);
    }
  };

  const consumer = new Worker(queueName, perform, {
    connection,
    concurrency: workers,
    lockDuration: lockMs,
    stalledInterval: lockMs / 2,
    maxStalledCount: 10,
    drainDelay: 2,
  });
  // The connection reports its own loss, and a job that Redis has lost is sent again.
  for (const emitter of [queue, consumer] as NodeJS.EventEmitter[]) emitter.on('error', () => {});
  onProgress?.(`${name} works for ${address.shown} on ${workers} threads`);
  if (!signal.aborted) await new Promise((resolve) => signal.addEventListener('abort', resolve));
  await Promise.all([
    Promise.race([consumer.close(true), sleep(2000, undefined, { ref: false })]),
    pool.close(),
  ]);
  connection.disconnect();
  return { format: summaryFormat, command: 'worker', seed: null, stats, findings: [], exitCode: 0 };
}
