import type { ContractFinding, ContractReplaySummary, ContractSummary } from '../../reports/contracts.ts';
import { summaryFormat } from '../../reports/summary.ts';
import { recordedMatrix } from '../compilers/recorded.ts';
import { configurationsOf, detailsOf, readContractFinding } from '../contracts/findings.ts';
import { withoutPragmas } from '../contracts/project/units.ts';
import { replayOn } from '../contracts/replay.ts';
import { type ContractOptions, runContracts } from '../contracts/run.ts';
import { checkNumbers } from './limits.ts';
import type { ReplayOptions } from './replay.ts';

export type { ContractOptions };

/**
 * Searches a user's contracts for silent wraps, breaches of ERC-20 and gains by re-entry.
 *
 * @example
 * const { findings } = await audit({ path: 'contracts/Token.sol', seconds: 30 });
 */
export async function audit(options: ContractOptions): Promise<ContractSummary> {
  checkNumbers(options);
  return runContracts('audit', options);
}

/**
 * Runs the same calls under several compilers and pipelines, and compares what they do.
 *
 * @example
 * const { exitCode } = await diff({ path: '.', pipeline: ['legacy-opt', 'ir-opt'] });
 */
export async function diff(options: ContractOptions): Promise<ContractSummary> {
  checkNumbers(options);
  return runContracts('diff', options);
}

/**
 * Runs a stored finding of `audit` or `diff` again, on the sources that it holds.
 *
 * @example
 * const { exitCode } = await replayContract({ path: finding.path, solc: ['latest'] });
 */
export async function replayContract(options: ReplayOptions): Promise<ContractReplaySummary> {
  const { finding, stored } = readContractFinding(options.path);

  const { command, configurations, seed } = finding;
  const unit = options.solc?.length ? withoutPragmas(stored.unit) : stored.unit;
  let matrix = await recordedMatrix(configurations, options);
  // One configuration is compared with the recorded baseline.
  if (command === 'diff' && matrix.length === 1)
    matrix = [...(await recordedMatrix(configurations.slice(0, 1), {})), ...matrix];
  const { built, alerts } = await replayOn(command, { ...stored, unit }, matrix);
  const again = alerts?.find(({ key }) => key === stored.key);
  return {
    format: summaryFormat,
    command: 'replay',
    seed,
    stats: { checks: alerts ? stored.actions.length : 0 },
    findings: again
      ? [
          {
            ...finding,
            ...detailsOf(again, unit),
            configurations: configurationsOf(built, again),
          } as ContractFinding,
        ]
      : [],
    exitCode: again ? 1 : alerts ? 0 : 3,
  };
}
