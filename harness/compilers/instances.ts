/** The compilers that one thread keeps loaded, within a bound on their memory. */

import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { EnvironmentError } from '../io/errors.ts';
import { timedOut } from './executable.ts';
import { type CompilerOutput, garbledMessage, type Refusal, readOutput } from './output.ts';
import { describeThrown, isTimeout, type LoadOptions, loadSoljson, type Soljson } from './soljson.ts';
import type { Compiler } from './spec.ts';

export interface InstanceLimits {
  /** For all loaded compilers together, and for the heap of one. */
  memoryMb: number;
  heapMb: number;
}

/** The most that a fresh instance was measured to hold. */
const loadedMb = { whole: 230, light: 40 };

/** Like time, memory is a limit of the machine, and an optimiser sequence can use up any amount. */
export const exhausted: Refusal = { status: 'timeout', message: 'The compiler ran out of memory' };

export function lackedMemory(message: string): boolean {
  return /\bOOM\b|bad_alloc|enlarge memory|out of memory/i.test(message);
}

/** V8 does not count a compiler's machine code, and would let many dropped compilers pile up. */
function collectGarbage(): void {
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
}

function sizeOf(soljson: Soljson): number {
  return loadedMb[soljson.isLight ? 'light' : 'whole'] + soljson.growthMb();
}

export interface Answer {
  /** The compiler's output, byte for byte, unless it gave none. */
  text?: string;
  output: CompilerOutput;
  /** The instance that answered, or failed to. */
  soljson: Soljson;
}

export class Instances {
  readonly #limits: InstanceLimits;
  /** By path and way of loading, least recently used first. */
  readonly #warm = new Map<string, Soljson>();
  #wasRefusedMemory = false;
  /** A large instance was dropped, and must be gone before another grows. */
  #hasGarbage = false;

  constructor(limits: InstanceLimits) {
    this.#limits = limits;
  }

  /** Throws only an `EnvironmentError`, when the compiler can no longer be loaded. */
  compile(compiler: Compiler, rewrite: LoadOptions['rewrite'], json: string, timeoutMs: number): Answer {
    const key = `${compiler.release ? 'release' : 'local'} ${compiler.path} ${JSON.stringify(rewrite)}`;
    if (this.#hasGarbage) collectGarbage();
    this.#hasGarbage = false;
    const warm = this.#warm.get(key);
    // An instance is put back only after it has answered.
    this.#warm.delete(key);
    const soljson = warm ?? this.#load(compiler, rewrite);
    this.#wasRefusedMemory = false;
    const answer = this.#attempt(soljson, json, timeoutMs);
    const { text, output } = answer;
    if (this.#wasRefusedMemory || (output.status === 'crash' && lackedMemory(output.message))) {
      this.#hasGarbage = true;
      // What earlier inputs leaked is not this input's fault.
      const hadLeaked = warm !== undefined && !this.#wasRefusedMemory;
      return hadLeaked ? this.compile(compiler, rewrite, json, timeoutMs) : { soljson, output: exhausted };
    }
    // A release in asm.js can overwrite its own memory and go on, and then gives nonsense for every later input.
    const isGarbled =
      compiler.release && output.status === 'crash' && output.message.startsWith(garbledMessage);
    if (isGarbled && warm) {
      this.#hasGarbage = true;
      return this.compile(compiler, rewrite, json, timeoutMs);
    }
    if (text !== undefined && !isGarbled && soljson.growthMb() < this.#limits.heapMb / 2) {
      this.#evictFor(sizeOf(soljson));
      this.#warm.set(key, soljson);
    } else this.#hasGarbage = true;
    return answer;
  }

  dropLocal(): void {
    for (const [key, soljson] of this.#warm)
      if (key.startsWith('local') && this.#warm.delete(key))
        this.#hasGarbage ||= sizeOf(soljson) >= loadedMb.whole;
  }

  #attempt(soljson: Soljson, json: string, timeoutMs: number): Answer {
    try {
      const text = soljson.compile(json, timeoutMs);
      return { soljson, text, output: readOutput(text) };
    } catch (thrown) {
      return {
        soljson,
        output: isTimeout(thrown)
          ? timedOut(timeoutMs)
          : { status: 'crash', message: describeThrown(thrown) },
      };
    }
  }

  #load(compiler: Compiler, rewrite: LoadOptions['rewrite']): Soljson {
    this.#evictFor(loadedMb[rewrite ? 'light' : 'whole']);
    const mayGrow = (megabytes: number): boolean => {
      this.#wasRefusedMemory = megabytes > this.#limits.heapMb;
      if (!this.#wasRefusedMemory) this.#evictFor(loadedMb.whole + megabytes);
      return !this.#wasRefusedMemory;
    };
    try {
      return loadSoljson(compiler.path, { rewrite, mayGrow });
    } catch (thrown) {
      throw new EnvironmentError(`Cannot load compiler ${compiler.name}: ${describeThrown(thrown)}`);
    }
  }

  /** The compiler in use is not among them, and stays even if it alone is over the bound. */
  #evictFor(neededMb: number): void {
    let total = neededMb;
    for (const soljson of this.#warm.values()) total += sizeOf(soljson);
    const before = this.#warm.size;
    for (const [key, soljson] of this.#warm) {
      if (total <= this.#limits.memoryMb) break;
      total -= sizeOf(soljson);
      this.#warm.delete(key);
    }
    if (this.#warm.size < before) collectGarbage();
  }
}
