/** Takes jobs from a queue, and has each of their items done. */

import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Job, Queue, Worker } from 'bullmq';
import { z } from 'zod';
import type { Configuration } from '../../compilers/matrix.ts';
import { EnvironmentError, UsageError } from '../../io/errors.ts';
import { packageInfo } from '../../io/package.ts';
import { OwnCompilers } from './compilers.ts';
import { addressOf, connect } from './connection.ts';
import { eventsKept, type JobData, jobSchema, queueName, refusalPrefix } from './protocol.ts';

export interface ConsumerOptions<Item, Answer> {
  url: string;
  /** The local builds that jobs may use. */
  solc: string[];
  /** How many jobs to hold at a time. */
  lanes: number;
  itemSchema: z.ZodType<Item>;
  /** `onPartial` takes what the run is to keep should it end before the answer comes. */
  perform(
    item: Item,
    matrix: Configuration[],
    onPartial: (answer: Answer) => void,
  ): Promise<Answer | undefined>;
  signal: AbortSignal;
  onProgress?: (line: string) => void;
}

/** The job of a worker that has died goes to another after about this long. */
const lockMs = 8000;
/** A worker that refuses must not snatch every job from those that would not. */
const refusalPauseMs = 3000;

function validJob<Item>(data: unknown, itemSchema: z.ZodType<Item>): JobData & { items: Item[] } {
  const { version } = packageInfo();
  const theirs = (data as Partial<JobData> | null)?.soldiff;
  if (typeof theirs === 'string' && theirs !== version)
    throw new UsageError(`it is soldiff ${version}, and the job is from ${theirs.slice(0, 40)}.`);
  const job = jobSchema.extend({ items: jobSchema.shape.items.pipe(z.array(itemSchema)) }).safeParse(data);
  if (job.success) return job.data;
  throw new UsageError(`the job is not valid at ${job.error.issues[0]?.path.join('.') || 'its top'}.`);
}

/** Works until the signal comes. Gives the jobs and the items that were done, and the jobs that were refused. */
export async function consume<Item, Answer>(
  options: ConsumerOptions<Item, Answer>,
): Promise<{ jobs: number; items: number; refused: number }> {
  const { lanes, signal, onProgress } = options;
  const address = addressOf(options.url);
  const compilers = new OwnCompilers(onProgress);
  await compilers.allow(options.solc);
  const connection = await connect(address, onProgress);
  const name = `${hostname()}-${randomUUID().slice(0, 8)}`;
  const queue = new Queue<JobData>(queueName, { connection, ...eventsKept });
  const stats = { jobs: 0, items: 0, refused: 0 };

  const answer = async (job: Job): Promise<Answer[]> => {
    const data = validJob(job.data, options.itemSchema);
    const matrix = await compilers.matrixOf(data);
    const answers: Answer[] = [];
    const onPartial = (partial: Answer): void =>
      void job.updateProgress({ answers: [...answers, partial] }).catch(() => {});
    for (const item of data.items as Item[]) {
      if (answers.length > 0 && (await queue.getJob(job.id ?? ''))?.data.stop) break;
      const whole = await options.perform(item, matrix, onPartial);
      // A worker that is stopping lets its lock run out, and another takes the job.
      if (!whole || signal.aborted) return new Promise(() => {});
      answers.push(whole);
    }
    stats.jobs++;
    stats.items += answers.length;
    return answers;
  };

  const refuse = async (error: unknown): Promise<never> => {
    if (!(error instanceof UsageError || error instanceof EnvironmentError)) throw error;
    stats.refused++;
    onProgress?.(`refused a job: ${error.message}`);
    await consumer.pause(true);
    void sleep(refusalPauseMs, undefined, { signal }).then(
      () => consumer.resume(),
      () => {},
    );
    throw new Error(`${refusalPrefix}${name}: ${error.message}`);
  };

  const consumer: Worker = new Worker(queueName, (job) => answer(job).catch(refuse), {
    connection,
    concurrency: lanes,
    lockDuration: lockMs,
    stalledInterval: lockMs / 2,
    maxStalledCount: 10,
    drainDelay: 2,
  });
  // The connection reports its own loss, and a job that Redis has lost is sent again.
  for (const emitter of [queue, consumer] as NodeJS.EventEmitter[]) emitter.on('error', () => {});
  onProgress?.(`${name} works for ${address.shown} on ${lanes} threads`);
  if (!signal.aborted) await new Promise((resolve) => signal.addEventListener('abort', resolve));
  await Promise.race([consumer.close(true), sleep(2000, undefined, { ref: false })]);
  connection.disconnect();
  return stats;
}
