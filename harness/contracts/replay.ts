import type { ContractFinding, Objection } from '../../reports/contracts.ts';
import type { Configuration } from '../compilers/matrix.ts';
import { UsageError } from '../errors.ts';
import { withWorker } from '../pool/pool.ts';
import type { ContractCase } from '../store/contract-findings.ts';
import { type Built, buildAll } from './prepare.ts';
import { contractIn } from './subject.ts';

/** What is objected to in a stored case's last call. Absent when too few of the configurations compile it. */
export function replayOn(
  command: ContractFinding['command'],
  { unit, contract, actions }: ContractCase,
  matrix: Configuration[],
): Promise<{ built: Built; objections?: Objection[] }> {
  return withWorker({}, async (pool) => {
    const built = await buildAll(pool, unit, command === 'audit' ? matrix.slice(0, 1) : matrix);
    const { traced, builds } = built;
    if (!contractIn(traced, contract))
      throw new UsageError(`The stored sources hold no contract ${contract.name}.`);
    if (builds.length < (command === 'audit' ? 1 : 2)) return { built };
    return {
      built,
      objections: (await pool.run('replayContract', { command, traced, builds, contract, actions }, []))
        .objections,
    };
  });
}
