/** Compiles inputs in one way, in a process of its own, so that no way gains from another's flags or machine code. */
import { createRequire } from 'node:module';
import { text } from 'node:stream/consumers';
import { WarmCompilers } from '../../harness/compilers/cache.ts';
import type { StandardInput } from '../../harness/compilers/input.ts';
import type { Compiler } from '../../harness/compilers/spec.ts';
import { cpuSecondsOf } from './measuring.ts';

export interface ChildRequest {
  way: 'solc-js' | 'rewritten' | 'coverage';
  /** Compiled in their order, once in each round. */
  jobs: { compiler: Compiler; input: StandardInput }[];
  rounds: number;
}

export interface ChildAnswer {
  /** The CPU time of each round. The first includes loading. */
  seconds: number[];
  peakMemoryMb: number;
}

const { way, jobs, rounds }: ChildRequest = JSON.parse(await text(process.stdin));
const require = createRequire(import.meta.url);
const plain = new Map<string, { compile(input: string): string }>();
const warm = new WarmCompilers();

function compile({ compiler, input }: ChildRequest['jobs'][number]): unknown {
  if (way !== 'solc-js')
    return warm.compile(compiler, input, way === 'coverage' ? { coverage: 'bench' } : {});
  const solc = plain.get(compiler.path) ?? require('solc/wrapper.js')(require(compiler.path));
  plain.set(compiler.path, solc);
  return JSON.parse(solc.compile(JSON.stringify(input)));
}

const seconds: number[] = [];
for (let round = 0; round < rounds; round++) seconds.push(await cpuSecondsOf(() => jobs.forEach(compile)));
const answer: ChildAnswer = { seconds, peakMemoryMb: process.resourceUsage().maxRSS / 1024 };
console.log(JSON.stringify(answer));
