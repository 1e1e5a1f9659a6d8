import { type Finding, type Result, wrongResults } from '../../reports/finding.ts';
import { type ReplaySummary, summaryFormat } from '../../reports/summary.ts';
import { evmVersionsOf } from '../compilers/evm-support.ts';
import { buildMatrix, type Configuration, type MatrixOptions, pipelinesOf } from '../compilers/matrix.ts';
import { isRelease } from '../compilers/spec.ts';
import { revmFor } from '../evm/revm-binding.ts';
import { UsageError } from '../io/errors.ts';
import { explained } from '../runs/cases/explain.ts';
import { Laboratory } from '../runs/cases/laboratory.ts';
import { openCase, type Rerun } from '../runs/cases/stored.ts';
import { findingAt } from '../store/findings.ts';
import { withPool } from '../workers/pool.ts';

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

export function replaySummary(
  command: ReplaySummary['command'],
  { seed }: Pick<Finding, 'seed'>,
  { results, stats }: Rerun,
  finding?: Finding,
): ReplaySummary {
  return {
    format: summaryFormat,
    command,
    seed,
    stats,
    findings: finding ? [finding] : [],
    results: finding?.results ?? results,
    exitCode: finding ? 1 : results.some(({ verdict }) => verdict === 'right') ? 0 : 3,
  };
}

/**
 * Runs a stored finding again. A fault that reproduces gives exit code 1, whether it is known or not.
 *
 * @example
 * const { results } = await replay({ path: finding.path, solc: ['0.8.20', 'latest'] });
 */
export async function replay(options: ReplayOptions): Promise<ReplaySummary> {
  const stored = openCase(options.path, options);
  const { finding } = stored;
  const matrix = await recordedMatrix(wrongResults(finding), { ...options, untouched: true });
  return withPool(await poolFor(finding, options), async (pool) => {
    const rerun = await stored.run(pool, matrix);
    const { shrinking, culprit } = finding;
    const draft =
      rerun.fault &&
      (await explained(new Laboratory(pool, options.onProgress), {
        ...rerun.fault.draft,
        shrinking,
        culprit,
      }));
    return replaySummary('replay', finding, rerun, draft && findingAt(finding.path, draft, finding));
  });
}
