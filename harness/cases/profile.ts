import type { Phase } from '../../reports/summary.ts';
import { threadCpuSeconds } from '../compilers/clock.ts';

/** Adds up a thread's CPU time by what it was doing. */
export class Stopwatch {
  readonly seconds: Partial<Record<Phase, number>> = {};

  time<T>(phase: Phase, work: () => T): T {
    const start = threadCpuSeconds();
    const stop = (): void => {
      this.seconds[phase] = (this.seconds[phase] ?? 0) + threadCpuSeconds() - start;
    };
    const result = work();
    if (result instanceof Promise) return result.finally(stop) as T;
    stop();
    return result;
  }
}
