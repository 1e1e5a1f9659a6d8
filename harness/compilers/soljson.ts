import { createRequire } from 'node:module';
import { createContext, Script } from 'node:vm';
import { privateRequire } from './private-require.ts';

interface Bindings {
  version(): string;
  compile(input: string): string;
}

/** One loaded soljson.js. After it throws or times out it is in no state to be used again. */
export interface Soljson {
  longVersion: string;
  /** How far the compiler's own heap has grown since loading. It never shrinks. */
  growthMb(): number;
  compile(input: string, timeoutMs: number): string;
}

const loadTimeoutMs = 120_000;
const require = createRequire(import.meta.url);

export function loadSoljson(path: string): Soljson {
  // `solc` itself would load its own compiler; the wrapper alone binds any release.
  const bind: (module: unknown) => Bindings = require('solc/wrapper.js');
  return within(loadTimeoutMs, () => {
    const module = privateRequire(path) as { cwrap?: unknown; HEAP8?: Int8Array } | undefined;
    if (typeof module?.cwrap !== 'function') throw new Error('it exports no cwrap function');
    const bindings = bind(module);
    const heapMb = () => (module.HEAP8?.length ?? 0) / 2 ** 20;
    const initialMb = heapMb();
    return {
      longVersion: bindings.version(),
      growthMb: () => Math.max(0, heapMb() - initialMb),
      compile: (input, timeoutMs) => String(within(timeoutMs, () => bindings.compile(input))),
    };
  });
}

const timed = createContext({ job: undefined });
const runJob = new Script('job()');

/** A script's time limit also interrupts whatever the script calls, WebAssembly included. */
function within<T>(timeoutMs: number, job: () => T): T {
  timed.job = job;
  try {
    return runJob.runInContext(timed, { timeout: Math.ceil(timeoutMs), displayErrors: false });
  } finally {
    timed.job = undefined;
  }
}

export function isTimeout(thrown: unknown): boolean {
  return (thrown as { code?: unknown } | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
}

/** Emscripten also throws numbers and strings, and some of its messages quote megabytes of code. */
export function describeThrown(thrown: unknown): string {
  return String(thrown).slice(0, 500);
}
