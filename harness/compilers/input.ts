import { takesSequences } from '../../generators/dialect/optimiser.ts';
import {
  atLeast,
  type EvmVersion,
  optimises,
  type Target,
  type Tuning,
  usesIr,
} from '../../generators/dialect/targets.ts';

export type OptimizerDetails = Record<
  string,
  boolean | { optimizerSteps?: string; stackAllocation?: boolean }
>;

export interface StandardInput {
  language: 'Solidity' | 'Yul';
  sources: Record<string, { content: string }>;
  settings: {
    evmVersion: EvmVersion;
    optimizer: {
      enabled: boolean;
      runs?: number;
      details?: OptimizerDetails;
    };
    remappings?: string[];
    stopAfter?: 'parsing';
    viaIR?: boolean;
    experimental?: boolean;
    viaSSACFG?: boolean;
    metadata?: { bytecodeHash: 'none'; appendCBOR?: false };
    debug?: { revertStrings?: string; debugInfo?: string[] };
    libraries?: Record<string, Record<string, string>>;
    outputSelection: Record<string, Record<string, string[]>>;
  };
}

/**
 * The standard-JSON input for one source, or for several by name. It holds no setting that the target's version rejects.
 *
 * @example
 * const input = standardInput('contract C {}', targetOf(configuration, {}), { runs: 1 });
 */
export function standardInput(
  source: string | Record<string, string>,
  target: Target,
  tuning: Tuning,
): StandardInput {
  const sources = Object.entries(typeof source === 'string' ? { 'Case.sol': source } : source);
  const { version, pipeline, evmVersion } = target;
  return {
    language: 'Solidity',
    sources: Object.fromEntries(sources.map(([name, content]) => [name, { content }])),
    settings: {
      evmVersion,
      optimizer: optimizerSettings(target, tuning),
      ...(usesIr(pipeline) && { viaIR: true }),
      ...(pipeline === 'ssa' && { experimental: true, viaSSACFG: true }),
      ...(atLeast(version, '0.6.0') && { metadata: { bytecodeHash: 'none' } }),
      outputSelection: { '*': { '*': ['evm.bytecode.object', 'evm.bytecode.linkReferences'] } },
    },
  };
}

function optimizerSettings(target: Target, tuning: Tuning): StandardInput['settings']['optimizer'] {
  if (!optimises(target.pipeline)) return { enabled: false };
  const optimizer = { enabled: true, runs: tuning.runs ?? 200 };
  if (tuning.sequence === undefined || !takesSequences(target.version)) return optimizer;
  return { ...optimizer, details: { yul: true, yulDetails: { optimizerSteps: tuning.sequence } } };
}

/** The same input, asking for more of each contract than its creation code. */
export function alsoAsking(input: StandardInput, outputs: string[]): StandardInput {
  const asked = input.settings.outputSelection['*']?.['*'] ?? [];
  return {
    ...input,
    settings: { ...input.settings, outputSelection: { '*': { '*': [...asked, ...outputs] } } },
  };
}

export function withDetails(input: StandardInput, details: OptimizerDetails | undefined): StandardInput {
  if (!details) return input;
  const { optimizer } = input.settings;
  const { yulDetails: earlier, ...rest } = { ...optimizer.details };
  const yulDetails = { ...(earlier as object), ...(details.yulDetails as object) };
  const merged = { ...rest, ...details, yulDetails };
  // Details of the Yul optimiser are refused where it is off.
  const { yulDetails: _, ...withoutYul } = merged;
  const all =
    (details.yul ?? rest.yul) === false || Object.keys(yulDetails).length === 0 ? withoutYul : merged;
  return { ...input, settings: { ...input.settings, optimizer: { ...optimizer, details: all } } };
}
