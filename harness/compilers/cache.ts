/**
 * Compiles synchronously, on rewritten builds where it can. A rewritten build is only a faster way to the same
 * bytes, so a sample of its output is compared with the untouched compiler's. Where one input gives two outputs, an
 * experiment says whose fault that is, and no output is thrown away without one.
 */

import { addCounts } from '../../reports/counts.ts';
import type { CompiledBy, Usage } from '../../reports/usage.ts';
import { threadCpuSeconds } from '../io/clock.ts';
import { sha256 } from '../io/digest.ts';
import { runExecutable } from './executable.ts';
import type { StandardInput } from './input.ts';
import { exhausted, type InstanceLimits, Instances, lackedMemory } from './instances.ts';
import { type Compilation, type CompilerOutput, readOutput } from './output.ts';
import type { Soljson } from './soljson.ts';
import type { Compiler } from './spec.ts';

/** How a compiler is run. By default it is rewritten, and counts nothing. */
export interface Handling {
  untouched?: boolean;
  /** Compiles on the untouched compiler, and holds its output against the last one for this input. */
  confirming?: boolean;
  /** Compiles this many more times, and every output must be the same. */
  repeats?: number;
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

const unstableMessage = 'One input gave two outputs';

/** More than the compilations of any one case. */
const rememberedAttempts = 512;

/** Which further attempts are on the rewritten build. No fault that comes at regular intervals follows this order. */
const alternation = [false, true, true, false];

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

/** What is kept of one compilation. */
interface Trace {
  /** Equal for equal outputs. The words of a crash may hold an address or a process id, so all crashes are equal. */
  digest: string;
  words: string;
  isRewritten: boolean;
  isTimeout: boolean;
  seconds: number;
}

/** Old releases order some lists of a syntax tree by addresses in their memory, which means nothing. */
function digestOf(text: string, { trees = {}, unseen: _, ...rest }: Attempt['output']): string {
  return sha256(Object.values(trees).some(({ ast }) => ast) ? JSON.stringify(rest) : text);
}

interface Attempt extends Trace {
  output: CompilerOutput & { unseen?: number[] };
  /** The compiler threw, or was cut off. */
  isMute: boolean;
}

/** One per thread. */
export class WarmCompilers {
  timeoutMs: number;
  readonly #limits: InstanceLimits;
  readonly #instances: Instances;
  /** By path: the compilations on the rewritten build, and the compilers whose rewritten build has differed. */
  readonly #rewritten = new Map<string, number>();
  readonly #differed = new Set<string>();
  /** By the hash of a compiler's path and an input, the oldest first. */
  readonly #traces = new Map<string, Trace>();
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
    const first = this.#attempt(compiler, json, handling);
    this.#count(compiler, first.isRewritten ? 'rewritten' : 'untouched');
    // A search only picks cases. They are compiled again when they are judged.
    const isSearch = handling.unseenBy && first.output.status !== 'crash' && !first.isTimeout;
    const output = isSearch ? first.output : this.#checked(compiler, json, handling, first);
    return { ...output, cpuSeconds: clock() - start };
  }

