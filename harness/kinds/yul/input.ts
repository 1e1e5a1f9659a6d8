/** How a Yul program is handed to solc. */

import { targetHas } from '../../../generators/dialect/constructs.ts';
import { switches, takesCleanup, takesSequences } from '../../../generators/dialect/optimiser.ts';
import { atLeast, optimises, type Target, usesIr } from '../../../generators/dialect/targets.ts';
import type { YulSetting } from '../../../generators/syntax/yul/case.ts';
import type { OptimizerDetails, StandardInput } from '../../compilers/input.ts';

/** The setting without what the target lacks. The oldest releases take Yul only inside a contract. */
export function settingFor(target: Target, { runs, sequence, off = [], inline }: YulSetting): YulSetting {
  const { version, pipeline } = target;
  if (!targetHas(target, 'standaloneYul')) return { runs, inline: true };
  if (!optimises(pipeline)) return {};
  const kept = off.filter(
    (name) => name === 'stackAllocation' || name === 'yul' || atLeast(version, switches[name]),
  );
  const steps = takesCleanup(version) ? sequence : sequence?.replace(':', '');
  return {
    ...(runs !== undefined && { runs }),
    ...(steps && takesSequences(version) && !kept.includes('yul') && { sequence: steps }),
    ...(kept.length > 0 && { off: kept }),
    ...(inline && !usesIr(pipeline) && { inline }),
  };
}

function detailsOf({ sequence, off = [] }: YulSetting): OptimizerDetails {
  const yulDetails = {
    ...(sequence && { optimizerSteps: sequence }),
    ...(off.includes('stackAllocation') && { stackAllocation: false }),
  };
  // Before 0.6.0 the Yul optimiser must be asked for by name.
  const details = {
    yul: true,
    ...Object.fromEntries(off.filter((name) => name !== 'stackAllocation').map((name) => [name, false])),
  };
  return details.yul && Object.keys(yulDetails).length > 0 ? { ...details, yulDetails } : details;
}

/** Solidity starts with a pointer in memory, where a Yul program finds zero. */
function inContract(block: string, version: string): string {
  return `contract C {\n${atLeast(version, '0.6.0') ? 'fallback' : 'function'}() external payable { assembly {\nmstore(64, 0)\n${block}stop()\n} }\n}\n`;
}

/** `setting` comes from `settingFor`. Unless that is `inline`, the legacy and the IR pipelines are the same here. */
export function yulInput(
  source: string,
  target: Target,
  setting: YulSetting,
  outputs: string[] = [],
): StandardInput {
  const { version, pipeline, evmVersion } = target;
  return {
    language: setting.inline ? 'Solidity' : 'Yul',
    sources: setting.inline
      ? { 'Case.sol': { content: inContract(source, version) } }
      : { 'Case.yul': { content: source } },
    settings: {
      evmVersion,
      optimizer: optimises(pipeline)
        ? {
            enabled: true,
            runs: setting.runs ?? 200,
            ...(targetHas(target, 'standaloneYul') && { details: detailsOf(setting) }),
          }
        : { enabled: false },
      ...(pipeline === 'ssa' && { experimental: true, viaIR: true, viaSSACFG: true }),
      outputSelection: {
        '*': {
          '*': ['evm.bytecode.object', ...(setting.inline ? ['evm.deployedBytecode.object'] : outputs)],
        },
      },
    },
  };
}
