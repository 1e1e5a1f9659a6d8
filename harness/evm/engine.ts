import type { EvmVersion } from '../../generators/dialect/targets.ts';
import type { Message, Observation } from '../../oracles/script.ts';
import type { Contract } from '../compilers/output.ts';

export interface Job {
  contracts: Record<string, Contract>;
  /** The contract that is deployed and called. */
  main: string;
  evmVersion: EvmVersion;
  /** Always sent by `deployer` with nonce 0, which fixes the contract's address. */
  deployment: Message;
  calls: Message[];
}

export interface Run {
  /** Of `main`, or of the first library that failed to deploy. */
  deployment: Observation;
  /** Empty when the deployment failed. */
  calls: Observation[];
}

/**
 * Runs a job in an empty world, each message as a transaction of its own. Code has no size limit.
 * `gasUsed` is what execution cost, with no intrinsic cost added and no refund taken off.
 */
export interface Engine {
  run(job: Job): Promise<Run>;
}

export const callGas = 8_000_000n;

/** Grows with the code, because storing it costs 200 gas a byte. */
export function deploymentGas(codeBytes: number): bigint {
  return 30_000_000n + 400n * BigInt(codeBytes);
}

/** What each of `senders` starts with. Their sum still fits in a word. */
export const senderFunds = 2n ** 250n;
