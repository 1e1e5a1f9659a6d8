import type { Alert, ContractFinding } from '../../reports/contracts.ts';
import type { Configuration } from '../compilers/matrix.ts';
import { UsageError } from '../io/errors.ts';
import { withPool } from '../workers/pool.ts';
import type { ContractCase } from './findings.ts';
import { type Built, buildAll } from './prepare.ts';
import { contractIn } from './search/build.ts';
import { oversized } from './size-limit.ts';
import { replayTask } from './tasks.ts';

/** What is objected to in a stored case's last call. Absent when too few of the configurations compile it. */
export function replayOn(
  { command, kind }: Pick<ContractFinding, 'command' | 'kind'>,
  { unit, contract, actions }: ContractCase,
  matrix: Configuration[],
): Promise<{ built: Built; alerts?: Alert[] }> {
  return withPool({}, async (pool) => {
    const built = await buildAll(command, pool, unit, command === 'audit' ? matrix.slice(0, 1) : matrix);
    const { traced, builds } = built;
    if (!contractIn(traced, contract))
      throw new UsageError(`The stored sources hold no contract ${contract.name}.`);
    if (kind === 'too-large')
      return { built, alerts: builds.length > 0 ? oversized(built, contract) : undefined };
    if (builds.length < (command === 'audit' ? 1 : 2)) return { built };
    const request = { command, unit, traced, builds, contract, actions };
    return { built, alerts: (await pool.run(replayTask, request, matrix)).answer.alerts };
  });
}
