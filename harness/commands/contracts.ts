import type { ContractFinding, ContractReplaySummary, ContractSummary } from '../../reports/contracts.ts';
import { summaryFormat } from '../../reports/summary.ts';
import { buildAll } from '../contracts/prepare.ts';
import { type ContractOptions, runContracts } from '../contracts/run.ts';
import { contractIn } from '../contracts/subject.ts';
import { UsageError } from '../errors.ts';
import { withWorker } from '../pool/pool.ts';
import { withoutPragmas } from '../project/units.ts';
import { configurationsOf, detailsOf, readContractFinding } from '../store/contract-findings.ts';
import { type ReplayOptions, recordedMatrix } from './replay.ts';

export type { ContractOptions };

/** Searches a user's contracts for silent wraps, breaches of ERC-20 and gains by re-entry. */
export function audit(options: ContractOptions): Promise<ContractSummary> {
  return runContracts('audit', options);
}

/** Runs the same calls under several compilers and pipelines, and compares what they do. */
export function diff(options: ContractOptions): Promise<ContractSummary> {
  return runContracts('diff', options);
}

/** Runs a stored finding of `audit` or `diff` again, on the sources that it holds. */
export async function replayContract(options: ReplayOptions): Promise<ContractReplaySummary> {
  const { finding, stored } = readContractFinding(options.path);
  const { contract, actions, key } = stored;
  const { command, configurations, seed } = finding;
  const unit = options.solc?.length ? withoutPragmas(stored.unit) : stored.unit;
  let matrix = await recordedMatrix(configurations, options);
  // One configuration is compared with the recorded baseline.
  if (command === 'diff' && matrix.length === 1)
    matrix = [...(await recordedMatrix(configurations.slice(0, 1), {})), ...matrix];
  return withWorker({}, async (pool) => {
    const built = await buildAll(pool, unit, command === 'audit' ? matrix.slice(0, 1) : matrix);
    if (!contractIn(built.traced, contract))
      throw new UsageError(`The sources in ${finding.path} hold no contract ${contract.name}.`);
    const head = { format: summaryFormat, command: 'replay', seed } as const;
    if (built.builds.length < (command === 'audit' ? 1 : 2))
      return { ...head, stats: { checks: 0 }, findings: [], exitCode: 3 };
    const { objections } = await pool.run(
      'replayContract',
      { command, traced: built.traced, builds: built.builds, contract, actions },
      [],
    );
    const again = objections.find((objection) => objection.key === key);
    const findings = again
      ? [
          {
            ...finding,
            ...detailsOf(again, unit),
            configurations: configurationsOf(built, again),
          } as ContractFinding,
        ]
      : [];
    return { ...head, stats: { checks: actions.length }, findings, exitCode: again ? 1 : 0 };
  });
}
