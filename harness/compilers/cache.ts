import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { threadCpuSeconds } from '../io/clock.ts';
import { EnvironmentError } from '../io/errors.ts';
import { runExecutable, timedOut } from './executable.ts';
import type { StandardInput } from './input.ts';
import { type Compilation, type CompilerOutput, readOutput } from './output.ts';
import { describeThrown, isTimeout, loadSoljson, type Soljson } from './soljson.ts';
import type { Compiler } from './spec.ts';

/** The most that a freshly loaded release was measured to hold. Node cannot tell an instance's real share. */
const loadedMb = 230;

function lackedMemory(output: CompilerOutput): boolean {
  return output.status === 'crash' && /\bOOM\b|bad_alloc|enlarge memory|out of memory/i.test(output.message);
}

/** Like time, memory is a limit of the machine, and an optimiser sequence can use up any amount. */
const exhausted: CompilerOutput = { status: 'timeout', message: 'The compiler ran out of memory' };

/** V8 does not count a compiler's machine code, and would let many dropped compilers pile up. */
function collectGarbage(): void {
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
}

/** Compiles synchronously, keeping the most recently used compilers loaded. One per thread. */
export class WarmCompilers {
  readonly #memoryMb: number;
  timeoutMs: number;
  /** By path, least recently used first. */
  readonly #warm = new Map<string, Soljson>();

  constructor({ memoryMb = 1370, timeoutMs = 60_000 }: { memoryMb?: number; timeoutMs?: number } = {}) {
    this.#memoryMb = memoryMb;
    this.timeoutMs = timeoutMs;
  }

  /** Throws only an `EnvironmentError`, when the compiler can no longer be loaded or started. */
  compile(compiler: Compiler, input: StandardInput): Compilation {
    const json = JSON.stringify(input);
    // A child's CPU time is not this thread's, so the wait stands in for it.
    const clock = compiler.kind === 'soljson' ? threadCpuSeconds : () => performance.now() / 1000;
    const start = clock();
    const output =
      compiler.kind === 'soljson' ? this.#inThread(compiler, json) : this.#inChild(compiler, json);
    return { ...(lackedMemory(output) ? exhausted : output), cpuSeconds: clock() - start };
  }

  /** Compilers with the same limits and none loaded. These stay warm. */
  cold(): WarmCompilers {
    return new WarmCompilers({ memoryMb: this.#memoryMb, timeoutMs: this.timeoutMs });
  }

  #inChild(compiler: Compiler, json: string): CompilerOutput {
    const answer = runExecutable(compiler.path, '--standard-json', json, this.timeoutMs);
    return typeof answer === 'string' ? readOutput(answer) : answer;
  }

  #inThread(compiler: Compiler, json: string): CompilerOutput {
    const wasWarm = this.#warm.has(compiler.path);
    const output = this.#attempt(compiler, json);
    if (!lackedMemory(output)) return output;
    this.#warm.delete(compiler.path);
    collectGarbage();
    // What earlier inputs leaked is not this input's fault.
    return wasWarm ? this.#inThread(compiler, json) : output;
  }

  #attempt(compiler: Compiler, json: string): CompilerOutput {
    const soljson = this.#warm.get(compiler.path) ?? this.#load(compiler);
    // An instance is put back only after it has answered.
    this.#warm.delete(compiler.path);
    try {
      const output = readOutput(soljson.compile(json, this.timeoutMs));
      this.#evictFor(loadedMb + soljson.growthMb());
      this.#warm.set(compiler.path, soljson);
      return output;
    } catch (thrown) {
      return isTimeout(thrown)
        ? timedOut(this.timeoutMs)
        : { status: 'crash', message: describeThrown(thrown) };
    }
  }

  #load(compiler: Compiler): Soljson {
    this.#evictFor(loadedMb);
    try {
      return loadSoljson(compiler.path);
    } catch (thrown) {
      throw new EnvironmentError(`Cannot load compiler ${compiler.name}: ${describeThrown(thrown)}`);
    }
  }

  /** The compiler in use stays, even if it alone is over the bound. */
  #evictFor(neededMb: number): void {
    let total = neededMb;
    for (const soljson of this.#warm.values()) total += loadedMb + soljson.growthMb();
    const before = this.#warm.size;
    for (const [path, soljson] of this.#warm) {
      if (total <= this.#memoryMb) break;
      total -= loadedMb + soljson.growthMb();
      this.#warm.delete(path);
    }
    if (this.#warm.size < before) collectGarbage();
  }
}