  /** Forgets all that earlier compilations showed, and keeps only releases loaded: a local build may have changed since. */
  startAfresh(): void {
    for (const memory of [this.#rewritten, this.#differed, this.#traces, this.#reported]) memory.clear();
    this.#instances.dropLocal();
    this.takeUsage();
  }

  /** Whether any of its output here came from a rewritten build. */
  wasRewritten({ path }: Compiler): boolean {
    return this.#rewritten.has(path);
  }

  hasDiffered({ path }: Compiler): boolean {
    return this.#differed.has(path);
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

  #noteUnstable(compiler: Compiler, input: string): void {
    this.#count(compiler, 'unstable');
    this.#usage.unstable = [...(this.#usage.unstable ?? []), { compiler: compiler.name, input }];
  }

  #attempt(compiler: Compiler, json: string, handling: Handling, instances = this.#instances): Attempt {
    const started = performance.now();
    const { text, output, isRewritten } =
      compiler.kind === 'soljson'
        ? this.#inThread(compiler, json, handling, instances)
        : this.#inChild(compiler, json);
    return {
      output,
      isRewritten,
      digest: output.status === 'crash' || text === undefined ? output.status : digestOf(text, output),
      words:
        output.status === 'compiled' ? `code (output ${sha256(text ?? '').slice(0, 8)})` : output.message,
      isTimeout: output.status === 'timeout',
      isMute: text === undefined,
      seconds: (performance.now() - started) / 1000,
    };
  }

  /** The output, unless another compilation of the same input contradicts it. */
  #checked(compiler: Compiler, json: string, handling: Handling, first: Attempt): Attempt['output'] {
    const { confirming, repeats = 0 } = handling;
    const key = sha256(compiler.path + json);
    const { output, ...trace } = first;
    const earlier = this.#traces.get(key);
    this.#traces.delete(key);
    this.#traces.set(key, trace);
    if (this.#traces.size > rememberedAttempts)
      this.#traces.delete(this.#traces.keys().next().value as string);
    if (earlier && confirming) return this.#contradiction(compiler, json, earlier, first) ?? output;
    // The caller may be comparing the two itself, so this only goes on record.
    if (earlier?.isRewritten === first.isRewritten) this.#contradiction(compiler, json, earlier, first);

    const hasFailed = !compiler.release && (output.status === 'crash' || first.isTimeout);
    for (let left = Math.max(repeats, Number(hasFailed)); left > 0; left--) {
      const again = this.#attempt(compiler, json, handling);
      const contradiction = this.#contradiction(compiler, json, first, again);
      if (contradiction || (first.isTimeout && !again.isTimeout)) return contradiction ?? again.output;
      if (again.isTimeout) break;
    }
    if (!first.isRewritten || handling.unseenBy) return output;
    const number = (this.#rewritten.get(compiler.path) ?? 0) + 1;
    this.#rewritten.set(compiler.path, number);
    if (number % comparedEvery !== firstCompared) return output;
    // An instance that only serves a sample is not worth its memory.
    const real = this.#attempt(compiler, json, { untouched: true }, new Instances(this.#limits));
    return this.#contradiction(compiler, json, first, real) ?? output;
  }

  /**
   * Gives nothing for two attempts that agree. A difference that follows the rewriting is soldiff's, and the untouched
   * compiler's output stands. Any other is the compiler's.
   */
  #contradiction(compiler: Compiler, json: string, one: Trace, other: Attempt): CompilerOutput | undefined {
    const comparesBuilds = one.isRewritten && !other.isRewritten;
    // The faster build may finish where the other runs out of time, or of JavaScript's stack.
    if (comparesBuilds && (one.isTimeout || (other.isMute && compiler.release))) return undefined;
    if (comparesBuilds) this.#count(compiler, 'compared');
    if (one.digest === other.digest) return undefined;
    // A compilation that needs much of its time may miss the limit when the machine is busy. That is no finding,
    // but for a local build it is no pass either.
    const finished = one.isTimeout ? other : other.isTimeout && one;
    if (finished && finished.seconds > this.timeoutMs / 4000) {
      if (!compiler.release && !comparesBuilds) this.#noteUnstable(compiler, json);
      return undefined;
    }
    const followsBuild = (isRewritten: boolean): boolean =>
      this.#attempt(compiler, json, { untouched: !isRewritten }).digest ===
      (isRewritten ? one : other).digest;
    if (comparesBuilds && alternation.every(followsBuild)) {
      this.#count(compiler, 'differed');
      this.#differed.add(compiler.path);
      return other.output;
    }
    this.#noteUnstable(compiler, json);
    return {
      status: 'unstable',
      message: `${unstableMessage}\n--> first ${one.words}\n--> then ${other.words}`,
    };
  }

  #inChild({ path }: Compiler, json: string): { text?: string } & Pick<Attempt, 'output' | 'isRewritten'> {
    const answer = runExecutable(path, '--standard-json', json, this.timeoutMs);
    const output = typeof answer === 'string' ? readOutput(answer) : answer;
    return output.status === 'crash' && lackedMemory(output.message)
      ? { output: exhausted, isRewritten: false }
      : { output, isRewritten: false, ...(typeof answer === 'string' && { text: answer }) };
  }

  #inThread(
    compiler: Compiler,
    json: string,
    { untouched, confirming, coverage, unseenBy }: Handling,
    instances: Instances,
  ): { text?: string } & Pick<Attempt, 'output' | 'isRewritten'> {
    const counting = unseenBy ? { coverage: true, repeatable: true } : { coverage: coverage !== undefined };
    const rewrite = untouched || confirming || this.#differed.has(compiler.path) ? undefined : counting;
    const { text, output, soljson } = instances.compile(compiler, rewrite, json, this.timeoutMs);
    const map = unseenBy && soljson.coverage?.map();
    const unseen = map && blocksOnlyIn(map, unseenBy(`${compiler.longVersion} ${map.length}`, map.length));
    if (coverage !== undefined) this.#reportBlocks(compiler, soljson, coverage);
    return { text, output: unseen ? { ...output, unseen } : output, isRewritten: soljson.rewritten };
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
