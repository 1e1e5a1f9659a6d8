import { verdictOn } from '../../reports/account.ts';
import type { ContractFinding, ContractSummary } from '../../reports/contracts.ts';
import type { ContractReplaySummary } from '../../reports/replays.ts';
import { summaryFormat } from '../../reports/summary.ts';
import type { Configuration } from '../compilers/matrix.ts';
import { recordedMatrix } from '../compilers/recorded.ts';
import { configurationsOf, detailsOf, readContractCase, readContractFinding } from '../contracts/findings.ts';
import { firstLineOf } from '../contracts/prepare.ts';
import { withoutPragmas } from '../contracts/project/units.ts';
import { replayOn } from '../contracts/replay.ts';
import { runContracts, type SearchOptions } from '../contracts/run.ts';
import { replayTest } from '../contracts/tests/findings.ts';
import { resolved } from './options/resolve.ts';
import { flagsOf, type OptionsOf } from './options/table.ts';
import type { ReplayOptions } from './replay.ts';

export type ContractOptions = OptionsOf<'audit'> &
  OptionsOf<'diff'> &
  Pick<SearchOptions, 'path' | 'signal' | 'onFinding' | 'onProgress'>;

/**
 * Searches a user's contracts for silent wraps, breaches of ERC-20 and gains by re-entry.
 *
 * @example
 * const { findings } = await audit({ path: 'contracts/Token.sol', seconds: 30 });
 */
export async function audit(options: ContractOptions): Promise<ContractSummary> {
  return runContracts('audit', resolved('audit', options), flagsOf('audit'));
}

/**
 * Runs the same calls under several compilers and pipelines, and compares what they do.
 *
 * @example
 * const { exitCode } = await diff({ path: '.', pipeline: ['legacy-opt', 'ir-opt'] });
 */
export async function diff(options: ContractOptions): Promise<ContractSummary> {
  return runContracts('diff', resolved('diff', options), flagsOf('diff'));
}

/**
 * Runs a stored finding of `audit` or `diff` again, on the sources that it holds.
 *
 * @example
 * const { exitCode } = await replayContract({ path: finding.path, solc: ['latest'] });
 */
export async function replayContract(options: ReplayOptions): Promise<ContractReplaySummary> {
  const finding = readContractFinding(options.path);
  const { command, configurations, seed } = finding;
  let matrix = await recordedMatrix(configurations, options);
  // One configuration is compared with the recorded baseline.
  if (command === 'diff' && matrix.length === 1 && finding.answer !== 'maybe')
    matrix = [...(await recordedMatrix(configurations.slice(0, 1), {})), ...matrix];
  const how = {
    ignorePragmas: Boolean(options.solc?.length),
    onProgress: options.onProgress,
    timeoutMs: 300_000,
  };
  const { checks, again, doubts }: Replayed = await (finding.forgeTest
    ? replayTest
    : finding.answer === 'maybe'
      ? replayNothing
      : replayCalls)(finding, matrix, how);
  const wrong = Number(again !== undefined);
  return {
    format: summaryFormat,
    command: 'replay',
    seed,
    stats: { checks },
    findings: again ? [again] : [],
    ...verdictOn({ right: checks - wrong, wrong, findings: wrong, doubts }),
  };
}

interface Replayed {
  checks: number;
  again?: ContractFinding;
  doubts?: string[];
}

async function replayNothing({ known }: ContractFinding): Promise<Replayed> {
  return { checks: 0, doubts: [`${known} is only a maybe, which has no calls to replay`] };
}

async function replayCalls(
  finding: ContractFinding,
  matrix: Configuration[],
  { ignorePragmas }: { ignorePragmas: boolean },
): Promise<Replayed> {
  const stored = readContractCase(finding);
  const unit = ignorePragmas ? withoutPragmas(stored.unit) : stored.unit;
  const { built, alerts } = await replayOn(finding, { ...stored, unit }, matrix);
  // The last call may now go wrong in another way.
  const alert =
    alerts?.find(({ key }) => key === stored.key) ?? alerts?.find(({ kind }) => kind === 'difference');
  const again = alert && {
    ...finding,
    ...detailsOf(alert, unit),
    configurations: configurationsOf(built, alert),
  };
  return {
    checks: alerts ? Math.max(1, stored.actions.length) : 0,
    again: again as ContractFinding | undefined,
    doubts: Object.entries(built.refused).map(
      ([name, refusal]) => `${name} gave no code: ${firstLineOf(refusal)}`,
    ),
  };
}
