/**
 * Hands ranges of numbered items to the workers on a queue. Redis only carries them: this side knows what
 * is open, and puts back whatever Redis has lost. Doing an item twice must be harmless.
 */

import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Job, Queue, QueueEvents } from 'bullmq';
import type { Redis } from 'ioredis';
import type { z } from 'zod';
import { commandLine } from '../../../reports/command-line.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import { digest } from '../../compilers/store.ts';
import { EnvironmentError } from '../../io/errors.ts';
import { packageInfo } from '../../io/package.ts';
import { addressOf, connect, unusable } from './connection.ts';
import { isForbidden } from './permissions.ts';
import { countPresent } from './presence.ts';
import {
  eventsKept,
  type JobData,
  type Numbered,
  queueName,
  refusalPrefix,
  withoutInfo,
} from './protocol.ts';

export interface CoordinatorOptions<Answer> {
  url: string;
  matrix: Configuration[];
  answerSchema: z.ZodType<Answer>;
  onProgress?: (line: string) => void;
}

interface Open<Answer> {
  items: Numbered[];
  failures: number;
  /** What its worker has sent so far. */
  partial: Answer[];
  onPartial: (answer: Answer) => void;
  resolve: (answers: Answer[]) => void;
  reject: (error: Error) => void;
}

const sweepEveryMs = 2000;
const mostFailures = 5;
/** What a coordinator that was killed leaves behind goes away by itself. */
const kept = { age: 3600 };

export class Coordinator<Answer extends Numbered> {
  private readonly options: CoordinatorOptions<Answer>;
  private readonly template: Omit<JobData, 'items'>;
  private readonly redis: Redis;
  private readonly queue: Queue<JobData>;
  private readonly events: QueueEvents;
  private readonly runId = randomUUID();
  private readonly open = new Map<string, Open<Answer>>();
  private readonly refusals = new Map<string, string>();
  private readonly ended = new AbortController();
  private finishing = false;
  private unstaffed = false;
  private blocked = false;

  private constructor(options: CoordinatorOptions<Answer>, template: Omit<JobData, 'items'>, redis: Redis) {
    this.options = options;
    this.template = template;
    this.redis = redis;
    this.queue = new Queue(queueName, { connection: redis, ...eventsKept, ...withoutInfo });
    this.events = new QueueEvents(queueName, { connection: redis, ...withoutInfo });
    // The connection reports its own loss, and the sweep makes up for whatever was missed.
    this.queue.on('error', () => {});
    this.events.on('error', () => {});
    for (const name of ['completed', 'failed'] as const)
      this.events.on(name, ({ jobId }: { jobId: string }) => void this.inspect(jobId).catch(() => {}));
    this.events.on('progress', ({ jobId, data }) => this.keep(jobId, data));
    void this.sweep();
  }

  static async start<Answer extends Numbered>(
    options: CoordinatorOptions<Answer>,
  ): Promise<Coordinator<Answer>> {
    const { url, matrix, onProgress } = options;
    const hashes = new Map<string, string>();
    for (const { path } of new Set(matrix.map(({ compiler }) => compiler)))
      hashes.set(path, await digest(path));
    const described = matrix.map(({ compiler: { name, release, path }, ...rest }) => ({
      ...rest,
      compiler: name,
      release,
      sha256: hashes.get(path) as string,
    }));
    const template = { soldiff: packageInfo().version, matrix: described };
    return new Coordinator(options, template, await connect(addressOf(url), onProgress));
  }

  /** Items that were cut off are missing from the answer, or have their partial one. */
  run(items: Numbered[], onPartial: (answer: Answer) => void): Promise<Answer[]> {
    return new Promise((resolve, reject) => {
      const id = `${this.runId}-${items[0]?.number}`;
      if (this.finishing) return resolve([]);
      this.open.set(id, { items, failures: 0, partial: [], onPartial, resolve, reject });
      void this.add(id, items);
    });
  }

  /** What has not begun need not. */
  finish(): void {
    this.finishing = true;
    for (const id of this.open.keys()) this.inspect(id).catch(() => {});
  }

  async close(): Promise<void> {
    if (this.ended.signal.aborted) return;
    this.ended.abort();
    this.finishing = true;
    const ids = [...this.open.keys()];
    for (const [id, { partial }] of [...this.open]) this.answer(id, partial);
    const tidying = Promise.allSettled([...ids.map((id) => this.queue.remove(id)), this.events.close()]);
    await Promise.race([tidying, sleep(1000, undefined, { ref: false })]);
    void this.events.disconnect().catch(() => {});
    this.redis.disconnect();
  }

