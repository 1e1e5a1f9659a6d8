import { availableParallelism } from 'node:os';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { type Configuration, configurationName } from '../compilers/matrix.ts';
import type { Reported, SearchAnswer, SearchRequest } from '../contracts/tasks.ts';
import { EnvironmentError } from '../errors.ts';
import type { Envelope, Obstacle, Reply, TaskName, Tasks, WorkerSettings } from './tasks.ts';

export interface PoolOptions {
  workers: number;
  /** False starts a worker only once there is a task for it. */
  eager?: boolean;
  compileTimeoutMs?: number;
}

const defaultCompileTimeoutMs = 60_000;

/** Each worker may hold every default compiler, so more than this must be asked for. */
const defaultWorkerLimit = 8;

export function workersFor(asked: number | undefined, tasks: number): number {
  return Math.min(asked ?? Math.min(availableParallelism(), defaultWorkerLimit), tasks);
}

function sharedNumber(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}

/** The worker threads. One that dies is replaced. */
export class Pool {
  private readonly piscina: Piscina;
  private readonly stop = sharedNumber();

  constructor({ workers, eager = true, compileTimeoutMs = defaultCompileTimeoutMs }: PoolOptions) {
    const workerData: WorkerSettings = { compileTimeoutMs, stop: this.stop };
    this.piscina = new Piscina({
      filename: new URL('./worker.js', import.meta.url).href,
      minThreads: eager ? workers : 1,
      idleTimeout: Infinity,
      maxThreads: workers,
      workerData,
      // The compilers recurse deeply, and a stack overflow would pass for a crash of theirs.
      resourceLimits: { stackSizeMb: 32 },
    });
    // A worker that dies between tasks costs nothing; the death of a busy one rejects its task.
    this.piscina.on('error', () => {});
  }

  /** When a compiler kills the worker, the task runs again with a crash recorded for that configuration. */
  async run<Name extends TaskName>(
    name: Name,
    request: Tasks[Name]['request'],
    matrix: Configuration[],
  ): Promise<Reply<Name>> {
    const deadly: string[] = [];
    for (;;) {
      const envelope: Envelope<Name> = { name, request, matrix, deadly, compiling: sharedNumber() };
      let reply: Reply<Name> | Obstacle;
      try {
        reply = await this.piscina.run(envelope);
      } catch (error) {
        const killer = matrix[Atomics.load(envelope.compiling, 0) - 1];
        if (!killer || name === 'shrink' || this.closed) throw error;
        deadly.push(configurationName(killer));
        continue;
      }
      if ('obstacle' in reply) throw new EnvironmentError(reply.obstacle);
      return reply;
    }
  }

  /** Runs a search of a user's contract, which reports as it goes. */
  async search(
    name: 'audit' | 'diff',
    request: SearchRequest,
    onReport: (reported: Reported) => void,
  ): Promise<SearchAnswer> {
    const { port1: here, port2: port } = new MessageChannel();
    const broken = new Promise<never>((_, reject) =>
      here.on('message', (reported) => {
        try {
          onReport(reported);
        } catch (error) {
          reject(error);
        }
      }),
    );
    try {
      const envelope: Envelope<typeof name> = {
        name,
        request,
        matrix: [],
        deadly: [],
        compiling: sharedNumber(),
        port,
      };
      const reply: SearchAnswer | Obstacle = await Promise.race([
        broken,
        this.piscina.run(envelope, { transferList: [port] as never }),
      ]);
      if ('obstacle' in reply) throw new EnvironmentError(reply.obstacle);
      for (let late = receiveMessageOnPort(here); late; late = receiveMessageOnPort(here))
        onReport(late.message);
      return reply;
    } finally {
      here.close();
    }
  }

  /** Makes running and later searches and shrink tasks answer with what they have. */
  stopShrinking(): void {
    Atomics.store(this.stop, 0, 1);
  }

  closed = false;

  async close(): Promise<void> {
    this.closed = true;
    await this.piscina.destroy();
  }
}

/** Runs `work` with a pool of one worker, so that a compiler cannot take the caller down. */
export async function withWorker<T>(
  options: Omit<PoolOptions, 'workers'>,
  work: (pool: Pool) => Promise<T>,
): Promise<T> {
  const pool = new Pool({ ...options, workers: 1 });
  try {
    return await work(pool);
  } finally {
    await pool.close();
  }
}

/** What the work gives, or nothing as soon as the signal comes. Closing the pool then ends the work. */
export async function unlessAborted<T>(work: Promise<T>, signal?: AbortSignal): Promise<T | undefined> {
  const finished = new AbortController();
  const aborted = new Promise<undefined>((resolve) => {
    if (signal?.aborted) resolve(undefined);
    signal?.addEventListener('abort', () => resolve(undefined), { signal: finished.signal });
  });
  return Promise.race([work, aborted]).finally(() => finished.abort());
}
