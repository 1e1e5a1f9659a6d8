/** Runs the cases in many files on a pool. */
import type { TestFinding } from '../../../reports/conformance.ts';
import type { Configuration, Scrutiny } from '../../compilers/matrix.ts';
import type { CaseFile } from '../../kinds/common/kind.ts';
import { referenceTo } from '../../kinds/registry.ts';
import { inLanes, unlessAborted } from '../../workers/lanes.ts';
import { type Pool, withPool, workersFor } from '../../workers/pool.ts';
import { examineTask } from '../cases/tasks.ts';
import { type FileRun, findingsInFile } from './results.ts';

export interface SuiteOptions {
  /** False leaves out the bytecode oracles, which cost a second compilation. */
  bytecode?: boolean;
  /** False counts known bugs as findings too. */
  known?: boolean;
  workers?: number;
  compileTimeoutSeconds?: number;
  signal?: AbortSignal;
  onFinding?: (finding: TestFinding) => void;
  onFile?: (done: number, total: number) => void;
}

/** Of this many files the first is also compiled in a compiler that has just been loaded. */
const filesPerFreshCompiler = 200;

/** After a signal it gives the files that were done by then, and does not wait for the others. */
export async function runFiles(
  files: CaseFile[],
  matrix: Configuration[],
  options: SuiteOptions,
): Promise<FileRun[]> {
  const { known, bytecode = true, signal, compileTimeoutSeconds } = options;
  const workers = workersFor(options.workers, Math.max(1, files.length));
  const runs: FileRun[] = [];
  let done = 0;
  const runFile = async (pool: Pool, [index, file]: [number, CaseFile]): Promise<void> => {
    if (signal?.aborted) return;
    const scrutiny: Scrutiny = index % filesPerFreshCompiler === 0 ? 'fresh' : 'warm';
    const { answer: verdicts, cost } = await pool.run(
      examineTask,
      { kind: referenceTo(file.kind.name), testCase: file.testCase },
      bytecode ? matrix.map((each) => ({ ...each, scrutiny })) : matrix,
    );
    // Ctrl-C reaches a compiler executable too, and its death then says nothing about it.
    if (signal?.aborted) return;
    const findings = findingsInFile(file, verdicts, { known });
    runs[index] = { file, verdicts, findings, compilations: cost.compilations };
    for (const finding of findings) options.onFinding?.(finding);
    done++;
    options.onFile?.(done, files.length);
  };
  await withPool(
    { workers, compileTimeoutMs: compileTimeoutSeconds && compileTimeoutSeconds * 1000 },
    (pool) =>
      unlessAborted(
        inLanes(workers, files.entries(), (entry) => runFile(pool, entry)),
        signal,
      ),
  );
  return runs.filter(Boolean);
}
