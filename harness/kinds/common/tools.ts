import { addCounts } from '../../../reports/counts.ts';
import { emptyProfile } from '../../../reports/statistics.ts';
import type { Phase } from '../../../reports/summary.ts';
import type { MeteredCompilers } from '../../compilers/metered.ts';
import type { Batcher, Engine } from '../../evm/engine.ts';
import { threadCpuSeconds } from '../../io/clock.ts';

/** Adds up what a task's work cost, beside compiling. */
export class Profiler {
  readonly profile = emptyProfile();
  /** When the first outcome was judged, in milliseconds since 1970. */
  firstCheckAt?: number;

  time<T>(phase: Phase, work: () => T): T {
    const start = threadCpuSeconds();
    const stop = (): void => void addCounts(this.profile.cpuSeconds, { [phase]: threadCpuSeconds() - start });
    const result = work();
    if (result instanceof Promise) return result.finally(stop) as T;
    stop();
    return result;
  }
}

/** What a worker thread lends to the task that it runs. */
export interface Tools {
  compilers: MeteredCompilers;
  engine: Engine;
  /** revm, where it takes the read-only calls. */
  batcher?: Batcher;
  profiler: Profiler;
  /** Whether searching and shrinking must end with what they have. */
  mustStop(): boolean;
  /** Sends news to the task's caller before the task ends. */
  report(news: unknown): void;
}

/** Tools that are never told to stop and report to no one, unless `given` says otherwise. */
export function toolsWith(given: Pick<Tools, 'compilers' | 'engine'> & Partial<Tools>): Tools {
  return { profiler: new Profiler(), mustStop: () => false, report: () => {}, ...given };
}
