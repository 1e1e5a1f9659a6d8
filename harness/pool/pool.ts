import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';
import { type Configuration, configurationName } from '../compilers/matrix.ts';
import type { Reported } from '../contracts/tasks.ts';
import { EnvironmentError } from '../errors.ts';
import { edrAt, type Rpc } from '../evm/edr.ts';
import type { Envelope, Obstacle, WorkerSettings } from './envelope.ts';
import { Switchboard } from './line.ts';
import type { Reply, TaskName, Tasks } from './tasks.ts';

export interface PoolOptions {
  workers: number;
  /** False starts a worker only once there is a task for it. */
  eager?: boolean;
  compileTimeoutMs?: number;
  /** The path of EDR's build, where revm is to be used. */
  revm?: string;
}

interface Extras {
  compileTimeoutMs?: number;
  /** Told of what a search finds on its way. */
  onReport?: (reported: Reported) => void;
}

export type Runner = Pick<Pool, 'run' | 'closed'>;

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
  closed = false;
  private readonly rpc?: Rpc;
  private readonly piscina: Piscina;
  private readonly compileTimeoutMs: number;
  private readonly stop = sharedNumber();

  constructor({ workers, eager = true, compileTimeoutMs = defaultCompileTimeoutMs, revm }: PoolOptions) {
    this.compileTimeoutMs = compileTimeoutMs;
    this.rpc = revm === undefined ? undefined : edrAt(revm);
    const workerData: WorkerSettings = { batches: revm !== undefined, stop: this.stop };
    this.piscina = new Piscina({
      filename: new URL('./worker.js', import.meta.url).href,
      minThreads: eager ? workers : 1,
      idleTimeout: Infinity,
      maxThreads: workers,
      workerData,
      // The compilers recurse deeply, and a stack overflow would pass for a crash of theirs.
      // The model and the EVM make much short-lived garbage, which a large young generation collects less often.
      resourceLimits: { stackSizeMb: 32, maxYoungGenerationSizeMb: 96 },
    });
    // A worker that dies between tasks costs nothing; the death of a busy one rejects its task.
    this.piscina.on('error', () => {});
  }

  /** When a compiler kills the worker, the task runs again with a crash recorded for that configuration. */
  async run<Name extends TaskName>(
    name: Name,
    request: Tasks[Name]['request'],
    matrix: Configuration[],
    extras: Extras = {},
  ): Promise<Reply<Name>> {
    const { compileTimeoutMs = this.compileTimeoutMs, onReport } = extras;
    const deadly: string[] = [];
    for (;;) {
      const line = new Switchboard(this.rpc, onReport);
      const envelope: Envelope<Name> = {
        name,
        request,
        matrix,
        deadly,
        compileTimeoutMs,
        compiling: sharedNumber(),
        port: line.port,
      };
      let reply: Reply<Name> | Obstacle;
      try {
        reply = await line.during(this.piscina.run(envelope, { transferList: [line.port] as never }));
      } catch (error) {
        const killer = matrix[Atomics.load(envelope.compiling, 0) - 1];
        if (!killer || name.startsWith('shrink') || this.closed) throw error;
        deadly.push(configurationName(killer));
        continue;
      }
      if ('obstacle' in reply) throw new EnvironmentError(reply.obstacle);
      return reply;
    }
  }

  /** The same workers, with another limit on each compilation. */
  withTimeout(compileTimeoutMs: number | undefined): Runner {
    const pool = this;
    return {
      run: (name, request, matrix) => pool.run(name, request, matrix, { compileTimeoutMs }),
      get closed(): boolean {
        return pool.closed;
      },
    };
  }

  /** Makes running and later searches and shrink tasks answer with what they have. */
  stopShrinking(): void {
    Atomics.store(this.stop, 0, 1);
  }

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
