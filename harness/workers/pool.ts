import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';
import { addCounts } from '../../reports/counts.ts';
import type { Usage } from '../../reports/usage.ts';
import { type Configuration, configurationName } from '../compilers/matrix.ts';
import { edrAt, type Rpc } from '../evm/edr.ts';
import { EnvironmentError } from '../io/errors.ts';
import { TaskChannel, type TaskMessage } from './channel.ts';
import type { Obstacle, Reply, Task, WorkerSettings } from './task.ts';

export interface PoolOptions {
  workers: number;
  /** False starts a worker only once there is a task for it. */
  eager?: boolean;
  compileTimeoutMs?: number;
  /** The path of EDR's build, where revm is to be used. */
  revm?: string;
  /** Told how each task compiled. */
  onUsage?: (usage: Usage) => void;
}

interface RunSettings {
  compileTimeoutMs?: number;
  /** Told of what the task reports on its way. */
  onReport?(news: unknown): void;
  /** False lets the task fail when a compiler kills its worker. */
  retry?: boolean;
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
  closed = false;
  private readonly rpc?: Rpc;
  private readonly piscina: Piscina;
  private readonly compileTimeoutMs: number;
  private readonly onUsage?: PoolOptions['onUsage'];
  /** The compilers whose rewritten build has differed on any thread. */
  private readonly distrusted = new Set<string>();
  private readonly stop = sharedNumber();

  constructor({
    workers,
    eager = true,
    compileTimeoutMs = defaultCompileTimeoutMs,
    revm,
    onUsage,
  }: PoolOptions) {
    this.onUsage = onUsage;
    this.compileTimeoutMs = compileTimeoutMs;
    this.rpc = revm === undefined ? undefined : edrAt(revm);
    const workerData: WorkerSettings = { batches: revm !== undefined, stop: this.stop };
    this.piscina = new Piscina({
      filename: new URL('./entry.cjs', import.meta.url).href,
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

  /** When a compiler kills the worker, the task runs again on the untouched compiler, and then with a crash recorded for it. */
  async run<Request, Answer>(
    { module, name }: Task<Request, Answer>,
    request: Request,
    given: Configuration[],
    { compileTimeoutMs = this.compileTimeoutMs, onReport, retry = true }: RunSettings = {},
  ): Promise<Reply<Answer>> {
    const deadly: string[] = [];
    const retried: Configuration[] = [];
    let matrix = given.map((each) =>
      this.distrusted.has(each.compiler.name) ? { ...each, untouched: true } : each,
    );
    for (;;) {
      const channel = new TaskChannel(this.rpc, onReport);
      const { port } = channel;
      const compiling = sharedNumber();
      const message: TaskMessage = {
        module,
        name,
        request,
        matrix,
        deadly,
        compileTimeoutMs,
        compiling,
        port,
      };
      let reply: Reply<Answer> | Obstacle;
      try {
        reply = await channel.during(this.piscina.run(message, { transferList: [port] as never }));
      } catch (error) {
        const killer = matrix[Atomics.load(compiling, 0) - 1];
        if (!killer || !retry || this.closed) throw error;
        if (killer.untouched) deadly.push(configurationName(killer));
        else retried.push(killer);
        matrix = matrix.map((each) => (each === killer ? { ...each, untouched: true } : each));
        continue;
      }
      if ('obstacle' in reply) throw new EnvironmentError(reply.obstacle);
      for (const { compiler } of retried.filter((each) => !deadly.includes(configurationName(each))))
        addCounts(reply.usage.compiledBy, {
          [compiler.name]: { rewritten: 1, untouched: 0, compared: 1, differed: 1 },
        });
      for (const [name, { differed }] of Object.entries(reply.usage.compiledBy))
        if (differed > 0) this.distrusted.add(name);
      this.onUsage?.(reply.usage);
      return reply;
    }
  }

  /** Makes running and later searches and shrink tasks answer with what they have. */
  stopShrinking(): void {
    Atomics.store(this.stop, 0, 1);
  }

  get isStopping(): boolean {
    return Atomics.load(this.stop, 0) !== 0;
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.piscina.destroy();
  }
}

/** Runs `work` with a pool, by default of one worker, so that a compiler cannot take the caller down. */
export async function withPool<T>(
  options: Partial<PoolOptions>,
  work: (pool: Pool) => Promise<T>,
): Promise<T> {
  const pool = new Pool({ workers: 1, ...options });
  try {
    return await work(pool);
  } finally {
    await pool.close();
  }
}
