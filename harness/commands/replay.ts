import type { Case } from '../../generators/syntax/case.ts';
import { describeCalls } from '../../reports/calls.ts';
import { type Finding, type Result, wrongResults } from '../../reports/finding.ts';
import { type ReplaySummary, summaryFormat } from '../../reports/summary.ts';
import { scrutinyFor } from '../bytecode/checks.ts';
import { tallyOf } from '../campaign/statistics.ts';
import { draftOf, resultOf } from '../cases/describe.ts';
import type { Verdict } from '../cases/examiner.ts';
import { evmVersionsOf } from '../compilers/evm-support.ts';
import {
  buildMatrix,
  type Configuration,
  type MatrixOptions,
  pipelinesOf,
  strictFor,
} from '../compilers/matrix.ts';
import { EnvironmentError, UsageError } from '../errors.ts';
import { revmFor } from '../evm/revm-binding.ts';
import { type Pool, withWorker } from '../pool/pool.ts';
import { rerunRewritten } from '../rewrites/stored.ts';
import { findingAt, isRelease, readFinding, readRecord } from '../store/findings.ts';
import { knownBugOf } from '../store/seeds.ts';

export interface ReplayOptions extends MatrixOptions {
  /** A finding's folder. */
  path: string;
}

/** The recorded configurations, with what the options override. */
export async function recordedMatrix(
  recorded: Pick<Result, 'compiler' | 'pipeline' | 'evmVersion'>[],
  options: MatrixOptions,
): Promise<Configuration[]> {
  const compilers = [...new Set(recorded.map(({ compiler }) => compiler))];
  const local = compilers.find((compiler) => !isRelease(compiler));
  if (local && !options.solc?.length) {
    throw new UsageError(
      `The finding names the compiler ${local}, and soldiff runs no program that a file names. Pass it, or a release, with --solc.`,
    );
  }
  const all = await buildMatrix({ ...options, solc: options.solc?.length ? options.solc : compilers });
  return all.flatMap((configuration) => {
    const { compiler, pipeline } = configuration;
    const own = recorded.filter((result) => result.compiler === compiler.name);
    const model = own.length > 0 ? own : recorded;
    const hasRecorded = model.some((result) => pipelinesOf(compiler.version).includes(result.pipeline));
    if (!options.pipeline?.length && hasRecorded && !model.some((result) => result.pipeline === pipeline))
      return [];
    // Another compiler gets the recorded EVM version too, if it has it.
    const evmVersion =
      configuration.evmVersion ??
      model.map((result) => result.evmVersion).find((each) => evmVersionsOf(compiler.version).includes(each));
    return [{ ...configuration, ...(evmVersion && { evmVersion }) }];
  });
}

/** A finding is judged on ethereumjs alone, unless it is about the two engines. */
export async function poolFor({ kind }: Finding, { onProgress }: MatrixOptions): Promise<{ revm?: string }> {
  return kind === 'engines-disagree' ? { revm: await revmFor({ engine: 'revm', onProgress }) } : {};
}

/** A case from a file can be well formed and still make no sense as a program. */
export async function examineStored(
  pool: Pool,
  { path, kind }: Finding,
  testCase: Case,
  matrix: Configuration[],
): Promise<Verdict[]> {
  try {
    return (await pool.run('examine', { testCase, scrutiny: scrutinyFor(kind) }, strictFor(kind, matrix)))
      .verdicts;
  } catch (error) {
    if (error instanceof EnvironmentError) throw error;
    throw new UsageError(`The case in ${path} is not a valid program: ${(error as Error).message}`);
  }
}

function exitCodeFor(results: Result[]): ReplaySummary['exitCode'] {
  const has = (wanted: Result['verdict']): boolean => results.some(({ verdict }) => verdict === wanted);
  return has('wrong') ? 1 : has('right') ? 0 : 3;
}

export function replaySummary(
  command: ReplaySummary['command'],
  stored: Finding,
  testCase: Case,
  verdicts: Verdict[],
  finding?: Finding,
): ReplaySummary {
  const results = finding?.results ?? verdicts.map((verdict) => resultOf(verdict, describeCalls(testCase)));
  const exitCode = finding ? 1 : exitCodeFor(results.filter(({ verdict }) => verdict !== 'wrong'));
  return {
    format: summaryFormat,
    command,
    seed: stored.seed,
    stats: tallyOf(verdicts),
    findings: finding ? [finding] : [],
    results,
    exitCode,
  };
}

async function replayRewritten(stored: Finding, options: ReplayOptions): Promise<ReplaySummary> {
  const matrix = await recordedMatrix(wrongResults(stored), options);
  const { results, checks, draft } = await withWorker({}, (pool) => rerunRewritten(pool, stored, matrix));
  const findings = draft ? [findingAt(stored.path, draft, { ...stored, known: knownBugOf(draft) })] : [];
  return {
    format: summaryFormat,
    command: 'replay',
    seed: stored.seed,
    stats: { checks, notJudged: {} },
    findings,
    results,
    exitCode: exitCodeFor(results),
  };
}

/** Runs a stored finding again. A fault that reproduces gives exit code 1, whether it is known or not. */
export async function replay(options: ReplayOptions): Promise<ReplaySummary> {
  const record = readRecord(options.path);
  if (record.origin !== undefined) return replayRewritten(record, options);
  const { finding: stored, testCase } = readFinding(options.path);
  const matrix = await recordedMatrix(wrongResults(stored), options);
  const verdicts = await withWorker(await poolFor(stored, options), (pool) =>
    examineStored(pool, stored, testCase, matrix),
  );
  const found = draftOf(testCase, verdicts);
  const draft = found && { ...found, shrinking: stored.shrinking, culprit: stored.culprit };
  return replaySummary(
    'replay',
    stored,
    testCase,
    verdicts,
    draft && findingAt(stored.path, draft, { ...stored, known: knownBugOf(draft) }),
  );
}
