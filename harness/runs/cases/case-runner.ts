/** Runs a case on other compilers than a run's own, fetching the releases that this takes. */

import { crashKey } from '../../../oracles/crashes.ts';
import type { FindingKind } from '../../../oracles/kinds.ts';
import type { KnownBug } from '../../../oracles/known-bugs.ts';
import type { Verdict } from '../../../oracles/verdict.ts';
import type { Result } from '../../../reports/finding.ts';
import { evmVersionsOf } from '../../compilers/evm-support.ts';
import { matrixToShow, pipelinesOf } from '../../compilers/matrix.ts';
import { resolveCompilers } from '../../compilers/resolve.ts';
import type { Compiler } from '../../compilers/spec.ts';
import type { Progress } from '../../io/progress.ts';
import type { CaseFile } from '../../kinds/common/kind.ts';
import { reproducerOf } from '../../kinds/files.ts';
import { referenceTo } from '../../kinds/registry.ts';
import { type Pool, type PoolOptions, withPool } from '../../workers/pool.ts';
import { examineTask, type GivenCase } from './tasks.ts';

export type FailingCase = GivenCase & { faultKind: FindingKind };

type Setting = Pick<Result, 'pipeline' | 'evmVersion'>;

export class CaseRunner {
  readonly pool: Pool;
  private readonly onProgress?: (line: string) => void;
  /** A release that could not be had is not asked for again. */
  private readonly releases = new Map<string, Promise<Compiler | undefined>>();

  constructor(pool: Pool, onProgress?: (line: string) => void) {
    this.pool = pool;
    this.onProgress = onProgress;
  }

  release(version: string): Promise<Compiler | undefined> {
    const fetching =
      this.releases.get(version) ??
      resolveCompilers([version], { onProgress: this.onProgress }).then(
        ([compiler]) => compiler,
        (error: Error) =>
          void this.onProgress?.(`no experiment on solc ${version}: ${error.message.split('\n')[0]}`),
      );
    this.releases.set(version, fetching);
    return fetching;
  }

  /** Under the setting's EVM version, if the compiler has it. Gives nothing when it lacks the pipeline. */
  async verdictOn(
    compiler: Compiler,
    { pipeline, evmVersion }: Setting,
    failingCase: FailingCase,
  ): Promise<Verdict | undefined> {
    if (!pipelinesOf(compiler.version).includes(pipeline)) return undefined;
    const configuration = {
      compiler,
      pipeline,
      // One compilation does not repay rewriting a compiler.
      untouched: true,
      ...(evmVersionsOf(compiler.version).includes(evmVersion) && { evmVersion }),
    };
    const request = { kind: referenceTo(failingCase.kind.name), testCase: failingCase.testCase };
    return (await this.pool.run(examineTask, request, matrixToShow(failingCase.faultKind, [configuration])))
      .answer.verdicts[0];
  }

  /** The message with which the compiler crashes on a case, if it does. */
  async crashOn(
    compiler: Compiler,
    setting: Setting,
    file: Pick<CaseFile, 'kind' | 'testCase'> | undefined,
  ): Promise<string | undefined> {
    const verdict =
      file && (await this.verdictOn(compiler, setting, { ...file, faultKind: 'compiler-crash' }));
    return verdict?.status === 'no-code' ? verdict.message : undefined;
  }

  /** Whether the compiler crashes on the bug's own reproducer at the place that `crash` names. */
  async reproducesAt(compiler: Compiler, bug: KnownBug, crash: Result, placeOf = crashKey): Promise<boolean> {
    const message = await this.crashOn(compiler, crash, reproducerOf(bug));
    return message !== undefined && placeOf(message) === placeOf(crash.actual ?? '');
  }
}

export function withRunner<T>(
  options: PoolOptions & Progress,
  work: (runner: CaseRunner) => Promise<T>,
): Promise<T> {
  return withPool(options, (pool) => work(new CaseRunner(pool, options.onProgress)));
}
