/** The built-in functions of Yul's EVM dialect. */

/** The opcodes that compute a word from words alone, with the number of their operands. */
export const pureOpcodes = {
  add: 2,
  sub: 2,
  mul: 2,
  div: 2,
  sdiv: 2,
  mod: 2,
  smod: 2,
  exp: 2,
  addmod: 3,
  mulmod: 3,
  signextend: 2,
  lt: 2,
  gt: 2,
  slt: 2,
  sgt: 2,
  eq: 2,
  iszero: 1,
  and: 2,
  or: 2,
  xor: 2,
  not: 1,
  byte: 2,
  shl: 2,
  shr: 2,
  sar: 2,
  clz: 1,
} as const;
export type PureOpcode = keyof typeof pureOpcodes;

/** The opcodes that take no operand, and give a fact about the message, the transaction or the block. */
export const contextOpcodes = [
  'address',
  'caller',
  'callvalue',
  'calldatasize',
  'origin',
  'gasprice',
  'coinbase',
  'timestamp',
  'number',
  'difficulty',
  'prevrandao',
  'gaslimit',
  'chainid',
  'basefee',
  'blobbasefee',
] as const;
export type ContextOpcode = (typeof contextOpcodes)[number];

/** The opcodes that inline assembly may use on a region of memory. Their first operand is an address. */
export const memoryOpcodes = [
  'mload',
  'mstore',
  'mstore8',
  'mcopy',
  'calldatacopy',
  'keccak256',
  'log0',
  'log1',
  'log2',
  'log3',
  'log4',
  'return',
  'revert',
] as const;
export type MemoryOpcode = (typeof memoryOpcodes)[number];

/** The other opcodes that inline assembly may use, beside the pure ones. */
export const stateOpcodes = [
  'sload',
  'sstore',
  'tload',
  'tstore',
  'calldataload',
  'calldatasize',
  'stop',
  'pop',
] as const;

const otherOpcodes = [
  'msize',
  'gas',
  'invalid',
  'selfdestruct',
  'balance',
  'selfbalance',
  'blockhash',
  'blobhash',
  'codesize',
  'codecopy',
  'extcodesize',
  'extcodecopy',
  'extcodehash',
  'returndatasize',
  'returndatacopy',
  'call',
  'callcode',
  'delegatecall',
  'staticcall',
  'create',
  'create2',
  'datasize',
  'dataoffset',
  'datacopy',
  'setimmutable',
  'loadimmutable',
  'linkersymbol',
  'memoryguard',
] as const;

export type Opcode =
  PureOpcode | ContextOpcode | MemoryOpcode | (typeof stateOpcodes)[number] | (typeof otherOpcodes)[number];

const names = new Set<string>([
  ...Object.keys(pureOpcodes),
  ...contextOpcodes,
  ...memoryOpcodes,
  ...stateOpcodes,
  ...otherOpcodes,
]);

export function isOpcode(name: string): name is Opcode {
  return names.has(name);
}

export function isPure(name: string): name is PureOpcode {
  return Object.hasOwn(pureOpcodes, name);
}

/** Where a built-in function takes a name in quotes instead of a word. */
export function labelPosition(name: string): number | undefined {
  if (name === 'setimmutable') return 1;
  return /^(datasize|dataoffset|loadimmutable|linkersymbol|verbatim_\d+i_\d+o)$/.test(name) ? 0 : undefined;
}
