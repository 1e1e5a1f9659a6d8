/**
 * Compiles synchronously, on rewritten builds where it can. A rewritten build is only a faster way to the same
 * bytes, so a sample of its output is compared with the untouched compiler's, and a difference ends its use.
 */

import { addCounts } from '../../reports/counts.ts';
import type { CompiledBy, Usage } from '../../reports/usage.ts';
import { threadCpuSeconds } from '../io/clock.ts';
import { runExecutable } from './executable.ts';
import type { StandardInput } from './input.ts';
import { exhausted, type InstanceLimits, Instances, lackedMemory } from './instances.ts';
import { type Compilation, type CompilerOutput, readOutput } from './output.ts';
import type { Soljson } from './soljson.ts';
import type { Compiler } from './spec.ts';

/** How a compiler is run. By default it is rewritten, and counts nothing. */
export interface Handling {
  untouched?: boolean;
  /** Gives the untouched compiler's output, after comparing it with the rewritten one's. */
  confirming?: boolean;
  /** Counts the blocks that run. The value names the run, in which each block is reported once. */
  coverage?: string;
  /** Asks for the blocks that run and are not marked in the map for the build. They are the same on any thread. */
  unseenBy?: (build: string, blocks: number) => Uint8Array;
}

interface Options extends Partial<InstanceLimits> {
  timeoutMs?: number;
}

/** A comparison loads the untouched compiler, which takes as long as some dozens of compilations. */
const [firstCompared, comparedEvery] = [100, 500];

/** Both maps have a byte for each block, and a length that is a multiple of four. */
function blocksOnlyIn(map: Uint8Array, other: Uint8Array): number[] {
  const [words, others] = [map, other].map(
    (each) => new Int32Array(each.buffer, each.byteOffset, each.length / 4),
  ) as [Int32Array, Int32Array];
  const blocks: number[] = [];
  for (let index = 0; index < words.length; index++) {
    const only = (words[index] as number) & ~(others[index] as number);
    if (only !== 0)
      for (let byte = 0; byte < 4; byte++) if (only & (1 << (8 * byte))) blocks.push(4 * index + byte);
  }
  return blocks;
}

/** One per thread. */
export class WarmCompilers {
  timeoutMs: number;
  readonly #limits: InstanceLimits;
  readonly #instances: Instances;
  /** By path: the compilations on the rewritten build, and the compilers whose rewritten build has differed. */
  readonly #rewritten = new Map<string, number>();
  readonly #differed = new Set<string>();
  /** By path: the run, and the blocks that it has been told of. */
  readonly #reported = new Map<string, { run: string; map: Uint8Array }>();
  #usage: Usage = { compiledBy: {}, newBlocks: [] };

  constructor({ memoryMb = 1250, heapMb = 900, timeoutMs = 60_000 }: Options = {}) {
    this.#limits = { memoryMb, heapMb };
    this.#instances = new Instances(this.#limits);
    this.timeoutMs = timeoutMs;
  }

  /** Throws only an `EnvironmentError`, when the compiler can no longer be loaded or started. */
  compile(compiler: Compiler, input: StandardInput, handling: Handling = {}): Compilation {
    const json = JSON.stringify(input);
    // A child's CPU time is not this thread's, so the wait stands in for it.
    const clock = compiler.kind === 'soljson' ? threadCpuSeconds : () => performance.now() / 1000;
    const start = clock();
    const output =
      compiler.kind === 'soljson' ? this.#inThread(compiler, json, handling) : this.#inChild(compiler, json);
    return { ...output, cpuSeconds: clock() - start };
  }

  /** Whether any of its output here came from a rewritten build. */
  wasRewritten({ path }: Compiler): boolean {
    return this.#rewritten.has(path);
  }

  /** What was done since this was last asked. */
  takeUsage(): Usage {
    const usage = this.#usage;
    this.#usage = { compiledBy: {}, newBlocks: [] };
    return usage;
  }

  /** Compilers with the same limits and none loaded. These stay warm. */
  cold(): WarmCompilers {
    return new WarmCompilers({ ...this.#limits, timeoutMs: this.timeoutMs });
  }

  #count({ name }: Compiler, way: keyof CompiledBy[string]): void {
    addCounts(this.#usage.compiledBy, {
      [name]: { rewritten: 0, untouched: 0, compared: 0, differed: 0, [way]: 1 },
    });
  }

  #inChild(compiler: Compiler, json: string): CompilerOutput {
    this.#count(compiler, 'untouched');
    const answer = runExecutable(compiler.path, '--standard-json', json, this.timeoutMs);
    const output = typeof answer === 'string' ? readOutput(answer) : answer;
    return output.status === 'crash' && lackedMemory(output.message) ? exhausted : output;
  }

  #inThread(
    compiler: Compiler,
    json: string,
    { untouched, confirming, coverage, unseenBy }: Handling,
  ): CompilerOutput & { unseen?: number[] } {
    const { path } = compiler;
    const counting = unseenBy ? { coverage: true, repeatable: true } : { coverage: coverage !== undefined };
    const rewrite = untouched || this.#differed.has(path) ? undefined : counting;
    const answer = this.#instances.compile(compiler, rewrite, json, this.timeoutMs);
    this.#count(compiler, answer.soljson.rewritten ? 'rewritten' : 'untouched');
    if (!answer.soljson.rewritten) return answer.output;
    const map = unseenBy && answer.soljson.coverage?.map();
    const unseen = map && blocksOnlyIn(map, unseenBy(`${compiler.longVersion} ${map.length}`, map.length));
    if (coverage !== undefined) this.#reportBlocks(compiler, answer.soljson, coverage);
    // A search only picks cases. They are compiled again when they are judged.
    if (unseenBy) return { ...answer.output, unseen };
    const number = (this.#rewritten.get(path) ?? 0) + 1;
    this.#rewritten.set(path, number);
    if (!confirming && number % comparedEvery !== firstCompared) return answer.output;

    // An instance that only serves a sample is not worth its memory.
    const real = (confirming ? this.#instances : new Instances(this.#limits)).compile(
      compiler,
      undefined,
      json,
      this.timeoutMs,
    );
    // The faster build may finish where the other runs out of time, or of JavaScript's stack.
    if (real.text !== undefined && answer.output.status !== 'timeout') {
      this.#count(compiler, 'compared');
      if (real.text !== answer.text) {
        this.#count(compiler, 'differed');
        this.#differed.add(path);
      }
    }
    return (confirming || real.text !== undefined ? real : answer).output;
  }

  #reportBlocks({ path, name, longVersion }: Compiler, { coverage }: Soljson, run: string): void {
    if (!coverage) return;
    const map = coverage.map();
    const earlier = this.#reported.get(path);
    const reported = earlier?.run === run ? earlier.map : new Uint8Array(map.length);
    this.#reported.set(path, { run, map: reported });
    const blocks = blocksOnlyIn(map, reported);
    for (const block of blocks) reported[block] = 1;
    map.fill(0);
    if (blocks.length === 0) return;
    const entry = this.#usage.newBlocks.find(({ compiler }) => compiler === name);
    if (entry) entry.blocks = entry.blocks.concat(blocks);
    else this.#usage.newBlocks.push({ compiler: name, version: longVersion, table: coverage.table, blocks });
  }
}
