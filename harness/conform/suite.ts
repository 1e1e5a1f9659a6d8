/** Runs many semantic tests on a pool. */
import type { TestFinding } from '../../reports/conformance.ts';
import type { Scrutiny } from '../bytecode/checks.ts';
import type { Configuration } from '../compilers/matrix.ts';
import { type Pool, unlessAborted } from '../pool/pool.ts';
import type { TestFile } from './files.ts';
import { type FileRun, findingsIn } from './results.ts';

export interface SuiteOptions {
  /** False leaves out the bytecode oracles, which cost a second compilation. */
  bytecode?: boolean;
  /** False counts known bugs as findings too. */
  known?: boolean;
  signal?: AbortSignal;
  onFinding?: (finding: TestFinding) => void;
  onFile?: (done: number, total: number) => void;
}

/** Of this many files the first is also compiled in a compiler that has just been loaded. */
const filesPerFreshCompiler = 200;

/** After a signal it gives the files that were done by then, and does not wait for the others. */
export async function runFiles(
  pool: Pool,
  workers: number,
  files: TestFile[],
  matrix: Configuration[],
  options: SuiteOptions,
): Promise<FileRun[]> {
  const { known = true, bytecode = true, signal } = options;
  const runs: FileRun[] = [];
  const pending = files.entries();
  let done = 0;
  const lane = async (): Promise<void> => {
    for (const [index, file] of pending) {
      if (signal?.aborted) return;
      const scrutiny: Scrutiny = !bytecode ? 'none' : index % filesPerFreshCompiler === 0 ? 'fresh' : 'warm';
      const { results, cost } = await pool.run('conform', { test: file.test, scrutiny }, matrix);
      // Ctrl-C reaches a compiler executable too, and its death then says nothing about it.
      if (signal?.aborted) return;
      const findings = findingsIn(file, results, known);
      runs[index] = { file, results, findings, compilations: cost.compilations };
      for (const finding of findings) options.onFinding?.(finding);
      done++;
      options.onFile?.(done, files.length);
    }
  };
  await unlessAborted(Promise.all(Array.from({ length: workers }, lane)), signal);
  return runs.filter(Boolean);
}
