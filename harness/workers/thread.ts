/** What a worker thread holds, and how it performs a task. */
import { Piscina } from 'piscina';
import { WarmCompilers } from '../compilers/cache.ts';
import { configurationName } from '../compilers/matrix.ts';
import { MeteredCompilers } from '../compilers/metered.ts';
import { tuneV8 } from '../compilers/v8.ts';
import { createEthereumJsEngine } from '../evm/ethereumjs.ts';
import { createRevmBatcher } from '../evm/revm.ts';
import { EnvironmentError } from '../io/errors.ts';
import { toolsWith } from '../kinds/common/tools.ts';
import { type TaskMessage, workerEnd } from './channel.ts';
import { loadHandler, type Obstacle, type Reply, type WorkerSettings } from './task.ts';

tuneV8();
const settings = Piscina.workerData as WorkerSettings;
const warm = new WarmCompilers();
const engine = createEthereumJsEngine();

export async function perform(message: TaskMessage): Promise<Reply<unknown> | Obstacle> {
  const { request, matrix, deadly, compiling, compileTimeoutMs, port } = message;
  const names = matrix.map(configurationName);
  const { report, rpc } = workerEnd(port);
  warm.timeoutMs = compileTimeoutMs;
  const tools = toolsWith({
    compilers: new MeteredCompilers(warm, {
      deadly,
      compiling: (configuration) => Atomics.store(compiling, 0, names.indexOf(configuration ?? '') + 1),
    }),
    engine,
    batcher: settings.batches ? createRevmBatcher(rpc) : undefined,
    mustStop: () => Atomics.load(settings.stop, 0) !== 0,
    report,
  });
  try {
    const handler = await loadHandler(message);
    return {
      answer: await handler(request, matrix, tools),
      cost: tools.compilers.cost,
      usage: warm.takeUsage(),
    };
  } catch (error) {
    if (error instanceof EnvironmentError) return { obstacle: error.message };
    throw error;
  }
}
