/** Finds the configurations that a stored finding names. */

import { isRelease } from '../../generators/dialect/targets.ts';
import type { Result } from '../../reports/finding.ts';
import { UsageError } from '../io/errors.ts';
import { evmVersionsOf } from './evm-support.ts';
import { buildMatrix, type Configuration, type MatrixOptions, pipelinesOf } from './matrix.ts';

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
  if (compilers.length === 0) return [];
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
