/**
 * The small contracts that Yul programs call and create. The EVM runs their bytecode, and the interpreter their Yul,
 * so neither side takes the other's word for what they do.
 */

export interface Helper {
  /** Hex digits. */
  bytecode: string;
  yul: string;
}

/** A program is entered again with this many bytes of calldata, which no transaction has. */
export const reentrySize = 1;
/** The gas of a helper's own call. */
const callbackGas = 1_000_000;
const callback = `602060006001600060003362${callbackGas.toString(16).padStart(6, '0')}f1`;
const callbackYul = `call(${callbackGas}, caller(), 0, 0, ${reentrySize}, 0, 32)`;

/** These have code from the start. */
export const residents = {
  /** Returns its input, cut or padded to as many bytes as seven bits of the first word say. */
  echo: {
    address: 0x1001n,
    bytecode: '366000600037607f600035166000f3',
    yul: '{ calldatacopy(0, 0, calldatasize()) return(0, and(calldataload(0), 127)) }',
  },
  refuser: {
    address: 0x1002n,
    bytecode: '366000600037366000fd',
    yul: '{ calldatacopy(0, 0, calldatasize()) revert(0, calldatasize()) }',
  },
  /** Calls its caller, and returns a word of the answer and whether that succeeded. */
  caller: {
    address: 0x1003n,
    bytecode: `${callback}60205260406000f3`,
    yul: `{ mstore(32, ${callbackYul}) return(0, 64) }`,
  },
  /** Counts in slot 0, which is the program's own under `delegatecall` and `callcode`. */
  counter: {
    address: 0x1004n,
    bytecode: '6000546001018060005560005260206000f3',
    yul: '{ sstore(0, add(sload(0), 1)) mstore(0, sload(0)) return(0, 32) }',
  },
} satisfies Record<string, Helper & { address: bigint }>;

/** Creation code of at most one word, so that a program can write it with one store. */
export const constructors = {
  /** Deploys `refuser`. */
  deployer: {
    bytecode: `69${residents.refuser.bytecode}600052600a6016f3`,
    yul: `{ mstore(0, 0x${residents.refuser.bytecode}) return(22, 10) }`,
  },
  reverter: { bytecode: '602a60005260216000fd', yul: '{ mstore(0, 42) revert(0, 33) }' },
  /** Calls its creator, and deploys nothing. */
  caller: { bytecode: `${callback}5000`, yul: `{ pop(${callbackYul}) }` },
} satisfies Record<string, Helper>;

/** The precompiled contract that returns its input. */
export const identityAddress = 4n;
