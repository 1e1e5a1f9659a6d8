import { type EvmVersion, evmAtLeast, type Target } from '../../../generators/dialect/targets.ts';
import type { Settings } from '../../../generators/syntax/isoltest/format.ts';
import { evmHistory } from '../../../generators/syntax/isoltest/parse.ts';
import type { Unmet } from '../../../oracles/verdict.ts';
import { evmVersionsOf } from '../../compilers/evm-support.ts';
import { type Configuration, targetOf } from '../../compilers/matrix.ts';

function permits(evmVersion: Settings['evmVersion'], candidate: EvmVersion): boolean {
  if (!evmVersion) return true;
  const sign = Math.sign(evmHistory.indexOf(candidate) - evmHistory.indexOf(evmVersion.name));
  return evmVersion.comparator.includes('<=>'[sign + 1] as string);
}

/** The target whose EVM version a case permits. Unless pinned, that version moves to suit the case. */
export function targetWithin(
  restriction: Settings['evmVersion'],
  configuration: Configuration,
): Target | Unmet {
  const target = targetOf(configuration, {});
  const { version, evmVersion: usual } = target;
  const fitting = (configuration.evmVersion ? [usual] : evmVersionsOf(version)).filter((candidate) =>
    permits(restriction, candidate),
  );
  const evmVersion = fitting.findLast((candidate) => evmAtLeast(usual, candidate)) ?? fitting[0];
  return evmVersion
    ? { ...target, evmVersion }
    : { needs: 'evm-version', value: `${restriction?.comparator}${restriction?.name}` };
}
