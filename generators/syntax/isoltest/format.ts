/** solc's semantic-test format, as its test tool isoltest reads it. Bytes are hex digits without a prefix. */
import type { ChainFact } from '../expressions.ts';

export interface Position {
  line: number;
  column: number;
}

export class MalformedTest extends Error {
  readonly position: Position;
  constructor(message: string, position: Position) {
    super(message);
    this.position = position;
  }
}

export const builtins = [
  'balance',
  'storageEmpty',
  'account',
  'isoltest_builtin_test',
  'isoltest_side_effects_test',
] as const;

export interface ExpectedEvent {
  /** Absent for `<anonymous>`. */
  signature?: string;
  /** Absent when the contract under test emits it. */
  from?: string;
  topics: string[];
  data: string;
}

/** A `~` line. Whatever is no event is compared as text. */
export interface Effect {
  text: string;
  event?: ExpectedEvent;
}

export interface TestCall {
  line: number;
  /** `()` sends the arguments alone; `constructor()` deploys; a name without parentheses is built in. */
  signature: string;
  value: bigint;
  args: string[];
  fails: boolean;
  result: string;
  /** The expected result as it was written. */
  resultText: string;
  effects: Effect[];
}

export interface Expectations {
  libraries: { line: number; file: string; name: string }[];
  calls: TestCall[];
  /** Lines in the style of solc's syntax tests: the compiler must refuse the source with these. */
  errors: { line: number; type: string; text: string }[];
}

export interface Settings {
  evmVersion?: { comparator: '<' | '<=' | '=' | '>=' | '>'; name: string };
  compileViaYul: 'also' | 'true' | 'false';
  compileViaSSACFG: boolean;
  revertStrings: 'default' | 'strip' | 'debug' | 'verboseDebug';
  allowNonExistingFunctions: boolean;
  abiCoderV1Only: boolean;
  targetContract?: string;
  /** The entry of the known-bug list that the file reproduces. */
  knownBug?: string;
  /** Why no configuration of soldiff can run the file. */
  unsupported?: string;
}

export interface SemanticTest extends Expectations {
  /** The last one is the main source; a file's only source has the empty name. */
  sources: { name: string; content: string; line: number }[];
  /** Sources to be read from paths relative to the test. */
  externals: { name: string; path: string; line: number }[];
  settings: Settings;
}

/** The accounts of isoltest's world. */
export function isoltestAccount(index: bigint | number): `0x${string}` {
  return `0x${(0x1212121212121212121212121212120000000012n + BigInt(index) * 0x1000n).toString(16)}`;
}

/** The transaction and the block of isoltest's host. Each transaction has a block of its own, from 1 on. */
export function isoltestFacts(
  number: bigint,
): Omit<Record<ChainFact, bigint>, 'block.chainid' | 'block.blobbasefee'> {
  return {
    'tx.origin': BigInt(`0x${'92'.repeat(20)}`),
    'tx.gasprice': 3_000_000_000n,
    'block.coinbase': BigInt(`0x${'78'.repeat(20)}`),
    'block.timestamp': number * 15n,
    'block.number': number,
    'block.prevrandao': 0xa86c2e601b6c44eb4848f7d23d9df3113fbcac42041c49cbed5000cb4f118777n,
    'block.gaslimit': 20_000_000n,
    'block.basefee': 7n,
  };
}