  /** A job that Redis does not take is put back by the next sweep. */
  private async add(id: string, items: Numbered[]): Promise<void> {
    try {
      const settings = { jobId: id, removeOnComplete: kept, removeOnFail: kept };
      await this.queue.add('cases', { ...this.template, items }, settings);
      this.blocked = false;
    } catch (error) {
      if (isForbidden(error)) return this.failIfForbidden(error);
      if (this.blocked || this.finishing) return;
      this.blocked = true;
      this.options.onProgress?.(`Redis takes no job (${(error as Error).message}); trying again`);
    }
  }

  /** Other errors of Redis may pass, but a permission does not come back by itself. */
  private failIfForbidden(error: unknown): void {
    if (!isForbidden(error)) return;
    for (const { reject } of this.open.values()) reject(unusable(addressOf(this.options.url), error.message));
  }

  private decode({ items }: Open<Answer>, json: unknown): Answer[] | undefined {
    const answers = this.options.answerSchema.array().safeParse(json).data;
    return answers?.filter((answer) => items.some(({ number }) => number === answer.number));
  }

  private keep(id: string, progress: unknown): void {
    const open = this.open.get(id);
    const answers = open && this.decode(open, (progress as { answers?: unknown } | null)?.answers);
    if (!answers) return;
    open.partial = answers;
    try {
      for (const answer of answers) open.onPartial(answer);
    } catch (error) {
      open.reject(error as Error);
    }
  }

  private answer(id: string, answers: Answer[]): void {
    this.open.get(id)?.resolve(answers);
    this.open.delete(id);
  }

  private async sweep(): Promise<void> {
    const { signal } = this.ended;
    while (await sleep(sweepEveryMs, true, { signal }).catch(() => false)) {
      await Promise.all(
        [...this.open.keys()].map((id) => this.inspect(id).catch((error) => this.failIfForbidden(error))),
      );
      const workers = await this.queue
        .getWorkersCount()
        .catch(() => countPresent(this.redis))
        .catch(() => undefined);
      if (workers === 0 && !this.unstaffed)
        this.options.onProgress?.(
          `waiting for a worker: ${commandLine('worker', '--queue', addressOf(this.options.url).shown)}`,
        );
      this.unstaffed = workers === 0;
      if (
        workers &&
        this.refusals.size >= workers &&
        (await this.queue.getActiveCount().catch(() => 0)) <= 0
      ) {
        const error = new EnvironmentError(
          `Every worker refuses this run: ${[...new Set(this.refusals.values())].join(' ')}`,
        );
        for (const { reject } of this.open.values()) reject(error);
      }
    }
  }

  private async inspect(id: string): Promise<void> {
    if (!this.open.has(id)) return;
    const job = await this.queue.getJob(id);
    const open = this.open.get(id);
    if (!open) return;
    if (job?.finishedOn) return this.collect(id, open, job);
    if (!this.finishing) return job ? undefined : this.add(id, open.items);
    // A job that a worker holds cannot be removed, and is told to end after its present case.
    if (!job || (await this.queue.remove(id)) === 1) this.answer(id, open.partial);
    else if (!job.data.stop) await job.updateData({ ...job.data, stop: true });
  }

  private async collect(
    id: string,
    open: Open<Answer>,
    { returnvalue, failedReason = 'a worker gave an answer that is not valid' }: Job,
  ): Promise<void> {
    const answers = this.decode(open, returnvalue);
    if (answers && (this.finishing || answers.length === open.items.length)) {
      this.refusals.clear();
      this.answer(id, answers);
    } else if (failedReason.startsWith(refusalPrefix)) {
      const [worker = '', ...reason] = failedReason.slice(refusalPrefix.length).split(': ');
      if (![...this.refusals.values()].includes(reason.join(': '))) this.options.onProgress?.(failedReason);
      this.refusals.set(worker, reason.join(': '));
    } else if (++open.failures === mostFailures)
      open.reject(
        new EnvironmentError(
          `Cases ${open.items.map(({ number }) => number).join(', ')} failed ${mostFailures} times: ${failedReason}`,
        ),
      );
    // One that is still open is put back by the next sweep.
    await this.queue.remove(id);
  }
}
