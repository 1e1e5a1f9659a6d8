/**
 * Hands ranges of cases to the workers on a queue. Redis only carries them: this side knows what is
 * open, and puts back whatever Redis has lost. A case depends on nothing but its number, so doing one
 * twice is harmless.
 */

import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Job, Queue, QueueEvents } from 'bullmq';
import type { Redis } from 'ioredis';
import { printSemanticTest } from '../../generators/syntax/isoltest/print.ts';
import type { Crew } from '../campaign/crew.ts';
import type { Interest, Outcome, Recipe } from '../campaign/outcome.ts';
import type { Configuration } from '../compilers/matrix.ts';
import { digest } from '../compilers/store.ts';
import { EnvironmentError } from '../errors.ts';
import { originOfCase } from '../rewrites/outcome.ts';
import type { Origin } from '../rewrites/programs.ts';
import { packageInfo } from '../store/seeds.ts';
import { type Address, connect } from './connection.ts';
import { decodeOutcomes, eventsKept, type JobData, queueName, refusalPrefix } from './protocol.ts';

export interface Commission {
  address: Address;
  recipe: Recipe;
  matrix: Configuration[];
  programs: number;
  origins?: Origin[];
  /** The most ranges on the queue at a time. */
  lanes?: number;
  compileTimeoutMs?: number;
  onProgress?: (line: string) => void;
}

interface Open {
  numbers: number[];
  failures: number;
  /** What its worker has found so far, not all of it shrunk. */
  partial: Outcome[];
  onFault: Interest['onFault'];
  resolve: (outcomes: Outcome[]) => void;
  reject: (error: Error) => void;
}

const sweepEveryMs = 2000;
const mostFailures = 5;
/** What a coordinator that was killed leaves behind goes away by itself. */
const kept = { age: 3600 };

export class Coordinator implements Crew {
  readonly lanes: number;
  readonly rangeSize: number;
  private readonly commission: Commission;
  private readonly template: Omit<JobData, 'numbers'>;
  private readonly redis: Redis;
  private readonly queue: Queue<JobData>;
  private readonly events: QueueEvents;
  private readonly runId = randomUUID();
  private readonly open = new Map<string, Open>();
  private readonly refusals = new Map<string, string>();
  private readonly ended = new AbortController();
  private finishing = false;
  private unstaffed = false;
  private blocked = false;

  private constructor(commission: Commission, template: Omit<JobData, 'numbers'>, redis: Redis) {
    this.commission = commission;
    this.template = template;
    this.redis = redis;
    this.lanes = commission.lanes ?? 256;
    this.rangeSize = Math.max(1, Math.min(4, Math.floor(commission.programs / 64)));
    this.queue = new Queue(queueName, { connection: redis, ...eventsKept });
    this.events = new QueueEvents(queueName, { connection: redis });
    // The connection reports its own loss, and the sweep makes up for whatever was missed.
    this.queue.on('error', () => {});
    this.events.on('error', () => {});
    for (const name of ['completed', 'failed'] as const)
      this.events.on(name, ({ jobId }: { jobId: string }) => void this.inspect(jobId).catch(() => {}));
    this.events.on('progress', ({ jobId, data }) => this.keep(jobId, data));
    void this.sweep();
  }

  static async start(commission: Commission): Promise<Coordinator> {
    const { address, recipe, matrix, compileTimeoutMs, onProgress } = commission;
    const hashes = new Map<string, string>();
    for (const { path } of new Set(matrix.map(({ compiler }) => compiler)))
      hashes.set(path, await digest(path));
    const described = matrix.map(({ compiler: { name, release, path }, ...rest }) => ({
      ...rest,
      compiler: name,
      release,
      sha256: hashes.get(path) as string,
    }));
    return new Coordinator(
      commission,
      { soldiff: packageInfo().version, recipe, matrix: described, compileTimeoutMs },
      await connect(address, onProgress),
    );
  }

  run(numbers: number[], { onFault }: Interest): Promise<Outcome[]> {
    return new Promise((resolve, reject) => {
      const id = `${this.runId}-${numbers[0]}`;
      if (this.finishing) return resolve([]);
      this.open.set(id, { numbers, failures: 0, partial: [], onFault, resolve, reject });
      void this.add(id, numbers);
    });
  }

  finish(): void {
    this.finishing = true;
    for (const id of this.open.keys()) this.inspect(id).catch(() => {});
  }

  hurry(): void {}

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
  private async add(id: string, numbers: number[]): Promise<void> {
    const { origins: programs = [], recipe } = this.commission;
    const origins = numbers.flatMap((number) => {
      const origin = originOfCase(programs, recipe.seed, number);
      return origin ? { number, path: origin.path, test: printSemanticTest(origin.test) } : [];
    });
    try {
      await this.queue.add(
        'cases',
        { ...this.template, numbers, origins },
        { jobId: id, removeOnComplete: kept, removeOnFail: kept },
      );
      this.blocked = false;
    } catch (error) {
      if (this.blocked || this.finishing) return;
      this.blocked = true;
      this.commission.onProgress?.(`Redis takes no job (${(error as Error).message}); trying again`);
    }
  }

  private keep(id: string, progress: unknown): void {
    const open = this.open.get(id);
    const outcomes = open && decodeOutcomes((progress as { outcomes?: unknown } | null)?.outcomes);
    if (!outcomes) return;
    open.partial = outcomes.filter(({ number }) => open.numbers.includes(number));
    try {
      for (const { number, drafts } of open.partial)
        for (const [index, draft] of drafts.entries()) open.onFault?.(draft, number, index);
    } catch (error) {
      open.reject(error as Error);
    }
  }

  private answer(id: string, outcomes: Outcome[]): void {
    this.open.get(id)?.resolve(outcomes);
    this.open.delete(id);
  }

  private async sweep(): Promise<void> {
    const { signal } = this.ended;
    while (await sleep(sweepEveryMs, true, { signal }).catch(() => false)) {
      await Promise.allSettled([...this.open.keys()].map((id) => this.inspect(id)));
      const workers = await this.queue.getWorkersCount().catch(() => undefined);
      if (workers === 0 && !this.unstaffed)
        this.commission.onProgress?.(
          `waiting for a worker: soldiff worker --queue ${this.commission.address.shown}`,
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
    if (!this.finishing) return job ? undefined : this.add(id, open.numbers);
    // A job that a worker holds cannot be removed, and is told to end after its present case.
    if (!job || (await this.queue.remove(id)) === 1) this.answer(id, open.partial);
    else if (!job.data.stop) await job.updateData({ ...job.data, stop: true });
  }

  private async collect(
    id: string,
    open: Open,
    { returnvalue, failedReason = 'a worker gave an answer that is not valid' }: Job,
  ): Promise<void> {
    const outcomes = decodeOutcomes(returnvalue)?.filter(({ number }) => open.numbers.includes(number));
    if (outcomes && (this.finishing || outcomes.length === open.numbers.length)) {
      this.refusals.clear();
      this.answer(id, outcomes);
    } else if (failedReason.startsWith(refusalPrefix)) {
      const [worker = '', ...reason] = failedReason.slice(refusalPrefix.length).split(': ');
      if (![...this.refusals.values()].includes(reason.join(': ')))
        this.commission.onProgress?.(failedReason);
      this.refusals.set(worker, reason.join(': '));
    } else if (++open.failures === mostFailures)
      open.reject(
        new EnvironmentError(
          `Cases ${open.numbers.join(', ')} failed ${mostFailures} times: ${failedReason}`,
        ),
      );
    // One that is still open is put back by the next sweep.
    await this.queue.remove(id);
  }
}
