/**
 * What the model hands to the execution side, and what comes back. Bytes and addresses are
 * lower-case hex with `0x`; slots and words are bigints.
 */
import type { ChainFacts } from './model/builtins.ts';

export type Hex = `0x${string}`;

export interface Message {
  sender: Hex;
  value: bigint;
  /** Calldata; for a deployment, the encoded constructor arguments. */
  data: Hex;
  /** It is for a view or pure function, carries no ether, and gives the same on any chain. */
  readOnly?: boolean;
}

export interface Log {
  address: Hex;
  topics: Hex[];
  data: Hex;
}

/** Non-zero slots and non-zero balances of contracts, by address. */
export interface State {
  storage: Map<Hex, Map<bigint, bigint>>;
  balances: Map<Hex, bigint>;
}

/** The keys that were looked up in each mapping, in hex digits, by its slot. */
export type MappingKeys = Map<bigint, Set<string>>;

export function addKey(keys: MappingKeys, slot: bigint, key: string): void {
  keys.set(slot, (keys.get(slot) ?? new Set<string>()).add(key));
}

/** What an EVM did with one message. */
export interface Observation {
  /** `invalid` is the designated invalid opcode; `fault` is any other exceptional halt. */
  status: 'return' | 'revert' | 'invalid' | 'fault' | 'out-of-gas';
  /** Return or revert data. Empty for a successful deployment. */
  data: Hex;
  logs: Log[];
  /** Some frame, at any depth, ran out of gas, so the outcome may say nothing about the code. */
  starved: boolean;
  /** Some frame, at any depth, overflowed the stack or wrote during a static call. */
  curbed?: true;

  /** What `ecrecover` was asked with a stand-in signature, and the account that it gave. */
  signed?: { input: Hex; signer: Hex }[];
  /** The EVM's name for a `fault`. */
  error?: string;
  gasUsed: bigint;
  /** It ran in a batch, on revm. */
  batched?: true;
  /** The state afterwards; the same object as before when the message changed nothing. */
  state: State;
}

/** Deploys the contract under test with its first transaction, and may call it like any sender. */
export const deployer: Hex = '0x1212121212121212121212121212120000000012';
/** Deploys linked libraries, so that their number does not move the contract's address. */
export const libraryDeployer: Hex = '0x00000000000000000000000000000000000011b5';
export const senders: readonly Hex[] = [
  deployer,
  '0xffffffffffffffffffffffffffffffffffffff01',
  '0x00000000000000000000000000000000000a11ce',
];

/** The chain that generated contracts live on. Each sender is its own `tx.origin`. */
export const ownFacts: ChainFacts = {
  'tx.origin': 0n,
  'tx.gasprice': 0x66666666n,
  'block.coinbase': 0x77777777n,
  'block.timestamp': 0x88888888n,
  'block.number': 200n,
  'block.prevrandao': 2n ** 64n + 1n,
  'block.gaslimit': 30_000_000n,
  'block.chainid': 1n,
  'block.basefee': 7n,
  'block.blobbasefee': 1n,
  blobHashes: [2n ** 248n + 1n, 2n ** 248n + 2n],
};

/** Code as hex without `0x`. It may hold a placeholder at each link; positions count bytes. */
export interface Code {
  bytecode: string;
  links: { file: string; library: string; start: number }[];
  sourceMap?: string;
  /** Under `viaIR`: where the helpers begin that do arithmetic without checks. */
  wrappingHelpers?: number[];
}

/** A compiled contract with its creation code. The optional parts are there when they were asked for. */
export interface Contract extends Code {
  file: string;
  name: string;
  /** `immutables` are the words that the constructor fills in. */
  runtime?: Code & {
    immutables: number[] /** The same by `Contract.variable`, where the syntax trees came too. */;
    named?: Record<string, number[]>;
  };
  signatures?: string[];
  abi?: unknown[];
  metadata?: string;
  ir?: string;
  irOptimized?: string;
  assembly?: string;
}

/** The code with each library's address in place. */
export function linked({ bytecode, links }: Code, addressOf: (link: Code['links'][number]) => Hex): string {
  return links.reduce(
    (code, link) =>
      code.slice(0, 2 * link.start) + addressOf(link).slice(2) + code.slice(2 * link.start + 40),
    bytecode,
  );
}
