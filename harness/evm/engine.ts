import type { EvmVersion } from '../../generators/dialect/targets.ts';
import type { Watcher } from '../../oracles/contracts/opcodes.ts';
import type { Contract, Hex, Message, Observation, State } from '../../oracles/script.ts';

export interface Job {
  contracts: Record<string, Contract>;
  /** The contract that is deployed and called. */
  main: string;
  evmVersion: EvmVersion;
  /** Always sent by `deployer` with nonce 0, which fixes the contract's address. */
  deployment: Message;
  calls: Message[];
  /** Hands each row of at least `smallest` read-only calls to `batcher`. */
  batching?: { batcher: Batcher; smallest: number };
}

/** Read-only calls to one contract, with the world that they see. */
export interface Batch {
  evmVersion: EvmVersion;
  codes: Map<Hex, Hex>;
  state: State;
  to: Hex;
  calls: Message[];
}

/** Gives nothing for a call whose outcome it cannot tell. */
export type Batcher = (batch: Batch) => Promise<(Observation | undefined)[]>;

export interface Run {
  /** Of `main`, or of the first library that failed to deploy. */
  deployment: Observation;
  /** Empty when the deployment failed. */
  calls: Observation[];
  /** The libraries and `main`, with the code that they left. */
  deployed: { name: string; address: Hex; code: Hex }[];
}

export interface Block {
  number: bigint;
  timestamp: bigint;
  coinbase: Hex;
  /** The difficulty, or from paris on the randomness. */
  random: bigint;
  gasLimit: bigint;
  baseFee: bigint;
}

/** What a chain asks of the `Readings` of a transaction. The package's types must not lead to those of ethereumjs. */
export interface ReadingHooks {
  step(state: unknown): void;
  saltedAddress<T>(own: T): T;
  ownCreation(code: Hex): Hex;
}

export interface Transaction extends Message {
  /** Absent for a creation. */
  to?: Hex;
  gas: bigint;
  block: Block;
  /** Overrides the sender's nonce. */
  nonce?: number;
  /** A contract's `CREATE` takes the first nonce whose address is unused, so failed and salted creations use none up. */
  reusesNonces?: boolean;
  origin?: Hex;
  gasPrice?: bigint;
  blobHashes?: Hex[];
  /** The accounts whose stand-in signatures `ecrecover` accepts. */
  signers?: Hex[];
  /** The creation code from which the address of a salted creation is worked out, in place of its own. */
  saltedAs?: (code: Hex) => Hex;
  /** Sees every opcode. After `steps` of them the transaction runs out of gas. */
  watch?: { watcher: Watcher; steps: number };
  /** In place of `watch`: notes what the transaction reads of gas and code, or lends it another build's values. */
  readings?: ReadingHooks;
}

/** A world to be driven one transaction at a time. Gas costs nothing. */
/** What an account has, beside its storage. */
export interface Holding {
  nonce: bigint;
  balance: bigint;
  code?: Uint8Array;
}

export interface Chain {
  /** Empties the world. The balances of `libraries` stay out of the observed state. */
  reset(funds: Iterable<readonly [Hex, bigint]>, libraries?: Hex[]): void;
  transact(transaction: Transaction): Promise<Observation>;
  balanceOf(address: Hex): Promise<bigint>;
  codeAt(address: Hex): Promise<Hex>;
  codes(): Map<Hex, Hex>;
  holdings(): Map<Hex, Holding>;
  state(): State;
  /** Gives the account this code and, unless `holding` has some, empty storage. */
  install(
    address: Hex,
    code: Hex,
    holding?: { nonce: number; balance: bigint; storage: [bigint, bigint][] },
  ): Promise<void>;
  /** Gives a function that brings the world back to how it is now. */
  save(): () => void;
}

/**
 * Runs a job in an empty world, each message as a transaction of its own. Code has no size limit.
 * `gasUsed` is what execution cost, with no intrinsic cost added and no refund taken off.
 */
export interface Engine {
  run(job: Job): Promise<Run>;
  withChain<T>(evmVersion: EvmVersion, work: (chain: Chain) => Promise<T>): Promise<T>;
}

export const callGas = 8_000_000n;

/** Grows with the code, because storing it costs 200 gas a byte. */
export function deploymentGas(codeBytes: number): bigint {
  return 30_000_000n + 400n * BigInt(codeBytes);
}

/** What each of `senders` starts with. Their sum still fits in a word. */
export const senderFunds = 2n ** 250n;
