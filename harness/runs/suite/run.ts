/** Runs the cases in many files on a pool. */

import { firstFault, type Verdict } from '../../../oracles/verdict.ts';
import type { TestFinding } from '../../../reports/conformance.ts';
import { wrongResultsOf } from '../../../reports/results.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import type { CaseFile } from '../../kinds/common/kind.ts';
import { unlessAborted } from '../../workers/lanes.ts';
import type { PoolOptions } from '../../workers/pool.ts';
import { type CaseRunner, withRunner } from '../cases/case-runner.ts';
import { sharesWithReleases } from '../cases/explain.ts';
import type { Outcome } from '../cases/outcome.ts';
import { run } from '../cases/run.ts';
import type { GivenCase } from '../cases/tasks.ts';
import { type FileRun, findingsInFile } from './results.ts';

export interface SuiteOptions extends PoolOptions {
  /** False leaves out the bytecode oracles, which cost a second compilation. */
  bytecode: boolean;
  /** False counts known bugs as findings too. */
  known: boolean;
  signal?: AbortSignal;
  onProgress?: (line: string) => void;
  onFinding?: (finding: TestFinding) => void;
  onFile?: (done: number, total: number) => void;
  onRun?: (run: FileRun) => void;
}

/** Of this many files the first is also compiled in a compiler that has just been loaded. */
const filesPerFreshCompiler = 200;

/** A reproducer's failure on a release is its bug. On a local build it is that only if a release fails on every line in the same way. */
async function excusableAmong(runner: CaseRunner, file: CaseFile, verdicts: Verdict[]): Promise<Verdict[]> {
  const excusable: Verdict[] = [];
  for (const verdict of file.kind.declaredBugs?.(file.testCase).length ? verdicts : []) {
    const faultKind = firstFault(verdict)?.kind;
    const fault = { results: wrongResultsOf(verdict), calls: [] };
    if (faultKind && (await sharesWithReleases(runner, { ...file, faultKind }, fault)))
      excusable.push(verdict);
  }
  return excusable;
}

/** After a signal it gives the files that were done by then, and does not wait for the others. */
export async function runFiles(
  files: (CaseFile & Pick<GivenCase, 'comparison'>)[],
  matrix: Configuration[],
  options: SuiteOptions,
): Promise<FileRun[]> {
  const { known, bytecode, signal } = options;
  const runs = new Map<CaseFile, FileRun>();
  const cases = files.map((file, index): CaseFile & GivenCase => ({
    ...file,
    ...(bytecode && { scrutiny: index % filesPerFreshCompiler === 0 ? 'fresh' : 'warm' }),
  }));
  await withRunner(options, (runner) => {
    const onDone = async (file: CaseFile, outcome?: Outcome): Promise<void> => {
      if (!outcome?.given || signal?.aborted) return;
      const { verdicts, failure } = outcome.given;
      if (failure) throw failure;
      const excusable = known ? await excusableAmong(runner, file, verdicts) : [];
      const findings = findingsInFile(file, verdicts, (verdict) => excusable.includes(verdict));
      const { compilations, changes } = outcome.stats;
      const done = { file, verdicts, findings, compilations, changes };
      runs.set(file, done);
      options.onRun?.(done);
      for (const finding of findings) options.onFinding?.(finding);
      options.onFile?.(runs.size, files.length);
    };
    return unlessAborted(run(runner, cases, matrix, { drafts: false, signal, onDone }), signal);
  });
  return cases.flatMap((file) => runs.get(file) ?? []);
}
